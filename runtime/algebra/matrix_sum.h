/* Weighted sums of sparse matrices whose patterns may differ. */
#ifndef SIM_ALGEBRA_MATRIX_SUM_H
#define SIM_ALGEBRA_MATRIX_SUM_H

#include "algebra/sparse.h"
#include "base/pool.h"

typedef struct Summand {
    double weight;
    const SparseMatrix *matrix; /* null for zero */
} Summand;

/* The pattern of the sum is the union of the patterns, whatever the weights are. */
SimStatus sim_matrix_sum(Pool *pool, Index size, int count, const Summand *summands,
                         SparseMatrix *sum);

/* A + A' */
SimStatus sim_add_transpose(Pool *pool, const SparseMatrix *matrix, SparseMatrix *sum);

/* Whether a matrix is null, or stores only zeros. */
bool sim_matrix_is_zero(const SparseMatrix *matrix);

#endif
