#include "geometry/entity.h"

int sim_entity_find(Entities list, Entity entity) {
    for (int i = 0; i < sim_entity_count(list); i++) {
        const Entity item = sim_entity_at(list, i);
        if (item.dimension == entity.dimension && item.tag == entity.tag)
            return i;
    }
    return -1;
}

static void append(Worker *worker, Entities *list, Entity entity) {
    /* The room doubles, so a list is full when its size is 0 or a power of two. */
    if ((list->size & (list->size - 1)) == 0)
        SIM_WORKER_RESIZE(worker, list->numbers, SIM_MAX(2 * list->size, 2));
    list->numbers[list->size++] = entity.dimension;
    list->numbers[list->size++] = entity.tag;
}

void sim_entity_add(Worker *worker, Entities *list, Entity entity) {
    if (sim_entity_find(*list, entity) < 0)
        append(worker, list, entity);
}

void sim_entity_add_all(Worker *worker, Entities *list, Entities more) {
    for (int i = 0; i < sim_entity_count(more); i++)
        sim_entity_add(worker, list, sim_entity_at(more, i));
}

Entities sim_entity_alone(Worker *worker, int dimension, int tag) {
    Entities list = {0};
    append(worker, &list, (Entity){dimension, tag});
    return list;
}

Entities sim_entities_of_dimension(Worker *worker, Entities list, int dimension) {
    Entities chosen = {0};
    for (int i = 0; i < sim_entity_count(list); i++)
        if (sim_entity_at(list, i).dimension == dimension)
            sim_entity_add(worker, &chosen, sim_entity_at(list, i));
    return chosen;
}

Entities sim_entities_choose(Worker *worker, Entities from, Entities others, bool among_them) {
    Entities chosen = {0};
    for (int i = 0; i < sim_entity_count(from); i++)
        if ((sim_entity_find(others, sim_entity_at(from, i)) >= 0) == among_them)
            sim_entity_add(worker, &chosen, sim_entity_at(from, i));
    return chosen;
}

void sim_fragment(Worker *worker, Entities *lists, int count) {
    Entities all = {0}, result;
    for (int i = 0; i < count; i++)
        sim_entity_add_all(worker, &all, lists[i]);
    if (sim_entity_count(all) < 2)
        return;
    int **pieces;
    size_t *sizes, mapped;
    GMSH(worker, ModelOccFragment, GIVE(all), NULL, 0, TAKE(result), &pieces, &sizes, &mapped, -1,
         true, true);
    for (int i = 0; i < count; i++) {
        const Entities whole = lists[i];
        lists[i] = (Entities){0};
        for (int j = 0; j < sim_entity_count(whole); j++) {
            const int source = sim_entity_find(all, sim_entity_at(whole, j));
            sim_entity_add_all(worker, &lists[i], (Entities){pieces[source], sizes[source]});
        }
    }
}

Signature sim_entity_signature(Worker *worker, Entity entity) {
    Signature signature = {0};
    Vector *centre = &signature.centre;
    GMSH(worker, ModelOccGetMass, entity.dimension, entity.tag, &signature.measure);
    GMSH(worker, ModelOccGetCenterOfMass, entity.dimension, entity.tag, &centre->x, &centre->y,
         &centre->z);
    return signature;
}

Signature *sim_entity_signatures(Worker *worker, Entities list) {
    Signature *signatures = NULL;
    SIM_WORKER_RESIZE(worker, signatures, sim_entity_count(list));
    for (int i = 0; i < sim_entity_count(list); i++)
        signatures[i] = sim_entity_signature(worker, sim_entity_at(list, i));
    return signatures;
}

int sim_signature_find(const Signature *candidates, int count, Signature wanted) {
    const double tolerance = 1e-6; /* OpenCASCADE integrates no better */
    for (int i = 0; i < count; i++)
        if (fabs(candidates[i].measure - wanted.measure) <= tolerance * fabs(wanted.measure) &&
            vector_distance(candidates[i].centre, wanted.centre) <=
                tolerance * (1 + vector_length(wanted.centre)))
            return i;
    return -1;
}

void sim_synchronise(Worker *worker) {
    worker->api.ModelOccSynchronize(&worker->raised);
    sim_worker_check(worker, 0);
}

Entities sim_worker_entities(Worker *worker, int dimension) {
    Entities entities;
    GMSH(worker, ModelGetEntities, TAKE(entities), dimension);
    return entities;
}

int sim_worker_dimension(Worker *worker) {
    int dimension = 3;
    while (dimension > 0 && sim_worker_entities(worker, dimension).size == 0)
        dimension--;
    return dimension;
}

Entities sim_entity_sides(Worker *worker, Entity entity) {
    int *above, *below;
    size_t above_count, below_count;
    GMSH(worker, ModelGetAdjacencies, entity.dimension, entity.tag, &above, &above_count, &below,
         &below_count);
    Entities sides = {0};
    for (size_t i = 0; i < below_count; i++)
        sim_entity_add(worker, &sides, (Entity){entity.dimension - 1, below[i]});
    return sides;
}

Entities sim_entity_inclusions(Worker *worker, Entity entity) {
    Entities inside = {0};
    if (entity.dimension > 1)
        GMSH(worker, ModelMeshGetEmbedded, entity.dimension, entity.tag, TAKE(inside));
    return inside;
}

bool sim_entity_is_slit(Worker *worker, Entity entity) {
    const Entities inside = sim_entity_inclusions(worker, entity);
    return sim_entities_of_dimension(worker, inside, 0).size < inside.size;
}

void sim_entity_box(Worker *worker, Entity entity, double lower[3], double upper[3]) {
    GMSH(worker, ModelGetBoundingBox, entity.dimension, entity.tag, &lower[0], &lower[1], &lower[2],
         &upper[0], &upper[1], &upper[2]);
}
