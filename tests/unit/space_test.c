#include "mesh/region.h"
#include "space/space.h"

#include "sample_meshes.h"

typedef double Position[3];

static const Space *space_on(Pool *pool, const Region *region, int degree) {
    const Space *space = NULL;
    expect_ok(sim_space_create(pool, region, degree, &space));
    return space;
}

static Position *positions_of(Pool *pool, const Space *space) {
    Position *positions = NULL;
    expect_ok(sim_space_positions(pool, space, &positions));
    return positions;
}

/* Every member must find its nodes where it expects them. With the right count, none is doubled. */
static void expect_conforming(Pool *pool, const Region *region, int degree, Index node_count) {
    const Space *space = space_on(pool, region, degree);
    assert_int_equal(space->node_count, node_count);
    Position *positions = positions_of(pool, space);
    Index next = 0;
    for (Index m = 0; m < region->count; m++) {
        const Element *element = space->elements[sim_member_shape(region, m)];
        const Index *nodes = space->member_nodes + space->member_start[m];
        assert_int_equal(space->member_start[m + 1] - space->member_start[m], element->node_count);
        for (int n = 0; n < element->node_count; n++) {
            assert_in_range(nodes[n], 0, next);
            next += nodes[n] == next;
            double expected[3];
            sim_member_position(region, m, element->points[n], expected);
            expect_same_point(positions[nodes[n]], expected, 1e-14);
        }
    }
}

static void spaces_conform_on_mixed_meshes(void **state) {
    for (int p = 1; p <= SIM_MAX_DEGREE; p++)
        for (uint64_t seed = 0; seed < 4; seed++) {
            SIM_SCRATCH(pool, *state);
            const Order order = seed % 2 ? ANY_ORDER : LINEAR;
            const int side = 2 * p + 1;
            expect_conforming(&pool, &mixed_mesh(&pool, 2, order, seed)->cells, p, side * side);
            expect_conforming(&pool, &mixed_mesh(&pool, 3, order, seed)->cells, p,
                              side * (side * side - p * p));
        }
}

static void spaces_live_on_faces_edges_and_points(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 5);
    draw_mixed_step(drawing, QUADRATIC);
    bend_drawing(drawing);
    Region skin;
    Region edges;
    Region points;
    expect_ok(sim_region_boundary(&pool, &finish_drawing(drawing)->cells, &skin));
    expect_ok(sim_region_interior(&pool, &skin, &edges));
    expect_ok(sim_region_interior(&pool, &edges, &points));
    for (int p = 1; p <= 5; p++) {
        expect_conforming(&pool, &skin, p,
                          22 * p * p + 2); /* a closed surface of 22 unit squares */
        expect_conforming(&pool, &edges, p, 24 + edges.count * (p - 1));
        expect_conforming(&pool, &points, p, 24);
    }
}

static void the_first_degree_has_the_nodes_of_the_mesh(void **state) {
    SIM_SCRATCH(pool, *state);
    Drawing *drawing = begin_drawing(&pool, 6);
    draw(drawing, SIM_LINE, LINEAR, (int[]){221, 220});
    draw_mixed_square(drawing, LINEAR);
    const Mesh *mesh = finish_drawing(drawing);
    const Space *space = space_on(&pool, &mesh->cells, 1);
    assert_int_equal(space->node_count, mesh->node_count - 1);
    assert_memory_equal(space->member_nodes, mesh->cell_nodes, mesh->cell_start[6] * sizeof(Index));
}

static void thousands_of_cells_may_share_a_vertex(void **state) {
    SIM_SCRATCH(pool, *state);
    enum { COUNT = 5000 };
    MeshDraft fan = {.name = "fan",
                     .node_count = COUNT + 1,
                     .cell_count = COUNT,
                     .coordinates = sim_pool_array(&pool, COUNT + 1, sizeof(Position)),
                     .cells = sim_pool_array(&pool, COUNT, sizeof(DraftCell)),
                     .cell_nodes = sim_pool_array(&pool, COUNT, sizeof(Index[3]))};
    for (Index c = 0; c < COUNT; c++) {
        const size_t start = 3 * (size_t)c;
        fan.coordinates[c + 1][0] = cos(2 * acos(-1) * c / COUNT);
        fan.coordinates[c + 1][1] = sin(2 * acos(-1) * c / COUNT);
        fan.cells[c] = (DraftCell){c + 1, start, SIM_TRIANGLE, 1};
        fan.cell_nodes[start + 1] = c + 1;
        fan.cell_nodes[start + 2] = (c + 1) % COUNT + 1;
    }
    const Mesh *mesh = NULL;
    expect_ok(sim_mesh_from_draft(&pool, &fan, &mesh));
    expect_conforming(&pool, &mesh->cells, 3, 1 + 6 * COUNT);
}

static void sample_field(const double x[3], double values[2]) {
    values[0] = x[0] * x[0] * x[1] - x[2] * x[2] * x[2];
    values[1] = 1 + x[0] * x[1] * x[2];
}

static void transfer_keeps_polynomials_and_clamps_outside(void **state) {
    SIM_SCRATCH(pool, *state);
    const Space *from = space_on(&pool, &unit_grid(&pool, SIM_TETRAHEDRON, 3)->cells, 3);
    const Space *to = space_on(&pool, &mixed_mesh(&pool, 3, ANY_ORDER, 7)->cells, 4);
    double(*given)[2] = sim_pool_array(&pool, (size_t)from->node_count, sizeof *given);
    double(*carried)[2] = sim_pool_array(&pool, (size_t)to->node_count, sizeof *carried);
    Position *positions = positions_of(&pool, from);
    for (Index n = 0; n < from->node_count; n++)
        sample_field(positions[n], given[n]);
    expect_ok(sim_space_transfer(&(Context){.threads = 2}, from, *given, to, *carried, 2));
    positions = positions_of(&pool, to);
    for (Index n = 0; n < to->node_count; n++) {
        sim_cell_clamp(SIM_HEXAHEDRON, positions[n]);
        double expected[2];
        sample_field(positions[n], expected);
        expect_close(carried[n][0], expected[0], 1e-13);
        expect_close(carried[n][1], expected[1], 1e-13);
    }
}

int main(void) {
    Context context = {.threads = 1};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(spaces_conform_on_mixed_meshes, &context),
        cmocka_unit_test_prestate(spaces_live_on_faces_edges_and_points, &context),
        cmocka_unit_test_prestate(the_first_degree_has_the_nodes_of_the_mesh, &context),
        cmocka_unit_test_prestate(thousands_of_cells_may_share_a_vertex, &context),
        cmocka_unit_test_prestate(transfer_keeps_polynomials_and_clamps_outside, &context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
