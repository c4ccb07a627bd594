/* What a run tells its user once it has ended. */
#ifndef SIM_PROGRAM_REPORT_H
#define SIM_PROGRAM_REPORT_H

#include "program/run.h"

void sim_print_json(SimRun *run);

/* "FILE:LINE:COLUMN: error: ...", for the failure that the context and the scene hold. */
/* A failure that has no place in the source stands under the name, unless that is null. */
void sim_print_failure(const SimRun *run, const char *program_name, FILE *stream);

#endif
