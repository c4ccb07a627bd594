/* Takes the units out of a matrix, so that its pivots and residuals can be compared with 1. */
#ifndef SIM_DIRECT_SCALING_H
#define SIM_DIRECT_SCALING_H

#include "base/pool.h"
#include "direct/direct.h"

typedef struct ScaledSystem {
    SparseMatrix matrix; /* rows[i] * A[i][j] * columns[j] */
    double *rows, *columns;
} ScaledSystem;

/* The factors are powers of two, so no entry is rounded, and a symmetric matrix stays so. The
 * largest entry of each row and column that is not empty comes near 1. Stored zeros that join a
 * fixed unknown to the others are left out, since they would only cause fill. */
SimStatus sim_scale_system(Pool *pool, const SparseSystem *system, ScaledSystem *scaled);

#endif
