#include "mesh/map.h"
#include "mesh/order.h"

#include "sample_meshes.h"

static void expect_refusal(const Drawing *drawing, const char *words) {
    const Mesh *mesh;
    expect_bad_input(sim_mesh_from_draft(drawing->pool, &drawing->draft, &mesh),
                     drawing->pool->context, words);
}

static void expect_first_use_order(const Mesh *mesh) {
    Index next = 0;
    for (size_t n = 0; n < mesh->cell_start[mesh->cell_count]; n++) {
        assert_in_range(mesh->cell_nodes[n], 0, next);
        next += mesh->cell_nodes[n] == next;
    }
    assert_int_equal(next, mesh->node_count);
}

static void cells_are_sorted_by_shape_and_unused_nodes_dropped(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *mesh = mixed_mesh(&pool, 3, LINEAR, 1);
    assert_int_equal(mesh->cells.count, 18);
    assert_int_equal(mesh->node_count, 24);
    for (Index c = 1; c < mesh->cell_count; c++)
        assert_true(mesh->cell_shapes[c - 1] <= mesh->cell_shapes[c]);
    expect_first_use_order(mesh);
    expect_same_point(mesh->upper, (double[3]){2, 2, 2}, 0);
    assert_int_equal(mixed_mesh(&pool, 2, LINEAR, 1)->dimension, 2);
}

static void serendipity_cells_keep_their_map(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *straight = mixed_mesh(&pool, 3, LINEAR, 2);
    Drawing *drawing = begin_drawing(&pool, 2);
    draw_mixed_step(drawing, SERENDIPITY);
    bend_drawing(drawing);
    const Mesh *mesh = finish_drawing(drawing);
    assert_int_equal(mesh->node_count, 105);
    expect_first_use_order(mesh);
    Index added = 0;
    for (Index n = 0; n < mesh->node_count; n++)
        added += mesh->node_ids[n] == 0;
    assert_int_equal(added,
                     2 + 11 + 7); /* in the hexahedra, on their faces, on the prisms' others */
    for (Index c = 0; c < mesh->cell_count; c++) {
        Index twin = 0;
        while (sim_cell_id(straight, twin) != sim_cell_id(mesh, c))
            twin++;
        double expected[3];
        double actual[3];
        sim_member_position(&straight->cells, twin, (double[3]){0.2, 0.3, 0.4}, expected);
        sim_member_position(&mesh->cells, c, (double[3]){0.2, 0.3, 0.4}, actual);
        bend(expected);
        expect_same_point(actual, expected, 1e-14);
    }
}

static void mixed_orders_share_their_nodes(void **state) {
    for (uint64_t seed = 0; seed < 10; seed++) {
        SIM_SCRATCH(pool, *state);
        assert_int_equal(mixed_mesh(&pool, 3, ANY_ORDER, seed)->node_count, 105);
        assert_int_equal(mixed_mesh(&pool, 2, ANY_ORDER, seed)->node_count, 25);
    }
}

static void repeated_cells_merge_and_keep_their_groups(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 3);
    draw_mixed_square(drawing, LINEAR);
    draw_group(drawing, "all", 6);
    draw(drawing, SIM_TRIANGLE, LINEAR, (int[]){210, 200, 100});
    draw(drawing, SIM_TRIANGLE, LINEAR, (int[]){100, 200, 210});
    draw_group(drawing, "one", 2);
    const Mesh *mesh = finish_drawing(drawing);
    assert_int_equal(mesh->cell_count, 6);
    assert_memory_equal(mesh->groups[1].name, "one", 4);
    assert_int_equal(mesh->groups[1].region.count, 1);
    assert_int_equal(sim_cell_id(mesh, mesh->groups[1].region.members[0].cell), 2);
    for (Index m = 0; m < 6; m++)
        assert_int_equal(mesh->groups[0].region.members[m].cell, m);
}

/* The x of the centre of the cell that a group's only member went to. */
static double owner_x(const Mesh *mesh, int group) {
    assert_int_equal(mesh->groups[group].region.count, 1);
    double centre[3];
    member_centre(&mesh->cells, mesh->groups[group].region.members[0].cell, centre);
    return centre[0];
}

