#include "cli/link.h"

#include "cli/failure.h"
#include "config.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>

extern char **environ;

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

bool link_program(Diagnostics *diagnostics, const Installation *installation, const char *object,
                  const char *executable) {
    Words command = link_command(diagnostics->arena, installation, object, executable);
    PUSH(diagnostics->arena, command, NULL);
    const char *linker = command.items[0];
    pid_t child;
    const int error = posix_spawnp(&child, linker, NULL, NULL, (char **)command.items, environ);
    if (error)
        return fail_on_file(diagnostics, "run the C compiler", linker, error);

    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return fail_on_file(diagnostics, "wait for", linker, errno);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 0)
        return true;
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "'%s' could not link the program", linker);
    add_hint(diagnostics, entry, "on Debian, linking needs %s",
             "libsuitesparse-dev, libopenblas-openmp-dev and zlib1g-dev");
    return false;
}
