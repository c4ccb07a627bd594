/* simc explain FILE */
#include "explain/explain.h"
#include "cli/commands.h"
#include "cli/failure.h"
#include "cli/job.h"
#include "cli/tool.h"

/* What the preview prints. Null after a report, its own or the compiler's. */
static const char *run_preview(const Job *job, const Workshop *workshop) {
    Diagnostics *diagnostics = job->diagnostics;
    Arena *arena = diagnostics->arena;
    const char *executable = job_make_executable(job, workshop);
    if (!executable)
        return NULL;
    const char *path = arena_format(arena, "%s/reports", workshop->folder);
    Words command = {0};
    PUSH(arena, command, executable);
    PUSH(arena, command, "--quiet");
    for (int i = 0; i < job->options->parameters.count; i++)
        PUSH(arena, command, job->options->parameters.items[i]);
    if (run_tool(diagnostics, command, "simc", path) != 0)
        return NULL;
    const Source *reports = source_read(arena, path);
    return reports || fail_with_context(diagnostics) ? reports->text : NULL;
}

bool command_explain(Diagnostics *diagnostics, const Options *options) {
    Job job;
    Workshop workshop;
    if (!job_prepare(diagnostics, options, &job) || !workshop_open(diagnostics, &workshop))
        return false;
    const char *reports = run_preview(&job, &workshop);
    workshop_close(&workshop);
    if (!reports)
        return false;
    const Questions questions = {options->latex ? NOTATION_LATEX : NOTATION_TEXT, options->matrix};
    fputs(explain(diagnostics->arena, job.compilation.model, job.compilation.lowered, reports,
                  questions),
          stdout);
    return finish_printing(diagnostics);
}
