/* simc fmt [--check] FILE ... */
#include "format/format.h"
#include "base/output_file.h"
#include "cli/commands.h"
#include "cli/failure.h"
#include "format/encoding.h"
#include "format/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char STANDARD_INPUT[] = "<stdin>";

typedef struct Replacement {
    Bytes bytes;
    struct stat earlier;
} Replacement;

static void put_bytes(Bytes bytes, FILE *stream) {
    if (bytes.count > 0)
        fwrite(bytes.items, 1, (size_t)bytes.count, stream);
}

/* Only root may give a file away, so anyone else keeps at most its group, and another group must
 * not get that one's rights. A file system without permissions answers EPERM. */
static SimStatus write_replacement(Context *context, FILE *stream, const void *content) {
    const Replacement *replacement = content;
    const struct stat *earlier = &replacement->earlier;
    const int file = fileno(stream);
    const bool same_group = fchown(file, earlier->st_uid, earlier->st_gid) == 0 ||
                            fchown(file, (uid_t)-1, earlier->st_gid) == 0;
    const mode_t kept = S_IRWXU | S_IRWXO | (same_group ? S_IRWXG : 0);
    if (fchmod(file, earlier->st_mode & kept) != 0 && errno != EPERM)
        return SIM_FAIL(context, SIM_BAD_INPUT, "cannot keep the permissions: %s", strerror(errno));
    put_bytes(replacement->bytes, stream);
    return SIM_OK;
}

/* Replaces the file that any links lead to. */
static SimStatus replace(Context *context, const char *path, Bytes bytes) {
    Replacement replacement = {.bytes = bytes};
    char *target = realpath(path, NULL);
    const SimStatus status =
        target && stat(target, &replacement.earlier) == 0 && access(target, W_OK) == 0
            ? sim_output_write_durably(context, target, write_replacement, &replacement)
            : SIM_FAIL_ON_FILE(context, "write", path, errno);
    free(target);
    return status;
}

static SimStatus reported(Diagnostics *diagnostics, SimStatus status) {
    if (status != SIM_OK)
        fail_with_context(diagnostics);
    return status;
}

/* `name` is the path, or else STANDARD_INPUT, whose result goes to standard output. */
static SimStatus format_file(Diagnostics *diagnostics, const Options *options, const char *path,
                             const char *name) {
    Arena *arena = diagnostics->arena;
    Source *source = source_read(arena, path);
    if (!source)
        return reported(diagnostics, SIM_BAD_INPUT);
    source->path = name;
    const char *formatted = format_source(diagnostics, source);
    if (!formatted)
        return SIM_BAD_INPUT;
    const bool changes = strcmp(formatted, source->text) != 0;
    if (options->only_checks && changes) {
        puts(name);
        return SIM_CHECK_FAILED;
    }
    if (options->only_checks || (!changes && name != STANDARD_INPUT))
        return SIM_OK;
    Bytes bytes;
    SIM_TRY(reported(diagnostics, encode_like(arena, path, formatted, &bytes)));
    if (name != STANDARD_INPUT)
        return reported(diagnostics, replace(&arena->context, path, bytes));
    put_bytes(bytes, stdout);
    return SIM_OK;
}

static bool copy_stream(FILE *from, FILE *to) {
    char buffer[BUFSIZ];
    while (!feof(from) && !ferror(from))
        fwrite(buffer, 1, fread(buffer, 1, sizeof buffer, from), to);
    return !ferror(from) && fflush(to) == 0 && !ferror(to);
}

/* It is read more than once, and so from a copy. */
static SimStatus format_input(Diagnostics *diagnostics, const Options *options) {
    FILE *copy = tmpfile();
    SimStatus status = SIM_BAD_INPUT;
    if (copy && copy_stream(stdin, copy))
        status = format_file(diagnostics, options,
                             arena_format(diagnostics->arena, "/proc/self/fd/%d", fileno(copy)),
                             STANDARD_INPUT);
    else
        fail_on_file(diagnostics, "copy", STANDARD_INPUT, errno);
    if (copy)
        fclose(copy);
    return status;
}

static SimStatus format_all(const Options *options, const char *const *paths, int count);

static SimStatus format_folder(Diagnostics *diagnostics, const Options *options, const char *path) {
    Folder folder;
    SIM_TRY(reported(diagnostics, folder_read(diagnostics->arena, path, &folder)));
    const SimStatus here = format_all(options, folder.sources.items, folder.sources.count);
    const SimStatus below = format_all(options, folder.folders.items, folder.folders.count);
    return SIM_MAX(here, below);
}

static SimStatus format_operand(Diagnostics *diagnostics, const Options *options,
                                const char *path) {
    struct stat status;
    if (strcmp(path, "-") == 0)
        return format_input(diagnostics, options);
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode))
        return format_file(diagnostics, options, path, path);
    if (S_ISDIR(status.st_mode))
        return format_folder(diagnostics, options, path);
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, (Span){0}, "'%s' is not a plain file", path);
    add_hint(diagnostics, entry, "'simc fmt -' formats its standard input");
    return SIM_BAD_INPUT;
}

/* Gives the worst status. Each path has an arena and reports of its own, so memory does not grow
 * with their number. */
static SimStatus format_all(const Options *options, const char *const *paths, int count) {
    SimStatus worst = SIM_OK;
    for (int i = 0; i < count; i++) {
        Arena arena;
        arena_init(&arena);
        Diagnostics diagnostics = {.arena = &arena};
        const SimStatus status = format_operand(&diagnostics, options, paths[i]);
        worst = SIM_MAX(worst, status);
        diagnostics_print(&diagnostics, stderr);
        arena_release(&arena);
    }
    return worst;
}

SimStatus command_format(Diagnostics *diagnostics, const Options *options) {
    const SimStatus status = format_all(options, options->sources.items, options->sources.count);
    return finish_printing(diagnostics) ? status : SIM_BAD_INPUT;
}
