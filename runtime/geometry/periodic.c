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
    const Entities facets = sim_worker_entities(worker, builder->mesh->cell_dimension - 1);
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

/* Copying always goes this way, so that two ties cannot make each side the copy of the other. */
static const Vector FORWARD = {1, 0.70710678, 0.57735027};

static Vector shift_between(Worker *worker, Entities from, Entities to) {
    return vector_between(
        common_centre(sim_entity_signatures(worker, from), sim_entity_count(from)),
        common_centre(sim_entity_signatures(worker, to), sim_entity_count(to)));
}

static void pair_up(Worker *worker, Entities originals, Entities copies, Vector shift) {
    const Signature *sources = sim_entity_signatures(worker, originals);
    double map[16] = {1, 0, 0, shift.x, 0, 1, 0, shift.y, 0, 0, 1, shift.z, 0, 0, 0, 1};
    for (int i = 0; originals.numbers && i < sim_entity_count(copies); i++) {
        Entity copy = sim_entity_at(copies, i);
        Signature wanted = sim_entity_signature(worker, copy);
        wanted.centre = vector_between(shift, wanted.centre);
        const int found = sim_signature_find(sources, sim_entity_count(originals), wanted);
        if (found < 0)
            continue;
        Entity original = sim_entity_at(originals, found);
        GMSH(worker, ModelMeshSetPeriodic, copy.dimension, &copy.tag, 1, &original.tag, 1, map,
             SIM_COUNT_OF(map));
    }
}

/* The sides of layered parts: those that they were swept from, and those that the sweep made. */
static void sort_swept_sides(Builder *builder, Entities *bases, Entities *made) {
    Worker *worker = builder->worker;
    for (int p = 0; p < builder->geometry->part_count; p++) {
        const Base *base = &builder->bases[p];
        for (int i = 0; base->count > 0 && i < sim_entity_count(builder->parts[p]); i++) {
            const Entity piece = sim_entity_at(builder->parts[p], i);
            const Entities sides =
                piece.dimension > 1 ? sim_entity_sides(worker, piece) : (Entities){0};
            for (int j = 0; j < sim_entity_count(sides); j++) {
                const Entity side = sim_entity_at(sides, j);
                const Signature signature = sim_entity_signature(worker, side);
                const bool is_base = sim_signature_find(base->pieces, base->count, signature) >= 0;
                sim_entity_add(worker, is_base ? bases : made, side);
            }
        }
    }
}

static Entities sides_of_all(Worker *worker, Entities entities) {
    Entities sides = {0};
    for (int i = 0; i < sim_entity_count(entities); i++)
        sim_entity_add_all(worker, &sides, sim_entity_sides(worker, sim_entity_at(entities, i)));
    return sides;
}

/* What a sweep makes cannot be a copy as well, so there the edges of the base are paired. */
static void pair_sides(Builder *builder, Entities originals, Entities copies, Vector shift) {
    Worker *worker = builder->worker;
    Entities bases = {0}, made = {0};
    sort_swept_sides(builder, &bases, &made);
    pair_up(worker, originals, sim_entities_choose(worker, copies, made, false), shift);
    const Entities rims = sides_of_all(worker, sim_entities_choose(worker, bases, made, false));
    const Entities edges = sides_of_all(worker, sim_entities_choose(worker, copies, made, true));
    if (sim_entity_at(copies, 0).dimension == 2)
        pair_up(worker, sides_of_all(worker, originals),
                sim_entities_choose(worker, edges, rims, true), shift);
}

void sim_pair_facets(Builder *builder, const Period *period) {
    if (builder->geometry->figures[0].kind == SIM_FIGURE_SCRIPT) /* which must ask for it itself */
        return;
    sim_worker_begin(builder->worker, NULL, "mesh the tied sides alike");
    if (builder->mesh->cell == SIM_HEXAHEDRON && !sim_has_structure(builder->geometry))
        SIM_GIVE_UP(builder->worker, "hexahedra on tied sides must be mapped or have layers");
    Entities sides[2];
    for (int i = 0; i < 2; i++) {
        sides[i] = period->parts[i] ? part_named(builder, period->parts[i])
                                    : box_side(builder, period->axis, i == 1);
        if (sides[i].size == 0 || sim_entity_at(sides[i], 0).dimension == 0)
            return;
    }
    const Vector shift = shift_between(builder->worker, sides[0], sides[1]);
    const bool backward = vector_dot(shift, FORWARD) < 0;
    if (vector_length(shift) >= SIM_NO_LENGTH)
        pair_sides(builder, sides[backward], sides[!backward],
                   vector_times(backward ? -1 : 1, shift));
}
