#include "space/space.h"

#include "mesh/entities.h"

enum {
    MAX_FACE_NODES = (SIM_MAX_DEGREE + 1) * (SIM_MAX_DEGREE + 1),
    MAX_FACE_SYMMETRIES = 8,
};

/* An edge or face as a shape of its own: its inner nodes, as each of its symmetries orders them. */
typedef struct Interior {
    int count;
    Part turns[MAX_FACE_SYMMETRIES];
    int nodes[MAX_FACE_SYMMETRIES][MAX_FACE_NODES];
} Interior;

/* The nodes inside the edges, or inside the faces, that members share. */
typedef struct Shared {
    int stride; /* the most that one has; 0 if none has any */
    EntityTable table;
    Index *numbers; /* [entity][inner node] */
    int traces[SIM_SHAPE_COUNT][SIM_MAX_PARTS][MAX_FACE_NODES];
} Shared;

/* Numbers are kept plus 1, so that 0 marks a node that no member has used yet. */
typedef struct Numbering {
    Space *space;
    Index *at_vertices; /* by mesh node */
    Interior interiors[SIM_SHAPE_COUNT];
    Shared shared[2]; /* edges, faces */
} Numbering;

static void list_interior(const Element *element, Interior *interior) {
    const ReferenceCell *cell = sim_cell(element->shape);
    bool on_boundary[MAX_FACE_NODES] = {false};
    int trace[MAX_FACE_NODES];
    for (int p = 0; p < cell->part_count[cell->dimension - 1]; p++) {
        const int count = sim_element_trace(element, &cell->parts[cell->dimension - 1][p], trace);
        for (int n = 0; n < count; n++)
            on_boundary[trace[n]] = true;
    }
    for (int s = 0; s < cell->symmetry_count; s++) {
        interior->turns[s] = sim_cell_symmetry(element->shape, s);
        const int count = sim_element_trace(element, &interior->turns[s], trace);
        interior->count = 0;
        for (int n = 0; n < count; n++)
            if (!on_boundary[n])
                interior->nodes[s][interior->count++] = trace[n];
    }
}

static SimStatus prepare_shared(Pool *pool, Numbering *numbering, unsigned shapes, int dimension) {
    const Space *space = numbering->space;
    Shared *shared = &numbering->shared[dimension - 1];
    const unsigned part_shapes = sim_part_shapes(shapes, dimension);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        if (part_shapes >> shape & 1) {
            list_interior(space->elements[shape], &numbering->interiors[shape]);
            shared->stride = SIM_MAX(shared->stride, numbering->interiors[shape].count);
        }
        for (int p = 0; (shapes >> shape & 1) && p < sim_cell(shape)->part_count[dimension]; p++)
            sim_element_trace(space->elements[shape], &sim_cell(shape)->parts[dimension][p],
                              shared->traces[shape][p]);
    }
    if (shared->stride == 0)
        return SIM_OK;
    const size_t capacity =
        (size_t)space->region->count * (size_t)sim_most_parts(shapes, dimension);
    SIM_NEW(pool, shared->numbers, capacity * (size_t)shared->stride);
    return sim_entities_create(pool, space->region->mesh->node_count, part_shapes, capacity,
                               &shared->table);
}

/* The symmetry that lists the vertices in the lexicographically first way, on which every member
 * that has the entity agrees. Two vertices decide it. */
static int agreed_turn(const Interior *interior, SimShape shape, const Index *vertices) {
    int best = 0;
    int64_t lowest = INT64_MAX;
    for (int s = 0; s < sim_cell(shape)->symmetry_count; s++) {
        const uint8_t *turn = interior->turns[s].vertices;
        const int64_t rank = (int64_t)vertices[turn[0]] << 32 | vertices[turn[1]];
        best = rank < lowest ? s : best;
        lowest = SIM_MIN(lowest, rank);
    }
    return best;
}

