/* A scaled copy of a BlockRows in single precision. A multigrid cycle is bound by the speed of
 * memory and need not be exact, so this nearly halves its time. */
#ifndef SIM_SOLVER_SINGLE_ROWS_H
#define SIM_SOLVER_SINGLE_ROWS_H

#include "algebra/block_rows.h"

typedef struct SingleRows {
    Index row_count;
    int height, width;
    size_t *row_start;
    Index *columns;
    float *values; /* [block][column in it][row in it] */
} SingleRows;

/* Of factor * rows[i] * A[i][j] * columns[j], whose larger entries must be of the order of 1.
 * Blocks that rounding would lose beside those are left out. */
SimStatus sim_single_rows(Pool *pool, const BlockRows *matrix, double factor, const double *rows,
                          const double *columns, SingleRows *copy);

static inline size_t sim_single_count(const SingleRows *matrix) {
    return matrix->row_start[matrix->row_count] * (size_t)(matrix->height * matrix->width);
}

/* y = A x */
void sim_single_apply(const Context *context, const SingleRows *matrix, const float *x, float *y);

#endif
