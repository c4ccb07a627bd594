#include "model_pencils.h"

/* The slowest roots of k + λ(alpha + beta k) + λ² for each k, one of each pair. */
static double complex *damped_roots(Pool *pool, const double complex *k, Index count, double alpha,
                                    double beta) {
    double complex *roots = new_array(pool, 2 * count, sizeof *roots);
    for (Index i = 0; i < count; i++) {
        const double half = (alpha + beta * creal(k[i])) / 2, excess = half * half - creal(k[i]);
        roots[2 * i] = excess < 0 ? -half + I * sqrt(-excess) : -half - sqrt(excess);
        roots[2 * i + 1] = excess > 0 ? creal(k[i]) / creal(roots[2 * i]) : INFINITY;
    }
    return sorted(roots, 2 * count);
}

static void expect_real_orthogonal(const Pencil *pencil, Spectrum spectrum) {
    for (int a = 0; a < spectrum.count; a++)
        for (int b = 0; b <= a; b++) {
            const double complex *x = mode_of(pencil, &spectrum, a),
                                 *y = mode_of(pencil, &spectrum, b);
            double xx = 0, xy = 0, yy = 0;
            for (Index i = 0; i < pencil->field_start[2]; i++) {
                assert_true(cimag(x[i]) == 0);
                xx += creal(x[i] * x[i]), xy += creal(x[i] * y[i]), yy += creal(y[i] * y[i]);
            }
            expect_close(xy / sqrt(xx * yy), a == b, 1e-6);
        }
}

static void misses_no_repeated_mode(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    static const int shapes[][3] = {{1, 1, 1}, {2, 4, 16}, {1, 300, 5}, {2, 25, 13}, {3, 8, 17}};
    for (int c = 0; c < 20; c++) {
        const int dimension = shapes[c / 4][0], side = shapes[c / 4][1], count = shapes[c / 4][2];
        const bool held = c % 2;
        const double sign = c % 4 < 2 ? 1 : -1, speed = c % 4 < 2 ? 1e9 : 1e-3;
        const SparseMatrix *k =
            mix(pool, sign * 2e11, lattice(pool, dimension, side, held), 0, NULL);
        const SparseMatrix *m =
            mix(pool, sign * 2e11 / speed / speed, identity(pool, k->size), 0, NULL);
        double complex *values = lattice_values(pool, dimension, side, held);
        for (int i = 0; i < count; i++)
            values[i] *= -speed * speed;
        expect_values(modes(*state, pencil_of(pool, k, m, NULL, true, 0), count, 0), count, values,
                      1e-10);
        for (int i = 0; i < count; i++)
            values[i] = I * sqrt(fabs(creal(values[i])));
        const Pencil pencil = pencil_of(pool, k, mix(pool, 0, m, 0, NULL), m, true, 0);
        const Spectrum spectrum = modes(*state, pencil, count, 0);
        expect_values(spectrum, count, values, 1e-10);
        expect_real_orthogonal(&pencil, spectrum);
    }
}

static void damps_free_and_held_bodies(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    static const double dampings[][2] = {{0, 0.05}, {0.01, 0}, {0.9, 0.02}, {1e-7, 1e-7}};
    for (int c = 0; c < 16; c++) {
        const int side = c < 8 ? 4 : 14, count = 9;
        const double alpha = dampings[c / 2 % 4][0], beta = dampings[c / 2 % 4][1];
        const SparseMatrix *k = lattice(pool, 2, side, c % 2), *m = identity(pool, k->size);
        const Pencil pencil = pencil_of(pool, k, mix(pool, alpha, m, beta, k), m, true, 0);
        if (alpha == 1e-7 && c % 2 == 0)
            continue; /* the rounding of the stiffness would hide so slow a decay */
        const Spectrum spectrum = modes(*state, pencil, count, 0);
        expect_values(
            spectrum, count,
            damped_roots(pool, lattice_values(pool, 2, side, c % 2), k->size, alpha, beta), 1e-9);
        for (Index i = 0; i < count * k->size; i++)
            assert_true(cimag(spectrum.vectors[i]) == 0);
    }
}

/* Damping in proportion to the stiffness piles up the fast modes' slow roots at -1/beta. In such
 * a crowd the search takes those within 1e-5 of each other as equal. */
