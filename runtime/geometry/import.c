/* The files that Gmsh reads. */
#include "geometry/builder.h"
#include "geometry/load.h"

static void begin_reading(Worker *worker, const SimPlace *place, const char *path) {
    char *subject = NULL;
    SIM_WORKER_RESIZE(worker, subject, SIM_MESSAGE_SIZE);
    snprintf(subject, SIM_MESSAGE_SIZE, "read '%s'", path);
    sim_worker_begin(worker, place, subject);
}

void sim_merge_file(Worker *worker, const SimPlace *place, const char *path) {
    begin_reading(worker, place, path);
    GMSH(worker, Merge, path);
    if (sim_model_dimension(worker) == 0)
        SIM_GIVE_UP(worker, "'%s' holds neither lines, nor surfaces, nor volumes", path);
}

Entities sim_import_shapes(Worker *worker, const SimPlace *place, const char *path, double scale) {
    begin_reading(worker, place, path);
    Entities shapes;
    GMSH(worker, OptionSetNumber, "Geometry.OCCScaling", scale);
    GMSH(worker, ModelOccImportShapes, path, TAKE(shapes), true, "");
    if (shapes.size == 0 || sim_entity_at(shapes, 0).dimension == 0)
        SIM_GIVE_UP(worker, "'%s' holds neither lines, nor surfaces, nor volumes", path);
    return shapes;
}

static void import_mesh(Worker *worker, const void *order, MeshDraft *draft) {
    const char *path = order;
    sim_merge_file(worker, NULL, path);
    sim_extract_draft(worker, 1, draft);
    if (draft->cell_count == 0 && sim_file_kind(path) != SIM_FILE_MESH) {
        sim_worker_begin(worker, NULL, "mesh this file");
        GMSH(worker, ModelMeshGenerate, 3);
        sim_extract_draft(worker, 1, draft);
    }
    draft->name = path;
}

SimStatus sim_gmsh_import(Pool *pool, const char *path, MeshDraft *draft) {
    const SimPlace *blamed;
    return sim_run_worker(pool, import_mesh, path, draft, &blamed);
}

/* The draft has no cells, but the dimension of the space, and a group with that of the shapes. */
static void survey(Worker *worker, const void *order, MeshDraft *draft) {
    const int dimension = sim_entity_at(sim_import_shapes(worker, NULL, order, 1), 0).dimension;
    double lower[3], upper[3];
    sim_synchronise(worker);
    sim_entity_box(worker, WHOLE_MODEL, lower, upper);
    const bool is_flat = SIM_MAX(-lower[2], upper[2]) < SIM_NO_LENGTH;
    *draft = (MeshDraft){.name = order, .dimension = is_flat ? 2 : 3, .group_count = 1};
    SIM_WORKER_RESIZE(worker, draft->groups, 1);
    draft->groups[0] = (DraftGroup){.name = "", .dimension = dimension};
}

SimStatus sim_survey_cad_file(Context *context, const char *path, int *dimension, int *space) {
    SIM_SCRATCH(scratch, context);
    const SimPlace *blamed;
    MeshDraft draft;
    SIM_TRY(sim_run_worker(&scratch, survey, path, &draft, &blamed));
    *dimension = draft.groups[0].dimension;
    *space = draft.dimension;
    return SIM_OK;
}
