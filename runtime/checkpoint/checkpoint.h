/* The state of a run as a file that every later release can go on from. The format is in
 * docs/checkpoints.md. */
#ifndef SIM_CHECKPOINT_CHECKPOINT_H
#define SIM_CHECKPOINT_CHECKPOINT_H

#include "program/run.h"

/* Saves a run that is at a pause or has ended, and whose journal has been flushed. The run must
 * have had `options.saves` from its start. After a failure, an earlier file is as it was. */
SimStatus sim_checkpoint_save(SimRun *run, const char *path);

/* Puts a run that has not begun into the saved state, and then takes its output files back there.
 * If the checkpoint is refused they are untouched, and the run can only be released. */
SimStatus sim_checkpoint_restore(SimRun *run, const char *path);

#endif
