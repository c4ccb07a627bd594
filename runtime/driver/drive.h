/* Takes a run from its start, or from a checkpoint, to its end or to a signal. */
#ifndef SIM_DRIVER_DRIVE_H
#define SIM_DRIVER_DRIVE_H

#include "program/run.h"

typedef struct Course {
    const char *restart, *checkpoint; /* paths, or null */
    double period;                    /* between checkpoints, in seconds */
    int stopped_by;                   /* the signal after which the run was saved, or 0 */
} Course;

/* For a run whose params have been given. If this fails, no output file has been touched. */
SimStatus sim_set_out(SimRun *run, const Course *course);

/* Leaves the output files up to date, whatever it returns. */
SimStatus sim_drive(SimRun *run, Course *course);

#endif
