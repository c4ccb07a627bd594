/* How multigrid finds the next coarser level: the space of degree 1, or else aggregates of nodes.
 */
#ifndef SIM_SOLVER_COARSENING_H
#define SIM_SOLVER_COARSENING_H

#include "algebra/block_rows.h"
#include "space/space.h"

/* The matrix of a level. An unknown whose diagonal is 0 takes no part. */
typedef struct Grid {
    BlockRows matrix;
    const double *diagonal;
    double sign;   /* of the diagonal */
    double radius; /* a bound on the eigenvalues of the matrix over its diagonal */
    /* The motions of least energy, which every coarser level must be able to make. The first
     * `translations` are constant in one component each. */
    int mode_count, translations;
    double *modes; /* [unknown][mode] */
} Grid;

/* degree.c */

/* Whether a space has more to it than the continuous one of degree 1. */
bool sim_has_lower_degree(const Space *space);

/* Interpolates each component from `linear`, the space of degree 1 on the same region. Unknowns
 * whose diagonal is 0 get nothing. Unless `dropped` is null, those at vertices give nothing either,
 * and it marks them among the unknowns of `linear`. */
SimStatus sim_raise_degree(Pool *pool, const Space *linear, const Space *space, int components,
                           const double *diagonal, BlockRows *prolongation, bool **dropped);

/* modes.c */

/* The constants, and for a vector in space the rotations too. */
SimStatus sim_find_modes(Pool *pool, const Space *space, Grid *grid);

/* aggregates.c */

typedef struct Aggregates {
    Index count;
    Index *of_node; /* -1 for a node that is left to the smoother */
    bool *strong;   /* for each block of the matrix */
} Aggregates;

SimStatus sim_aggregate(Pool *pool, const Grid *grid, Aggregates *aggregates);

/* prolongation.c */

/* The modes, cut up along the aggregates and smoothed once. `coarse_modes` are their coefficients.
 */
SimStatus sim_smoothed_prolongation(Pool *pool, const Grid *grid, const Aggregates *aggregates,
                                    BlockRows *prolongation, double **coarse_modes);

#endif
