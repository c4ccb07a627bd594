/* simc run FILE */
#include "cli/cache.h"
#include "cli/commands.h"
#include "cli/failure.h"
#include "cli/job.h"
#include "cli/link.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_CACHE_BYTES = 512 << 20 };

extern char **environ;

static void append(Arena *arena, Words *words, Words more) {
    for (int i = 0; i < more.count; i++)
        PUSH(arena, *words, more.items[i]);
}

/* Changes whenever the file is written or replaced, and costs less than reading it. */
static const char *file_identity(Arena *arena, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return path;
    return arena_format(arena, "%s %ju %jd %jd.%ld", path, (uintmax_t)status.st_ino,
                        (intmax_t)status.st_size, (intmax_t)status.st_ctim.tv_sec,
                        status.st_ctim.tv_nsec);
}

static const char *key_of(const Job *job) {
    Arena *arena = job->diagnostics->arena;
    Words ingredients = link_command(arena, &job->installation, "OBJECT", "EXECUTABLE");
    PUSH(arena, ingredients, file_identity(arena, job->installation.compiler));
    PUSH(arena, ingredients, file_identity(arena, job->installation.runtime_library));
    PUSH(arena, ingredients,
         arena_format(arena, "%s %s %s %d", job->target.triple, job->target.cpu,
                      job->target.features, job->target.width));
    append(arena, &ingredients, job->compilation.model->inputs);
    return cache_key(arena, ingredients);
}

/* A descriptor of the cache's copy, or -1 with a warning. `cache` may be null. */
static int keep(Diagnostics *diagnostics, const char *cache, const char *key,
                const char *executable) {
    Arena *arena = diagnostics->arena;
    if (cache) {
        cache_prune(arena, cache, MAX_CACHE_BYTES);
        if (cache_store(arena, cache, key, executable))
            return cache_open(arena, cache, key);
    }
    Diagnostic *entry =
        report(diagnostics, SEVERITY_WARNING, (Span){0}, "the program is not cached: %s",
               cache ? arena->context.message : "there is no folder that can be written to");
    add_hint(diagnostics, entry, "set SIMC_CACHE to a folder of your own");
    return -1;
}

/* A descriptor of the executable, or -1 with a report. */
static int obtain_executable(const Job *job) {
    Arena *arena = job->diagnostics->arena;
    const char *cache = cache_folder(arena);
    const char *key = key_of(job);
    int executable = cache ? cache_open(arena, cache, key) : -1;
    Workshop workshop;
    if (executable >= 0 || !workshop_open(job->diagnostics, &workshop))
        return executable;

    const char *made = job_make_executable(job, &workshop);
    if (made) {
        executable = keep(job->diagnostics, cache, key, made);
        if (executable < 0)
            executable = open(made, O_RDONLY | O_CLOEXEC);
        if (executable < 0)
            fail_on_file(job->diagnostics, "open", made, errno);
    }
    workshop_close(&workshop);
    return executable;
}

bool command_run(Diagnostics *diagnostics, const Options *options) {
    Job job;
    if (!job_prepare(diagnostics, options, &job))
        return false;
    if ((options->output || options->emits) && !job_write_output(&job))
        return false;
    const int executable = obtain_executable(&job);
    if (executable < 0)
        return false;

    if (!options->quiet)
        diagnostics_print(diagnostics, stderr);
    diagnostics->entries.count = 0;

    const char *source = options->sources.items[0];
    Words arguments = {0};
    PUSH(diagnostics->arena, arguments, source);
    append(diagnostics->arena, &arguments, options->program_arguments);
    PUSH(diagnostics->arena, arguments, NULL);
    fexecve(executable, (char **)arguments.items, environ);
    fail_on_file(diagnostics, "run the program compiled from", source, errno);
    close(executable);
    return false;
}
