#include "algebra/vector.h"
#include "direct/method.h"
#include "direct/tile_product.h"
#include "expect.h"
#include "model_systems.h"

#include <SuiteSparse_config.h>
#include <string.h>

#define CHOLESKY "Cholesky"
#define LDL "LDL'"

typedef struct Bench {
    Context context;
    Pool pool;
    DirectSolver *solver;
} Bench;

static void open_bench(Bench *bench) {
    *bench = (Bench){.context = {.threads = 1}, .pool = {.context = &bench->context}};
    expect_ok(sim_direct_create(&bench->context, &bench->solver));
}

static void close_bench(Bench *bench) {
    sim_direct_destroy(&bench->solver);
    sim_pool_release(&bench->pool);
}

#define BENCH(name)                                                                                \
    Bench name __attribute__((cleanup(close_bench)));                                              \
    open_bench(&(name))

static double *new_vector(Bench *bench, Index size) {
    return sim_pool_array(&bench->pool, (size_t)size, sizeof(double));
}

static const double *refresh(Bench *bench, Model *model, bool symmetric) {
    const SparseSystem system = model_system(model, symmetric);
    if (sim_direct_refresh(bench->solver, &system) != SIM_OK)
        fail_msg("%s", bench->context.message);
    return sim_direct_null_vector(bench->solver);
}

/* Recovers a known solution, whose second field is `unit` times as large as its first. */
static void expect_solution(Bench *bench, Model *model, bool symmetric, double unit,
                            double tolerance) {
    assert_null(refresh(bench, model, symmetric));
    const SparseMatrix *a = &model->matrix;
    double *exact = new_vector(bench, a->size), *x = new_vector(bench, a->size);
    for (Index i = 0; i < a->size; i++)
        exact[i] = (i < model->field_start[1] ? 1 : unit) * cos(i);
    for (Index i = 0; i < a->size; i++)
        for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
            x[i] += a->values[k] * exact[a->columns[k]];
    expect_ok(sim_direct_solve(bench->solver, x, x));
    for (Index i = 0; i < a->size; i++) {
        const double error = fabs(x[i] - exact[i]) / (i < model->field_start[1] ? 1 : unit);
        if (!(error <= tolerance))
            fail_msg("unknown %d is off by %g", i, error);
    }
}

static void expect_constant(const double *vector, Index first, Index end, double value,
                            double tolerance) {
    assert_non_null(vector);
    for (Index i = first; i < end; i++)
        expect_close(vector[i], value, tolerance);
}

static Model dense(Pool *pool, Index size, const double *values) {
    Model model = model_begin(pool, size, 0);
    for (Index k = 0; k < size * size; k++)
        if (values[k] != 0)
            model_add(&model, k / size, k % size, values[k]);
    return model;
}

static void a_system_may_be_empty(void **state) {
    (void)state;
    BENCH(b);
    Model model = model_begin(&b.pool, 0, 0);
    expect_solution(&b, &model, true, 1, 0);
}

static void definite_matrices_of_either_sign_get_cholesky(void **state) {
    (void)state;
    BENCH(b);
    for (Index width = 5; width <= 125; width *= 25) {
        Model model = laplacian(&b.pool, width, width, 1);
        memset(model.fixed, true, (size_t)width);
        for (int round = 0; round < 2; round++) {
            expect_solution(&b, &model, true, 1, 1e-11);
            assert_string_equal(sim_direct_name(b.solver), CHOLESKY);
            for (size_t k = 0; k < model.count; k++)
                model.entries[k].value *= -1e-9;
        }
    }
}

static void the_method_follows_the_values_on_one_pattern(void **state) {
    (void)state;
    BENCH(b);
    for (Index width = 6; width <= 120; width *= 20) {
        Model model = laplacian(&b.pool, width, width, 1);
        for (int round = 0; round < 4; round++) {
            for (Index i = 0; i < width * width; i++)
                model_add(&model, i, i, round == 0 ? 0.4 : round % 2 ? -0.8 : 0.8);
            expect_solution(&b, &model, true, 1, 1e-10);
            assert_string_equal(sim_direct_name(b.solver), round % 2 ? LDL : CHOLESKY);
        }
    }
}

