#include "cli/installation.h"

#include "cli/failure.h"
#include "config.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Where the files are, seen from the compiler's folder: in a build folder, and installed. */
static const struct {
    const char *runtime_library, *stdlib_folder;
} LAYOUTS[] = {
    {"libsimrt.a", "stdlib-link"},
    {SIMC_RELATIVE_LIBDIR "/libsimrt.a", SIMC_RELATIVE_DATADIR "/stdlib"},
};

/* Null if there is no such file. */
static const char *resolve(Arena *arena, const char *folder, const char *name) {
    char *resolved = realpath(arena_format(arena, "%s/%s", folder, name), NULL);
    const char *path = resolved ? arena_text(arena, resolved, strlen(resolved)) : NULL;
    free(resolved);
    return path;
}

bool installation_find(Diagnostics *diagnostics, Installation *installation) {
    Arena *arena = diagnostics->arena;
    const char *compiler = resolve(arena, "/proc/self", "exe");
    if (!compiler)
        return fail_on_file(diagnostics, "follow", "/proc/self/exe", errno);
    const char *folder = arena_text(arena, compiler, (size_t)(strrchr(compiler, '/') - compiler));
    for (size_t i = 0; i < SIM_COUNT_OF(LAYOUTS); i++) {
        *installation = (Installation){compiler, resolve(arena, folder, LAYOUTS[i].runtime_library),
                                       resolve(arena, folder, LAYOUTS[i].stdlib_folder)};
        if (installation->runtime_library && installation->stdlib_folder)
            return true;
    }
    Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, (Span){0},
                               "'%s' cannot find its libsimrt.a and stdlib", compiler);
    add_hint(diagnostics, entry, "use 'make install' or a symbolic link, not a copy of simc alone");
    return false;
}
