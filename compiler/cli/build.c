/* simc FILE */
#include "cli/commands.h"
#include "cli/job.h"

bool command_build(Diagnostics *diagnostics, const Options *options) {
    Job job;
    return job_prepare(diagnostics, options, &job) && job_write_output(&job);
}
