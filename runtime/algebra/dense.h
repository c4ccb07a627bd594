/* Dense complex vectors, and matrices stored by columns, through the BLAS and LAPACK. */
#ifndef SIM_ALGEBRA_DENSE_H
#define SIM_ALGEBRA_DENSE_H

#include "base/pool.h"

#include <complex.h>

typedef struct DenseMatrix {
    Index rows;
    int columns;
    double complex *values;
} DenseMatrix;

static inline double complex *sim_dense_column(const DenseMatrix *matrix, int column) {
    return matrix->values + (size_t)matrix->rows * column;
}

double sim_dense_length(Index size, const double complex *vector);

/* y += factor*A*x, and y = conjugate(transpose(A))*x. */
void sim_dense_add_product(const DenseMatrix *a, double factor, const double complex *x,
                           double complex *y);
void sim_dense_adjoint_product(const DenseMatrix *a, const double complex *x, double complex *y);

/* All eigenvalues of a square matrix, which is overwritten, and a right eigenvector for each. */
SimStatus sim_dense_eigenpairs(Pool *pool, DenseMatrix *matrix, double complex **values,
                               DenseMatrix *vectors);

#endif
