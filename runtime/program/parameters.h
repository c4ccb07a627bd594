/* The params that a user may give on the command line. */
#ifndef SIM_PROGRAM_PARAMETERS_H
#define SIM_PROGRAM_PARAMETERS_H

#include "program/run.h"

/* Null if there is none. */
const SimParameter *sim_find_parameter(const SimProgram *program, const char *name);

/* Fills in `settings`, once the params have been given. */
SimStatus sim_keep_settings(SimRun *run);

/* Takes "name=value". */
SimStatus sim_set_parameter(SimRun *run, const char *setting);
void sim_print_parameters(const SimProgram *program, FILE *stream);

#endif
