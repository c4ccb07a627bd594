#include "model_pencils.h"

static Spectrum factors(Bench *bench, Pencil pencil, int count) {
    Spectrum spectrum;
    const SimStatus status = sim_critical_factors(&bench->pool, &pencil, count, &spectrum);
    return checked(bench, &pencil, status, &spectrum);
}

/* The square of a lattice's matrix bends a plate that is simply supported. */
static const SparseMatrix *square(Pool *pool, const SparseMatrix *a) {
    Model model = model_begin(pool, a->size, 0);
    for (Index i = 0; i < a->size; i++)
        for (size_t k = a->row_start[i]; k < a->row_start[i + 1]; k++)
            for (size_t l = a->row_start[a->columns[k]]; l < a->row_start[a->columns[k] + 1]; l++)
                model_add(&model, i, a->columns[l], a->values[k] * a->values[l]);
    return finish(model);
}

static void buckles_columns_and_plates(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    static const int shapes[][3] = {{1, 1, 1}, {1, 12, 12}, {1, 120, 3}, {2, 16, 6}};
    for (int c = 0; c < 8; c++) {
        const int dimension = shapes[c / 2][0], side = shapes[c / 2][1], count = shapes[c / 2][2];
        const double pressure = c % 2 ? -1e9 : 1e-9;
        const SparseMatrix *g = lattice(pool, dimension, side, true);
        double complex *values = lattice_values(pool, dimension, side, true);
        for (int i = 0; i < count; i++)
            values[i] /= pressure;
        const Pencil pencil =
            pencil_of(pool, square(pool, g), mix(pool, -pressure, g, 0, NULL), NULL, true, 0);
        expect_values(factors(*state, pencil, count < side ? count : INT_MAX), count, values, 1e-8);
    }
}

/* A column is pulled, but for a stretch without load and a few links that are pushed. */
static void passes_many_negative_factors(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const Index size = 160;
    const SparseMatrix *k = square(pool, lattice(pool, 1, size, true));
    for (int c = 0; c < 6; c++) {
        const int pushed = (int[]){2, 10, 60}[c % 3], count = SIM_MIN(pushed, 4);
        Model load = model_begin(pool, size, 0);
        for (Index i = 0; i + 1 < size; i++)
            model_add_spring(&load, i, i + 1, i < pushed ? (c < 3 ? -1 : -0.01) : i > pushed + 9);
        const Pencil pencil = pencil_of(pool, k, finish(load), NULL, true, 0);
        double complex *values = qz_values(pool, &pencil);
        for (int i = 0, kept = 0; i < size; i++)
            if (creal(values[i]) > 0)
                values[kept++] = values[i];
        expect_values(factors(*state, pencil, 4), count, values, 1e-7);
    }
}

static void refuses_a_load_without_effect(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const Pencil pencil = pencil_of(pool, identity(pool, 3), NULL, NULL, true, 0);
    Spectrum spectrum;
    expect_bad_input(sim_critical_factors(pool, &pencil, 1, &spectrum), pool->context,
                     "nothing can buckle");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(buckles_columns_and_plates),
        cmocka_unit_test(passes_many_negative_factors),
        cmocka_unit_test(refuses_a_load_without_effect),
    };
    return cmocka_run_group_tests(tests, open_bench, close_bench);
}