static void a_tiny_pivot_does_not_spoil_the_solution(void **state) {
    (void)state;
    BENCH(b);
    Model model = dense(&b.pool, 3, (double[]){1e-20, 1, 0, 1, 1e-20, 1, 0, 1, 1});
    expect_solution(&b, &model, true, 1, 1e-15);
}

static void a_zero_pivot_brings_pivoting(void **state) {
    (void)state;
    BENCH(b);
    Model model = dense(&b.pool, 3, (double[]){0, 1, 2, 1, 0, 1, 2, 1, 0});
    expect_solution(&b, &model, true, 1, 1e-15);
    assert_string_equal(sim_direct_name(b.solver), "LU with pivoting (UMFPACK)");
}

static void penalties_and_jumps_are_harmless(void **state) {
    (void)state;
    for (int symmetric = 0; symmetric < 2; symmetric++) {
        BENCH(b);
        Model penalised = laplacian(&b.pool, 30, 30, 1), layered = laplacian(&b.pool, 30, 30, 1e12);
        for (Index i = 0; i < 30; i++) {
            model_add(&penalised, i, i, 1e30);
            layered.fixed[i] = true;
        }
        expect_solution(&b, &penalised, symmetric, 1, 1e-12);
        expect_solution(&b, &layered, symmetric, 1, 1e-12);
    }
}

static void rows_of_constraints_may_break_the_pattern(void **state) {
    (void)state;
    for (int exponent = -18; exponent <= 18; exponent += 18) {
        BENCH(b);
        Model model = laplacian(&b.pool, 20, 20, 1);
        model.fixed[0] = true;
        size_t kept = 0;
        for (size_t k = 0; k < model.count; k++) {
            model.entries[k].value *= pow(10, exponent);
            if (model.entries[k].row != 399)
                model.entries[kept++] = model.entries[k];
        }
        model.count = kept;
        model_add(&model, 399, 399, 1);
        model_add(&model, 399, 42, -0.5);
        expect_solution(&b, &model, false, 1, 1e-12);
    }
}

static void saddle_points_are_solved_in_any_units(void **state) {
    (void)state;
    static const Stokes cases[] = {
        {2, 8, 1, 1, 1, 1, 0},         {3, 3, 1, 1, 1, 1, 0},         {2, 8, 1e18, 1, 1, 1, 0},
        {2, 8, 1e-18, 1, 1, 1, 0},     {2, 8, 1, 1, 1e-18, 1e18, 0},  {2, 8, 1e9, 1, 1e9, -1e-9, 0},
        {2, 8, 1e-18, 1, 1, 1, 1e-12}, {2, 8, 1e18, 1, 1, -1, 1e-20},
    };
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        BENCH(b);
        const Stokes stokes = cases[c];
        Model model = stokes_flow(&b.pool, stokes);
        model.fixed[model.field_start[1]] = true;
        expect_solution(&b, &model, stokes.gradient == stokes.divergence,
                        stokes.viscosity / stokes.gradient, 1e-10);
        assert_string_equal(sim_direct_name(b.solver),
                            stokes.gradient == stokes.divergence ? LDL : "LU");
    }
}

static void scales_are_powers_of_two_that_bring_each_row_near_one(void **state) {
    (void)state;
    BENCH(b);
    Model model = stokes_flow(&b.pool, (Stokes){2, 4, 1e-9, 1e12, 1, 1, 0});
    model.fixed[model.field_start[1]] = true;
    assert_null(refresh(&b, &model, true));
    const double *r = sim_direct_row_scales(b.solver), *c = sim_direct_column_scales(b.solver);
    const SparseMatrix *a = &model.matrix;
    for (Index i = 0; i < a->size; i++) {
        double largest = 0;
        for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
            largest = fmax(largest, fabs(r[i] * a->values[k] * c[a->columns[k]]));
        assert_true(largest >= 0.25 && largest <= 4);
        assert_true(r[i] == c[i] && r[i] == ldexp(1, ilogb(r[i])));
    }
}

