#include "mesh/placement.h"

#include "mesh/entities.h"
#include "mesh/map.h"
#include "mesh/order.h"

#include <string.h>

int sim_draft_vertices(const Placement *placement, Index element,
                       Index vertices[SIM_MAX_VERTICES]) {
    const DraftCell *cell = &placement->draft->cells[element];
    const int *vertex_nodes = placement->elements[cell->degree - 1][cell->shape]->vertex_nodes;
    const int count = sim_cell(cell->shape)->vertex_count;
    for (int v = 0; v < count; v++)
        vertices[v] = placement->draft->cell_nodes[cell->start + (size_t)vertex_nodes[v]];
    return count;
}

/* The distinct elements of one dimension. */
typedef struct Layer {
    int dimension;
    Index count;
    Index *elements;
    EntityTable table; /* numbers them as `elements` does */
    Sides *sides;      /* likewise */
} Layer;

static SimStatus collect_layer(Pool *pool, Placement *placement, Layer *layer) {
    const MeshDraft *draft = placement->draft;
    SIM_NEW(pool, layer->elements, draft->cell_count);
    Index listed = 0;
    unsigned shapes = 0;
    for (Index e = 0; e < draft->cell_count; e++)
        if (sim_cell(draft->cells[e].shape)->dimension == layer->dimension) {
            layer->elements[listed++] = e;
            shapes |= 1U << draft->cells[e].shape;
        }
    const bool needs_table = !draft->regular || layer->dimension < placement->cell_dimension;
    if (needs_table)
        SIM_TRY(
            sim_entities_create(pool, draft->node_count, shapes, (size_t)listed, &layer->table));
    for (Index i = 0; i < listed; i++) {
        const Index element = layer->elements[i];
        Index entity = i;
        if (needs_table) {
            Index vertices[SIM_MAX_VERTICES];
            const int count = sim_draft_vertices(placement, element, vertices);
            entity = sim_entities_add(&layer->table, vertices, count);
        }
        if (entity == layer->count)
            layer->elements[layer->count++] = element;
        if (placement->entities)
            placement->entities[element] = placement->entity_count + entity;
    }
    layer->sides = placement->sides + placement->entity_count;
    placement->entity_count += layer->count;
    return SIM_OK;
}

static void add_side(Sides *sides, Index cell, int part) {
    if (sides->count == 2)
        return;
    sides->cells[sides->count] = cell;
    sides->parts[sides->count++] = (uint8_t)part;
}

static void attach_to_cell(const Placement *placement, Layer *layer, const bool *touched,
                           Index cell) {
    const Index source = placement->sources[cell];
    Index of_cell[SIM_MAX_VERTICES];
    const int vertex_count = sim_draft_vertices(placement, source, of_cell);
    int touching = 0;
    for (int v = 0; v < vertex_count; v++)
        touching += touched[of_cell[v]];
    if (touching <= layer->dimension)
        return;
    const ReferenceCell *reference = sim_cell(placement->draft->cells[source].shape);
    for (int p = 0; p < reference->part_count[layer->dimension]; p++) {
        Index vertices[SIM_MAX_VERTICES];
        const int count =
            sim_part_vertices(&reference->parts[layer->dimension][p], of_cell, vertices);
        const Index entity = sim_entities_find(&layer->table, vertices, count);
        if (entity >= 0)
            add_side(&layer->sides[entity], cell, p);
    }
}

/* Seeks the layer's elements among the parts of the cells so far, all of a higher dimension. */
static SimStatus attach_layer(Pool *pool, const Placement *placement, Layer *layer) {
    if (layer->count == 0 || placement->cell_count == 0)
        return SIM_OK;
    bool *touched;
    SIM_NEW(pool, touched, placement->draft->node_count);
    for (Index i = 0; i < layer->count; i++) {
        Index vertices[SIM_MAX_VERTICES];
        const int count = sim_draft_vertices(placement, layer->elements[i], vertices);
        for (int v = 0; v < count; v++)
            touched[vertices[v]] = true;
    }
    for (Index cell = 0; cell < placement->cell_count; cell++)
        attach_to_cell(placement, layer, touched, cell);
    return SIM_OK;
}

