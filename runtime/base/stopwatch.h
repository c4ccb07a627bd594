/* The clock that every timing uses. */
#ifndef SIM_BASE_STOPWATCH_H
#define SIM_BASE_STOPWATCH_H

/* Seconds on the monotonic clock. Only differences have a meaning. */
double sim_seconds(void);

#endif
