/* Finds the members, and the nodes, at positions that a program names. */
#include "program/evaluation.h"

#include <math.h>
#include <string.h>

/* How far outside a cell a position may lie, in diameters. A mesh from a file may stand for a
 * curved body, whose true boundary passes outside it. */
static double allowance(const SimRun *run, int region) {
    const SimMesh *mesh = run->scene.program->meshes[run->scene.program->regions[region]->mesh];
    return mesh->kind == SIM_MESH_GRID ? 1e-3 : mesh->degree > 1 ? 0.02 : 0.1;
}

static SimStatus try_locating(SimRun *run, int region, const double position[3], Location *found,
                              int *count) {
    const SceneRegion *own = &run->scene.regions[region];
    SIM_TRY(sim_scene_prepare_locator(&run->scene, region));
    *count = sim_locate(own->locator, position, found, SIM_MAX_LOCATIONS);
    if (*count > 0)
        return SIM_OK;
    if (sim_locate_nearest(own->locator, position, found) &&
        found->distance <=
            allowance(run, region) * sim_member_diameter(own->members, found->member)) {
        memcpy(found->reference, found->continued, sizeof found->reference);
        *count = 1;
    }
    return SIM_OK;
}

static SimStatus locate(SimRun *run, int region, const double position[3], const SimPlace *place,
                        Location *found, int *count) {
    SIM_TRY(try_locating(run, region, position, found, count));
    if (*count > 0)
        return SIM_OK;
    const Mesh *mesh = run->scene.regions[region].members->mesh;
    const SimRegion *spec = run->scene.program->regions[region];
    return SIM_FAIL_AT(&run->scene, place, SIM_BAD_INPUT,
                       "the point %s is outside the %s '%s'\nhint: the mesh reaches from %s to %s",
                       sim_position_text(mesh->dimension, position).text,
                       spec->kind == SIM_REGION_CELLS ? "mesh" : "region", spec->label,
                       sim_position_text(mesh->dimension, mesh->lower).text,
                       sim_position_text(mesh->dimension, mesh->upper).text);
}

int sim_material_of(const SimRun *run, const SimFormula *formula, Index member) {
    const Region *region = run->scene.regions[formula->region].members;
    int material = formula->materials.count;
    while (material > 0 && !sim_scene_contains(&run->scene, formula->materials.items[material - 1],
                                               region, member, region->members[member].cell))
        material--;
    return material;
}

SimStatus sim_try_locating_for(SimRun *run, const SimFormula *formula, const double position[3],
                               Location found[SIM_MAX_LOCATIONS], int *count) {
    int candidates = 0, material = -1;
    SIM_TRY(try_locating(run, formula->region, position, found, &candidates));
    SIM_TRY(sim_formula_prepare_hosts(&run->scene, formula));
    int covered = 0;
    for (int i = 0; i < candidates; i++)
        if (sim_formula_covers(&run->scene, formula, found[i].member))
            found[covered++] = found[i];
    SIM_TRY(sim_drop_gaps(&run->scene, formula, found, &covered));
    *count = 0;
    for (int i = 0; i < covered && (formula->jumps || *count == 0); i++) {
        const int own = sim_material_of(run, formula, found[i].member);
        *count = own > material ? 0 : *count;
        material = SIM_MAX(material, own);
        if (own == material)
            found[(*count)++] = found[i];
    }
    return SIM_OK;
}

SimStatus sim_locate_for(SimRun *run, const SimFormula *formula, const double position[3],
                         Location found[SIM_MAX_LOCATIONS], int *count) {
    SIM_TRY(sim_try_locating_for(run, formula, position, found, count));
    if (*count > 0)
        return SIM_OK;
    SIM_TRY(locate(run, formula->region, position, &formula->place, found, &(int){0}));
    const int dimension = run->scene.regions[formula->region].members->mesh->dimension;
    return SIM_FAIL_AT(
        &run->scene, &formula->place, SIM_BAD_INPUT,
        "the point %s is outside the cells on which all of these fields live\nhint: where the "
        "parts of two fields meet, take each by itself: at(a, p) - at(b, p)",
        sim_position_text(dimension, position).text);
}

static double squared_distance(const double a[3], const double b[3]) {
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
           (a[2] - b[2]) * (a[2] - b[2]);
}

SimStatus sim_nearest_nodes(SimRun *run, Pool *pool, int field, int points, Index **nodes,
                            double (**positions)[3]) {
    const SceneRegion *wanted = &run->scene.regions[points];
    const Space *space = run->scene.fields[field].space;
    FieldState *state = &run->fields[field];
    if (!state->positions)
        SIM_TRY(sim_space_positions(&state->memory->pool, space, &state->positions));
    SIM_NEW(pool, *nodes, wanted->point_count);
    SIM_NEW(pool, *positions, wanted->point_count);
    for (Index i = 0; i < wanted->point_count; i++) {
        Location found[SIM_MAX_LOCATIONS];
        int count = 0;
        SIM_TRY(locate(run, run->scene.program->fields[field]->region, wanted->points[i],
                       &run->scene.program->regions[points]->place, found, &count));
        double least = INFINITY;
        for (Index node = 0; node < space->node_count; node++) {
            const double distance = squared_distance(state->positions[node], wanted->points[i]);
            (*nodes)[i] = distance < least ? node : (*nodes)[i];
            least = fmin(least, distance);
        }
        memcpy((*positions)[i], state->positions[(*nodes)[i]], sizeof(double[3]));
    }
    return SIM_OK;
}

SimStatus sim_mark_nodes(SimRun *run, Pool *pool, int field, int number, bool **marked) {
    SIM_NEW(pool, *marked, run->scene.fields[field].space->node_count);
    const SceneRegion *region = &run->scene.regions[number];
    if (!region->members) {
        Index *nodes;
        double(*positions)[3];
        SIM_TRY(sim_nearest_nodes(run, pool, field, number, &nodes, &positions));
        for (Index i = 0; i < region->point_count; i++)
            (*marked)[nodes[i]] = true;
        return SIM_OK;
    }
    SIM_TRY(sim_scene_prepare_hosts(&run->scene, run->scene.program->fields[field]->region));
    for (Index member = 0; member < region->members->count; member++) {
        Index nodes[SIM_MAX_ELEMENT_NODES];
        for (int i = sim_field_nodes_on(&run->scene, field, region->members, member, nodes) - 1;
             i >= 0; i--)
            (*marked)[nodes[i]] = true;
    }
    return SIM_OK;
}