static void gets_through_a_crowd_of_overdamped_roots(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const Index size = 300;
    const SparseMatrix *k = lattice(pool, 1, size, true);
    const Pencil pencil =
        pencil_of(pool, k, mix(pool, 60, k, 0, NULL), identity(pool, size), true, 0);
    Spectrum spectrum;
    expect_ok(sim_slowest_modes(pool, &pencil, 3, 0, &spectrum));
    expect_values(spectrum, 3, damped_roots(pool, lattice_values(pool, 1, size, true), size, 0, 60),
                  1e-5);
}

static void finds_modes_near_a_frequency(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const SparseMatrix *k = lattice(pool, 1, 200, true), *m = identity(pool, 200);
    const double complex *squares = lattice_values(pool, 1, 200, true);
    static const double misses[] = {0, 1e-13, 1e-10, 1e-3};
    for (int c = 0; c < 8; c++) {
        const double beta = c < 4 ? 0 : 1e-3, near = sqrt(creal(squares[50])) + misses[c % 4];
        const Pencil pencil = pencil_of(pool, k, mix(pool, beta, k, 0, NULL), m, true, 0);
        expect_values(modes(*state, pencil, 5, near), 5,
                      damped_roots(pool, squares, 200, 0, beta) + 48, 1e-10);
    }
}

static void takes_a_loss_factor_and_an_unstable_state(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const SparseMatrix *k = lattice(pool, 2, 12, true), *m = identity(pool, k->size);
    const double complex *squares = lattice_values(pool, 2, 12, true);
    double complex values[144];
    Pencil pencil = pencil_of(pool, k, NULL, m, true, 0);
    pencil.terms[0].imaginary = mix(pool, 0.04, k, 0, NULL);
    for (int i = 0; i < 6; i++)
        values[i] = I * csqrt(squares[i] * (1 + 0.04 * I));
    const Spectrum spectrum = modes(*state, pencil, 6, 0);
    expect_values(spectrum, 6, values, 1e-10);
    expect_real_orthogonal(&pencil, spectrum);

    for (int i = 0; i < 144; i++)
        values[i] = csqrt(0.35 - creal(squares[i]));
    pencil = pencil_of(pool, mix(pool, 1, k, -0.35, m), NULL, m, true, 0);
    expect_values(modes(*state, pencil, 6, 0), 6, sorted(values, 144), 1e-10);
}

/* Hermite cells of a beam, in each of two planes; its fields are those planes. */
static const SparseMatrix *beam(Pool *pool, Index cells, double length, bool mass) {
    static const double tables[2][4][4] = {
        {{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}},
        {{156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}}};
    const double h = length / cells;
    Model model = model_begin(pool, 4 * (cells + 1), 0);
    for (Index cell = 0; cell < 2 * cells; cell++)
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                model_add(&model, 2 * (cell + cell / cells) + i, 2 * (cell + cell / cells) + j,
                          tables[mass][i][j] * pow(h, i % 2 + j % 2) *
                              (mass ? h / 420 : pow(h, -3)));
    return finish(model);
}

static void frees_a_slender_beam(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    static const double roots[] = {4.730040744862704, 7.853204624095838}; /* of cos x cosh x = 1 */
    for (int c = 0; c < 4; c++) {
        const double length = c % 2 ? 1e-5 : 3, beta = c < 2 ? 0 : 1e-4 * length * length;
        const SparseMatrix *k = beam(pool, 500, length, false), *m = beam(pool, 500, length, true);
        double complex squares[8] = {0};
        for (int i = 4; i < 8; i++)
            squares[i] = pow(roots[i / 2 - 2] / length, 4);
        const Pencil pencil = pencil_of(pool, k, mix(pool, beta, k, 0, NULL), m, true, 0);
        expect_values(modes(*state, pencil, 8, 0), 8, damped_roots(pool, squares, 8, 0, beta),
                      1e-5);
    }
}

