/* An approximate inverse of one field's matrix, which should be definite or nearly so. It coarsens
 * first to degree 1, and then by smoothed aggregation. */
#ifndef SIM_SOLVER_MULTIGRID_H
#define SIM_SOLVER_MULTIGRID_H

#include "solver/level.h"

typedef struct MultigridInput {
    BlockRows matrix;         /* only its sizes count if it is unstored */
    const Unstored *unstored; /* or null; it must outlive the multigrid */
    const double *diagonal;   /* an unknown for which it is 0 takes no part */
    const Space *space;
    bool symmetric;
} MultigridInput;

/* The motion of least energy that the coarsest level finds, as some level has it. */
typedef struct SoftMotion {
    double *values; /* null if there is no such level */
    double energy;
    /* The coarsest level is singular or nearly so. The cycle still works, as if a weak spring held
     * the motion. */
    bool is_loose;
} SoftMotion;

typedef struct Multigrid {
    Level *finest;
    int level_count;
    SoftMotion motion; /* on the finest level; only if it is loose */
} Multigrid;

/* Release it whatever this returns. */
SimStatus sim_multigrid_create(Pool *pool, const MultigridInput *input, Multigrid *multigrid);
void sim_multigrid_release(Multigrid *multigrid);

/* x += factor * (one cycle for the right side). It is a symmetric map if the matrix is. */
SimStatus sim_multigrid_add(const Multigrid *multigrid, double factor, const double *right_side,
                            double *x);

/* coarsest.c */

/* Gives a level its direct solver. */
SimStatus sim_factorise_coarsest(Pool *pool, const BlockRows *matrix, bool symmetric, Level *level,
                                 SoftMotion *motion);

#endif
