#include "geometry/gmsh_api.h"

#include <dlfcn.h>
#include <string.h>

static const struct {
    const char *name;
    size_t offset;
} FUNCTIONS[] = {
#define GMSH_ENTRY(name) {"gmsh" #name, offsetof(GmshApi, name)},
    GMSH_FUNCTIONS(GMSH_ENTRY)};

static SimStatus fail_to_open(Context *context) {
    return SIM_FAIL(context, SIM_BAD_INPUT,
                    "this needs Gmsh, which cannot be loaded: %s\n"
                    "hint: on Debian, install libgmsh-dev",
                    dlerror());
}

SimStatus sim_gmsh_open(Context *context, GmshApi *api) {
    char file[32]; /* the API changes between minor versions */
    snprintf(file, sizeof file, "libgmsh.so.%d.%d", GMSH_API_VERSION_MAJOR, GMSH_API_VERSION_MINOR);
    void *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return fail_to_open(context);
    for (size_t i = 0; i < SIM_COUNT_OF(FUNCTIONS); i++) {
        const void *function = dlsym(library, FUNCTIONS[i].name);
        if (!function)
            return fail_to_open(context);
        memcpy((char *)api + FUNCTIONS[i].offset, &function, sizeof function);
    }
    return SIM_OK;
}