/* Bars between all the corners of each cube of a block. */
static const SparseMatrix *space_truss(Pool *pool, Index length, Index side) {
    const Index nodes = length * side * side;
    Model model = model_begin(pool, 3 * nodes, 0);
    for (Index a = 0; a < nodes; a++)
        for (Index b = 0; b < a; b++) {
            const Index bar[] = {a % side - b % side, digit(a, side, 1) - digit(b, side, 1),
                                 a / side / side - b / side / side};
            for (int k = 0; k < 36 && abs(bar[0]) < 2 && abs(bar[1]) < 2 && abs(bar[2]) < 2; k++) {
                const int i = k / 6, j = k % 6;
                model_add(&model, 3 * (i < 3 ? a : b) + i % 3, 3 * (j < 3 ? a : b) + j % 3,
                          (i / 3 == j / 3 ? 0.7 : -0.7) * bar[i % 3] * bar[j % 3]);
            }
        }
    return finish(model);
}

static void gives_a_free_solid_six_rigid_modes(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    for (int c = 0; c < 6; c++) {
        const SparseMatrix *k = space_truss(pool, (int[]){2, 3, 20}[c / 2], c / 2 == 1 ? 3 : 2);
        const SparseMatrix *m = identity(pool, k->size);
        const Pencil linear = pencil_of(pool, k, mix(pool, -1, m, 0, NULL), NULL, true, 0);
        double complex *squares = qz_values(pool, &linear);
        memset(squares, 0, 6 * sizeof *squares);
        const double beta = 0.01 * (c % 2);
        const Pencil pencil = pencil_of(pool, k, mix(pool, beta, k, 0, NULL), m, true, 0);
        for (int count = 2; count <= 11; count += 9) {
            const Spectrum spectrum = modes(*state, pencil, count, 0);
            expect_values(spectrum, count, damped_roots(pool, squares, 11, 0, beta), 1e-9);
            expect_real_orthogonal(&pencil, spectrum);
        }
    }
}

/* As many modes as there are velocities, less the constraints on them. */
static void gives_incompressible_flow_no_spurious_modes(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    for (int c = 0; c < 4; c++) {
        const Index cells = c < 2 ? 2 : 4;
        const int finite = 2 * power(2 * cells - 1, 2) - power(cells + 1, 2) + 1;
        Model flow = stokes_flow(pool, (Stokes){2, cells, 1, 1, 1, c % 2 ? -1 : 1, 0});
        Model mass = model_begin(pool, flow.field_start[2], 0);
        const Index split = flow.field_start[1];
        for (Index i = 0; i < split; i++)
            model_add(&mass, i, i, flow.fixed[i] ? 0 : 1 + 0.3 * sin(i));
        const SparseMatrix *m = finish(mass);
        Pencil pencil =
            pencil_of(pool, model_system(&flow, false).matrix, m, NULL, c % 2 == 0, split);
        Spectrum spectrum;
        assert_int_equal(sim_slowest_modes(pool, &pencil, 1, 0, &spectrum), SIM_SOLVE_FAILED);
        assert_non_null(strstr(pool->context->message, "singular whatever the eigenvalue"));

        flow.fixed[split] = true;
        pencil.terms[0].real = model_system(&flow, false).matrix;
        double complex *values = qz_values(pool, &pencil);
        expect_values(modes(*state, pencil, 6, 0), 6, values, 1e-10);
        expect_values(modes(*state, pencil, INT_MAX, 0), finite, values, 1e-10);
        for (int i = 0; i < finite; i++)
            values[i] *= -1;
        pencil =
            pencil_of(pool, pencil.terms[0].real, mix(pool, 0.1, m, 0, NULL), m, c % 2 == 0, split);
        values = damped_roots(pool, values, finite, 0.1, 0);
        expect_values(modes(*state, pencil, 6, 0), 6, values, 1e-10);
        expect_values(modes(*state, pencil, 1000, 0), finite, values, 1e-10);
    }
}

/* A mass on the mean of many unknowns has a single mode, and none of its columns is zero. */
static void runs_out_of_modes(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const Index size = 150;
    Model mass = model_begin(pool, size, 0);
    for (Index k = 0; k < size * size; k++)
        model_add(&mass, k / size, k % size, 1);
    const SparseMatrix *k = lattice(pool, 1, size, true), *m = finish(mass);
    const double complex square = 12.0 / (size * (size + 1) * (size + 2));
    for (int c = 0; c < 2; c++)
        expect_values(
            modes(*state, pencil_of(pool, k, mix(pool, c * 1e-4, m, 0, NULL), m, true, 0), 3, 0), 1,
            damped_roots(pool, &square, 1, c * 1e-4, 0), 1e-10);
    Spectrum spectrum;
    const Pencil pencil = pencil_of(pool, k, NULL, mix(pool, 0, m, 0, NULL), true, 0);
    expect_bad_input(sim_slowest_modes(pool, &pencil, 1, 0, &spectrum), pool->context, "no modes");
}

