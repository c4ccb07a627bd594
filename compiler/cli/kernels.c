/* simc kernels FILE */
#include "cli/bundle.h"
#include "cli/commands.h"

/* Unlike an executable, these are made to be taken elsewhere. */
static const char PORTABLE_CPU[] = "generic";

bool command_kernels(Diagnostics *diagnostics, const Options *options) {
    Job job;
    Bundle bundle = {.job = &job, .is_self_contained = true};
    Bindings bindings;
    if (!bundle_name(diagnostics, options, &bundle) ||
        !job_check(diagnostics, options, options->sources.items[0], &job) ||
        !target_select(diagnostics, options->cpu ? options->cpu : PORTABLE_CPU, &job.target))
        return false;
    job.target.lanes = job.target.width;
    job.target.has_vector_functions = false;
    bundle.code = export_kernels(diagnostics, job.compilation.model, bundle.name, job.target.lanes,
                                 &bindings);
    if (!bundle.code)
        return false;
    bundle.header = bindings.header;
    bundle.fortran = options->fortran ? bindings.fortran : NULL;
    return bundle_write(&bundle);
}
