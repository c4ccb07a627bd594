/* The tables of a run. */
#ifndef SIM_PROGRAM_TABLES_H
#define SIM_PROGRAM_TABLES_H

#include "program/run.h"

/* Makes the run's slots, since generated code finds the tables through them. */
SimStatus sim_slots_create(SimRun *run);
void sim_tables_release(SimRun *run);

/* Brings a table up to date. The result stands for it in lookups, and changes when it does. */
SimStatus sim_query_table(SimRun *run, const SimQuery *query, double *result);

#endif
