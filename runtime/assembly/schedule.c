#include "assembly/schedule.h"

#include <stdlib.h>
#include <string.h>

/* Costs count entries of element matrices. Larger chunks share fewer rows, which must be fetched
 * twice, but there should be enough of them for the threads. A stretch's rows are opened together.
 */
enum {
    MAX_CHUNK_COST = 1 << 20,
    MIN_CHUNK_COST = 1 << 13,
    WANTED_CHUNKS = 64,
    STRETCH_COST = 2048
};
enum { COLOUR_COUNT = 64 };

typedef struct Planner {
    Pool *pool;
    const Workload *workloads;
    int field_count;
    uint64_t **marks; /* for each node of each field */
    Schedule *schedule;
    size_t run_count, run_capacity;
    int *awaited_by; /* for each chunk, the last that was found to wait for it */
    int *awaited;    /* room for one chunk's list */
} Planner;

/* How many entries, in whole batches, have about this cost. */
static Index length_for(const Workload *workload, int64_t cost) {
    return (Index)(cost / SIM_MAX(workload->entry_cost, 1) / SIM_LANES + 1) * SIM_LANES;
}

static SimStatus cut_chunks(Planner *planner, int workload_count) {
    Schedule *schedule = planner->schedule;
    size_t capacity = 0;
    for (int w = 0; w < workload_count; w++) {
        const Workload *workload = &planner->workloads[w];
        const int64_t share = (int64_t)workload->count * workload->entry_cost / WANTED_CHUNKS;
        const Index length =
            length_for(workload, SIM_MAX(SIM_MIN(share, MAX_CHUNK_COST), MIN_CHUNK_COST));
        for (Chunk chunk = {.workload = w}; chunk.first < workload->count;
             chunk.first = chunk.end) {
            chunk.end = chunk.first + SIM_MIN(length, workload->count - chunk.first);
            SIM_GROW(planner->pool, schedule->chunks, schedule->chunk_count, capacity);
            schedule->chunks[schedule->chunk_count++] = chunk;
        }
    }
    return SIM_OK;
}

/* The nodes of a field that a chunk adds to, with repeats. */
static const Index *nodes_of(const Planner *planner, const Chunk *chunk, int field, size_t *count) {
    const NodeList list = planner->workloads[chunk->workload].rows[field];
    *count = list.nodes ? (size_t)(chunk->end - chunk->first) * (size_t)list.length : 0;
    return list.nodes ? list.nodes + (size_t)chunk->first * (size_t)list.length : NULL;
}

/* A node's mark is the set of colours that add to it. The last colour takes whatever is left. */
static void colour_chunk(const Planner *planner, Chunk *chunk) {
    uint64_t taken = 0;
    size_t count = 0;
    for (int field = 0; field < planner->field_count; field++) {
        const Index *nodes = nodes_of(planner, chunk, field, &count);
        for (size_t i = 0; i < count; i++)
            taken |= planner->marks[field][nodes[i]];
    }
    while (chunk->colour < COLOUR_COUNT - 1 && taken >> chunk->colour & 1)
        chunk->colour++;
    for (int field = 0; field < planner->field_count; field++) {
        const Index *nodes = nodes_of(planner, chunk, field, &count);
        for (size_t i = 0; i < count; i++)
            planner->marks[field][nodes[i]] |= (uint64_t)1 << chunk->colour;
    }
}

static int compare_chunks(const void *left, const void *right) {
    const Chunk *a = left, *b = right;
    return 4 * SIM_COMPARE(a->colour, b->colour) + 2 * SIM_COMPARE(a->workload, b->workload) +
           SIM_COMPARE(a->first, b->first);
}

static int compare_runs(const void *a, const void *b) {
    return SIM_COMPARE(((const RowRun *)a)->first, ((const RowRun *)b)->first);
}

