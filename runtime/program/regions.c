/* Makes a program's regions, and again when what they are made from changes. */
#include "mesh/region.h"
#include "program/evaluation.h"

#include <string.h>

static bool has_point(const SceneRegion *region, const double point[3]) {
    for (Index i = 0; i < region->point_count; i++)
        if (region->points[i][0] == point[0] && region->points[i][1] == point[1] &&
            region->points[i][2] == point[2])
            return true;
    return false;
}

/* Adds the points of `from` that are not in `unless`. */
static void add_points(SceneRegion *to, const SceneRegion *from, const SceneRegion *unless) {
    for (Index i = 0; i < from->point_count; i++)
        if (!has_point(unless, from->points[i]))
            memcpy(to->points[to->point_count++], from->points[i], sizeof from->points[i]);
}

static SimStatus make_points(SimRun *run, const SimRegion *spec, SceneRegion *made) {
    if (spec->kind == SIM_REGION_GROUP) {
        const Group *group = sim_find_group(run->meshes[spec->mesh].edition->mesh, spec);
        made->point_count = group->position_count;
        made->points = group->positions;
    } else if (spec->kind == SIM_REGION_POINT) {
        SIM_NEW(made->pool, made->points, 1);
        memcpy(made->points[made->point_count++], &run->scene.slots[spec->slot],
               sizeof made->points[0]);
    } else {
        const SceneRegion *a = &run->scene.regions[spec->left],
                          *b = &run->scene.regions[spec->right];
        SIM_NEW(made->pool, made->points, a->point_count + b->point_count);
        add_points(made, a, spec->kind == SIM_REGION_UNION ? &(SceneRegion){0} : b);
        if (spec->kind == SIM_REGION_UNION)
            add_points(made, b, a);
    }
    return SIM_OK;
}

static SimStatus filter(SimRun *run, const SimRegion *spec, Pool *pool, Region *result) {
    SIM_SCRATCH(scratch, &run->context);
    const Sweep *sweep;
    Samples samples;
    SIM_TRY(sim_term_sweep(run, &scratch, (SimTerm){spec->formula, -1}, &sweep));
    SIM_TRY(sim_sample_finite(run, &scratch, sweep, KEEP_ALL, &samples));
    bool *keep;
    SIM_NEW(&scratch, keep, sweep->entry_count);
    for (Index member = 0; member < sweep->entry_count; member++)
        keep[member] = samples.values[member] != 0;
    return sim_region_filter(pool, sweep->region, keep, result);
}

static SimStatus make_members(SimRun *run, const SimRegion *spec, SceneRegion *made) {
    const Mesh *mesh = run->meshes[spec->mesh].edition->mesh;
    const Region *a = spec->left >= 0 ? run->scene.regions[spec->left].members : NULL;
    const Region *b = spec->right >= 0 ? run->scene.regions[spec->right].members : NULL;
    Pool *pool = made->pool;
    Region *result;
    SIM_NEW(pool, result, 1);
    made->members = result;
    switch (spec->kind) {
    case SIM_REGION_CELLS:
        made->members = &mesh->cells;
        return SIM_OK;
    case SIM_REGION_GROUP:
        *result = sim_find_group(mesh, spec)->region;
        return SIM_OK;
    case SIM_REGION_BOX_SIDE:
        return sim_region_box_side(pool, mesh, spec->number / 2, spec->number % 2, result);
    case SIM_REGION_BOUNDARY:
        return sim_region_boundary(pool, a, result);
    case SIM_REGION_INTERIOR:
        return sim_region_interior(pool, a, result);
    case SIM_REGION_INTERFACE:
        return sim_region_interface(pool, a, b, result);
    case SIM_REGION_UNION:
        return sim_region_union(pool, a, b, result);
    case SIM_REGION_DIFFERENCE:
        return sim_region_difference(pool, a, b, result);
    default:
        return filter(run, spec, pool, result);
    }
}

