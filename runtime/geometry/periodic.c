/* Has facets meshed like those of which they are a translate. What has no such partner is left
 * alone: the `tie` that asked for it will say where the nodes differ. */
#include "geometry/builder.h"

#include <string.h>

static Entities part_named(const Builder *builder, const char *name) {
    for (int i = 0; i < builder->geometry->part_count; i++)
        if (builder->geometry->parts[i].name && strcmp(builder->geometry->parts[i].name, name) == 0)
            return builder->parts[i];
    return (Entities){0};
}

/* Of the facets that lie across an axis, those that are lowest on it, or highest. */
static Entities box_side(const Builder *builder, int axis, bool upper_side) {
    Worker *worker = builder->worker;
    const Entities facets = sim_model_entities(worker, builder->mesh->cell_dimension - 1);
    const double tolerance = 100 * SIM_NO_LENGTH;
    Entities side = {0};
    double furthest = -INFINITY;
    for (int i = 0; i < sim_entity_count(facets); i++) {
        double lower[3], upper[3];
        sim_entity_box(worker, sim_entity_at(facets, i), lower, upper);
        const double reach = upper_side ? upper[axis] : -lower[axis];
        if (upper[axis] - lower[axis] > tolerance || reach < furthest - tolerance)
            continue;
        if (reach > furthest + tolerance)
            side = (Entities){0};
        furthest = SIM_MAX(furthest, reach);
        sim_entity_add(worker, &side, sim_entity_at(facets, i));
    }
    return side;
}

static Vector common_centre(const Signature *signatures, int count) {
    Vector moment = {0};
    double measure = 0;
    for (int i = 0; i < count; i++) {
        moment = vector_sum(moment, vector_times(signatures[i].measure, signatures[i].centre));
        measure += signatures[i].measure;
    }
    return vector_times(1 / measure, moment);
}

static void pair_up(Worker *worker, Entities originals, Entities copies) {
    const int original_count = sim_entity_count(originals), copy_count = sim_entity_count(copies);
    const Signature *sources = sim_entity_signatures(worker, originals);
    const Signature *targets = sim_entity_signatures(worker, copies);
    const Vector shift =
        vector_between(common_centre(sources, original_count), common_centre(targets, copy_count));
    double map[16] = {1, 0, 0, shift.x, 0, 1, 0, shift.y, 0, 0, 1, shift.z, 0, 0, 0, 1};
    for (int i = 0; i < copy_count && vector_length(shift) >= SIM_NO_LENGTH; i++) {
        const Signature wanted = {targets[i].measure, vector_between(shift, targets[i].centre)};
        const int found = sim_signature_find(sources, original_count, wanted);
        if (found < 0)
            continue;
        Entity copy = sim_entity_at(copies, i), original = sim_entity_at(originals, found);
        GMSH(worker, ModelMeshSetPeriodic, copy.dimension, &copy.tag, 1, &original.tag, 1, map,
             SIM_COUNT_OF(map));
    }
}

void sim_pair_facets(Builder *builder, const Period *period) {
    Entities sides[2];
    for (int i = 0; i < 2; i++) {
        sides[i] = period->parts[i] ? part_named(builder, period->parts[i])
                                    : box_side(builder, period->axis, i == 1);
        if (sides[i].size == 0 || sim_entity_at(sides[i], 0).dimension == 0)
            return;
    }
    sim_worker_begin(builder->worker, NULL, "mesh the tied sides alike");
    pair_up(builder->worker, sides[0], sides[1]);
}
