#include "algebra/dense.h"

/* Fortran takes the length of each string after the other arguments. */
double dznrm2_(const int *size, const double complex *x, const int *stride);
void zgemv_(const char *form, const int *rows, const int *columns, const double complex *factor,
            const double complex *a, const int *a_stride, const double complex *x,
            const int *x_stride, const double complex *y_factor, double complex *y,
            const int *y_stride, size_t form_length);
void zgeev_(const char *want_left, const char *want_right, const int *size, double complex *a,
            const int *a_stride, double complex *values, double complex *left,
            const int *left_stride, double complex *right, const int *right_stride,
            double complex *work, const int *work_size, double *real_work, int *info,
            size_t want_left_length, size_t want_right_length);

enum { WORK_COLUMNS = 64 };

double sim_dense_length(Index size, const double complex *vector) {
    return dznrm2_(&size, vector, &(int){1});
}

static void multiply(const char *form, const DenseMatrix *a, double complex factor,
                     const double complex *x, double complex y_factor, double complex *y) {
    const int one = 1;
    zgemv_(form, &a->rows, &a->columns, &factor, a->values, &a->rows, x, &one, &y_factor, y, &one,
           1);
}

void sim_dense_add_product(const DenseMatrix *a, double factor, const double complex *x,
                           double complex *y) {
    multiply("N", a, factor, x, 1, y);
}

void sim_dense_adjoint_product(const DenseMatrix *a, const double complex *x, double complex *y) {
    multiply("C", a, 1, x, 0, y);
}

SimStatus sim_dense_eigenpairs(Pool *pool, DenseMatrix *matrix, double complex **values,
                               DenseMatrix *vectors) {
    SIM_SCRATCH(scratch, pool->context);
    const int size = matrix->rows, work_size = WORK_COLUMNS * size;
    double complex *work;
    double *real_work;
    *vectors = *matrix;
    SIM_NEW(pool, vectors->values, (size_t)size * size);
    SIM_NEW(pool, *values, size);
    SIM_NEW(&scratch, work, work_size);
    SIM_NEW(&scratch, real_work, 2 * size);
    int info;
    zgeev_("N", "V", &size, matrix->values, &size, *values, NULL, &size, vectors->values, &size,
           work, &work_size, real_work, &info, 1, 1);
    if (info != 0)
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                        "LAPACK failed with status %d on an eigenvalue problem", info);
    return SIM_OK;
}