/* Wilkinson's example, with diagonal pivots that are just acceptable: each step multiplies the
 * last column by 100. */
static void growth_in_the_factors_brings_strict_pivoting(void **state) {
    (void)state;
    BENCH(b);
    enum { SIZE = 40 };
    Model model = model_begin(&b.pool, SIZE, 0);
    for (Index i = 0; i < SIZE; i++)
        for (Index j = 0; j < SIZE; j++)
            model_add(&model, i, j,
                      j == SIZE - 1 ? 1 + 0.3 * sin(i)
                      : j == i      ? 0.01
                      : j == i - 1  ? -1
                                    : 0);
    expect_solution(&b, &model, false, 1, 1e-13);
    assert_string_equal(sim_direct_name(b.solver), "LU with strict pivoting (UMFPACK)");
}

static void a_floating_laplacian_is_singular(void **state) {
    (void)state;
    static const struct {
        Index width, height;
        double contrast;
    } cases[] = {{2, 1, 1},      {5, 5, 1},       {150, 150, 1},
                 {40, 40, 1e12}, {40, 40, 1e-12}, {100000, 1, 1}};
    for (size_t c = 0; c < 2 * SIM_COUNT_OF(cases); c++) {
        BENCH(b);
        Model model =
            laplacian(&b.pool, cases[c / 2].width, cases[c / 2].height, cases[c / 2].contrast);
        expect_constant(refresh(&b, &model, c % 2), 0, model.field_start[1], 1, 1e-2);
    }
}

static void a_body_on_one_pin_turns_about_it(void **state) {
    (void)state;
    BENCH(b);
    enum { LENGTH = 40, HEIGHT = 10 };
    Model model = truss(&b.pool, LENGTH, HEIGHT);
    model.fixed[0] = model.fixed[1] = true;
    const double *motion = refresh(&b, &model, true);
    for (Index node = 0; node < LENGTH * HEIGHT; node++) {
        const Index x = node / HEIGHT, y = node % HEIGHT;
        expect_constant(motion, 2 * node, 2 * node + 1, -y / (LENGTH - 1.0), 1e-8);
        expect_constant(motion, 2 * node + 1, 2 * node + 2, x / (LENGTH - 1.0), 1e-8);
    }
}

static void enclosed_flow_has_no_pressure_level(void **state) {
    (void)state;
    static const Stokes cases[] = {
        {2, 12, 1, 1, 1, 1, 0}, {3, 3, 1e18, 1, 1, 1, 0}, {2, 6, 1e-3, 1, -1, 1, 0}};
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        BENCH(b);
        Model model = stokes_flow(&b.pool, cases[c]);
        const double *mode = refresh(&b, &model, cases[c].gradient == cases[c].divergence);
        expect_constant(mode, 0, model.field_start[1], 0, 1e-8);
        expect_constant(mode, model.field_start[1], model.field_start[2], 1, 1e-8);
    }
}

static void exact_zero_pivots_give_null_vectors(void **state) {
    (void)state;
    static const struct {
        double matrix[9], null_vector[3];
    } cases[] = {
        {{2, 0, 1, 0, 0, 0, 1, 0, 2}, {0, 1, 0}},       /* an unknown that occurs nowhere */
        {{1, 2, 0, 0, 0, 0, 0, 1, 2}, {1, -0.5, 0.25}}, /* an empty row */
        {{1, 0, 2, 3, 0, 1, 1, 0, 1}, {0, 1, 0}},       /* an empty column */
        {{1, 2, 0, 2, 4, 0, 0, 0, 1}, {1, -0.5, 0}},    {{0, 1, 0, 0, 0, 1, 0, 0, 0}, {1, 0, 0}},
    };
    BENCH(b);
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        Model model = dense(&b.pool, 3, cases[c].matrix);
        const double *vector = refresh(&b, &model, false);
        for (Index i = 0; i < 3; i++)
            expect_constant(vector, i, i + 1, cases[c].null_vector[i], 1e-15);
    }
    Model nothing = model_begin(&b.pool, 1, 0);
    expect_constant(refresh(&b, &nothing, true), 0, 1, 1, 0);
}

