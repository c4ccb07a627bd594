#include "mesh/complete.h"

#include "mesh/entities.h"

#include <string.h>

/* A second-order cell has a node at each vertex, and one in the centre of every part that is a
 * product of lines. These are the nodes on such a part. */
typedef struct Cube {
    const Part *part;
    int count;
    int nodes[SIM_MAX_CELL_NODES]; /* the middle one is the centre */
} Cube;

/* The work on the cubes of one dimension. */
typedef struct Completion {
    Mesh *mesh;
    NodePositions *nodes;
    const Element *element; /* on the cube */
    int cube_counts[SIM_SHAPE_COUNT];
    Cube cubes[SIM_SHAPE_COUNT][SIM_MAX_PARTS];
    EntityTable table;
    Index *centres; /* by entity: its node plus 1, or 0 */
} Completion;

static void list_cubes(Completion *work) {
    const int dimension = sim_cell(work->element->shape)->dimension;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int p = 0; p < sim_cell(shape)->part_count[dimension]; p++) {
            const Part *part = &sim_cell(shape)->parts[dimension][p];
            if (part->shape != work->element->shape)
                continue;
            Cube *cube = &work->cubes[shape][work->cube_counts[shape]++];
            cube->part = part;
            cube->count = sim_element_trace(work->mesh->geometry[shape], part, cube->nodes);
        }
}

static Index *centre_of(const Completion *work, Index cell, const Cube *cube) {
    return &work->mesh
                ->cell_nodes[work->mesh->cell_start[cell] + (size_t)cube->nodes[cube->count / 2]];
}

static int cube_vertices(const Completion *work, Index cell, const Cube *cube, Index *vertices) {
    const Index *of_cell = work->mesh->cell_nodes + work->mesh->cell_start[cell];
    const int count = sim_cell(cube->part->shape)->vertex_count;
    for (int v = 0; v < count; v++)
        vertices[v] = of_cell[cube->nodes[work->element->vertex_nodes[v]]];
    return count;
}

/* Transfinite interpolation from the cube's boundary, which reproduces linear and serendipity maps.
 * A node that is off the centre along m axes has the weight -(-1/2)^m. */
static void interpolate_centre(const Completion *work, Index cell, const Cube *cube,
                               double centre[3]) {
    const Index *of_cell = work->mesh->cell_nodes + work->mesh->cell_start[cell];
    const double *anchor = work->nodes->coordinates[of_cell[cube->nodes[0]]];
    const int dimension = sim_cell(cube->part->shape)->dimension;
    double offset[3] = {0};
    for (int n = 0; n < cube->count; n++) {
        if (n == cube->count / 2)
            continue;
        double weight = -1;
        for (int axis = 0; axis < dimension; axis++)
            weight *= work->element->lattice[n][axis] == 1 ? 1 : -0.5;
        for (int k = 0; k < 3; k++)
            offset[k] +=
                weight * (work->nodes->coordinates[of_cell[cube->nodes[n]]][k] - anchor[k]);
    }
    for (int k = 0; k < 3; k++)
        centre[k] = anchor[k] + offset[k];
}

typedef void CubeVisitor(Completion *work, Index cell, const Cube *cube);

/* Visits the cubes that lack their centre, or those that have it. */
static void visit_cubes(Completion *work, bool lacking, CubeVisitor *visit) {
    for (Index cell = 0; cell < work->mesh->cell_count; cell++) {
        const SimShape shape = work->mesh->cell_shapes[cell];
        for (int c = 0; c < work->cube_counts[shape]; c++)
            if ((*centre_of(work, cell, &work->cubes[shape][c]) < 0) == lacking)
                visit(work, cell, &work->cubes[shape][c]);
    }
}

static void request_centre(Completion *work, Index cell, const Cube *cube) {
    Index vertices[SIM_MAX_VERTICES];
    sim_entities_add(&work->table, vertices, cube_vertices(work, cell, cube, vertices));
}

static void offer_centre(Completion *work, Index cell, const Cube *cube) {
    Index vertices[SIM_MAX_VERTICES];
    const int count = cube_vertices(work, cell, cube, vertices);
    const Index entity = sim_entities_find(&work->table, vertices, count);
    if (entity >= 0)
        work->centres[entity] = *centre_of(work, cell, cube) + 1;
}

static void supply_centre(Completion *work, Index cell, const Cube *cube) {
    Index vertices[SIM_MAX_VERTICES];
    const int count = cube_vertices(work, cell, cube, vertices);
    Index *centre = &work->centres[sim_entities_find(&work->table, vertices, count)];
    if (*centre == 0) {
        interpolate_centre(work, cell, cube, work->nodes->coordinates[work->nodes->count]);
        *centre = ++work->nodes->count;
    }
    *centre_of(work, cell, cube) = *centre - 1;
}

static SimStatus complete_cubes(Context *context, Mesh *mesh, SimShape shape, size_t missing,
                                NodePositions *nodes) {
    SIM_SCRATCH(scratch, context);
    Completion work = {.mesh = mesh, .nodes = nodes, .element = mesh->geometry[shape]};
    list_cubes(&work);
    SIM_TRY(sim_entities_create(&scratch, nodes->count, 1U << shape, missing, &work.table));
    visit_cubes(&work, true, request_centre);
    if (work.table.count == 0)
        return SIM_OK;
    SIM_NEW(&scratch, work.centres, work.table.count);
    visit_cubes(&work, false, offer_centre);
    visit_cubes(&work, true, supply_centre);
    return SIM_OK;
}

SimStatus sim_complete_cells(Pool *pool, Mesh *mesh, NodePositions *nodes) {
    size_t missing = 0;
    for (size_t n = 0; n < mesh->cell_start[mesh->cell_count]; n++)
        missing += mesh->cell_nodes[n] < 0;
    if (missing == 0)
        return SIM_OK;
    if (missing >= (size_t)(SIM_INDEX_MAX - nodes->count))
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED, "there are too many nodes to number");
    const NodePositions given = *nodes;
    SIM_NEW(pool, nodes->coordinates, (size_t)given.count + missing);
    memcpy(nodes->coordinates, given.coordinates, (size_t)given.count * sizeof *given.coordinates);
    /* Each centre is interpolated from those of lower dimensions. */
    SIM_TRY(complete_cubes(pool->context, mesh, SIM_LINE, missing, nodes));
    SIM_TRY(complete_cubes(pool->context, mesh, SIM_QUADRILATERAL, missing, nodes));
    return complete_cubes(pool->context, mesh, SIM_HEXAHEDRON, missing, nodes);
}