static void an_inner_line_keeps_its_direction_and_the_cell_on_its_left(void **state) {
    for (uint64_t seed = 0; seed < 20; seed++) {
        SIM_SCRATCH(pool, *state);
        Drawing *drawing = begin_drawing(&pool, seed);
        draw_mixed_square(drawing, ANY_ORDER);
        draw(drawing, SIM_LINE, LINEAR, (int[]){100, 110});
        draw_group(drawing, "up", 1);
        draw(drawing, SIM_LINE, LINEAR, (int[]){110, 100});
        draw_group(drawing, "down", 1);
        const Mesh *mesh = finish_drawing(drawing);
        assert_true(owner_x(mesh, 0) < 1 && owner_x(mesh, 1) > 1);
        for (int g = 0; g < 2; g++) {
            double start[3];
            sim_member_position(&mesh->groups[g].region, 0, (double[3]){0}, start);
            expect_same_point(start, (double[3]){1, g, 0}, 0);
        }
    }
}

static void an_inner_face_follows_the_right_hand_rule(void **state) {
    for (uint64_t seed = 0; seed < 20; seed++) {
        SIM_SCRATCH(pool, *state);
        Drawing *drawing = begin_drawing(&pool, seed);
        draw_mixed_step(drawing, LINEAR);
        draw(drawing, SIM_QUADRILATERAL, LINEAR, (int[]){100, 110, 101, 111});
        draw_group(drawing, "rightwards", 1);
        draw(drawing, SIM_QUADRILATERAL, LINEAR, (int[]){100, 101, 110, 111});
        draw_group(drawing, "leftwards", 1);
        const Mesh *mesh = finish_drawing(drawing);
        assert_true(owner_x(mesh, 0) < 1 && owner_x(mesh, 1) > 1);
    }
}

static void loose_lines_become_cells_and_stray_points_positions(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 4);
    draw(drawing, SIM_LINE, LINEAR, (int[]){110, 220});
    draw(drawing, SIM_LINE, LINEAR, (int[]){0, 100});
    draw_group(drawing, "wire", 2);
    draw(drawing, SIM_POINT, LINEAR, (int[]){22});
    draw_group(drawing, "stray", 1);
    draw(drawing, SIM_QUADRILATERAL, LINEAR, (int[]){0, 100, 10, 110});
    const Mesh *mesh = finish_drawing(drawing);
    assert_true(mesh->dimension == 2 && mesh->cells.count == 1 && mesh->cell_count == 2);
    assert_int_equal(mesh->node_count, 5);
    expect_close(sim_member_diameter(&mesh->groups[0].region, 0), 1, 0);
    expect_close(sim_member_diameter(&mesh->groups[0].region, 1), sqrt(2), 0);
    assert_true(mesh->groups[1].region.count == 0 && mesh->groups[1].position_count == 1);
    expect_same_point(mesh->groups[1].positions[0], (double[3]){0, 2, 2}, 0);
}

static void points_among_lines_are_members(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 5);
    draw(drawing, SIM_LINE, LINEAR, (int[]){200, 100});
    draw(drawing, SIM_LINE, LINEAR, (int[]){0, 100});
    draw(drawing, SIM_POINT, LINEAR, (int[]){100});
    draw_group(drawing, "middle", 1);
    const Mesh *mesh = finish_drawing(drawing);
    assert_int_equal(mesh->dimension, 1);
    expect_close(owner_x(mesh, 0), 0.5, 0);
}

static void tiny_distant_and_thin_cells_pass(void **state) {
    static const struct {
        double scales[3], offset;
    } cases[] = {
        {{1e-9, 1e-9, 1e-9}, 0}, {{1, 1, 1}, 1e6}, {{1, 1e-6, 1}, 1e6}, {{1e-6, 1e-6, 1}, 0}};
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        SIM_SCRATCH(pool, *state);
        Drawing *drawing = begin_drawing(&pool, c);
        draw_mixed_step(drawing, ANY_ORDER);
        for (int n = 0; n < LATTICE_NODES; n++)
            for (int k = 0; k < 3; k++)
                drawing->coordinates[n][k] =
                    cases[c].offset + cases[c].scales[k] * drawing->coordinates[n][k];
        assert_int_equal(finish_drawing(drawing)->cell_count, 18);
    }
}

