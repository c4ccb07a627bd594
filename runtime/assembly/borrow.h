/* Values that a strip borrows from other meshes, at the very points where its kernels evaluate.
 * The points are located once. The values are found again when a lent field has changed. */
#ifndef SIM_ASSEMBLY_BORROW_H
#define SIM_ASSEMBLY_BORROW_H

#include "assembly/sweep.h"

/* Locates the points, and makes room for the values. */
SimStatus sim_strip_take_loans(Pool *pool, Scene *scene, const Sweep *sweep, Strip *strip);

/* One borrowed value, as [entry][point]. It is 0 at a point that is outside the lender. */
double *sim_strip_borrowed(const Strip *strip, int place);

/* Brings the values up to date. Call it before the strip's kernels, on one thread. */
void sim_strip_renew_loans(const Strip *strip);

/* The points that a lender holds in members of one shape. */
typedef struct Lent {
    const Sweep *sweep;
    const Strip *strip;
    const size_t *targets; /* for each entry of the sweep, its place in [entry][point] */
} Lent;

Lent sim_strip_lent(const Strip *strip, int loan, int variant);

#endif
