#include "mesh/locate.h"
#include "mesh/region.h"

#include "sample_meshes.h"

static const Locator *locator_of(Pool *pool, const Region *region) {
    const Locator *locator = NULL;
    expect_ok(sim_locator_create(pool, region, &locator));
    return locator;
}

static void random_point(SimShape shape, uint64_t *seed, double point[3]) {
    do {
        for (int k = 0; k < 3; k++)
            point[k] = k < sim_cell(shape)->dimension ? random_share(seed) : 0;
    } while (sim_cell_clamp(shape, point) > 0);
}

static void expect_round_trips(Pool *pool, const Region *region, double tolerance) {
    const Locator *locator = locator_of(pool, region);
    uint64_t seed = 1;
    for (Index m = 0; m < region->count; m++)
        for (int trial = 0; trial < 10; trial++) {
            double reference[3];
            double position[3];
            random_point(sim_member_shape(region, m), &seed, reference);
            sim_member_position(region, m, reference, position);
            Location found[2];
            assert_in_range(sim_locate(locator, position, found, 2), 1, 2);
            const Location *own = &found[found[0].member != m];
            assert_int_equal(own->member, m);
            expect_same_point(own->reference, reference, tolerance);
        }
}

static void points_in_curved_members_are_found(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 1);
    draw_mixed_step(drawing, QUADRATIC);
    bend_drawing(drawing);
    const Mesh *mesh = finish_drawing(drawing);
    Region skin;
    Region edges;
    expect_ok(sim_region_boundary(&pool, &mesh->cells, &skin));
    expect_ok(sim_region_interior(&pool, &skin, &edges));
    expect_round_trips(&pool, &mesh->cells, 1e-13);
    expect_round_trips(&pool, &skin, 1e-13);
    expect_round_trips(&pool, &edges, 1e-13);
}

static void scale_and_offset_do_not_matter(void **state) {
    SIM_SCRATCH(pool, *state);
    static const Grid grids[] = {
        {SIM_TETRAHEDRON, {0, 0, 0}, {1e-9, 1e-9, 1e-9}, {3, 3, 3}, {1, 1, 1}},
        {SIM_PRISM, {1e6, 1e6, 1e6}, {1e6 + 1, 1e6 + 1, 1e6 + 1}, {3, 3, 3}, {1, 1, 1}},
        {SIM_TRIANGLE, {0, 0}, {1, 1}, {9, 9}, {1e6, 1e6}},
    };
    for (size_t g = 0; g < SIM_COUNT_OF(grids); g++) {
        const Mesh *mesh = NULL;
        expect_ok(sim_grid_create(&pool, &grids[g], &mesh));
        expect_round_trips(&pool, &mesh->cells, 1e-8);
    }
}

static void a_vertex_lies_in_all_its_cells(void **state) {
    SIM_SCRATCH(pool, *state);
    const Locator *locator = locator_of(&pool, &unit_grid(&pool, SIM_TETRAHEDRON, 5)->cells);
    Location found[32];
    const double vertex[3] = {0.2, 3 * 0.2, 0.4};
    assert_int_equal(sim_locate(locator, vertex, found, 32), 24);
    for (int i = 1; i < 24; i++)
        assert_true(found[i - 1].member < found[i].member);
    assert_int_equal(sim_locate(locator, vertex, found, 3), 3);
    assert_int_equal(sim_locate(locator, (double[3]){0.5, 0.5, 1 + 1e-9}, found, 32), 0);
    assert_int_equal(sim_locate(locator, (double[3]){0.5, NAN, 0.5}, found, 32), 0);
}

static void the_tip_of_a_quarter_point_cell_is_found(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 2);
    draw(drawing, SIM_TRIANGLE, QUADRATIC, (int[]){0, 200, 20});
    drawing->coordinates[corner_node(100)][0] = drawing->coordinates[corner_node(10)][1] = 0.5;
    const Region *cells = &finish_drawing(drawing)->cells;
    expect_round_trips(&pool, cells, 1e-12);
    Location found;
    assert_int_equal(sim_locate(locator_of(&pool, cells), (double[3]){0}, &found, 1), 1);
    expect_same_point(found.reference, (double[3]){0}, 1e-7);
}

static void the_nearest_point_of_a_box_is_the_clamped_one(void **state) {
    SIM_SCRATCH(pool, *state);
    uint64_t seed = 3;
    for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++) {
        const Mesh *mesh = unit_grid(&pool, shape, 4);
        const Locator *locator = locator_of(&pool, &mesh->cells);
        for (int trial = 0; trial < 50; trial++) {
            double position[3];
            double expected[3];
            for (int k = 0; k < 3; k++) {
                position[k] = 3 * random_share(&seed) - 1;
                expected[k] = fmin(fmax(position[k], 0), mesh->upper[k]);
            }
            Location found;
            assert_true(sim_locate_nearest(locator, position, &found));
            sim_member_position(&mesh->cells, found.member, found.reference, position);
            expect_same_point(position, expected, 1e-13);
        }
    }
}

/* The top of the cell is the parabola y = 2 + x(2 - x)/2, which rises above all its vertices. */
static void the_nearest_point_of_a_parabola_is_along_its_normal(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 4);
    draw(drawing, SIM_QUADRILATERAL, SERENDIPITY, (int[]){0, 200, 20, 220});
    drawing->coordinates[corner_node(120)][1] = 2.5;
    const Region *cells = &finish_drawing(drawing)->cells;
    const Locator *locator = locator_of(&pool, cells);
    static const double distances[] = {1e-3, 1, 1e3};
    for (size_t d = 0; d < SIM_COUNT_OF(distances); d++) {
        const double position[3] = {1.75 + 0.6 * distances[d], 2.21875 + 0.8 * distances[d], 0};
        Location found;
        assert_true(sim_locate_nearest(locator, position, &found));
        expect_close(found.distance, distances[d], 1e-12);
        expect_same_point(found.reference, (double[3]){0.875, 1, 0}, 1e-9);
        double continued[3];
        sim_member_position(cells, 0, found.continued, continued);
        if (d == 0)
            expect_same_point(continued, position, 1e-14);
    }
}

static void an_empty_region_has_no_nearest_member(void **state) {
    SIM_SCRATCH(pool, *state);
    const Region empty = {.mesh = unit_grid(&pool, SIM_LINE, 1), .dimension = 1};
    Location found;
    assert_false(sim_locate_nearest(locator_of(&pool, &empty), (double[3]){0}, &found));
    assert_int_equal(sim_locate(locator_of(&pool, &empty), (double[3]){0}, &found, 1), 0);
}

int main(void) {
    Context context = {.threads = 1};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(points_in_curved_members_are_found, &context),
        cmocka_unit_test_prestate(scale_and_offset_do_not_matter, &context),
        cmocka_unit_test_prestate(a_vertex_lies_in_all_its_cells, &context),
        cmocka_unit_test_prestate(the_tip_of_a_quarter_point_cell_is_found, &context),
        cmocka_unit_test_prestate(the_nearest_point_of_a_box_is_the_clamped_one, &context),
        cmocka_unit_test_prestate(the_nearest_point_of_a_parabola_is_along_its_normal, &context),
        cmocka_unit_test_prestate(an_empty_region_has_no_nearest_member, &context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
