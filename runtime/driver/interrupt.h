/* SIGINT and SIGTERM. A signal belongs to the process, so one run at a time can watch for them. */
#ifndef SIM_DRIVER_INTERRUPT_H
#define SIM_DRIVER_INTERRUPT_H

#include "base/context.h"

/* From now on, a signal removes the file that the context is writing, and ends the process. If the
 * run `waits`, the first is only noted. Call it on the thread that uses the context. */
void sim_watch_signals(const Context *context, bool waits);

/* Gives the signals back the actions that they had. */
void sim_stop_watching(void);

/* The signal that has been noted, or 0. */
int sim_noted_signal(void);

/* Ends the process as the signal would have, so that a shell or a scheduler sees why. */
_Noreturn void sim_die_of(int number);

#endif
