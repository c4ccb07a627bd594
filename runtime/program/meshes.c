/* Makes a program's meshes, and again when their arguments change. */
#include "geometry/load.h"
#include "mesh/grid.h"
#include "program/run.h"

#include <string.h>

const Group *sim_find_group(const Mesh *mesh, const SimRegion *region) {
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        if (group->region.dimension == region->dimension &&
            (region->name ? strcmp(group->name, region->name) == 0
                          : group->number == region->number))
            return group;
    }
    return NULL;
}

/* The kernels exist only for the shapes that the compiler saw. */
static SimStatus check_shapes(Context *context, const SimMesh *expected, const Mesh *mesh,
                              const char *path) {
    static const char *const HINT = "\nhint: compile the program again with this mesh";
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if ((mesh->shapes & ~expected->shapes) >> shape & 1)
            return SIM_FAIL(context, SIM_BAD_INPUT,
                            "'%s' has %s, but the program was compiled for other shapes%s", path,
                            sim_cell(shape)->plural, HINT);
    if (mesh->dimension == expected->dimension &&
        mesh->cell_dimension == expected->cell_dimension && mesh->degree == expected->degree)
        return SIM_OK;
    return SIM_FAIL(context, SIM_BAD_INPUT,
                    "'%s' has %dD cells of order %d in %dD space, but the program was compiled for "
                    "other shapes: %dD cells of order %d in %dD space%s",
                    path, mesh->cell_dimension, mesh->degree, mesh->dimension,
                    expected->cell_dimension, expected->degree, expected->dimension, HINT);
}

/* A region of the program that is a group which the mesh lacks; or null. */
static const SimRegion *missing_group(const SimProgram *program, int number, const Mesh *mesh) {
    for (int i = 0; i < program->region_count; i++) {
        const SimRegion *region = program->regions[i];
        if (region->mesh == number && region->kind == SIM_REGION_GROUP &&
            !sim_find_group(mesh, region))
            return region;
    }
    return NULL;
}

SimStatus sim_check_mesh(SimRun *run, int number, const Mesh *mesh, const char *path) {
    SIM_TRY(check_shapes(&run->context, run->scene.program->meshes[number], mesh, path));
    const SimRegion *missing = missing_group(run->scene.program, number, mesh);
    if (!missing)
        return SIM_OK;
    return SIM_FAIL_AT(&run->scene, &missing->place, SIM_BAD_INPUT,
                       "'%s' has no group of dimension %d for '%s'", path, missing->dimension,
                       missing->label);
}

static SimStatus draft_file(SimRun *run, Pool *pool, const SimMesh *spec, MeshDraft *draft) {
    const char *name = sim_text_in(run, spec->slot + SIM_LOAD_NAME), *path = NULL;
    SIM_TRY(sim_find_input(run, pool, name, &path));
    const double scale = run->scene.slots[spec->slot + SIM_LOAD_SCALE];
    if (!(scale > 0))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "a mesh's scale must be positive, not %g",
                        scale);
    SIM_TRY(sim_note_input(run, name, path, NULL));
    return sim_draft_load(pool, path, scale, spec->given_dimension, draft);
}

static SimStatus draft_grid(SimRun *run, Pool *pool, const SimMesh *spec, MeshDraft *draft) {
    const double *arguments = &run->scene.slots[spec->slot];
    const size_t size = (size_t)spec->dimension * sizeof *arguments;
    Grid grid = {.shape = spec->cell};
    memcpy(grid.lower, &arguments[SIM_GRID_LOWER], size);
    memcpy(grid.upper, &arguments[SIM_GRID_UPPER], size);
    memcpy(grid.divisions, &arguments[SIM_GRID_DIVISIONS], size);
    memcpy(grid.grading, &arguments[SIM_GRID_GRADING], size);
    return sim_grid_draft(pool, &grid, draft);
}

