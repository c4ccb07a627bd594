#include "mesh/load.h"

#include "mesh/gmsh.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef SimStatus MeshReader(Pool *pool, const InputFile *file, MeshDraft *draft);

static const struct {
    const char *extension;
    MeshReader *read;
} formats[] = {
    {".msh", sim_gmsh_read},
    {".msh2", sim_gmsh_read},
    {".msh4", sim_gmsh_read},
};

static SimStatus choose_reader(Context *context, const char *path, MeshReader **read) {
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < SIM_COUNT_OF(formats); i++)
        if (strcasecmp(extension, formats[i].extension) == 0) {
            *read = formats[i].read;
            return SIM_OK;
        }
    return SIM_FAIL(context, SIM_BAD_INPUT,
                    "cannot read '%s' as a mesh: only Gmsh's .msh files are supported", path);
}

SimStatus sim_mesh_load(Pool *pool, const char *path, double scale, int dimension,
                        const Mesh **mesh) {
    if (!isfinite(scale) || scale <= 0)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT, "the scale of '%s' must be positive, not %g",
                        path, scale);
    SIM_SCRATCH(scratch, pool->context);
    SIM_SCRATCH(file_pool, pool->context);
    MeshReader *read;
    InputFile file;
    MeshDraft draft;
    SIM_TRY(choose_reader(pool->context, path, &read));
    SIM_TRY(sim_input_read(&file_pool, path, &file));
    SIM_TRY(read(&scratch, &file, &draft));
    sim_pool_release(&file_pool);

    draft.dimension = dimension;
    for (Index node = 0; node < draft.node_count; node++)
        for (int axis = 0; axis < 3; axis++)
            draft.coordinates[node][axis] *= scale;
    return sim_mesh_from_draft(pool, &draft, mesh);
}
