/* Gathers what a geometry's mesh is made from, and has it made. */
#include "geometry/generate.h"
#include "program/run.h"

static SimStatus find_file(SimRun *run, Pool *pool, const SimFigure *figure, const char **path) {
    const double scale = run->scene.slots[figure->slot + SIM_LOAD_SCALE];
    if (!(scale > 0))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "a file's scale must be positive, not %g",
                        scale);
    return sim_find_input(run, pool, sim_text_in(run, figure->slot + SIM_LOAD_NAME), path);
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

SimStatus sim_draft_geometry(SimRun *run, Pool *pool, int mesh, MeshDraft *draft) {
    SIM_SCRATCH(scratch, &run->context);
    Blueprint blueprint = {
        .mesh = run->scene.program->meshes[mesh], .run = run, .slots = run->scene.slots};
    SIM_TRY(find_files(run, &scratch, &blueprint));
    const SimPlace *blamed = NULL;
    const SimStatus status = sim_generate(pool, &blueprint, draft, &blamed);
    return blamed ? sim_place_failure(&run->scene, blamed, status) : status;
}
