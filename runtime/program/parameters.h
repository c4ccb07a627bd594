/* The params that a user may give on the command line. */
#ifndef SIM_PROGRAM_PARAMETERS_H
#define SIM_PROGRAM_PARAMETERS_H

#include "program/run.h"

/* Null if there is none. */
const SimParameter *sim_find_parameter(const SimProgram *program, const char *name);

/* The same, but a failure if there is none. `hint` says where they are listed. */
SimStatus sim_require_parameter(SimRun *run, const char *name, const char *hint,
                                const SimParameter **parameter);

/* Reads the numbers of a param that is no text, into SI units. A failure may leave some. */
SimStatus sim_read_parameter(Context *context, const SimParameter *parameter, const char *text,
                             double *values);

/* Fills in `settings`, once the params have been given. */
SimStatus sim_keep_settings(SimRun *run);

/* Takes "name=value". */
SimStatus sim_set_parameter(SimRun *run, const char *setting);
void sim_print_parameters(const SimProgram *program, FILE *stream);

#endif
