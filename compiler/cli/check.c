/* simc check FILE ... */
#include "cli/commands.h"
#include "cli/job.h"

/* Each program has an arena and reports of its own, so none can affect the next. */
static bool check_program(const Options *options, const char *source) {
    Arena arena;
    arena_init(&arena);
    Diagnostics diagnostics = {.arena = &arena};
    Job job;
    const bool right = job_check(&diagnostics, options, source, &job);
    diagnostics_print(&diagnostics, stderr);
    arena_release(&arena);
    return right;
}

bool command_check(const Options *options) {
    bool all_right = true;
    for (int i = 0; i < options->sources.count; i++)
        if (!check_program(options, options->sources.items[i]))
            all_right = false;
    return all_right;
}