static void a_slender_cantilever_is_not_singular(void **state) {
    (void)state;
    BENCH(b);
    Model model = truss(&b.pool, 2000, 2); /* its condition number is about 2e13 */
    memset(model.fixed, true, 4);
    expect_solution(&b, &model, true, 1, 1e-3);
    expect_solution(&b, &model, false, 1, 1e-3);
}

static void a_long_chain_is_not_singular(void **state) {
    (void)state;
    BENCH(b);
    Model model = laplacian(&b.pool, 1000000, 1, 1);
    model.fixed[0] = true;
    expect_solution(&b, &model, true, 1, 1e-5);
}

static void a_weak_support_is_not_singular(void **state) {
    (void)state;
    BENCH(b);
    Model model = laplacian(&b.pool, 50, 50, 1);
    for (Index i = 0; i < 50; i++)
        model_add(&model, i, i, 1e-11);
    expect_solution(&b, &model, true, 1, 1e-3);
}

/* The unknowns come in pairs, each of which is nearly the other's equation. */
static void a_large_system_pivots_with_mumps(void **state) {
    (void)state;
    if (!sim_mumps.create)
        skip();
    for (int symmetric = 0; symmetric < 2; symmetric++) {
        BENCH(b);
        Model model = model_begin(&b.pool, 12000, 0);
        for (Index i = 0; i < 12000; i++) {
            model_add(&model, i, i ^ 1, symmetric ? 1 : 2 + sin(i));
            model_add(&model, i, (i + 101) % 12000, 0.1);
            model_add(&model, (i + 101) % 12000, i, 0.1);
        }
        expect_solution(&b, &model, symmetric, 1, 1e-12);
        assert_non_null(strstr(sim_direct_name(b.solver), "MUMPS"));
        assert_true(sim_direct_costs(b.solver).factor_entries > 3 * 12000);

        for (size_t k = 0; k < model.count; k++)
            if (model.entries[k].row == 77 || model.entries[k].column == 77)
                model.entries[k].value = 0;
        assert_non_null(refresh(&b, &model, symmetric));
    }
}

/* Springs between random nodes make graphs that no mesh has: in pieces, or without a small cut. */
static void any_graph_is_solved_on_any_threads(void **state) {
    (void)state;
    for (int seed = 0; seed < 24; seed++) {
        BENCH(b);
        b.context.threads = 1 + seed % 3;
        const Index size = 1 + 3 * seed * seed, reach = seed % 4 ? 5 * seed : size;
        const bool symmetric = seed % 2;
        Model model = model_begin(&b.pool, size, 0);
        for (Index i = 0; i < size; i++)
            model_add(&model, i, i, 1);
        for (Index k = 0; k < size * (seed % 5) / 2; k++) {
            const Index from = (Index)(sim_scramble(k + seed) % size),
                        to = (Index)((from + sim_scramble(k + size) % reach) % size);
            model_add_spring(&model, from, to, 2);
            model_add(&model, from, to, symmetric ? 0 : sim_noise(k));
        }
        expect_solution(&b, &model, symmetric, 1, 1e-12);
        assert_string_equal(sim_direct_name(b.solver), symmetric ? CHOLESKY : "LU");
    }
}