/* Sorts the runs from `first` on, and joins those that touch. */
static void join_runs(Planner *planner, size_t first) {
    RowRun *runs = planner->schedule->runs;
    const size_t end = planner->run_count;
    if (end - first < 2)
        return;
    qsort(runs + first, end - first, sizeof *runs, compare_runs);
    RowRun *last = &runs[first];
    for (size_t i = first + 1; i < end; i++)
        if (last->end == runs[i].first && last->fresh == runs[i].fresh)
            last->end = runs[i].end;
        else
            *++last = runs[i];
    planner->run_count = (size_t)(last - runs) + 1;
}

/* Notes the nodes of a field that a stretch is the first in its chunk to add to. A node's mark is
 * now the last chunk that added to it, counted from 1. */
static SimStatus trace_stretch(Planner *planner, int number, const Chunk *stretch, int field) {
    Schedule *schedule = planner->schedule;
    const size_t first = planner->run_count;
    size_t count = 0;
    const Index *nodes = nodes_of(planner, stretch, field, &count);
    for (size_t i = 0; i < count; i++) {
        const int last = (int)planner->marks[field][nodes[i]] - 1;
        if (last == number)
            continue;
        planner->marks[field][nodes[i]] = (uint64_t)number + 1;
        SIM_GROW(planner->pool, schedule->runs, planner->run_count, planner->run_capacity);
        schedule->runs[planner->run_count++] =
            (RowRun){stretch->first, nodes[i], nodes[i] + 1, (int16_t)field, last < 0};
        if (last >= 0 && planner->awaited_by[last] != number) {
            planner->awaited_by[last] = number;
            planner->awaited[schedule->chunks[number].awaited_count++] = last;
        }
    }
    join_runs(planner, first);
    return SIM_OK;
}

static SimStatus trace_chunk(Planner *planner, int number) {
    Chunk *chunk = &planner->schedule->chunks[number];
    const Index length = length_for(&planner->workloads[chunk->workload], STRETCH_COST);
    chunk->first_run = planner->run_count;
    for (Chunk stretch = *chunk; stretch.first < chunk->end; stretch.first = stretch.end) {
        stretch.end = stretch.first + SIM_MIN(length, chunk->end - stretch.first);
        for (int field = 0; field < planner->field_count; field++)
            SIM_TRY(trace_stretch(planner, number, &stretch, field));
    }
    chunk->end_run = planner->run_count;
    SIM_NEW(planner->pool, chunk->awaited, chunk->awaited_count);
    memcpy(chunk->awaited, planner->awaited, (size_t)chunk->awaited_count * sizeof(int));
    return SIM_OK;
}

SimStatus sim_schedule_create(Pool *pool, const Workload *workloads, int workload_count,
                              const Index *node_counts, int field_count, Schedule *schedule) {
    SIM_SCRATCH(scratch, pool->context);
    Planner planner = {
        .pool = pool, .workloads = workloads, .field_count = field_count, .schedule = schedule};
    *schedule = (Schedule){0};
    SIM_TRY(cut_chunks(&planner, workload_count));
    if (schedule->chunk_count == 0)
        return SIM_OK;
    SIM_NEW(&scratch, planner.awaited_by, schedule->chunk_count);
    SIM_NEW(&scratch, planner.awaited, schedule->chunk_count);
    SIM_NEW(&scratch, planner.marks, field_count);
    for (int field = 0; field < field_count; field++)
        SIM_NEW(&scratch, planner.marks[field], node_counts[field]);
    for (int k = 0; k < schedule->chunk_count; k++)
        colour_chunk(&planner, &schedule->chunks[k]);
    qsort(schedule->chunks, (size_t)schedule->chunk_count, sizeof(Chunk), compare_chunks);
    for (int field = 0; field < field_count; field++)
        memset(planner.marks[field], 0, (size_t)node_counts[field] * sizeof(uint64_t));
    for (int k = 0; k < schedule->chunk_count; k++)
        SIM_TRY(trace_chunk(&planner, k));
    return SIM_OK;
}
