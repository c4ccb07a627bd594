#include "expect.h"
#include "model_systems.h"

#include "algebra/matrix_sum.h"
#include "direct/complex_solver.h"

#include <complex.h>

typedef struct Bench {
    Context context;
    Pool pool;
    ComplexSolver *solver;
} Bench;

static int open_bench(void **state) {
    Bench *bench = *state = test_malloc(sizeof *bench);
    *bench = (Bench){.context = {.threads = 1}, .pool = {.context = &bench->context}};
    return sim_complex_solver_create(&bench->context, &bench->solver);
}

static int close_bench(void **state) {
    Bench *bench = *state;
    sim_complex_solver_destroy(&bench->solver);
    sim_pool_release(&bench->pool);
    test_free(bench);
    return 0;
}

static double complex row_times_known(const SparseMatrix *matrix, Index row) {
    double complex sum = 0;
    if (matrix)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            sum += matrix->values[k] * cexp(I * matrix->columns[k]);
    return sum;
}

/* Recovers the solution x[j] = exp(ij). */
static void expect_solution(Bench *bench, ComplexMatrix matrix, bool symmetric,
                            const Index *field_start) {
    const Index size = field_start[2];
    double *real = sim_pool_array(&bench->pool, 2 * (size_t)size, sizeof *real);
    double *imaginary = real + size;
    for (Index i = 0; i < size; i++) {
        const double complex side =
            row_times_known(matrix.real, i) + I * row_times_known(matrix.imaginary, i);
        real[i] = creal(side);
        imaginary[i] = cimag(side);
    }
    expect_ok(sim_complex_solver_refresh(bench->solver, matrix, symmetric, 2, field_start));
    assert_null(sim_complex_solver_null_vector(bench->solver));
    expect_ok(sim_complex_solver_solve(bench->solver, real, imaginary));
    for (Index i = 0; i < size; i++)
        expect_close(cabs(real[i] + I * imaginary[i] - cexp(I * i)), 0, 1e-9);
}

static void sweeps_a_damped_membrane(void **state) {
    Bench *bench = *state;
    const Index side = 30, size = side * side;
    Model springs = laplacian(&bench->pool, side, side, 1),
          masses = model_begin(&bench->pool, size, 0);
    springs.fixed[0] = true;
    for (Index i = 1; i < size; i++)
        model_add(&masses, i, i, 1);
    const SparseMatrix *k = model_system(&springs, true).matrix;
    const SparseMatrix *m = model_system(&masses, true).matrix;
    for (int step = 0; step < 5; step++) {
        const double omega = 0.5 * step;
        SparseMatrix real, imaginary;
        expect_ok(
            sim_matrix_sum(&bench->pool, size, 2, (Summand[]){{1, k}, {-omega * omega, m}}, &real));
        expect_ok(sim_matrix_sum(&bench->pool, size, 1, &(Summand){0.01 * omega, m}, &imaginary));
        expect_solution(bench, (ComplexMatrix){&real, &imaginary}, true, springs.field_start);
    }
    expect_solution(bench, (ComplexMatrix){k, NULL}, true, springs.field_start);
    expect_solution(bench, (ComplexMatrix){NULL, k}, true, springs.field_start);
    expect_solution(bench, (ComplexMatrix){m, k}, true, springs.field_start);
}

static void solves_fields_of_unlike_scale_without_symmetry(void **state) {
    Bench *bench = *state;
    Model flow = stokes_flow(&bench->pool, (Stokes){2, 5, 1, 1, 1, -1e12, 0});
    Model inertia = model_begin(&bench->pool, flow.field_start[2], 0);
    flow.fixed[flow.field_start[1]] = true;
    for (Index i = 0; i < flow.field_start[1]; i++)
        model_add(&inertia, i, i, !flow.fixed[i]);
    const ComplexMatrix matrix = {model_system(&flow, false).matrix,
                                  model_system(&inertia, false).matrix};
    expect_solution(bench, matrix, false, flow.field_start);
}

static void finds_a_null_vector(void **state) {
    Bench *bench = *state;
    Model springs = laplacian(&bench->pool, 6, 5, 1);
    const SparseMatrix *k = model_system(&springs, true).matrix;
    const ComplexMatrix matrices[] = {{k, k}, {k, NULL}, {NULL, k}, {NULL, NULL}};
    for (int m = 0; m < 4; m++) {
        expect_ok(
            sim_complex_solver_refresh(bench->solver, matrices[m], true, 2, springs.field_start));
        const double *vector = sim_complex_solver_null_vector(bench->solver);
        assert_non_null(vector);
        for (Index i = 0; m < 3 && i < k->size; i++)
            expect_close(vector[i], 1, 1e-10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sweeps_a_damped_membrane),
        cmocka_unit_test(solves_fields_of_unlike_scale_without_symmetry),
        cmocka_unit_test(finds_a_null_vector),
    };
    return cmocka_run_group_tests(tests, open_bench, close_bench);
}
