#include "space/space.h"

#include "mesh/entities.h"

enum {
    MAX_INNER_NODES = (SIM_MAX_DEGREE - 1) * (SIM_MAX_DEGREE - 1),
    MAX_FACE_SYMMETRIES = 8,
};

/* The nodes that a vertex, an edge or a face of a cell owns, as each of its symmetries orders them.
 */
typedef struct Owned {
    int count;
    uint16_t nodes[MAX_FACE_SYMMETRIES][MAX_INNER_NODES];
} Owned;

/* The nodes of the vertices, of the edges or of the faces, which members share. */
typedef struct Shared {
    int stride;        /* the most that one has; 0 if none has any */
    EntityTable table; /* vertices need none: the mesh has numbered them */
    Index *numbers;    /* [entity][node] */
    Owned owned[SIM_SHAPE_COUNT][SIM_MAX_PARTS];
} Shared;

/* Numbers are kept plus 1, so that 0 marks a node that no member has used yet. */
typedef struct Numbering {
    Space *space;
    Part turns[SIM_SHAPE_COUNT][MAX_FACE_SYMMETRIES];
    Shared shared[3]; /* by dimension */
} Numbering;

static void list_owned(const Element *element, const Part *part, const bool *taken, Part *turns,
                       Owned *owned) {
    for (int s = 0; s < sim_cell(part->shape)->symmetry_count; s++) {
        turns[s] = sim_cell_symmetry(part->shape, s);
        const Part turned = sim_part_compose(part, &turns[s]);
        int trace[SIM_MAX_ELEMENT_NODES];
        const int count = sim_element_trace(element, &turned, trace);
        owned->count = 0;
        for (int n = 0; n < count; n++)
            if (!taken[trace[n]])
                owned->nodes[s][owned->count++] = (uint16_t)trace[n];
    }
}

/* A node belongs to the part of the lowest dimension that it lies on. */
static void find_owners(Numbering *numbering, const Element *element) {
    const ReferenceCell *cell = sim_cell(element->shape);
    bool taken[SIM_MAX_ELEMENT_NODES] = {false};
    for (int dimension = 0; dimension < cell->dimension; dimension++)
        for (int p = 0; p < cell->part_count[dimension]; p++) {
            const Part *part = &cell->parts[dimension][p];
            Shared *shared = &numbering->shared[dimension];
            Owned *owned = &shared->owned[element->shape][p];
            list_owned(element, part, taken, numbering->turns[part->shape], owned);
            for (int n = 0; n < owned->count; n++)
                taken[owned->nodes[0][n]] = true;
            shared->stride = SIM_MAX(shared->stride, owned->count);
        }
}

static SimStatus prepare_shared(Pool *pool, const Region *region, unsigned shapes, int dimension,
                                Shared *shared) {
    if (shared->stride == 0)
        return SIM_OK;
    const size_t capacity = dimension == 0
                                ? (size_t)region->mesh->node_count
                                : (size_t)region->count * (size_t)sim_most_parts(shapes, dimension);
    SIM_NEW(pool, shared->numbers, capacity * (size_t)shared->stride);
    return dimension == 0
               ? SIM_OK
               : sim_entities_create(pool, region->mesh->node_count,
                                     sim_part_shapes(shapes, dimension), capacity, &shared->table);
}

/* The symmetry that lists the vertices in the lexicographically first way, on which every member
 * that has the entity agrees. Two vertices decide it. */
static int agreed_turn(const Part *turns, SimShape shape, const Index *vertices) {
    int best = 0;
    int64_t lowest = INT64_MAX;
    for (int s = 0; s < sim_cell(shape)->symmetry_count; s++) {
        const uint8_t *turn = turns[s].vertices;
        const int64_t rank = (int64_t)vertices[turn[0]] << 32 | vertices[turn[1]];
        best = rank < lowest ? s : best;
        lowest = SIM_MIN(lowest, rank);
    }
    return best;
}

/* Points the slots of a member's nodes on parts of one dimension at their shared numbers. */
static void find_shared_slots(Numbering *numbering, SimShape shape, const Index *of_member,
                              int dimension, Index **slots) {
    const ReferenceCell *cell = sim_cell(shape);
    Shared *shared = &numbering->shared[dimension];
    for (int p = 0; p < cell->part_count[dimension]; p++) {
        const Part *part = &cell->parts[dimension][p];
        const Owned *owned = &shared->owned[shape][p];
        if (owned->count == 0)
            continue;
        Index vertices[SIM_MAX_VERTICES];
        const int count = sim_part_vertices(part, of_member, vertices);
        const Index entity =
            dimension == 0 ? vertices[0] : sim_entities_add(&shared->table, vertices, count);
        const int turn = owned->count > 1
                             ? agreed_turn(numbering->turns[part->shape], part->shape, vertices)
                             : 0;
        for (int n = 0; n < owned->count; n++)
            slots[owned->nodes[turn][n]] =
                &shared->numbers[(size_t)entity * (size_t)shared->stride + (size_t)n];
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
    sim_member_vertices(space->region, member, vertices);
    for (int dimension = 0; dimension < space->region->dimension; dimension++)
        if (numbering->shared[dimension].stride > 0)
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
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (space->elements[shape] && sim_family(space->family)->shares_nodes)
            find_owners(numbering, space->elements[shape]);
    for (int dimension = 0; dimension < region->dimension; dimension++)
        SIM_TRY(prepare_shared(&scratch, region, shapes, dimension, &numbering->shared[dimension]));
    for (Index m = 0; m < region->count; m++) {
        if (space->node_count > SIM_INDEX_MAX - SIM_MAX_ELEMENT_NODES)
            return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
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
    if (space->family != SIM_LAGRANGE || space->degree > 1 || mesh->degree > 1 ||
        space->region->dimension != mesh->cell_dimension ||
        space->region->count != mesh->cell_count)
        return false;
    space->node_count = mesh->node_count;
    space->member_start = mesh->cell_start;
    space->member_nodes = mesh->cell_nodes;
    return true;
}

SimStatus sim_space_describe(Pool *pool, const Region *region, SimElement element,
                             const Space **space) {
    Space *made;
    SIM_NEW(pool, made, 1);
    *made = (Space){.region = region, .family = element.family, .degree = element.degree};
    const unsigned shapes = sim_region_shapes(region);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (shapes >> shape & 1)
            SIM_TRY(sim_element_describe(pool, shape, element, &made->elements[shape]));
    if (!adopt_mesh_nodes(made))
        SIM_TRY(number_nodes(pool, made, shapes));
    *space = made;
    return SIM_OK;
}

SimStatus sim_space_create(Pool *pool, const Region *region, int degree, const Space **space) {
    return sim_space_describe(pool, region, (SimElement){SIM_LAGRANGE, degree}, space);
}