static void a_quarter_point_cell_passes_and_a_folded_one_does_not(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 6);
    draw(drawing, SIM_TRIANGLE, QUADRATIC, (int[]){0, 200, 20});
    drawing->coordinates[corner_node(100)][0] = drawing->coordinates[corner_node(10)][1] = 0.5;
    assert_int_equal(finish_drawing(drawing)->node_count, 6);
    drawing->coordinates[corner_node(100)][1] = 1.5;
    expect_refusal(drawing, "tangled");
}

static void unsound_drafts_are_refused(void **state) {
    SIM_SCRATCH(pool, *state);
    static const struct {
        SimShape shape;
        int corners[SIM_MAX_VERTICES];
        const char *words;
    } cases[] = {
        {SIM_POINT, {0}, "drawing.msh: the mesh has no cells"},
        {SIM_LINE, {100, 100}, "is flat"},
        {SIM_TRIANGLE, {0, 110, 220}, "drawing.msh: cell 1, a triangle at (1, 1), is flat"},
        {SIM_TETRAHEDRON, {0, 101, 10, 111}, "is flat"},
        {SIM_QUADRILATERAL, {0, 100, 110, 10}, "is tangled"},
        {SIM_QUADRILATERAL, {0, 100, 111, 11}, "is tangled"},
        {SIM_QUADRILATERAL, {0, 100, 10, 10}, "is collapsed"},
    };
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        Drawing *drawing = begin_drawing(&pool, 7);
        draw(drawing, cases[c].shape, LINEAR, cases[c].corners);
        expect_refusal(drawing, cases[c].words);
    }
    Drawing *drawing = begin_drawing(&pool, 7);
    expect_refusal(drawing, "no cells");
    draw(drawing, SIM_TRIANGLE, LINEAR, (int[]){0, 100, 11});
    drawing->draft.dimension = 2;
    expect_refusal(drawing, "3 dimensions, not 2");
    drawing->cell_nodes[1] = LATTICE_NODES;
    expect_refusal(drawing, "does not exist");
    drawing->coordinates[0][1] = NAN;
    expect_refusal(drawing, "node 1 has a coordinate that is not finite");
}

static void place_at_centre(const void *cells, Index item, double position[3]) {
    member_centre(cells, item, position);
}

static double distance_in_cells(const Mesh *mesh, Index first, Index second) {
    double a[3];
    double b[3];
    member_centre(&mesh->cells, first, a);
    member_centre(&mesh->cells, second, b);
    return 16 * (fabs(a[0] - b[0]) + fabs(a[1] - b[1]) + fabs(a[2] - b[2]));
}

static void the_curve_goes_from_neighbour_to_neighbour(void **state) {
    SIM_SCRATCH(pool, *state);
    static const SimShape shapes[] = {SIM_QUADRILATERAL, SIM_HEXAHEDRON};
    for (size_t s = 0; s < SIM_COUNT_OF(shapes); s++) {
        const Mesh *mesh = unit_grid(&pool, shapes[s], 16);
        Keyed *order = sim_pool_array(&pool, mesh->cell_count, sizeof *order);
        for (Index c = 0; c < mesh->cell_count; c++)
            order[c].item = c;
        expect_ok(sim_sort_along_curve(*state, mesh->dimension, place_at_centre, &mesh->cells,
                                       order, mesh->cell_count));
        for (Index c = 1; c < mesh->cell_count; c++)
            expect_close(distance_in_cells(mesh, order[c - 1].item, order[c].item), 1, 0);
    }
}

/* Row by row, cells that are 8 places apart would be at least 8 cells apart. */
static void cells_that_are_near_in_order_are_near_in_space(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *mesh = unit_grid(&pool, SIM_HEXAHEDRON, 16);
    double sum = 0;
    for (Index c = 8; c < mesh->cell_count; c++)
        sum += distance_in_cells(mesh, c - 8, c);
    assert_true(sum / mesh->cell_count < 4);
}

static void place_on_line(const void *points, Index item, double position[3]) {
    position[0] = ((const double *)points)[item];
    position[1] = position[2] = 0;
}

static void points_on_a_line_are_sorted_however_they_crowd(void **state) {
    enum { COUNT = 1000 };
    double points[COUNT];
    Keyed order[COUNT];
    uint64_t seed = 8;
    for (int i = 0; i < COUNT; i++) {
        points[i] = i % 10 == 0 ? 0 : exp(-100 * random_share(&seed));
        order[i].item = i;
    }
    expect_ok(sim_sort_along_curve(*state, 1, place_on_line, points, order, COUNT));
    for (int i = 1; i < COUNT; i++)
        assert_true(points[order[i - 1].item] <= points[order[i].item] &&
                    order[i - 1].item != order[i].item);
}

