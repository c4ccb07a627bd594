/* Sparse algebra on seeded random matrices of many block sizes, against the same on vectors. */
#include "algebra/block_rows.h"
#include "algebra/vector.h"
#include "expect.h"
#include "solver/single_rows.h"

static const int SIZES[] = {1, 2, 3, 6, 9};

/* Later rows are longer, some blocks are 0, and the first rows are empty. */
static BlockRows random_matrix(Pool *pool, Index rows, Index columns, int height, int width) {
    BlockRows matrix = {rows, columns, height, .width = width};
    matrix.row_start = sim_pool_array(pool, (size_t)rows + 1, sizeof(size_t));
    for (Index row = 0; row < rows; row++)
        matrix.row_start[row + 1] = (size_t)(7 * row / rows);
    expect_ok(sim_reserve_blocks(pool, &matrix));
    for (Index row = 0; row < rows; row++)
        for (size_t k = matrix.row_start[row]; k < matrix.row_start[row + 1]; k++)
            matrix.columns[k] = (Index)((sim_scramble(row) % columns + 3 * k) % columns);
    for (size_t i = 0; i < sim_entry_count(&matrix); i++)
        matrix.values[i] = i / ((size_t)height * width) % 5 == 0 ? 0 : sim_noise((Index)i + rows);
    return matrix;
}

static double *random_vector(Pool *pool, Index size) {
    double *vector = sim_pool_array(pool, size, sizeof(double));
    for (Index i = 0; i < size; i++)
        vector[i] = sim_noise(size + i);
    return vector;
}

static double *plain_product(Pool *pool, const BlockRows *a, const double *x) {
    double *y = sim_pool_array(pool, (size_t)a->row_count * a->height, sizeof(double));
    for (Index row = 0; row < a->row_count; row++)
        for (size_t k = a->row_start[row]; k < a->row_start[row + 1]; k++)
            for (int i = 0; i < a->height * a->width; i++)
                y[row * a->height + i / a->width] +=
                    sim_block_at(a, k)[i] * x[a->columns[k] * a->width + i % a->width];
    return y;
}

static void for_all_sizes(void (*test)(Pool *, int height, int width)) {
    for (size_t i = 0; i < SIM_COUNT_OF(SIZES) * SIM_COUNT_OF(SIZES); i++) {
        Context context = {.threads = 3};
        SIM_SCRATCH(pool, &context);
        test(&pool, SIZES[i / SIM_COUNT_OF(SIZES)], SIZES[i % SIM_COUNT_OF(SIZES)]);
    }
}

static void check_application(Pool *pool, int height, int width) {
    const BlockRows a = random_matrix(pool, 600, 200, height, width);
    const double *x = random_vector(pool, 200 * width), *image = plain_product(pool, &a, x);
    const double *before = random_vector(pool, 600 * height);
    double *y = random_vector(pool, 600 * height);
    sim_blocks_apply(pool->context, &a, 2, x, -1, y);
    for (Index i = 0; i < 600 * height; i++)
        expect_close(y[i], 2 * image[i] - before[i], 1e-13);

    BlockRows transpose;
    expect_ok(sim_blocks_transpose(pool, &a, &transpose));
    expect_close(sim_dot(pool->context, 200 * width, x, plain_product(pool, &transpose, before)),
                 sim_dot(pool->context, 600 * height, image, before), 1e-11);
}

static void check_single_copy(Pool *pool, int height, int width) {
    const BlockRows a = random_matrix(pool, 600, 200, height, width);
    const double *rows = random_vector(pool, 600 * height);
    const double *columns = random_vector(pool, 200 * width);
    float *ones = sim_pool_array(pool, (size_t)200 * width, sizeof(float));
    float *y = sim_pool_array(pool, (size_t)600 * height, sizeof(float));
    for (Index i = 0; i < 200 * width; i++)
        ones[i] = 1;
    SingleRows copy;
    expect_ok(sim_single_rows(pool, &a, -1, rows, columns, &copy));
    sim_single_apply(pool->context, &copy, ones, y);
    const double *image = plain_product(pool, &a, columns);
    for (Index i = 0; i < 600 * height; i++)
        expect_close(y[i], -rows[i] * image[i], 1e-5);
}

/* There are rows for several slabs, and the first gives no idea of the room that the rest need. */
static void check_triple_product(Pool *pool, int height, int width) {
    const BlockRows left = random_matrix(pool, 3100, 400, height, width),
                    middle = random_matrix(pool, 400, 500, width, width),
                    right = random_matrix(pool, 500, 100, width, height);
    BlockRows product;
    expect_ok(sim_blocks_triple_product(pool, &left, &middle, &right, &product));
    const double *x = random_vector(pool, 100 * height), *found = plain_product(pool, &product, x);
    const double *exact =
        plain_product(pool, &left, plain_product(pool, &middle, plain_product(pool, &right, x)));
    assert_int_equal(product.row_count, 3100);
    for (Index i = 0; i < 3100 * height; i++)
        expect_close(found[i], exact[i], 1e-11);
}

static void a_matrix_and_its_transpose_apply(void **state) {
    (void)state;
    for_all_sizes(check_application);
}

static void a_single_copy_is_scaled(void **state) {
    (void)state;
    for_all_sizes(check_single_copy);
}

static void a_triple_product_acts_as_its_factors_do(void **state) {
    (void)state;
    for_all_sizes(check_triple_product);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_and_its_transpose_apply),
        cmocka_unit_test(a_single_copy_is_scaled),
        cmocka_unit_test(a_triple_product_acts_as_its_factors_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