static void find_centre(const void *owner, Index element, double centre[3]) {
    const Placement *placement = owner;
    Index vertices[SIM_MAX_VERTICES];
    const int count = sim_draft_vertices(placement, element, vertices);
    const double share = 1.0 / count;
    double x = 0;
    double y = 0;
    double z = 0;
    for (int v = 0; v < count; v++) {
        const double *position = placement->draft->coordinates[vertices[v]];
        x += share * position[0];
        y += share * position[1];
        z += share * position[2];
    }
    centre[0] = x;
    centre[1] = placement->dimension > 1 ? y : 0;
    centre[2] = placement->dimension > 2 ? z : 0;
}

/* Makes cells of the layer's elements of one shape that are part of no other. */
static SimStatus append_cells(Context *context, Placement *placement, const Layer *layer,
                              SimShape shape) {
    SIM_SCRATCH(scratch, context);
    Keyed *chosen;
    SIM_NEW(&scratch, chosen, layer->count);
    Index count = 0;
    const bool highest = layer->dimension == placement->cell_dimension;
    for (Index i = 0; i < layer->count; i++)
        if (placement->draft->cells[layer->elements[i]].shape == shape &&
            (highest || layer->sides[i].count == 0))
            chosen[count++].item = layer->elements[i];
    SIM_TRY(
        sim_sort_along_curve(context, placement->dimension, find_centre, placement, chosen, count));
    for (Index c = 0; c < count; c++) {
        if (placement->entities)
            placement->sides[placement->entities[chosen[c].item]] =
                (Sides){.cells = {placement->cell_count}, .count = 1};
        placement->sources[placement->cell_count++] = chosen[c].item;
    }
    return SIM_OK;
}

static SimStatus place_layer(Context *context, Placement *placement, int dimension) {
    SIM_SCRATCH(scratch, context);
    Layer layer = {.dimension = dimension};
    SIM_TRY(collect_layer(&scratch, placement, &layer));
    SIM_TRY(attach_layer(&scratch, placement, &layer));
    for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++)
        if (sim_cell(shape)->dimension == dimension)
            SIM_TRY(append_cells(context, placement, &layer, shape));
    return SIM_OK;
}

SimStatus sim_place_elements(Pool *pool, Placement *placement) {
    SIM_NEW(pool, placement->sources, placement->draft->cell_count);
    if (placement->draft->group_count > 0)
        SIM_NEW(pool, placement->entities, placement->draft->cell_count);
    SIM_NEW(pool, placement->sides, placement->draft->cell_count);
    SIM_TRY(place_layer(pool->context, placement, placement->cell_dimension));
    placement->highest_count = placement->cell_count;
    const int lowest = placement->cell_dimension == 1 ? 0 : 1;
    for (int dimension = placement->cell_dimension - 1; dimension >= lowest; dimension--)
        SIM_TRY(place_layer(pool->context, placement, dimension));
    return SIM_OK;
}

/* Whether an element is oriented as the part of a cell that has the same vertices. */
static bool runs_with_part(const Placement *placement, Index element, Index cell, int part) {
    const SimShape shape = placement->draft->cells[element].shape;
    const ReferenceCell *reference =
        sim_cell(placement->draft->cells[placement->sources[cell]].shape);
    Index own[SIM_MAX_VERTICES] = {0};
    Index of_cell[SIM_MAX_VERTICES];
    Index of_part[SIM_MAX_VERTICES] = {0};
    sim_draft_vertices(placement, element, own);
    sim_draft_vertices(placement, placement->sources[cell], of_cell);
    sim_part_vertices(&reference->parts[sim_cell(shape)->dimension][part], of_cell, of_part);
    /* They agree if the element's first edge is one of the part's, in the same direction. */
    for (int e = 0; e < sim_cell(shape)->part_count[1]; e++) {
        const uint8_t *ends = sim_cell(shape)->parts[1][e].vertices;
        if (of_part[ends[0]] == own[0] && of_part[ends[1]] == own[1])
            return true;
    }
    return false;
}

