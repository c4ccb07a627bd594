#include "cli/link.h"

#include "cli/tool.h"
#include "config.h"

#include <string.h>

static void append_words(Arena *arena, Words *words, const char *text) {
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        PUSH(arena, *words, arena_text(arena, text, length));
        text += length;
    }
}

Words link_command(Arena *arena, const Installation *installation, const char *object,
                   const char *executable) {
    Words command = {0};
    append_words(arena, &command, SIMC_LINKER " -o");
    PUSH(arena, command, executable);
    PUSH(arena, command, object);
    PUSH(arena, command, installation->runtime_library);
    append_words(arena, &command, SIMC_LINK_LIBRARIES);
    return command;
}

static bool build(Diagnostics *diagnostics, Words command, const char *work, const char *hint) {
    const int status = run_tool(diagnostics, command, NULL, NULL);
    if (status > 0)
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "'%s' could not %s", command.items[0], work)
            ->hint = hint;
    return status == 0;
}

static const char PACKAGES[] =
    "on Debian, linking needs libsuitesparse-dev, libopenblas-openmp-dev and zlib1g-dev";

bool link_program(Diagnostics *diagnostics, const Installation *installation, const char *object,
                  const char *executable) {
    return build(diagnostics, link_command(diagnostics->arena, installation, object, executable),
                 "link the program", PACKAGES);
}

/* `start` is cut at its spaces; the other words, which end with a null, are not. */
static Words command_of(Arena *arena, const char *start, const char *const *words) {
    Words command = {0};
    append_words(arena, &command, start);
    for (; *words; words++)
        PUSH(arena, command, *words);
    return command;
}

#define COMMAND(arena, start, ...)                                                                 \
    command_of(arena, start, (const char *const[]){__VA_ARGS__, NULL})

bool link_privately(Diagnostics *diagnostics, const Installation *installation, const char *object,
                    const char *name, const char *whole) {
    Arena *arena = diagnostics->arena;
    return build(diagnostics,
                 COMMAND(arena, SIMC_CC " -r -nostdlib -o", whole, object,
                         installation->runtime_library),
                 "link the kernels", NULL) &&
           build(diagnostics,
                 COMMAND(arena, SIMC_OBJCOPY " --strip-debug --wildcard --keep-global-symbol",
                         arena_format(arena, "%s_*", name), whole),
                 "hide the private symbols", NULL);
}

bool link_archive(Diagnostics *diagnostics, const char *object, const char *archive) {
    return build(diagnostics, COMMAND(diagnostics->arena, SIMC_AR " crsD", archive, object),
                 "make the archive", NULL);
}

bool link_shared(Diagnostics *diagnostics, const Installation *installation, const char *object,
                 const char *script, const char *library) {
    Arena *arena = diagnostics->arena;
    Words command = installation ? link_command(arena, installation, object, library)
                                 : COMMAND(arena, SIMC_CC " -o", library, object, "-lm");
    const Words more = COMMAND(arena, "-shared -Xlinker --version-script -Xlinker", script,
                               "-Xlinker", "-soname", "-Xlinker", strrchr(library, '/') + 1);
    for (int i = 0; i < more.count; i++)
        PUSH(arena, command, more.items[i]);
    return build(diagnostics, command, "link the shared library", installation ? PACKAGES : NULL);
}
