#include "mesh/host.h"
#include "mesh/region.h"

#include "sample_meshes.h"

typedef SimStatus Unary(Pool *pool, const Region *region, Region *result);
typedef SimStatus Binary(Pool *pool, const Region *a, const Region *b, Region *result);

static Region in_rising_order(Region region) {
    for (Index m = 1; m < region.count; m++)
        assert_true(region.members[m - 1].cell <= region.members[m].cell);
    return region;
}

static Region derive(Pool *pool, Unary *operation, Region region) {
    Region result = {0};
    expect_ok(operation(pool, &region, &result));
    return in_rising_order(result);
}

static Region combine(Pool *pool, Binary *operation, Region a, Region b) {
    Region result = {0};
    expect_ok(operation(pool, &a, &b, &result));
    return in_rising_order(result);
}

static Region side(Pool *pool, const Mesh *mesh, int axis, bool upper) {
    Region result = {0};
    expect_ok(sim_region_box_side(pool, mesh, axis, upper, &result));
    return in_rising_order(result);
}

static Region left_of(Pool *pool, Region region, double x) {
    bool *keep = sim_pool_array(pool, (size_t)region.count, sizeof *keep);
    for (Index m = 0; m < region.count; m++) {
        double centre[3];
        member_centre(&region, m, centre);
        keep[m] = centre[0] < x;
    }
    Region result = {0};
    expect_ok(sim_region_filter(pool, &region, keep, &result));
    return result;
}

static void facets_of_a_mixed_mesh_are_counted(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *mesh = mixed_mesh(&pool, 3, ANY_ORDER, 1);
    const Region skin = derive(&pool, sim_region_boundary, mesh->cells);
    assert_int_equal(skin.count, 8 + 8 + 16); /* of the hexahedra, prisms and tetrahedra */
    assert_int_equal(derive(&pool, sim_region_interior, mesh->cells).count,
                     (2 * 6 + 4 * 5 + 12 * 4 - 32) / 2);
    assert_int_equal(derive(&pool, sim_region_boundary, skin).count, 0);
    assert_int_equal(derive(&pool, sim_region_interior, skin).count, 24 + 32 - 2); /* by Euler */
    assert_int_equal(side(&pool, mesh, 0, false).count, 2);
    assert_int_equal(side(&pool, mesh, 0, true).count, 6);
    assert_int_equal(side(&pool, mesh, 2, true).count, 4);
}

/* Twice the area that a closed chain of lines runs anticlockwise round, seen along z. */
static double circulation(Region lines) {
    double sum = 0;
    for (Index m = 0; m < lines.count; m++) {
        double from[3];
        double to[3];
        sim_member_position(&lines, m, (double[3]){0}, from);
        sim_member_position(&lines, m, (double[3]){1}, to);
        sum += from[0] * to[1] - from[1] * to[0];
    }
    return sum;
}

static void boundaries_nest_down_to_points(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *mesh = unit_grid(&pool, SIM_TETRAHEDRON, 4);
    const Region rim = derive(&pool, sim_region_boundary, side(&pool, mesh, 2, true));
    assert_int_equal(rim.count, 16);
    expect_close(circulation(rim), 2, 1e-15);
    const Region ends = derive(&pool, sim_region_boundary, left_of(&pool, rim, 0.5));
    assert_int_equal(ends.count, 2);
    for (Index m = 0; m < 2; m++) {
        double position[3];
        member_centre(&ends, m, position);
        assert_true(position[0] == 0.5 && fabs(position[1] - 0.5) == 0.5 && position[2] == 1);
    }
    Region none;
    expect_bad_input(sim_region_boundary(&pool, &ends, &none), *state, "points");
    expect_bad_input(sim_region_union(&pool, &ends, &rim, &none), *state, "dimensions");
}

static void a_plane_boundary_runs_anticlockwise(void **state) {
    for (uint64_t seed = 0; seed < 5; seed++) {
        SIM_SCRATCH(pool, *state);
        const Mesh *mesh = mixed_mesh(&pool, 2, ANY_ORDER, seed);
        expect_close(circulation(derive(&pool, sim_region_boundary, mesh->cells)), 8, 0);
    }
}

static void a_junction_is_interior_once(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 2);
    draw(drawing, SIM_TRIANGLE, LINEAR, (int[]){100, 110, 0});
    draw(drawing, SIM_TRIANGLE, LINEAR, (int[]){100, 110, 200});
    draw(drawing, SIM_QUADRILATERAL, LINEAR, (int[]){100, 110, 101, 111});
    const Mesh *mesh = finish_drawing(drawing);
    assert_int_equal(derive(&pool, sim_region_interior, mesh->cells).count, 1);
    assert_int_equal(derive(&pool, sim_region_boundary, mesh->cells).count, 7);
    assert_int_equal(side(&pool, mesh, 2, false).count, 4);
}

