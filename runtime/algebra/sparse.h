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

#endif
