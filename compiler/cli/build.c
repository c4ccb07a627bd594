/* simc FILE */
#include "cli/bundle.h"
#include "cli/commands.h"

static bool build_library(Diagnostics *diagnostics, const Options *options) {
    Job job;
    Bundle bundle = {.job = &job};
    if (!bundle_name(diagnostics, options, &bundle) || !job_prepare(diagnostics, options, &job))
        return false;
    Lowered code = *job.compilation.lowered;
    const EntryPoint create = {arena_format(diagnostics->arena, "%s_create", bundle.name),
                               "sim_model_create",
                               code.library,
                               WORD_INT,
                               {WORD_POINTER}};
    PUSH(diagnostics->arena, code.entries, create);
    bundle.code = &code;
    bundle.header = model_header(diagnostics->arena, job.compilation.model, &code, bundle.name);
    return bundle_write(&bundle);
}

bool command_build(Diagnostics *diagnostics, const Options *options) {
    if (options->library)
        return build_library(diagnostics, options);
    Job job;
    return job_prepare(diagnostics, options, &job) && job_write_output(&job);
}