static SimStatus draft_mesh(SimRun *run, Pool *pool, int number, MeshDraft *draft) {
    const SimMesh *spec = run->scene.program->meshes[number];
    if (spec->kind == SIM_MESH_GEOMETRY)
        return sim_draft_geometry(run, pool, number, draft);
    return (spec->kind == SIM_MESH_FILE ? draft_file : draft_grid)(run, pool, spec, draft);
}

/* A part has no group if later ones have taken all its cells. */
static SimStatus check_parts(SimRun *run, int number, const Mesh *mesh) {
    const SimRegion *missing = missing_group(run->scene.program, number, mesh);
    if (!missing)
        return SIM_OK;
    return SIM_FAIL_AT(
        &run->scene, &missing->place, SIM_BAD_INPUT,
        "'%s' is empty, because later parts cover all of it\n"
        "hint: a later part is cut out of earlier ones, so write the outer one first",
        missing->label);
}

static SimStatus check_made(SimRun *run, int number, const Mesh *mesh, const MeshDraft *draft) {
    const SimMesh *spec = run->scene.program->meshes[number];
    if (spec->kind != SIM_MESH_GEOMETRY)
        return spec->kind == SIM_MESH_FILE ? sim_check_mesh(run, number, mesh, draft->name)
                                           : SIM_OK;
    const SimFigure *script = &spec->geometry->figures[0];
    if (script->kind != SIM_FIGURE_SCRIPT)
        return check_parts(run, number, mesh);
    return sim_check_mesh(run, number, mesh, sim_text_in(run, script->slot + SIM_LOAD_NAME));
}

static SimStatus make_mesh(SimRun *run, int number) {
    SIM_PHASE(&run->profile, PHASE_MESH);
    SIM_SCRATCH(scratch, &run->context);
    MeshState *state = &run->meshes[number];
    sim_shared_release(&state->memory);
    state->made = 0;
    SIM_TRY(sim_shared_create(run, NULL, &state->memory));
    Pool *pool = &state->memory->pool;
    MeshEdition *edition;
    MeshDraft draft;
    SIM_NEW(pool, edition, 1);
    state->edition = edition;
    SIM_TRY(draft_mesh(run, run->options.saves ? pool : &scratch, number, &draft));
    if (run->options.saves)
        edition->draft = draft;
    SIM_TRY(sim_mesh_from_draft(pool, &draft, &edition->mesh));
    return check_made(run, number, edition->mesh, &draft);
}

static SimStatus check_radius(Context *context, const SimMesh *spec, const Mesh *mesh) {
    const double rounding = 1e-9 * (mesh->upper[0] - mesh->lower[0]);
    if (!spec->axisymmetric || mesh->lower[0] >= -rounding)
        return SIM_OK;
    return SIM_FAIL(context, SIM_BAD_INPUT,
                    "x is the radius of an axisymmetric mesh, but this one reaches x = %g\n"
                    "hint: mesh only the half on the right of the y axis",
                    mesh->lower[0]);
}

SimStatus sim_refresh_mesh(SimRun *run, int mesh) {
    const SimMesh *spec = run->scene.program->meshes[mesh];
    MeshState *state = &run->meshes[mesh];
    if (sim_is_pinned(run, state->checked))
        return SIM_OK;
    if (!state->arguments)
        SIM_NEW(&run->pool, state->arguments, spec->argument_count);
    SIM_TRY(spec->prepare(run, run->scene.slots));
    const bool changed =
        sim_take_arguments(state->arguments, &run->scene.slots[spec->slot], spec->argument_count);
    if ((changed && !state->restored) || !state->made) {
        SIM_TRY(sim_place_failure(&run->scene, &spec->place, make_mesh(run, mesh)));
        SIM_TRY(sim_place_failure(&run->scene, &spec->place,
                                  check_radius(&run->context, spec, state->edition->mesh)));
        state->made = ++run->clock;
    }
    state->restored = false;
    state->checked = run->clock;
    return SIM_OK;
}
