/* The files that Gmsh reads. */
#include "base/input_file.h"
#include "geometry/builder.h"
#include "geometry/load.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { PATH_SIZE = 4096 };

/* What Gmsh is given to read. It knows no byte-order marks, so that may be a decoded copy. */
typedef struct Reading {
    const char *path;
    char copy[PATH_SIZE];
} Reading;

/* Gmsh's parser skips UTF-8's mark, and a copy of a script would miss the files beside it. */
static bool needs_decoding(const char *path) {
    unsigned char start[2] = {0};
    FILE *file = fopen(path, "rb");
    const bool read = file && fread(start, sizeof start, 1, file) == 1;
    if (file)
        fclose(file);
    const bool is_utf8 = start[0] == 0xEF && start[1] == 0xBB;
    const bool is_utf16 = SIM_MIN(start[0], start[1]) == 0xFE && (start[0] ^ start[1]) == 1;
    return read && (is_utf16 || (is_utf8 && sim_file_kind(path) != SIM_FILE_SCRIPT));
}

static void decode(Worker *worker, Reading *reading) {
    InputFile text;
    sim_worker_require(worker, sim_input_read(&worker->pool, reading->path, &text));
    const char *folder = getenv("TMPDIR"), *extension = strrchr(reading->path, '.');
    snprintf(reading->copy, PATH_SIZE, "%s/simc-%ld%s", folder ? folder : "/tmp", (long)getpid(),
             extension ? extension : "");
    FILE *copy = fopen(reading->copy, "wbx");
    if (!copy || fwrite(text.bytes, 1, text.size, copy) != text.size || fclose(copy) != 0)
        SIM_GIVE_UP(worker, "cannot write a decoded copy of '%s' to '%s'", reading->path,
                    reading->copy);
    reading->path = reading->copy;
}

static void end_reading(Worker *worker, const Reading *reading) {
    if (reading->path == reading->copy)
        unlink(reading->copy);
    sim_worker_check(worker, 0);
}

static void begin_reading(Worker *worker, const SimPlace *place, const char *path,
                          Reading *reading) {
    char *subject = NULL;
    SIM_WORKER_RESIZE(worker, subject, SIM_MESSAGE_SIZE);
    snprintf(subject, SIM_MESSAGE_SIZE, "read '%s'", path);
    sim_worker_begin(worker, place, subject);
    reading->path = path;
    if (needs_decoding(path))
        decode(worker, reading);
}

void sim_merge_file(Worker *worker, const SimPlace *place, const char *path) {
    Reading reading;
    begin_reading(worker, place, path, &reading);
    GMSH_TRY(worker, Merge, reading.path);
    end_reading(worker, &reading);
    if (sim_worker_dimension(worker) == 0)
        SIM_GIVE_UP(worker, "'%s' holds neither lines, nor surfaces, nor volumes", path);
}

Entities sim_import_shapes(Worker *worker, const SimPlace *place, const char *path, double scale) {
    Reading reading;
    begin_reading(worker, place, path, &reading);
    Entities shapes;
    GMSH(worker, OptionSetNumber, "Geometry.OCCScaling", scale);
    GMSH_TRY(worker, ModelOccImportShapes, reading.path, TAKE(shapes), true, "");
    end_reading(worker, &reading);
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
    const SimStatus status = sim_run_worker(pool, import_mesh, path, draft, &blamed);
    const char *extension = strrchr(path, '.');
    if (status != SIM_OK && strcasecmp(extension, ".vtk") == 0)
        sim_append_message(pool->context,
                           "\nhint: Gmsh reads VTK's legacy format up to version 4.2");
    if (status != SIM_OK && strcasecmp(extension, ".ply") == 0)
        sim_append_message(pool->context, "\nhint: Gmsh reads PLY as text, not binary");
    return status;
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
