#include "mesh/gmsh_reader.h"

#include <inttypes.h>
#include <stdlib.h>

SimStatus sim_gmsh_group(GmshReader *reader, int dimension, int number, DraftGroup **group) {
    MeshDraft *draft = reader->draft;
    Index index = sim_id_find(&reader->group_ids, sim_gmsh_key(dimension, number));
    if (index < 0) {
        index = draft->group_count;
        SIM_TRY(sim_id_add(reader->pool, &reader->group_ids, sim_gmsh_key(dimension, number)));
        SIM_GROW(reader->pool, draft->groups, index, reader->group_capacity);
        draft->groups[draft->group_count++] =
            (DraftGroup){.name = "", .number = number, .dimension = dimension};
    }
    *group = &draft->groups[index];
    return SIM_OK;
}

SimStatus sim_gmsh_read_node_id(GmshReader *reader) {
    MeshDraft *draft = reader->draft;
    const int64_t id = sim_gmsh_size(&reader->scanner, "a node number");
    SIM_TRY(reader->scanner.status);
    if (sim_id_find(&reader->node_ids, id) >= 0)
        return sim_gmsh_fail(&reader->scanner, "node %" PRId64 " is defined twice", id);
    SIM_TRY(sim_id_add(reader->pool, &reader->node_ids, id));
    SIM_GROW(reader->pool, draft->coordinates, draft->node_count, reader->node_capacity);
    draft->node_ids = reader->node_ids.ids;
    draft->node_count++;
    return SIM_OK;
}

void sim_gmsh_read_coordinates(GmshReader *reader, Index node) {
    for (int axis = 0; axis < 3; axis++)
        reader->draft->coordinates[node][axis] = sim_gmsh_real(&reader->scanner, "a coordinate");
}

SimStatus sim_gmsh_read_type(GmshReader *reader, const GmshType **type) {
    const int number = sim_gmsh_int(&reader->scanner, "an element type");
    if (number < 0 || number >= SIM_GMSH_TYPE_LIMIT || reader->types[number].node_count == 0) {
        sim_gmsh_fail(&reader->scanner, "element type %d: %s", number, sim_gmsh_refusal(number));
        return SIM_BAD_INPUT;
    }
    *type = &reader->types[number];
    return SIM_OK;
}

static SimStatus add_cell(GmshReader *reader, int64_t id, const GmshType *type, const Index *nodes,
                          bool reversed) {
    MeshDraft *draft = reader->draft;
    if (draft->cell_count == SIM_INDEX_MAX)
        return sim_gmsh_fail(&reader->scanner, "a mesh may have at most %d elements",
                             SIM_INDEX_MAX);
    const size_t start = reader->slot_count;
    reader->slot_count += (size_t)type->slot_count;
    SIM_GROW(reader->pool, draft->cells, draft->cell_count, reader->cell_capacity);
    SIM_GROW(reader->pool, draft->cell_nodes, reader->slot_count, reader->slot_capacity);
    draft->cells[draft->cell_count++] = (DraftCell){
        .id = id, .start = start, .shape = (uint8_t)type->shape, .degree = (uint8_t)type->degree};
    for (size_t slot = start; slot < reader->slot_count; slot++)
        draft->cell_nodes[slot] = -1;
    for (int k = 0; k < type->node_count; k++)
        draft->cell_nodes[start + type->slots[reversed][k]] = nodes[k];
    return SIM_OK;
}

static SimStatus join_group(GmshReader *reader, int dimension, int number, Index cell) {
    DraftGroup *group;
    SIM_TRY(sim_gmsh_group(reader, dimension, number, &group));
    /* The room doubles, so a group is full when its count is 0 or a power of two. */
    if ((group->count & (group->count - 1)) == 0)
        SIM_RESIZE(reader->pool, group->cells, SIM_MAX(2 * (size_t)group->count, 1));
    group->cells[group->count++] = cell;
    return SIM_OK;
}

/* An element is listed once for each orientation that its groups ask for. */
static SimStatus add_element(GmshReader *reader, int64_t id, const GmshType *type,
                             const Index *nodes, const GmshEntity *entity) {
    if (entity->tag_count == 0)
        return add_cell(reader, id, type, nodes, false);
    Index cells[2] = {-1, -1};
    for (Index t = 0; t < entity->tag_count; t++) {
        const bool reversed = entity->tags[t] < 0;
        if (cells[reversed] < 0) {
            cells[reversed] = reader->draft->cell_count;
            SIM_TRY(add_cell(reader, id, type, nodes, reversed));
        }
        SIM_TRY(join_group(reader, sim_cell(type->shape)->dimension, abs(entity->tags[t]),
                           cells[reversed]));
    }
    return SIM_OK;
}

SimStatus sim_gmsh_read_element(GmshReader *reader, const char *start, int64_t id,
                                const GmshType *type, const GmshEntity *entity) {
    GmshScanner *scanner = &reader->scanner;
    int64_t node_ids[SIM_MAX_CELL_NODES];
    for (int k = 0; k < type->node_count; k++)
        node_ids[k] = sim_gmsh_size(scanner, "a node number");
    sim_gmsh_end_record(scanner, start, "element");
    SIM_TRY(scanner->status);
    Index nodes[SIM_MAX_CELL_NODES];
    for (int k = 0; k < type->node_count; k++) {
        nodes[k] = sim_id_find(&reader->node_ids, node_ids[k]);
        if (nodes[k] < 0)
            return sim_gmsh_fail(scanner,
                                 "element %" PRId64 " uses node %" PRId64
                                 ", which the file has not defined",
                                 id, node_ids[k]);
    }
    return entity->parts_partitions ? SIM_OK : add_element(reader, id, type, nodes, entity);
}
