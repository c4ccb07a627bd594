/* The order in which strips are assembled.
 *
 * Strips are cut into chunks that do not depend on the number of threads, and a chunk waits for
 * the earlier ones that share a row with it. So every sum has a fixed order, and the result has the
 * same bits on any number of threads. The chunks are ordered by colour, which keeps the chains of
 * waiting short.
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

/* Consecutive nodes of a field, whose rows a chunk begins to add to at some entry. */
typedef struct RowRun {
    Index entry;
    Index first, end;
    int16_t field;
    /* No earlier chunk adds to them, so this one clears them. That brings them into its cache just
     * before they are used, and saves a pass over the whole matrix. */
    bool fresh;
} RowRun;

typedef struct Chunk {
    int workload;
    Index first, end;
    int colour;
    size_t first_run, end_run; /* in rising order of entry */
    int awaited_count;
    int *awaited; /* numbers of earlier chunks */
} Chunk;

typedef struct Schedule {
    int chunk_count;
    Chunk *chunks;
    RowRun *runs;
} Schedule;

SimStatus sim_schedule_create(Pool *pool, const Workload *workloads, int workload_count,
                              const Index *node_counts, int field_count, Schedule *schedule);

#endif
