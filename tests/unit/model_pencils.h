/* Eigenvalue problems to test with, and what every spectrum must satisfy. */
#ifndef TESTS_UNIT_MODEL_PENCILS_H
#define TESTS_UNIT_MODEL_PENCILS_H

#include "expect.h"
#include "model_systems.h"

#include "algebra/arnoldi.h"
#include "algebra/matrix_sum.h"
#include "analysis/eigen.h"

#include <limits.h>

typedef struct Bench {
    Context context;
    Pool pool;
} Bench;

static inline int open_bench(void **state) {
    Bench *bench = *state = test_malloc(sizeof *bench);
    *bench = (Bench){.context = {.threads = 1}, .pool = {.context = &bench->context}};
    return 0;
}

static inline int close_bench(void **state) {
    sim_pool_release(&((Bench *)*state)->pool);
    test_free(*state);
    return 0;
}

static inline void *new_array(Pool *pool, Index count, size_t size) {
    return sim_pool_array(pool, (size_t)count, size);
}

static inline const SparseMatrix *finish(Model model) {
    SparseMatrix *matrix = new_array(model.pool, 1, sizeof *matrix);
    *matrix = *model_system(&model, false).matrix;
    return matrix;
}

static inline const SparseMatrix *mix(Pool *pool, double a, const SparseMatrix *first, double b,
                                      const SparseMatrix *second) {
    SparseMatrix *sum = new_array(pool, 1, sizeof *sum);
    expect_ok(sim_matrix_sum(pool, first->size, 2, (Summand[]){{a, first}, {b, second}}, sum));
    return sum;
}

/* A real pencil whose second field starts at `split`. */
static inline Pencil pencil_of(Pool *pool, const SparseMatrix *k, const SparseMatrix *c,
                               const SparseMatrix *m, bool symmetric, Index split) {
    Index *start = new_array(pool, 3, sizeof *start);
    start[1] = split;
    start[2] = k->size;
    return (Pencil){{{k, NULL}, {c, NULL}, {m, NULL}}, symmetric, 2, start};
}

static inline const SparseMatrix *identity(Pool *pool, Index size) {
    Model model = model_begin(pool, size, 0);
    for (Index i = 0; i < size; i++)
        model_add(&model, i, i, 1);
    return finish(model);
}

/* Unit springs between the neighbours of a cubic lattice, and to walls around it if it is held. */
static inline const SparseMatrix *lattice(Pool *pool, int dimension, Index side, bool held) {
    Model model = model_begin(pool, power(side, dimension), 0);
    for (Index i = 0; i < power(side, dimension); i++)
        for (int d = 0; d < dimension; d++) {
            const Index place = digit(i, side, d);
            model_add(&model, i, i, held * ((place == 0) + (place == side - 1)));
            if (place + 1 < side)
                model_add_spring(&model, i, i + power(side, d), 1);
        }
    return finish(model);
}

static inline int compare_sizes(const void *left, const void *right) {
    const double a = cabs(*(const double complex *)left), b = cabs(*(const double complex *)right);
    return (a > b) - (a < b);
}

static inline double complex *sorted(double complex *values, Index count) {
    qsort(values, (size_t)count, sizeof *values, compare_sizes);
    return values;
}

/* The eigenvalues of that matrix, rising. */
static inline double complex *lattice_values(Pool *pool, int dimension, Index side, bool held) {
    double complex *values = new_array(pool, power(side, dimension), sizeof *values);
    for (Index i = 0; i < power(side, dimension); i++)
        for (int d = 0; d < dimension; d++)
            values[i] += pow(2 * sin(M_PI / 2 * (digit(i, side, d) + held) / (side + held)), 2);
    return sorted(values, power(side, dimension));
}

/* Each field's residual must be small beside the terms that cancel in it. */
static inline void expect_small_residual(const Pencil *pencil, double complex value,
                                         const double complex *x) {
    for (int field = 0; field < pencil->field_count; field++) {
        double residual = 0, magnitude = 0;
        for (Index i = pencil->field_start[field]; i < pencil->field_start[field + 1]; i++) {
            double complex sum = 0;
            for (int t = 0; t < 6; t++) {
                const ComplexMatrix term = pencil->terms[t / 2];
                const SparseMatrix *a = t % 2 ? term.imaginary : term.real;
                const double complex factor =
                    (t % 2 ? I : 1) * (t >= 2 ? value : 1) * (t >= 4 ? value : 1);
                for (size_t k = a ? a->row_start[i] : 0; a && k < a->row_start[i + 1]; k++) {
                    sum += factor * a->values[k] * x[a->columns[k]];
                    magnitude += cabs(factor * a->values[k] * x[a->columns[k]]);
                }
            }
            residual += cabs(sum);
        }
        expect_close(residual, 0, 1e-7 * magnitude);
    }
}