/* Points the slots of a member's nodes inside edges, or faces, at their shared numbers. */
static void find_shared_slots(Numbering *numbering, SimShape shape, const Index *of_member,
                              int dimension, Index **slots) {
    const ReferenceCell *cell = sim_cell(shape);
    Shared *shared = &numbering->shared[dimension - 1];
    for (int p = 0; p < cell->part_count[dimension]; p++) {
        const Part *part = &cell->parts[dimension][p];
        const Interior *interior = &numbering->interiors[part->shape];
        if (interior->count == 0)
            continue;
        Index vertices[SIM_MAX_VERTICES];
        const int count = sim_part_vertices(part, of_member, vertices);
        const size_t entity = (size_t)sim_entities_add(&shared->table, vertices, count);
        const int turn = interior->count > 1 ? agreed_turn(interior, part->shape, vertices) : 0;
        for (int n = 0; n < interior->count; n++)
            slots[shared->traces[shape][p][interior->nodes[turn][n]]] =
                &shared->numbers[entity * (size_t)shared->stride + (size_t)n];
    }
}

static void number_member(Numbering *numbering, Index member) {
    Space *space = numbering->space;
    const SimShape shape = sim_member_shape(space->region, member);
    const Element *element = space->elements[shape];
    Index *nodes = space->member_nodes + space->member_start[member];

    /* Where each node's number is kept. One that is not shared has only its place in the member. */
    Index *slots[SIM_MAX_ELEMENT_NODES];
    for (int n = 0; n < element->node_count; n++)
        slots[n] = &nodes[n];
    Index vertices[SIM_MAX_VERTICES];
    const int vertex_count = sim_member_vertices(space->region, member, vertices);
    for (int v = 0; v < vertex_count; v++)
        slots[element->vertex_nodes[v]] = &numbering->at_vertices[vertices[v]];
    for (int dimension = 1; dimension < space->region->dimension; dimension++)
        if (numbering->shared[dimension - 1].stride > 0)
            find_shared_slots(numbering, shape, vertices, dimension, slots);

    for (int n = 0; n < element->node_count; n++) {
        if (*slots[n] == 0)
            *slots[n] = ++space->node_count;
        nodes[n] = *slots[n] - 1;
    }
}

static SimStatus number_nodes(Pool *pool, Space *space, unsigned shapes) {
    const Region *region = space->region;
    SIM_NEW(pool, space->member_start, (size_t)region->count + 1);
    for (Index m = 0; m < region->count; m++)
        space->member_start[m + 1] =
            space->member_start[m] +
            (size_t)space->elements[sim_member_shape(region, m)]->node_count;
    SIM_NEW(pool, space->member_nodes, space->member_start[region->count]);

    SIM_SCRATCH(scratch, pool->context);
    Numbering *numbering;
    SIM_NEW(&scratch, numbering, 1);
    numbering->space = space;
    SIM_NEW(&scratch, numbering->at_vertices, region->mesh->node_count);
    for (int dimension = 1; dimension < region->dimension; dimension++)
        SIM_TRY(prepare_shared(&scratch, numbering, shapes, dimension));
    for (Index m = 0; m < region->count; m++) {
        if (space->node_count > SIM_INDEX_MAX - SIM_MAX_ELEMENT_NODES)
            return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                            "a field of degree %d has too many nodes to number on this mesh",
                            space->degree);
        number_member(numbering, m);
    }
    return SIM_OK;
}

/* The cells of a straight mesh already have the nodes of the first degree, in order of first use.
 */
static bool adopt_mesh_nodes(Space *space) {
    const Mesh *mesh = space->region->mesh;
    if (space->degree > 1 || mesh->degree > 1 || space->region->dimension != mesh->cell_dimension ||
        space->region->count != mesh->cell_count)
        return false;
    space->node_count = mesh->node_count;
    space->member_start = mesh->cell_start;
    space->member_nodes = mesh->cell_nodes;
    return true;
}

SimStatus sim_space_create(Pool *pool, const Region *region, int degree, const Space **space) {
    Space *made;
    SIM_NEW(pool, made, 1);
    *made = (Space){.region = region, .degree = degree};
    const unsigned shapes = sim_region_shapes(region);
    unsigned needed = 1U << SIM_POINT;
    for (int dimension = 1; dimension <= region->dimension; dimension++)
        needed |= sim_part_shapes(shapes, dimension);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (needed >> shape & 1)
            SIM_TRY(sim_element_create(pool, shape, degree, &made->elements[shape]));
    if (!adopt_mesh_nodes(made))
        SIM_TRY(number_nodes(pool, made, shapes));
    *space = made;
    return SIM_OK;
}
