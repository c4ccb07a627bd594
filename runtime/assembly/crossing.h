/* The part of a strip's Jacobian that is by unknowns of another mesh.
 *
 * At each point it is a sum of outer products, one for each borrowed value: the strip's kernel
 * gives the slopes of its rows by the value, and the lender's kernel the weights of its nodes in
 * it. The rows are the strip's own, so these sums are scheduled with the strip's others.
 */
#ifndef SIM_ASSEMBLY_CROSSING_H
#define SIM_ASSEMBLY_CROSSING_H

#include "assembly/batch.h"
#include "assembly/borrow.h"
#include "assembly/pattern.h"

/* What a crossing adds to one pair of fields. An entry of the contribution is an entry of the strip
 * together with a member of the lender that holds some of its points. */
typedef struct Bridge {
    int row_field, column_field; /* by their places among the unknowns */
    Contribution contribution;
} Bridge;

typedef struct Product Product; /* in crossing.c */

/* From a strip to one strip of a lender. */
typedef struct Crossing {
    const Strip *strip;
    Lent lent;
    Index *start;    /* for each position in the strip, and its end: the first among the lent */
    Index *pairings; /* for each lent position, its entry in the contributions */
    int bridge_count, product_count;
    Bridge *bridges;
    Product *products;
    Workspace *workspaces; /* of the lender */
} Crossing;

typedef struct Crossings {
    int count;
    Crossing *items;
} Crossings;

/* None if the strip borrows no unknown. The caller puts the bridges into the pattern. */
SimStatus sim_crossings_create(Pool *pool, const Scene *scene, const Sweep *sweep,
                               const Strip *strip, SimNumbers unknowns, Crossings *crossings);

/* Adds the strip's entries from `first` up to `end`, with the calling thread's workspace. */
void sim_crossings_add(Crossings crossings, const Workspace *workspace, Index first, Index end,
                       const BlockMatrix *matrix);

#endif