static inline const double complex *mode_of(const Pencil *pencil, const Spectrum *spectrum, int k) {
    return spectrum->vectors + (size_t)k * pencil->field_start[pencil->field_count];
}

static inline Spectrum checked(const Bench *bench, const Pencil *pencil, SimStatus status,
                               const Spectrum *spectrum) {
    if (status == SIM_BAD_INPUT && !sim_has_arnoldi())
        skip();
    if (status != SIM_OK)
        fail_msg("%s", bench->context.message);
    for (int k = 0; k < spectrum->count; k++)
        expect_small_residual(pencil, spectrum->values[k], mode_of(pencil, spectrum, k));
    return *spectrum;
}

static inline Spectrum modes(Bench *bench, Pencil pencil, int count, double near) {
    Spectrum spectrum;
    const SimStatus status = sim_slowest_modes(&bench->pool, &pencil, count, near, &spectrum);
    return checked(bench, &pencil, status, &spectrum);
}

/* A part that should be 0 must be exactly so. */
static inline void expect_values(Spectrum spectrum, int count, const double complex *values,
                                 double tolerance) {
    assert_int_equal(spectrum.count, count);
    for (int k = 0; k < count; k++) {
        const double complex actual = spectrum.values[k], expected = values[k];
        if (!(cabs(actual - expected) <= tolerance * cabs(expected)) ||
            (creal(expected) == 0 && creal(actual) != 0) ||
            (cimag(expected) == 0 && cimag(actual) != 0))
            fail_msg("mode %d has %.14g%+.14gi, not %.14g%+.14gi", k, creal(actual), cimag(actual),
                     creal(expected), cimag(expected));
    }
}

void dggev_(const char *, const char *, const int *, double *, const int *, double *, const int *,
            double *, double *, double *, double *, const int *, double *, const int *, double *,
            const int *, int *, size_t, size_t);

static inline void place_block(double *dense, int size, int row, int column, double factor,
                               const SparseMatrix *a) {
    for (Index i = 0; a && i < a->size; i++)
        for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
            dense[(column + a->columns[k]) * size + row + i] = factor * a->values[k];
}

/* By LAPACK's QZ method, in rising size. Those with Im λ < 0 are put last, as infinite. */
static inline double complex *qz_values(Pool *pool, const Pencil *pencil) {
    const int n = pencil->terms[0].real->size, size = pencil->terms[2].real ? 2 * n : n;
    double *a = new_array(pool, size * size, sizeof *a),
           *b = new_array(pool, size * size, sizeof *b);
    place_block(a, size, 0, 0, 1, pencil->terms[0].real);
    place_block(b, size, 0, 0, -1, pencil->terms[1].real);
    if (size > n) {
        place_block(b, size, 0, n, -1, pencil->terms[2].real);
        place_block(a, size, n, n, 1, identity(pool, n));
        place_block(b, size, n, 0, 1, identity(pool, n));
    }
    double *real = new_array(pool, 19 * size, sizeof *real), *imaginary = real + size;
    double *scale = imaginary + size, *work = scale + size;
    int info;
    dggev_("N", "N", &size, a, &size, b, &size, real, imaginary, scale, NULL, &size, NULL, &size,
           work, &(int){16 * size}, &info, 1, 1);
    assert_int_equal(info, 0);
    double complex *values = new_array(pool, size, sizeof *values);
    for (int k = 0; k < size; k++) {
        if (fabs(imaginary[k]) < 1e-12 * (fabs(real[k]) + scale[k]))
            imaginary[k] = 0; /* a repeated one may come out as a pair */
        values[k] =
            scale[k] == 0 || imaginary[k] < 0 ? INFINITY : (real[k] + I * imaginary[k]) / scale[k];
    }
    return sorted(values, size);
}

#endif