static Member choose_member(const Placement *placement, const Mesh *mesh, Index element) {
    const Sides *sides = &placement->sides[placement->entities[element]];
    const int dimension = sim_cell(placement->draft->cells[element].shape)->dimension;
    int side = 0;
    if (sides->count == 2 && dimension > 0 && dimension == mesh->cell_dimension - 1)
        side = runs_with_part(placement, element, sides->cells[0], sides->parts[0]) ==
               sim_cell_is_mirrored(mesh, sides->cells[0]);
    Member member = {.cell = sides->cells[side], .part = sides->parts[side]};
    member.reversed = dimension == 1 && mesh->cell_shapes[member.cell] != SIM_LINE &&
                      !runs_with_part(placement, element, member.cell, member.part);
    return member;
}

/* `seen` holds, for each entity, the last group that listed it. */
static SimStatus place_members(Pool *pool, const Placement *placement, const DraftGroup *group,
                               const DraftGroup **seen, Region *region) {
    SIM_SCRATCH(scratch, pool->context);
    Member *listed;
    Keyed *order;
    SIM_NEW(&scratch, listed, group->count);
    SIM_NEW(&scratch, order, 2 * (size_t)group->count);
    Index count = 0;
    for (Index i = 0; i < group->count; i++) {
        const Index entity = placement->entities[group->cells[i]];
        if (seen[entity] == group || placement->sides[entity].count == 0)
            continue;
        seen[entity] = group;
        listed[count] = choose_member(placement, region->mesh, group->cells[i]);
        order[count] = (Keyed){(uint32_t)listed[count].cell, count};
        count++;
    }
    sim_sort_by_key(order, order + count, count);
    SIM_NEW(pool, region->members, count);
    for (Index m = 0; m < count; m++)
        region->members[m] = listed[order[m].item];
    region->count = count;
    return SIM_OK;
}

/* `seen` is as above, for each node. */
static SimStatus place_positions(Pool *pool, const MeshDraft *draft, const DraftGroup *listed,
                                 const DraftGroup **seen, Group *group) {
    SIM_NEW(pool, group->positions, listed->count);
    for (Index i = 0; i < listed->count; i++) {
        const Index node = draft->cell_nodes[draft->cells[listed->cells[i]].start];
        if (seen[node] != listed)
            memcpy(group->positions[group->position_count++], draft->coordinates[node],
                   sizeof *draft->coordinates);
        seen[node] = listed;
    }
    return SIM_OK;
}

static SimStatus copy_name(Pool *pool, const char *name, const char **result) {
    const size_t size = strlen(name) + 1;
    char *copy;
    SIM_NEW(pool, copy, size);
    *result = memcpy(copy, name, size);
    return SIM_OK;
}

SimStatus sim_place_groups(Pool *pool, const Placement *placement, Mesh *mesh) {
    const MeshDraft *draft = placement->draft;
    SIM_SCRATCH(scratch, pool->context);
    const DraftGroup **seen_entities;
    const DraftGroup **seen_nodes;
    SIM_NEW(&scratch, seen_entities, placement->entity_count);
    SIM_NEW(&scratch, seen_nodes, draft->node_count);
    SIM_NEW(pool, mesh->groups, draft->group_count);
    mesh->group_count = draft->group_count;
    for (int g = 0; g < draft->group_count; g++) {
        const DraftGroup *listed = &draft->groups[g];
        Group *group = &mesh->groups[g];
        *group = (Group){.number = listed->number,
                         .region = {.mesh = mesh, .dimension = listed->dimension}};
        SIM_TRY(copy_name(pool, listed->name, &group->name));
        if (listed->dimension == 0)
            SIM_TRY(place_positions(pool, draft, listed, seen_nodes, group));
        if (listed->dimension > 0 || mesh->cell_dimension == 1)
            SIM_TRY(place_members(pool, placement, listed, seen_entities, &group->region));
    }
    return SIM_OK;
}
