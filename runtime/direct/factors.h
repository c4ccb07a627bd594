/* The factors L D W' of a sparse matrix, front by front. Each front sums its children in one order,
 * so no result depends on the number of threads. */
#ifndef SIM_DIRECT_FACTORS_H
#define SIM_DIRECT_FACTORS_H

#include "direct/branches.h"
#include "direct/front.h"

typedef struct SparseFactors {
    FrontTree tree;
    Branches branches;
    int halves;          /* 1 if W is L */
    Index most_strips;   /* of any front */
    size_t *panel_start; /* of each front, and the end */
    Column *panels[2];
    double *reciprocals; /* of D, by step */
} SparseFactors;

/* factorisation.c */

/* Fills the panels and the reciprocals. `pattern` is that from which the tree was made. */
SimStatus sim_factorise(Context *context, const SparseMatrix *matrix, const SparseMatrix *pattern,
                        const SparseFactors *factors);

/* substitution.c */

typedef struct Substitution Substitution;

/* The room for solving with these factors, which must outlive it. */
SimStatus sim_substitution_create(Pool *pool, const SparseFactors *factors, Substitution **made);

/* The two vectors may be the same. */
void sim_substitute(Substitution *substitution, const double *right_side, double *solution);

#endif
