/* Copies the mesh of Gmsh's model into a draft. */
#include "geometry/builder.h"
#include "mesh/gmsh_types.h"
#include "mesh/id_map.h"

typedef struct Extraction {
    Worker *worker;
    MeshDraft *draft;
    GmshType types[SIM_GMSH_TYPE_LIMIT];
    IdMap nodes;
    size_t slot_count;
    Entities entities; /* whose elements have been copied */
    Index *starts;     /* of each one's elements, and then their end */
} Extraction;

static Entities physical_groups(Worker *worker, int dimension) {
    Entities groups;
    GMSH(worker, ModelGetPhysicalGroups, TAKE(groups), dimension);
    return groups;
}

static Entities members_of(Worker *worker, Entity group) {
    int *tags;
    size_t count;
    GMSH(worker, ModelGetEntitiesForPhysicalGroup, group.dimension, group.tag, &tags, &count);
    Entities members = {0};
    for (size_t i = 0; i < count; i++)
        sim_entity_add(worker, &members, (Entity){group.dimension, tags[i]});
    return members;
}

Entities sim_kept_entities(Worker *worker, int dimension) {
    const Entities groups = physical_groups(worker, dimension);
    Entities kept = {0};
    for (int i = 0; i < sim_entity_count(groups); i++)
        sim_entity_add_all(worker, &kept, members_of(worker, sim_entity_at(groups, i)));
    return kept.size > 0 ? kept : sim_worker_entities(worker, dimension);
}

static void copy_nodes(Extraction *extraction, double zoom) {
    Worker *worker = extraction->worker;
    MeshDraft *draft = extraction->draft;
    size_t *tags, count, coordinate_count, parameter_count;
    double *coordinates, *parameters;
    GMSH(worker, ModelMeshGetNodes, &tags, &count, &coordinates, &coordinate_count, &parameters,
         &parameter_count, -1, -1, false, false);
    SIM_WORKER_RESIZE(worker, draft->coordinates, count);
    for (size_t n = 0; n < count; n++) {
        if (sim_id_find(&extraction->nodes, (int64_t)tags[n]) >= 0)
            continue;
        sim_worker_require(worker, sim_id_add(&worker->pool, &extraction->nodes, (int64_t)tags[n]));
        for (size_t k = 0; k < 3; k++)
            draft->coordinates[draft->node_count][k] = coordinates[3 * n + k] / zoom;
        draft->node_count++;
    }
    draft->node_ids = extraction->nodes.ids;
}

static void copy_elements(Extraction *extraction, int number, const size_t *tags, size_t count,
                          const size_t *nodes) {
    Worker *worker = extraction->worker;
    MeshDraft *draft = extraction->draft;
    if (number >= SIM_GMSH_TYPE_LIMIT || extraction->types[number].node_count == 0)
        SIM_GIVE_UP(worker, "%s", sim_gmsh_refusal(number));
    const GmshType *type = &extraction->types[number];
    SIM_WORKER_RESIZE(worker, draft->cells, (size_t)draft->cell_count + count);
    SIM_WORKER_RESIZE(worker, draft->cell_nodes,
                      extraction->slot_count + count * (size_t)type->slot_count);
    for (size_t e = 0; e < count; e++) {
        Index *slots = draft->cell_nodes + extraction->slot_count;
        draft->cells[draft->cell_count++] = (DraftCell){.id = (int64_t)tags[e],
                                                        .start = extraction->slot_count,
                                                        .shape = (uint8_t)type->shape,
                                                        .degree = (uint8_t)type->degree};
        extraction->slot_count += (size_t)type->slot_count;
        for (int slot = 0; slot < type->slot_count; slot++)
            slots[slot] = -1;
        for (int k = 0; k < type->node_count; k++)
            slots[type->slots[0][k]] = sim_id_find(&extraction->nodes, (int64_t)*nodes++);
    }
}

/* Copies an entity's elements, unless that has been done. Returns its number in the extraction. */
static int copy_entity(Extraction *extraction, Entity entity) {
    Worker *worker = extraction->worker;
    const int known = sim_entity_find(extraction->entities, entity);
    if (known >= 0)
        return known;
    int *types;
    size_t type_count, **tags, *counts, **nodes, *node_counts, lists;
    GMSH(worker, ModelMeshGetElements, &types, &type_count, &tags, &counts, &lists, &nodes,
         &node_counts, &lists, entity.dimension, entity.tag);
    for (size_t t = 0; t < type_count; t++)
        copy_elements(extraction, types[t], tags[t], counts[t], nodes[t]);
    sim_entity_add(worker, &extraction->entities, entity);
    const int count = sim_entity_count(extraction->entities);
    SIM_WORKER_RESIZE(worker, extraction->starts, count + 1);
    extraction->starts[count] = extraction->draft->cell_count;
    return count - 1;
}

static DraftGroup copy_group(Extraction *extraction, Entity physical) {
    Worker *worker = extraction->worker;
    char *name;
    GMSH(worker, ModelGetPhysicalName, physical.dimension, physical.tag, &name);
    DraftGroup group = {.name = name, .number = physical.tag, .dimension = physical.dimension};
    const Entities members = members_of(worker, physical);
    for (int i = 0; i < sim_entity_count(members); i++) {
        const int copied = copy_entity(extraction, sim_entity_at(members, i));
        const Index first = extraction->starts[copied], end = extraction->starts[copied + 1];
        SIM_WORKER_RESIZE(worker, group.cells, group.count + end - first);
        for (Index cell = first; cell < end; cell++)
            group.cells[group.count++] = cell;
    }
    return group;
}

void sim_extract_draft(Worker *worker, double zoom, MeshDraft *draft) {
    *draft = (MeshDraft){.name = "the generated mesh"};
    Extraction extraction = {.worker = worker, .draft = draft};
    sim_worker_require(worker, sim_gmsh_types(&worker->context, extraction.types));
    copy_nodes(&extraction, zoom);
    for (int dimension = 3; dimension > 0 && draft->cell_count == 0; dimension--) {
        const Entities kept = sim_kept_entities(worker, dimension);
        for (int i = 0; i < sim_entity_count(kept); i++)
            copy_entity(&extraction, sim_entity_at(kept, i));
    }
    const Entities groups = physical_groups(worker, -1);
    draft->group_count = sim_entity_count(groups);
    SIM_WORKER_RESIZE(worker, draft->groups, draft->group_count);
    for (int g = 0; g < draft->group_count; g++)
        draft->groups[g] = copy_group(&extraction, sim_entity_at(groups, g));
}
