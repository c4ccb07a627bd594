/* Stands in for all that needs Gmsh, in a build without it. */
#include "geometry/generate.h"

static SimStatus refuse(Context *context) {
    return SIM_FAIL(context, SIM_BAD_INPUT,
                    "this needs Gmsh, and simc was built without it\n"
                    "hint: on Debian, install libgmsh-dev and build simc again");
}

SimStatus sim_generate(Pool *pool, const Blueprint *blueprint, MeshDraft *draft,
                       const SimPlace **blamed) {
    (void)blueprint, (void)draft;
    *blamed = NULL;
    return refuse(pool->context);
}

SimStatus sim_gmsh_import(Pool *pool, const char *path, MeshDraft *draft) {
    (void)path, (void)draft;
    return refuse(pool->context);
}

SimStatus sim_survey_cad_file(Context *context, const char *path, int *dimension, int *space) {
    (void)path;
    *dimension = *space = 0;
    return refuse(context);
}
