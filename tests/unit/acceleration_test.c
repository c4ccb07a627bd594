#include "expect.h"

#include "analysis/acceleration.h"

enum { HALF = 12, SIZE = 2 * HALF, LIMIT = 400 };

static const Index field_start[] = {0, HALF, SIZE};

/* A wall and a fluid, solved in turn: the pressure follows the wall, and pushes it back `strength`
 * times as far. The wall's first entry is fixed. */
typedef struct AddedMass {
    double strength, wall_unit, pressure_unit, curvature;
} AddedMass;

static double exact(const AddedMass *map, int i) {
    return i < HALF ? map->pressure_unit * cos(i) : map->wall_unit * (0.3 + sin(i - HALF));
}

static void apply(const AddedMass *map, const double *x, double *image) {
    for (int i = 0; i < HALF; i++) {
        const double offset = (x[HALF + i] - exact(map, HALF + i)) / map->wall_unit;
        const double push = (offset + map->curvature * sin(offset)) / (1 + i * i / 8.0);
        image[i] = exact(map, i) + map->pressure_unit * push;
        image[HALF + i] = exact(map, HALF + i) - (i > 0) * map->wall_unit * map->strength * push;
    }
}

static int steps_to_converge(AccelerationKind kind, double factor, AddedMass map) {
    Context context = {.threads = 1};
    SIM_SCRATCH(pool, &context);
    Accelerator *accelerator;
    expect_ok(sim_accelerator_create(&pool, kind, factor, 2, field_start, &accelerator));
    double x[SIZE] = {0}, image[SIZE];
    int converged = LIMIT;
    for (int step = 1; step < LIMIT; step++) {
        apply(&map, x, image);
        expect_ok(sim_accelerate(accelerator, x, image));
        memcpy(x, image, sizeof x);
        assert_true(step < 2 || x[HALF] == exact(&map, HALF));
        bool close = true;
        for (int i = 0; i < SIZE; i++)
            close &= fabs(x[i] - exact(&map, i)) <
                     1e-10 * (i < HALF ? map.pressure_unit : map.wall_unit);
        converged = close ? SIM_MIN(converged, step) : LIMIT; /* and it must stay there */
    }
    return converged;
}

static void tames_an_iteration_that_diverges(void **state) {
    (void)state;
    const AddedMass map = {5, 1, 1, 0};
    assert_int_equal(steps_to_converge(ACCELERATION_CONSTANT, 1, map), LIMIT);
    assert_in_range(steps_to_converge(ACCELERATION_CONSTANT, 0.25, map), 60, 100);
    assert_in_range(steps_to_converge(ACCELERATION_AITKEN, 0.5, map), 1, 50);
    /* On a linear map it is GMRES, which ends after a step for each distinct eigenvalue. */
    assert_in_range(steps_to_converge(ACCELERATION_QUASI_NEWTON, 0.5, map), 1, HALF + 3);
}

static void copes_with_units_strength_and_curvature(void **state) {
    (void)state;
    for (int k = 0; k < 18; k++) {
        const double unit = pow(1e6, k % 3 - 1);
        const AddedMass map = {pow(7, k / 3 % 3), unit, 1 / unit, k < 9 ? 0 : 0.3};
        assert_in_range(steps_to_converge(ACCELERATION_AITKEN, 0.5, map), 1, 150);
        assert_in_range(steps_to_converge(ACCELERATION_QUASI_NEWTON, 0.5, map), 1, 80);
    }
}

static void drifts_on_when_the_residual_does_not_change(void **state) {
    (void)state;
    Context context = {.threads = 1};
    SIM_SCRATCH(pool, &context);
    for (AccelerationKind kind = 0; kind <= ACCELERATION_QUASI_NEWTON; kind++) {
        Accelerator *accelerator;
        expect_ok(sim_accelerator_create(&pool, kind, 0.5, 2, (Index[]){0, 2, 3}, &accelerator));
        double x[] = {0, 0.1, 0};
        for (int step = 0; step < 60; step++) {
            double image[] = {x[0] + 1, x[1], x[2]};
            expect_ok(sim_accelerate(accelerator, x, image));
            memcpy(x, image, sizeof x);
        }
        expect_same_point(x, (double[]){30, 0.1, 0}, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tames_an_iteration_that_diverges),
        cmocka_unit_test(copes_with_units_strength_and_curvature),
        cmocka_unit_test(drifts_on_when_the_residual_does_not_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
