#include "output/dataset.h"
#include "output/matrix_market.h"
#include "output/vtk_cell.h"

#include "test_files.h"

#include <math.h>

static void points_are_ordered_through_their_rounding_errors(void **state) {
    (void)state;
    TEST_FOLDER(f);
    double points[][3] = {{1, 0.3, 0}, {0, 0, 1},         {0, 0.1 + 0.2, 1e-17},
                          {1, 0, 0},   {1 - 1e-16, 0, 0}, {0, 1e-8, 0}};
    Index *order;
    expect_ok(sim_order_points(&f.pool, 6, points, &order));
    assert_memory_equal(order, ((Index[]){3, 4, 5, 2, 0, 1}), sizeof(Index[6]));
}

static void a_table_has_exact_numbers_and_harmless_names(void **state) {
    (void)state;
    TEST_FOLDER(f);
    double points[][3] = {{1, 0.1}, {0, 0}};
    const DataArray arrays[] = {
        {.name = "T", .values = (double[]){0.1 + 0.2, NAN}},
        {.name = "=a,\"b\"", .rank = 1, .extents = {2}, .values = (double[]){1, 2, 3, 1e-300}},
        {.name = "σ", .rank = 2, .extents = {2, 2}, .values = (double[]){1, 2, 3, 4, 5, 6, 7, 8}},
    };
    const Dataset dataset = {
        .dimension = 2, .point_count = 2, .points = points, .array_count = 3, .arrays = arrays};
    const char *path = path_in(&f, "a.csv");
    expect_ok(sim_write_csv(&f.context, path, &dataset));
    assert_string_equal(content_of(&f, path),
                        "x,y,T,\"'=a,\"\"b\"\"_0\",\"'=a,\"\"b\"\"_1\",σ_0_0,σ_0_1,σ_1_0,σ_1_1\n"
                        "0,0,,3,1e-300,5,6,7,8\n"
                        "1,0.1,0.30000000000000004,1,2,1,2,3,4\n");
}

static void matrices_and_vectors_are_renumbered_alike(void **state) {
    (void)state;
    TEST_FOLDER(f);
    const SparseMatrix matrix = {3, (size_t[]){0, 2, 3, 4}, (Index[]){0, 2, 1, 0},
                                 (double[]){1, 2, 1.0 / 3, 4}};
    const Index order[] = {2, 0, 1};
    const char *path = path_in(&f, "a.mtx");
    expect_ok(sim_write_matrix(&f.context, path, &matrix, order));
    assert_string_equal(content_of(&f, path),
                        "%%MatrixMarket matrix coordinate real general\n"
                        "3 3 4\n1 2 4\n2 1 2\n2 2 1\n3 3 0.33333333333333331\n");
    expect_ok(sim_write_vector(&f.context, path, 3, (double[]){7, 8, 9}, order));
    assert_string_equal(content_of(&f, path),
                        "%%MatrixMarket matrix array real general\n3 1\n9\n7\n8\n");
}

static void a_vtu_file_escapes_names_and_pads_vectors(void **state) {
    (void)state;
    TEST_FOLDER(f);
    double points[][3] = {{1}, {0}};
    const DataArray arrays[] = {
        {.name = "u", .rank = 1, .extents = {1}, .values = (double[]){1, 2}},
        {.name = "<\"T\">&", .values = (double[]){1, 2}},
    };
    const Dataset dataset = {.dimension = 1,
                             .point_count = 2,
                             .points = points,
                             .degree = 1,
                             .cell_count = 1,
                             .cell_shapes = (uint8_t[]){SIM_LINE},
                             .cell_start = (size_t[]){0, 2},
                             .cell_points = (Index[]){1, 0},
                             .array_count = 2,
                             .arrays = arrays};
    const char *path = path_in(&f, "a.vtu");
    expect_ok(sim_write_vtu(&f.context, path, &dataset));
    const char *text = content_of(&f, path);
    expect_text(text, "<PointData Scalars=\"&#60;&#34;T&#34;&#62;&#38;\" Vectors=\"u\">");
    expect_text(text, "Name=\"u\" NumberOfComponents=\"3\"");
}

static void a_vtk_cell_lists_every_node_once(void **state) {
    (void)state;
    TEST_FOLDER(f);
    for (SimShape shape = SIM_POINT; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= SIM_MAX_DEGREE; degree++) {
            const Element *element;
            VtkCell cell;
            expect_ok(sim_element_create(&f.pool, shape, degree, &element));
            expect_ok(sim_vtk_cell(&f.pool, element, &cell));
            for (int mirrored = 0; mirrored <= (sim_cell(shape)->dimension == 3); mirrored++) {
                int uses[SIM_MAX_ELEMENT_NODES] = {0};
                for (int k = 0; k < element->node_count; k++)
                    assert_int_equal(uses[cell.nodes[mirrored][k]]++, 0);
            }
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_are_ordered_through_their_rounding_errors),
        cmocka_unit_test(a_table_has_exact_numbers_and_harmless_names),
        cmocka_unit_test(matrices_and_vectors_are_renumbered_alike),
        cmocka_unit_test(a_vtu_file_escapes_names_and_pads_vectors),
        cmocka_unit_test(a_vtk_cell_lists_every_node_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