static void a_curved_facet_is_not_on_a_side(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 3);
    draw(drawing, SIM_QUADRILATERAL, QUADRATIC, (int[]){0, 200, 20, 220});
    drawing->coordinates[corner_node(100)][1] = 0.2;
    const Mesh *mesh = finish_drawing(drawing);
    assert_int_equal(side(&pool, mesh, 1, false).count, 0);
    assert_int_equal(side(&pool, mesh, 1, true).count, 1);
}

static void an_entity_is_the_same_from_either_side(void **state) {
    SIM_SCRATCH(pool, *state);
    const Mesh *mesh = unit_grid(&pool, SIM_PRISM, 4);
    const Region left = left_of(&pool, mesh->cells, 0.5);
    const Region right = combine(&pool, sim_region_difference, mesh->cells, left);
    assert_int_equal(right.count, 64);
    assert_int_equal(
        combine(&pool, sim_region_union, right, left_of(&pool, mesh->cells, 0.75)).count, 128);
    const Region from_left = combine(&pool, sim_region_interface, left, mesh->cells);
    const Region from_right = combine(&pool, sim_region_interface, right, left);
    assert_true(from_left.count == 16 && from_right.count == 16);
    assert_int_equal(combine(&pool, sim_region_interface, mesh->cells, left).count, 0);
    assert_int_equal(combine(&pool, sim_region_difference, from_left, from_right).count, 0);
    const Region both = combine(&pool, sim_region_union, from_right, from_left);
    assert_int_equal(both.count, 16);
    for (Index m = 0; m < both.count; m++) {
        double centre[3];
        member_centre(&mesh->cells, both.members[m].cell, centre);
        assert_true(centre[0] > 0.5);
    }
}

static void expect_guest_on_host(const Region *hosts, const Host *host, const Region *guests,
                                 Index guest) {
    assert_int_equal(host->shape, sim_member_shape(hosts, host->member));
    assert_true(sim_part_represents(host->shape, guests->dimension, host->part));
    const Element *element = hosts->mesh->geometry[host->shape];
    Index of_host[SIM_MAX_CELL_NODES];
    Index of_guest[SIM_MAX_CELL_NODES];
    int turned[SIM_MAX_CELL_NODES];
    int trace[SIM_MAX_CELL_NODES];
    sim_member_nodes(hosts, host->member, of_host);
    sim_element_trace(element, &host->turn, turned);
    const int count = sim_element_trace(
        element, &sim_cell(host->shape)->parts[guests->dimension][host->part], trace);
    assert_int_equal(sim_member_nodes(guests, guest, of_guest), count);
    for (int n = 0; n < count; n++)
        assert_int_equal(of_host[turned[trace[n]]], of_guest[n]);
}

static Index count_hosted(Pool *pool, Region hosts, Region guests) {
    const HostFinder *finder = NULL;
    expect_ok(sim_host_finder_create(pool, &hosts, &finder));
    Index count = 0;
    for (Index guest = 0; guest < guests.count; guest++) {
        Host host;
        if (sim_find_host(finder, &guests, guest, &host)) {
            expect_guest_on_host(&hosts, &host, &guests, guest);
            count++;
        }
    }
    return count;
}

static void hosts_hold_their_guests_node_for_node(void **state) {
    for (uint64_t seed = 0; seed < 10; seed++) {
        SIM_SCRATCH(pool, *state);
        const Region cells = mixed_mesh(&pool, 3, QUADRATIC, seed)->cells;
        const Region hexahedra = left_of(&pool, cells, 1);
        const Region rest = combine(&pool, sim_region_difference, cells, hexahedra);
        const Region skin = derive(&pool, sim_region_boundary, cells);
        const Region faces = derive(&pool, sim_region_boundary, hexahedra);
        const Region edges = derive(&pool, sim_region_interior, skin);
        const Region points = derive(&pool, sim_region_interior, edges);
        assert_int_equal(count_hosted(&pool, cells, skin), skin.count);
        assert_int_equal(count_hosted(&pool, cells, edges), edges.count);
        assert_int_equal(count_hosted(&pool, skin, edges), edges.count);
        assert_int_equal(count_hosted(&pool, edges, points), 24);
        assert_int_equal(count_hosted(&pool, hexahedra, points), 12);
        assert_int_equal(count_hosted(&pool, hexahedra, cells), 2);
        assert_int_equal(count_hosted(&pool, rest, faces), 2);
        assert_int_equal(count_hosted(&pool, derive(&pool, sim_region_boundary, rest), faces), 2);
        assert_int_equal(count_hosted(&pool, skin, cells), 0);
    }
}

int main(void) {
    Context context = {.threads = 1};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(facets_of_a_mixed_mesh_are_counted, &context),
        cmocka_unit_test_prestate(boundaries_nest_down_to_points, &context),
        cmocka_unit_test_prestate(a_plane_boundary_runs_anticlockwise, &context),
        cmocka_unit_test_prestate(a_junction_is_interior_once, &context),
        cmocka_unit_test_prestate(a_curved_facet_is_not_on_a_side, &context),
        cmocka_unit_test_prestate(an_entity_is_the_same_from_either_side, &context),
        cmocka_unit_test_prestate(hosts_hold_their_guests_node_for_node, &context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