static void a_graded_grid_is_geometric_with_exact_ends(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *mesh = NULL;
    expect_ok(sim_grid_create(&pool, &(Grid){SIM_LINE, {0.1}, {1.6}, {4}, {8}}, &mesh));
    static const double ticks[] = {0.1, 0.2, 0.4, 0.8, 1.6};
    for (int n = 0; n < 5; n++)
        expect_close(mesh->coordinates[n], ticks[n], n % 4 == 0 ? 0 : 1e-15);
}

static void grids_fill_their_box_without_mirrored_cells(void **state) {
    SIM_SCRATCH(pool, *state);
    static const double reference_measures[] = {1, 1, 0.5, 1, 1.0 / 6, 1, 0.5};
    for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++) {
        const Mesh *mesh = unit_grid(&pool, shape, 3);
        double measure = 0;
        for (Index c = 0; c < mesh->cell_count; c++) {
            MemberMap map;
            Frame frame;
            double orientation[3];
            sim_member_map(&mesh->cells, c, &map);
            sim_map_frame(&map, (double[3]){0}, &frame);
            sim_frame_orientation(&frame, orientation);
            measure += reference_measures[shape] * (orientation[0] + orientation[2]);
        }
        expect_close(measure, 1, 1e-14);
    }
}

static void wrong_grids_are_refused(void **state) {
    SIM_SCRATCH(pool, *state);
    static const struct {
        Grid grid;
        const char *words;
    } cases[] = {
        {{SIM_LINE, {0}, {1}, {0}, {1}}, "positive whole"},
        {{SIM_TRIANGLE, {0, 0}, {1, 1}, {2, 2.5}, {1, 1}}, "along y there are 2.5"},
        {{SIM_LINE, {0}, {1}, {NAN}, {1}}, "positive whole"},
        {{SIM_LINE, {1}, {1}, {2}, {1}}, "upper corner"},
        {{SIM_LINE, {0}, {INFINITY}, {2}, {1}}, "upper corner"},
        {{SIM_LINE, {0}, {1}, {2}, {-1}}, "grading"},
        {{SIM_LINE, {0}, {1}, {2}, {1e-30}}, "flat"},
    };
    for (size_t c = 0; c < SIM_COUNT_OF(cases); c++) {
        const Mesh *mesh;
        expect_bad_input(sim_grid_create(&pool, &cases[c].grid, &mesh), *state, cases[c].words);
    }
}

int main(void) {
    Context context = {.threads = 1};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(cells_are_sorted_by_shape_and_unused_nodes_dropped, &context),
        cmocka_unit_test_prestate(serendipity_cells_keep_their_map, &context),
        cmocka_unit_test_prestate(mixed_orders_share_their_nodes, &context),
        cmocka_unit_test_prestate(repeated_cells_merge_and_keep_their_groups, &context),
        cmocka_unit_test_prestate(an_inner_line_keeps_its_direction_and_the_cell_on_its_left,
                                  &context),
        cmocka_unit_test_prestate(an_inner_face_follows_the_right_hand_rule, &context),
        cmocka_unit_test_prestate(loose_lines_become_cells_and_stray_points_positions, &context),
        cmocka_unit_test_prestate(points_among_lines_are_members, &context),
        cmocka_unit_test_prestate(tiny_distant_and_thin_cells_pass, &context),
        cmocka_unit_test_prestate(a_quarter_point_cell_passes_and_a_folded_one_does_not, &context),
        cmocka_unit_test_prestate(unsound_drafts_are_refused, &context),
        cmocka_unit_test_prestate(the_curve_goes_from_neighbour_to_neighbour, &context),
        cmocka_unit_test_prestate(cells_that_are_near_in_order_are_near_in_space, &context),
        cmocka_unit_test_prestate(points_on_a_line_are_sorted_however_they_crowd, &context),
        cmocka_unit_test_prestate(a_graded_grid_is_geometric_with_exact_ends, &context),
        cmocka_unit_test_prestate(grids_fill_their_box_without_mirrored_cells, &context),
        cmocka_unit_test_prestate(wrong_grids_are_refused, &context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
