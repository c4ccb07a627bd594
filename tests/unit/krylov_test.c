/* Each method on seeded random systems, against the solution that the right side was made from. */
#include "algebra/vector.h"
#include "expect.h"
#include "solver/krylov.h"

enum { SIZE = 150 };

/* A diagonal from 1 to `spread`, of which every `negative`-th entry is negated, and noise. */
typedef struct Recipe {
    double spread;
    int negative;
    bool symmetric;
} Recipe;

typedef struct Dense {
    double entries[SIZE][SIZE];
    int applications;
} Dense;

static void make_matrix(Recipe recipe, int seed, Dense *matrix) {
    for (int i = 0; i < SIZE; i++) {
        for (int j = 0; j < SIZE; j++) {
            const int place = recipe.symmetric && j < i ? j * SIZE + i : i * SIZE + j;
            matrix->entries[i][j] = 0.03 * sim_noise(seed * SIZE * SIZE + place);
        }
        const double sign = recipe.negative && i % recipe.negative == 0 ? -1 : 1;
        matrix->entries[i][i] = sign * (1 + (recipe.spread - 1) * i / (SIZE - 1));
    }
}

static SimStatus multiply(void *self, const double *x, double *image) {
    const Dense *matrix = self;
    for (int i = 0; i < SIZE; i++) {
        image[i] = 0;
        for (int j = 0; j < SIZE; j++)
            image[i] += matrix->entries[i][j] * x[j];
    }
    return SIM_OK;
}

/* Positive, and too weak to hide a method's faults. */
static SimStatus precondition(void *self, const double *x, double *image) {
    (void)self;
    for (int i = 0; i < SIZE; i++)
        image[i] = x[i] * (1.5 + sim_noise(i));
    return SIM_OK;
}

/* Another map at each call. */
static SimStatus waver(void *self, const double *x, double *image) {
    Dense *matrix = self;
    matrix->applications++;
    for (int i = 0; i < SIZE; i++)
        image[i] = x[i] / matrix->entries[i][i] * (1 + 0.3 * sim_noise(matrix->applications + i));
    return SIM_OK;
}

typedef struct Trial {
    KrylovResult result;
    double error;
} Trial;

static Trial solve(const KrylovMethod *method, Recipe recipe, int seed, bool wavers, int most) {
    static Dense matrix;
    make_matrix(recipe, seed, &matrix);
    Context context = {.threads = 1};
    double exact[SIZE], residual[SIZE], preconditioned[SIZE], weights[SIZE], x[SIZE] = {0};
    for (int i = 0; i < SIZE; i++) {
        exact[i] = sim_noise(7 * seed + i);
        weights[i] = 2 + cos(i);
    }
    const Krylov krylov = {
        &context, SIZE, {&matrix, multiply}, {&matrix, wavers ? waver : precondition}, weights,
        1e-12,    most};
    expect_ok(multiply(&matrix, exact, residual));
    expect_ok(sim_apply(&krylov.preconditioner, residual, preconditioned));
    Trial trial;
    expect_ok(method->reduce(&krylov, residual, preconditioned, x, &trial.result));
    sim_combine(&context, SIZE, -1, exact, 1, x);
    trial.error = sim_peak(&context, SIZE, NULL, x);
    return trial;
}

/* Returns the most iterations that any seed took. */
static int expect_solutions(const KrylovMethod *method, Recipe recipe, bool wavers) {
    int most = 0;
    for (int seed = 0; seed < 5; seed++) {
        const Trial trial = solve(method, recipe, seed, wavers, 3000);
        assert_true(trial.result.reduction <= 1e-12);
        expect_close(trial.error, 0, 1e-10 * recipe.spread);
        most = SIM_MAX(most, trial.result.iterations);
    }
    return most;
}

/* The condition number is below 5 * 10.5 / 0.5, and 2 exp(-2 k / its root) bounds the error. */
static void conjugate_gradients_keep_their_bound(void **state) {
    (void)state;
    const int iterations = expect_solutions(&sim_conjugate_gradients, (Recipe){10, 0, true}, false);
    assert_true(iterations <= sqrt(105) / 2 * log(2e12));
}

static void conjugate_gradients_notice_an_indefinite_matrix(void **state) {
    (void)state;
    const Trial trial = solve(&sim_conjugate_gradients, (Recipe){10, 3, true}, 0, false, 3000);
    assert_true(isnan(trial.result.reduction));
}

static void minres_takes_an_indefinite_matrix(void **state) {
    (void)state;
    expect_solutions(&sim_minres, (Recipe){10, 3, true}, false);
}

static void gmres_goes_on_across_restarts(void **state) {
    (void)state;
    assert_true(expect_solutions(&sim_gmres, (Recipe){1000, 0, false}, false) > SIM_GMRES_RESTART);
}

static void gmres_takes_a_preconditioner_that_varies(void **state) {
    (void)state;
    assert_true(expect_solutions(&sim_gmres, (Recipe){1000, 2, false}, true) < 30);
}

static void a_hopeless_pace_ends_it_early(void **state) {
    (void)state;
    const Trial trial = solve(&sim_minres, (Recipe){1e6, 2, true}, 0, false, 60);
    assert_true(trial.result.reduction > 1e-12);
    assert_in_range(trial.result.iterations, 20, 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conjugate_gradients_keep_their_bound),
        cmocka_unit_test(conjugate_gradients_notice_an_indefinite_matrix),
        cmocka_unit_test(minres_takes_an_indefinite_matrix),
        cmocka_unit_test(gmres_goes_on_across_restarts),
        cmocka_unit_test(gmres_takes_a_preconditioner_that_varies),
        cmocka_unit_test(a_hopeless_pace_ends_it_early),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
