/* The steps that the commands share, from a source file to a finished file. Those that fail leave
 * a report. */
#ifndef SIMC_CLI_JOB_H
#define SIMC_CLI_JOB_H

#include "cli/installation.h"
#include "cli/options.h"
#include "cli/workshop.h"
#include "lower/passes.h"

typedef struct Job {
    Diagnostics *diagnostics;
    const Options *options;
    Installation installation;
    Compilation compilation;
    Target target;
} Job;

/* Reads and checks a program, and lowers it as the command needs. */
bool job_check(Diagnostics *diagnostics, const Options *options, const char *source, Job *job);

/* The same for the one source of the options, and chooses the processor. */
bool job_prepare(Diagnostics *diagnostics, const Options *options, Job *job);

/* The path of a new executable in the workshop, or null. */
const char *job_make_executable(const Job *job, const Workshop *workshop);

/* Writes the file that -o and --emit ask for. */
bool job_write_output(const Job *job);

#endif
