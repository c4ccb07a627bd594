#include "mesh/groups.h"

#include "mesh/entities.h"
#include "mesh/map.h"
#include "mesh/order.h"

#include <string.h>

/* Whether an element is oriented as the part of a cell that has the same vertices. */
static bool runs_with_part(const Placement *placement, Index element, Index cell, int part) {
    const SimShape shape = placement->survey->draft->cells[element].shape;
    const ReferenceCell *reference =
        sim_cell(placement->survey->draft->cells[placement->sources[cell]].shape);
    Index own[SIM_MAX_VERTICES] = {0};
    Index of_cell[SIM_MAX_VERTICES];
    Index of_part[SIM_MAX_VERTICES] = {0};
    sim_draft_vertices(placement->survey, element, own);
    sim_draft_vertices(placement->survey, placement->sources[cell], of_cell);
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
    const int dimension = sim_cell(placement->survey->draft->cells[element].shape)->dimension;
    int side = 0;
    if (sides->count == 2 && dimension > 0 && dimension == mesh->cell_dimension - 1)
        side = runs_with_part(placement, element, sides->cells[0], sides->parts[0]) ==
               sim_cell_is_mirrored(mesh, sides->cells[0]);
    Member member = {.cell = sides->cells[side], .part = sides->parts[side]};
    member.reversed = dimension == 1 && mesh->cell_shapes[member.cell] != SIM_LINE &&
                      !runs_with_part(placement, element, member.cell, member.part);
    return member;
}

static SimStatus place_cells(Pool *pool, const Placement *placement, const DraftGroup *group,
                             Region *region) {
    enum { WORD = 64 };
    SIM_SCRATCH(scratch, pool->context);
    const Index word_count = placement->highest_count / WORD + 1;
    uint64_t *listed; /* a bit for each cell */
    SIM_NEW(&scratch, listed, word_count);
    for (Index i = 0; i < group->count; i++) {
        const uint32_t cell = (uint32_t)placement->entities[group->cells[i]];
        listed[cell / WORD] |= (uint64_t)1 << cell % WORD;
    }
    SIM_NEW(pool, region->members, group->count);
    for (Index word = 0; word < word_count; word++)
        for (uint64_t bits = listed[word]; bits != 0; bits &= bits - 1)
            region->members[region->count++].cell = word * WORD + __builtin_ctzll(bits);
    return SIM_OK;
}

/* `seen` holds, for each entity, the last group that listed it. */
static SimStatus place_parts(Pool *pool, const Placement *placement, const DraftGroup *group,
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
    const MeshDraft *draft = placement->survey->draft;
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
        if (listed->dimension == mesh->cell_dimension)
            SIM_TRY(place_cells(pool, placement, listed, &group->region));
        else if (listed->dimension > 0 || mesh->cell_dimension == 1)
            SIM_TRY(place_parts(pool, placement, listed, seen_entities, &group->region));
    }
    return SIM_OK;
}