bool sim_same_members(const Region *a, const Region *b) {
    bool same = a && b && a->mesh == b->mesh && a->count == b->count;
    for (Index i = 0; same && i < a->count; i++)
        same = a->members[i].cell == b->members[i].cell &&
               a->members[i].part == b->members[i].part &&
               a->members[i].reversed == b->members[i].reversed;
    return same;
}

/* A region that comes out as it was is kept, and so is all that was built on it. */
static SimStatus make_region(SimRun *run, int number) {
    SIM_PHASE(&run->profile, PHASE_MESH);
    const SimRegion *spec = run->scene.program->regions[number];
    RegionState *state = &run->regions[number];
    Shared *memory __attribute__((cleanup(sim_shared_release))) = NULL;
    SIM_TRY(sim_shared_create(run, run->meshes[spec->mesh].memory, &memory));
    SceneRegion made = {.pool = &memory->pool};
    SIM_TRY((spec->is_points ? make_points : make_members)(run, spec, &made));
    state->evaluated = ++run->clock;
    if (sim_same_members(made.members, run->scene.regions[number].members))
        return SIM_OK;
    Shared *old = state->memory;
    state->memory = memory;
    memory = old;
    run->scene.regions[number] = made;
    state->edition = run->meshes[spec->mesh].edition;
    state->made = run->clock;
    return SIM_OK;
}

/* Raises `latest` to now if a value that the region depends on has changed. */
static SimStatus check_values(SimRun *run, const SimRegion *spec, RegionState *state,
                              Stamp *latest) {
    const SimFormula *formula =
        spec->formula >= 0 ? run->scene.program->formulas[spec->formula] : NULL;
    const int count = formula ? formula->slots.count : 3;
    if (!state->arguments)
        SIM_NEW(&run->pool, state->arguments, count);
    SIM_TRY(formula ? sim_refresh_formula(run, spec->formula, latest)
                    : spec->prepare(run, run->scene.slots));
    for (int i = 0; i < count; i++)
        if (sim_take_arguments(
                &state->arguments[i],
                &run->scene.slots[formula ? formula->slots.items[i] : spec->slot + i], 1))
            *latest = ++run->clock;
    for (int i = 0; formula && i < formula->fields.count; i++)
        *latest = SIM_MAX(*latest, run->fields[formula->fields.items[i]].changed);
    return SIM_OK;
}

SimStatus sim_refresh_region(SimRun *run, int region) {
    const SimRegion *spec = run->scene.program->regions[region];
    RegionState *state = &run->regions[region];
    if (sim_is_pinned(run, state->checked))
        return SIM_OK;
    SIM_TRY(sim_refresh_mesh(run, spec->mesh));
    Stamp latest = run->meshes[spec->mesh].made;
    const int operands[] = {spec->left, spec->right};
    for (int i = 0; i < 2 && operands[i] >= 0; i++) {
        SIM_TRY(sim_refresh_region(run, operands[i]));
        latest = SIM_MAX(latest, run->regions[operands[i]].made);
    }
    if (spec->kind == SIM_REGION_WHERE || spec->kind == SIM_REGION_POINT)
        SIM_TRY(check_values(run, spec, state, &latest));
    if (latest > state->evaluated)
        SIM_TRY(sim_place_failure(&run->scene, &spec->place, make_region(run, region)));
    state->checked = run->clock;
    return SIM_OK;
}

SimStatus sim_require_members(SimRun *run, int region, const SimPlace *place) {
    const SceneRegion *own = &run->scene.regions[region];
    if (own->members ? own->members->count > 0 : own->point_count > 0)
        return SIM_OK;
    const SimRegion *spec = run->scene.program->regions[region];
    return SIM_FAIL_AT(&run->scene, place, SIM_BAD_INPUT, "the region '%s' is empty%s", spec->label,
                       spec->kind == SIM_REGION_WHERE
                           ? "\nhint: 'where' tests the centre of each cell or facet; allow for "
                             "rounding, as in abs(x - 1) < 1e-9"
                           : "");
}
