/* Gathers what a geometry's mesh is made from, and has it made. */
#include "geometry/generate.h"
#include "program/run.h"

static SimStatus find_file(SimRun *run, Pool *pool, const SimFigure *figure, const char **path) {
    const double scale = run->scene.slots[figure->slot + SIM_LOAD_SCALE];
    if (!(scale > 0))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "a file's scale must be positive, not %g",
                        scale);
    const char *name = sim_text_in(run, figure->slot + SIM_LOAD_NAME);
    SIM_TRY(sim_find_input(run, pool, name, path));
    return sim_note_input(run, name, *path, NULL);
}

static SimStatus find_files(SimRun *run, Pool *pool, Blueprint *blueprint) {
    const SimGeometry *geometry = blueprint->mesh->geometry;
    const char **paths;
    SIM_NEW(pool, paths, geometry->figure_count);
    blueprint->paths = paths;
    for (int i = 0; i < geometry->figure_count; i++) {
        const SimFigure *figure = &geometry->figures[i];
        if (figure->kind == SIM_FIGURE_CAD_FILE || figure->kind == SIM_FIGURE_SCRIPT)
            SIM_TRY(sim_place_failure(&run->scene, &figure->place,
                                      find_file(run, pool, figure, &paths[i])));
    }
    return SIM_OK;
}

/* A bit for each axis across which a tie may join sides of the bounding box. */
static unsigned axes_of(const SimRegion *from, const SimRegion *to) {
    const SimRegion *side = from->kind == SIM_REGION_BOX_SIDE ? from : to;
    return side->kind == SIM_REGION_BOX_SIDE ? 1U << side->number / 2 : ~0U;
}

static bool is_part(const SimRegion *region) {
    return region->kind == SIM_REGION_GROUP && region->name;
}

/* The sides that any equation of the program ties must be meshed alike. */
static SimStatus find_periods(const SimProgram *program, Pool *pool, int mesh,
                              Blueprint *blueprint) {
    size_t most = 3;
    for (int s = 0; s < program->system_count; s++)
        most += (size_t)program->systems[s]->tie_count;
    Period *periods;
    SIM_NEW(pool, periods, most);
    blueprint->periods = periods;
    unsigned axes = 0;
    for (int s = 0; s < program->system_count; s++)
        for (int t = 0; t < program->systems[s]->tie_count; t++) {
            const SimTie *tie = &program->systems[s]->ties[t];
            const SimRegion *from = program->regions[tie->from], *to = program->regions[tie->to];
            if (from->mesh == mesh && is_part(from) && is_part(to))
                periods[blueprint->period_count++] = (Period){.parts = {to->name, from->name}};
            else if (from->mesh == mesh)
                axes |= axes_of(from, to);
        }
    for (int axis = 0; axis < blueprint->mesh->dimension; axis++)
        if (axes >> axis & 1)
            periods[blueprint->period_count++] = (Period){.axis = axis};
    return SIM_OK;
}

SimStatus sim_draft_geometry(SimRun *run, Pool *pool, int mesh, MeshDraft *draft) {
    SIM_SCRATCH(scratch, &run->context);
    Blueprint blueprint = {
        .mesh = run->scene.program->meshes[mesh], .run = run, .slots = run->scene.slots};
    SIM_TRY(find_files(run, &scratch, &blueprint));
    SIM_TRY(find_periods(run->scene.program, &scratch, mesh, &blueprint));
    const SimPlace *blamed = NULL;
    const SimStatus status = sim_generate(pool, &blueprint, draft, &blamed);
    return blamed ? sim_place_failure(&run->scene, blamed, status) : status;
}
