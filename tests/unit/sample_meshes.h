/* Small meshes for tests, drawn on a lattice. */
#ifndef TESTS_UNIT_SAMPLE_MESHES_H
#define TESTS_UNIT_SAMPLE_MESHES_H

#include "mesh/draft.h"
#include "mesh/grid.h"

#include "expect.h"

/* The lattice has nodes at the multiples of 1/2 from 0 to 2. A corner of a cell is written as a
 * number whose digits are x, y and z: 120 is (1, 2, 0). */
enum { SIDE = 5, LATTICE_NODES = SIDE * SIDE * SIDE, MAX_DRAWN = 64 };

typedef enum Order { LINEAR, QUADRATIC, SERENDIPITY, ANY_ORDER } Order;

typedef struct Drawing {
    Pool *pool;
    uint64_t seed;
    MeshDraft draft;
    double coordinates[LATTICE_NODES][3];
    DraftCell cells[MAX_DRAWN];
    Index cell_nodes[MAX_DRAWN * SIM_MAX_CELL_NODES];
    DraftGroup groups[MAX_DRAWN];
    Index group_cells[MAX_DRAWN];
} Drawing;

static inline double random_share(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-53;
}

static inline Drawing *begin_drawing(Pool *pool, uint64_t seed) {
    Drawing *drawing = sim_pool_array(pool, 1, sizeof *drawing);
    drawing->pool = pool;
    drawing->seed = seed;
    drawing->draft = (MeshDraft){.name = "drawing.msh",
                                 .node_count = LATTICE_NODES,
                                 .coordinates = drawing->coordinates,
                                 .cells = drawing->cells,
                                 .cell_nodes = drawing->cell_nodes,
                                 .groups = drawing->groups};
    for (int n = 0; n < LATTICE_NODES; n++)
        for (int k = 2, rest = n; k >= 0; k--, rest /= SIDE)
            drawing->coordinates[n][k] = rest % SIDE / 2.0;
    return drawing;
}

static inline Index corner_node(int corner) {
    return 2 * ((corner / 100 * SIDE + corner / 10 % 10) * SIDE + corner % 10);
}

/* Its id is its place in the drawing plus 1. */
static inline Index draw(Drawing *drawing, SimShape shape, Order order, const int *corners) {
    const Element *linear = NULL;
    const Element *element = NULL;
    expect_ok(sim_element_create(drawing->pool, shape, 1, &linear));
    expect_ok(sim_element_create(drawing->pool, shape, order == LINEAR ? 1 : 2, &element));
    const Index cell = drawing->draft.cell_count++;
    const size_t start = (size_t)cell * SIM_MAX_CELL_NODES;
    drawing->cells[cell] = (DraftCell){cell + 1, start, (uint8_t)shape, (uint8_t)element->degree};
    for (int n = 0; n < element->node_count; n++) {
        double weights[SIM_MAX_VERTICES];
        sim_element_tabulate(linear, element->points[n], (int[3]){0}, weights);
        double node = 0;
        int involved = 0;
        for (int v = 0; v < linear->node_count; v++) {
            node += weights[v] * corner_node(corners[v]);
            involved += weights[v] != 0;
        }
        drawing->cell_nodes[start + (size_t)n] =
            order == SERENDIPITY && involved > 2 ? -1 : (Index)node;
    }
    return cell;
}

/* A group of the last `count` elements drawn. */
static inline void draw_group(Drawing *drawing, const char *name, Index count) {
    const Index first = drawing->draft.cell_count - count;
    for (Index c = first; c < first + count; c++)
        drawing->group_cells[c] = c;
    const int number = drawing->draft.group_count++;
    drawing->groups[number] =
        (DraftGroup){name, number + 1, sim_cell(drawing->cells[first].shape)->dimension, count,
                     drawing->group_cells + first};
}