static double random_number(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1;
    return (double)(*seed >> 11) * 0x1p-53;
}

/* Two chains with a drift. `couplings` has a bit for each way in which one drives the other. The
 * second field's rows and columns are multiplied by `units`. */
static const SparseMatrix *random_term(Pool *pool, Index half, uint64_t seed, double diagonal,
                                       double spring, int couplings, const double units[2]) {
    Model model = model_begin(pool, half, half);
    for (Index i = 0; i < 2 * half; i++) {
        const double both = i < half ? 1 : units[0] * units[1];
        model_add(&model, i, i, both * (2 * spring + diagonal * (1 + random_number(&seed))));
        for (Index j = i - 1; j <= i + 1; j += 2)
            if (j >= 0 && j < 2 * half && j / half == i / half)
                model_add(&model, i, j, both * -spring * (1 + 0.03 * (j - i)));
        if (couplings >> (i / half) & 1)
            model_add(&model, i, (i + half) % (2 * half),
                      units[i < half] * diagonal * (random_number(&seed) - 0.8 * (i < half)));
    }
    return finish(model);
}

static Pencil random_pencil(Pool *pool, int seed, const double units[2]) {
    const Index half = seed % 5 ? 45 : 6;
    const SparseMatrix *k = random_term(pool, half, 3 * seed, 0.02, 1, 1 + seed % 3, units);
    const SparseMatrix *c = random_term(pool, half, 3 * seed + 1, 0.05, 0, seed / 3 % 2, units);
    const SparseMatrix *m = random_term(pool, half, 3 * seed + 2, 1, 0, 0, units);
    return pencil_of(pool, k, c, seed % 2 ? m : NULL, false, half);
}

static void agrees_with_lapack_in_any_units(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    static const double units[][2] = {{1, 1}, {-1, 1}, {1e12, 1}, {1, 1e-12}, {-1e-12, 1e12}};
    for (int seed = 0; seed < 12; seed++) {
        const Pencil plain = random_pencil(pool, seed, units[0]);
        const double complex *values = qz_values(pool, &plain);
        for (int u = 0; u < 5; u++) {
            const Pencil pencil = random_pencil(pool, seed, units[u]);
            Spectrum spectrum;
            expect_ok(sim_slowest_modes(pool, &pencil, 5, 0, &spectrum));
            expect_values(spectrum, 5, values, 1e-9);
            if (seed % 3 == 2) /* else a field may be at rest, and its residual all rounding */
                checked(*state, &pencil, SIM_OK, &spectrum);
        }
    }
}

static void gives_the_same_bits_again(void **state) {
    Pool *pool = &((Bench *)*state)->pool;
    const Pencil pencil =
        pencil_of(pool, lattice(pool, 2, 12, true), NULL, identity(pool, 144), true, 0);
    const Spectrum first = modes(*state, pencil, 4, 0), second = modes(*state, pencil, 4, 0);
    assert_memory_equal(first.vectors, second.vectors, sizeof *first.vectors * 4 * 144);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(misses_no_repeated_mode),
        cmocka_unit_test(damps_free_and_held_bodies),
        cmocka_unit_test(gets_through_a_crowd_of_overdamped_roots),
        cmocka_unit_test(finds_modes_near_a_frequency),
        cmocka_unit_test(takes_a_loss_factor_and_an_unstable_state),
        cmocka_unit_test(frees_a_slender_beam),
        cmocka_unit_test(gives_a_free_solid_six_rigid_modes),
        cmocka_unit_test(gives_incompressible_flow_no_spurious_modes),
        cmocka_unit_test(runs_out_of_modes),
        cmocka_unit_test(agrees_with_lapack_in_any_units),
        cmocka_unit_test(gives_the_same_bits_again),
    };
    return cmocka_run_group_tests(tests, open_bench, close_bench);
}
