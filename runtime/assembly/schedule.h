/* The order in which strips are assembled.
 *
 * Strips are cut into chunks that do not depend on the number of threads, and chunks that share a
 * row get different colours. Colours are done one after another. So every sum has a fixed order,
 * and the result has the same bits on any number of threads.
 */
#ifndef SIM_ASSEMBLY_SCHEDULE_H
#define SIM_ASSEMBLY_SCHEDULE_H

#include "assembly/sweep.h"

/* What the schedule needs to know of a strip. */
typedef struct Workload {
    Index count;
    int entry_cost; /* the size of its element matrix */
    NodeList *rows; /* for each field; without nodes if the strip adds nothing to it */
} Workload;

/* Consecutive nodes of a field. */
typedef struct RowRun {
    int field;
    Index first, end;
} RowRun;

typedef struct Chunk {
    int workload;
    Index first, end;
    int colour;
    /* The rows that no earlier chunk adds to. It clears them, which brings them into its cache just
     * before they are used, and saves a pass over the whole matrix. */
    size_t first_run, end_run;
} Chunk;

typedef struct Schedule {
    int colour_count;
    int *colour_start;
    Chunk *chunks; /* by colour */
    RowRun *runs;
} Schedule;

SimStatus sim_schedule_create(Pool *pool, const Workload *workloads, int workload_count,
                              const Index *node_counts, int field_count, Schedule *schedule);

#endif