/* Whole numbers make every sum exact. */
static void expect_tile_product(TileKernel *kernel, int count, int width) {
    enum { DEPTH = 5 };
    Column tiles[GROUP][STRIP] = {0}, rows[GROUP][DEPTH];
    double factors[DEPTH][STRIP], exact[GROUP][STRIP][STRIP] = {0};
    for (int i = 0; i < GROUP * DEPTH * STRIP * STRIP; i++) {
        const int g = i % GROUP, k = i / GROUP % DEPTH, r = i / (GROUP * DEPTH) % STRIP,
                  c = i / (GROUP * DEPTH * STRIP);
        rows[g][k][r] = 1 + g * g + k * r;
        factors[k][c] = c * c - k;
        exact[g][c][r] -= g < count && c < width ? rows[g][k][r] * factors[k][c] : 0;
    }
    kernel(&(TileProduct){count,
                          {tiles[0], tiles[1], tiles[2]},
                          width,
                          {rows[0], rows[1], rows[2]},
                          (const double(*)[STRIP])factors,
                          DEPTH});
    for (int i = 0; i < GROUP * STRIP * STRIP; i++)
        expect_close(tiles[i % GROUP][i / GROUP % STRIP][i / GROUP / STRIP],
                     exact[i % GROUP][i / GROUP % STRIP][i / GROUP / STRIP], 0);
}

static void every_width_of_vector_multiplies_tiles(void **state) {
    (void)state;
    for (int lanes = 2; lanes <= STRIP; lanes *= 2)
        for (int count = 1; count <= GROUP; count++)
            for (int width = 1; width <= STRIP; width++)
                expect_tile_product(sim_tile_kernel(lanes), count, width);
}

static void *no_memory(size_t size) {
    (void)size;
    return NULL;
}

static void the_solver_recovers_from_a_lack_of_memory(void **state) {
    (void)state;
    for (int symmetric = 0; symmetric < 2; symmetric++) {
        BENCH(b);
        Model model = dense(&b.pool, 2, (double[]){0, 1, 1, 0});
        const SparseSystem system = model_system(&model, symmetric);
        SuiteSparse_config.malloc_func = no_memory;
        const SimStatus status = sim_direct_refresh(b.solver, &system);
        SuiteSparse_config.malloc_func = malloc;
        assert_int_equal(status, SIM_SOLVE_FAILED);
        assert_non_null(strstr(b.context.message, "out of memory"));
        expect_solution(&b, &model, symmetric, 1, 1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_system_may_be_empty),
        cmocka_unit_test(definite_matrices_of_either_sign_get_cholesky),
        cmocka_unit_test(the_method_follows_the_values_on_one_pattern),
        cmocka_unit_test(a_tiny_pivot_does_not_spoil_the_solution),
        cmocka_unit_test(a_zero_pivot_brings_pivoting),
        cmocka_unit_test(penalties_and_jumps_are_harmless),
        cmocka_unit_test(rows_of_constraints_may_break_the_pattern),
        cmocka_unit_test(saddle_points_are_solved_in_any_units),
        cmocka_unit_test(scales_are_powers_of_two_that_bring_each_row_near_one),
        cmocka_unit_test(growth_in_the_factors_brings_strict_pivoting),
        cmocka_unit_test(a_floating_laplacian_is_singular),
        cmocka_unit_test(a_body_on_one_pin_turns_about_it),
        cmocka_unit_test(enclosed_flow_has_no_pressure_level),
        cmocka_unit_test(exact_zero_pivots_give_null_vectors),
        cmocka_unit_test(a_slender_cantilever_is_not_singular),
        cmocka_unit_test(a_long_chain_is_not_singular),
        cmocka_unit_test(a_weak_support_is_not_singular),
        cmocka_unit_test(a_large_system_pivots_with_mumps),
        cmocka_unit_test(any_graph_is_solved_on_any_threads),
        cmocka_unit_test(every_width_of_vector_multiplies_tiles),
        cmocka_unit_test(the_solver_recovers_from_a_lack_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