/* Draws a cell, moved by `offset`, under a random symmetry. */
static inline void draw_turned(Drawing *drawing, SimShape shape, Order order, int offset,
                               const int *corners) {
    const ReferenceCell *cell = sim_cell(shape);
    const Part turn =
        sim_cell_symmetry(shape, (int)(random_share(&drawing->seed) * cell->symmetry_count));
    int turned[SIM_MAX_VERTICES] = {0};
    for (int v = 0; v < cell->vertex_count; v++)
        turned[v] = offset + corners[turn.vertices[v]];
    draw(drawing, shape, order == ANY_ORDER ? (Order)(random_share(&drawing->seed) * 3) : order,
         turned);
}

/* The square from 0 to 2: quadrilaterals on the left, triangles on the right. */
static inline void draw_mixed_square(Drawing *drawing, Order order) {
    for (int y = 0; y <= 10; y += 10) {
        draw_turned(drawing, SIM_QUADRILATERAL, order, y, (int[]){0, 100, 10, 110});
        draw_turned(drawing, SIM_TRIANGLE, order, 100 + y, (int[]){0, 100, 110});
        draw_turned(drawing, SIM_TRIANGLE, order, 100 + y, (int[]){0, 110, 10});
    }
}

/* The cube from 0 to 2 without x < 1 < z: 2 hexahedra, beside them 4 prisms, and on those 12
 * tetrahedra. */
static inline void draw_mixed_step(Drawing *drawing, Order order) {
    static const int ring[] = {100, 110, 10, 11, 1, 101, 100};
    for (int y = 0; y <= 10; y += 10) {
        for (int t = 0; t < 6; t++)
            draw_turned(drawing, SIM_TETRAHEDRON, order, 101 + y,
                        (int[]){0, ring[t], ring[t + 1], 111});
        draw_turned(drawing, SIM_PRISM, order, 100 + y, (int[]){0, 100, 110, 1, 101, 111});
        draw_turned(drawing, SIM_PRISM, order, 100 + y, (int[]){0, 110, 10, 1, 111, 11});
        draw_turned(drawing, SIM_HEXAHEDRON, order, y, (int[]){0, 100, 10, 110, 1, 101, 11, 111});
    }
}

/* A quadratic map, which every second-order cell reproduces. It keeps the plane z = 0. */
static inline void bend(double x[3]) {
    const double shift[3] = {0.1 * x[1] * (2 - x[1]), 0.05 * x[0] * x[0] + 0.05 * x[2] * x[2],
                             0.1 * x[0] * x[2]};
    for (int k = 0; k < 3; k++)
        x[k] += shift[k];
}

static inline void bend_drawing(Drawing *drawing) {
    for (int n = 0; n < LATTICE_NODES; n++)
        bend(drawing->coordinates[n]);
}

static inline const Mesh *finish_drawing(const Drawing *drawing) {
    const Mesh *mesh = NULL;
    if (sim_mesh_from_draft(drawing->pool, &drawing->draft, &mesh) != SIM_OK)
        fail_msg("%s", drawing->pool->context->message);
    return mesh;
}

static inline const Mesh *mixed_mesh(Pool *pool, int dimension, Order order, uint64_t seed) {
    Drawing *drawing = begin_drawing(pool, seed);
    (dimension == 2 ? draw_mixed_square : draw_mixed_step)(drawing, order);
    return finish_drawing(drawing);
}

static inline const Mesh *unit_grid(Pool *pool, SimShape shape, int divisions) {
    const Grid grid = {shape, {0, 0, 0}, {1, 1, 1}, {divisions, divisions, divisions}, {1, 1, 1}};
    const Mesh *mesh = NULL;
    expect_ok(sim_grid_create(pool, &grid, &mesh));
    return mesh;
}

static inline void member_centre(const Region *region, Index member, double position[3]) {
    double centre[3];
    sim_cell_centre(sim_member_shape(region, member), centre);
    sim_member_position(region, member, centre, position);
}

#endif
