#include "geometry/load.h"

#include "geometry/generate.h"
#include "mesh/gmsh.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *extension;
    FileKind kind;
} FORMATS[] = {
    {".msh", SIM_FILE_MSH},
    {".msh2", SIM_FILE_MSH},
    {".msh4", SIM_FILE_MSH},
    {".vtk", SIM_FILE_MESH},
    {".unv", SIM_FILE_MESH},
    {".mesh", SIM_FILE_MESH},
    {".bdf", SIM_FILE_MESH},
    {".nas", SIM_FILE_MESH},
    {".med", SIM_FILE_MESH},
    {".stl", SIM_FILE_MESH},
    {".ply", SIM_FILE_MESH},
    {".ply2", SIM_FILE_MESH},
    {".wrl", SIM_FILE_MESH},
    {".geo", SIM_FILE_SCRIPT},
    {".brep", SIM_FILE_CAD},
    {".step", SIM_FILE_CAD_IN_MILLIMETRES},
    {".stp", SIM_FILE_CAD_IN_MILLIMETRES},
    {".iges", SIM_FILE_CAD_IN_MILLIMETRES},
    {".igs", SIM_FILE_CAD_IN_MILLIMETRES},
};

FileKind sim_file_kind(const char *path) {
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < SIM_COUNT_OF(FORMATS); i++)
        if (strcasecmp(extension, FORMATS[i].extension) == 0)
            return FORMATS[i].kind;
    return SIM_FILE_UNKNOWN;
}

static SimStatus refuse_format(Context *context, const char *path) {
    sim_set_message(context, "cannot read '%s' as a mesh; the known extensions are", path);
    for (size_t i = 0; i < SIM_COUNT_OF(FORMATS); i++)
        sim_append_message(context, " %s", FORMATS[i].extension);
    return SIM_BAD_INPUT;
}

static SimStatus read_draft(Pool *pool, const char *path, MeshDraft *draft) {
    const FileKind kind = sim_file_kind(path);
    if (kind == SIM_FILE_UNKNOWN)
        return refuse_format(pool->context, path);
    if (kind != SIM_FILE_MSH)
        return sim_gmsh_import(pool, path, draft);
    SIM_SCRATCH(scratch, pool->context);
    InputFile file;
    SIM_TRY(sim_input_read(&scratch, path, &file));
    return sim_gmsh_read(pool, &file, draft);
}

SimStatus sim_draft_load(Pool *pool, const char *path, double scale, int dimension,
                         MeshDraft *draft) {
    if (!isfinite(scale) || scale <= 0)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT, "the scale of '%s' must be positive, not %g",
                        path, scale);
    SIM_TRY(read_draft(pool, path, draft));
    draft->dimension = dimension;
    for (Index node = 0; node < draft->node_count; node++)
        for (int axis = 0; axis < 3; axis++)
            draft->coordinates[node][axis] *= scale;
    return SIM_OK;
}

SimStatus sim_mesh_load(Pool *pool, const char *path, double scale, int dimension,
                        const Mesh **mesh) {
    SIM_SCRATCH(scratch, pool->context);
    MeshDraft draft = {0};
    SIM_TRY(sim_draft_load(&scratch, path, scale, dimension, &draft));
    return sim_mesh_from_draft(pool, &draft, mesh);
}
