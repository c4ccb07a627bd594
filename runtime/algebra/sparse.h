/* A square matrix in compressed rows, as solvers and writers take it. */
#ifndef SIM_ALGEBRA_SPARSE_H
#define SIM_ALGEBRA_SPARSE_H

#include "base/context.h"

typedef struct SparseMatrix {
    Index size;
    size_t *row_start; /* size + 1 offsets */
    Index *columns;    /* rising within a row, each once; the diagonal may be absent */
    double *values;
} SparseMatrix;

/* For qsort, to put columns in rising order. */
static inline int sim_compare_indices(const void *a, const void *b) {
    return SIM_COMPARE(*(const Index *)a, *(const Index *)b);
}

static inline size_t sim_row_length(const SparseMatrix *matrix, Index row) {
    return matrix->row_start[row + 1] - matrix->row_start[row];
}

/* Zero if it is not stored. The bisection has no branch that is hard to predict. */
static inline double sim_sparse_entry(const SparseMatrix *matrix, Index row, Index column) {
    size_t at = matrix->row_start[row], length = sim_row_length(matrix, row);
    for (; length > 1; length -= length / 2)
        at += matrix->columns[at + length / 2] <= column ? length / 2 : 0;
    return length > 0 && matrix->columns[at] == column ? matrix->values[at] : 0;
}

#endif
