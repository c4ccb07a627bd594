#include "cli/job.h"

#include "cli/failure.h"
#include "cli/link.h"
#include "codegen/codegen.h"
#include "format/folder.h"

#include <string.h>
#include <sys/stat.h>

static const char *const EXTENSIONS[] = {
    [EMIT_LLVM] = ".ll", [EMIT_ASSEMBLY] = ".s", [EMIT_OBJECT] = ".o"};

static ProgramKind kind_of(const Options *options) {
    if (options->command == COMMAND_EXPLAIN)
        return options->matrix ? PROGRAM_PREVIEW_WITH_MATRICES : PROGRAM_PREVIEW;
    return options->library ? PROGRAM_LIBRARY : PROGRAM_EXECUTABLE;
}

bool job_check(Diagnostics *diagnostics, const Options *options, const char *source, Job *job) {
    *job = (Job){.diagnostics = diagnostics, .options = options};
    if (!installation_find(diagnostics, &job->installation))
        return false;
    const Source *text = source_read(diagnostics->arena, source);
    if (!text)
        return fail_with_context(diagnostics);
    const bool wants_excerpts =
        options->command == COMMAND_KERNELS || options->command == COMMAND_EXPLAIN;
    const Request request = {.stdlib_folder = job->installation.stdlib_folder,
                             .definitions = options->definitions,
                             .parameters = options->parameters,
                             .excerpts = wants_excerpts ? &options->excerpts : NULL,
                             .kind = kind_of(options)};
    if (options->command == COMMAND_KERNELS)
        job->compilation.model = check_source(diagnostics, text, &request);
    else
        job->compilation = compile_source(diagnostics, text, &request);
    return diagnostics->error_count == 0;
}

bool job_prepare(Diagnostics *diagnostics, const Options *options, Job *job) {
    return job_check(diagnostics, options, options->sources.items[0], job) &&
           target_select(diagnostics, options->cpu, &job->target);
}

static const char *make_code(const Job *job, const Workshop *workshop, EmitKind kind) {
    const char *path =
        arena_format(job->diagnostics->arena, "%s/program%s", workshop->folder, EXTENSIONS[kind]);
    const Lowered *lowered = job->compilation.lowered;
    return generate_code(job->diagnostics, lowered, &job->target, kind, path) ? path : NULL;
}

const char *job_make_executable(const Job *job, const Workshop *workshop) {
    const char *object = make_code(job, workshop, EMIT_OBJECT);
    const char *path = arena_format(job->diagnostics->arena, "%s/program", workshop->folder);
    return object && link_program(job->diagnostics, &job->installation, object, path) ? path : NULL;
}

/* The length of the path without the extension of a source. */
static const char *output_path(Arena *arena, const Options *options) {
    if (options->output)
        return options->output;
    return arena_format(arena, "%s%s", source_stem(arena, options->sources.items[0]),
                        options->emits ? EXTENSIONS[options->emit] : "");
}

/* Whether the path is this program under any name, or by its extension another one. */
static bool holds_source(const char *path, const char *source) {
    struct stat output;
    struct stat input;
    if (stat(path, &output) != 0)
        return false;
    return has_source_extension(path) ||
           (stat(source, &input) == 0 && input.st_dev == output.st_dev &&
            input.st_ino == output.st_ino);
}

bool job_write_output(const Job *job) {
    const Options *options = job->options;
    Diagnostics *diagnostics = job->diagnostics;
    const char *path = output_path(diagnostics->arena, options);
    if (holds_source(path, options->sources.items[0])) {
        Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, (Span){0},
                                   "the output would overwrite the source '%s'", path);
        add_hint(diagnostics, entry, "give it another name with '-o'");
        return false;
    }
    Workshop workshop;
    if (!workshop_open(diagnostics, &workshop))
        return false;
    const char *made = options->emits ? make_code(job, &workshop, options->emit)
                                      : job_make_executable(job, &workshop);
    const bool written = made && (workshop_deliver(diagnostics->arena, made, path) ||
                                  fail_with_context(diagnostics));
    workshop_close(&workshop);
    return written;
}
