#include "assembly/schedule.h"

#include "base/threads.h"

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

/* Finds the nodes of one chunk at a time. */
typedef struct Scout {
    int **marks;  /* for each node of each field, the last chunk that had it, counted from 1 */
    Index *nodes; /* room for those of one stretch */
    RowRun *runs;
    size_t run_count;
} Scout;

typedef struct Planner {
    Pool *pool;
    const Workload *workloads;
    const Index *node_counts;
    int field_count;
    RowRun *found;    /* the chunks' runs, before it is known which are fresh */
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

/* Lists the nodes of a field that a stretch is the first in its chunk to add to. No branch asks
 * whether one is new, since that could not be predicted. */
static void scout_stretch(Scout *scout, int stamp, NodeList list, int field, Index first,
                          Index end) {
    int *marks = scout->marks[field];
    Index *nodes = scout->nodes;
    size_t count = 0;
    for (size_t i = (size_t)first * (size_t)list.length; i < (size_t)end * (size_t)list.length;
         i++) {
        const Index node = nodes[count] = list.nodes[i];
        count += marks[node] != stamp;
        marks[node] = stamp;
    }
    for (size_t i = 0; i < count; i++)
        if (i > 0 && nodes[i] == nodes[i - 1] + 1)
            scout->runs[scout->run_count - 1].end++;
        else
            scout->runs[scout->run_count++] =
                (RowRun){first, nodes[i], nodes[i] + 1, (int16_t)field, false};
}

static void scout_chunk(const Planner *planner, int number, Scout *scout) {
    const Chunk *chunk = &planner->schedule->chunks[number];
    const Workload *workload = &planner->workloads[chunk->workload];
    const Index length = length_for(workload, STRETCH_COST);
    Scout own = *scout; /* since the scouts share cache lines */
    own.run_count = 0;
    for (Index first = chunk->first, end = first; first < chunk->end; first = end) {
        end += SIM_MIN(length, chunk->end - first);
        for (int field = 0; field < planner->field_count; field++)
            if (workload->rows[field].nodes)
                scout_stretch(&own, number + 1, workload->rows[field], field, first, end);
    }
    *scout = own;
}

/* How many nodes a chunk adds to, with repeats. */
static size_t count_uses(const Planner *planner, const Chunk *chunk) {
    size_t length = 0;
    for (int field = 0; field < planner->field_count; field++)
        length += (size_t)planner->workloads[chunk->workload].rows[field].length;
    return length * (size_t)(chunk->end - chunk->first);
}

static SimStatus equip_scout(Pool *pool, const Planner *planner, size_t most_uses, Scout *scout) {
    SIM_NEW(pool, scout->nodes, most_uses);
    SIM_NEW(pool, scout->runs, most_uses);
    SIM_NEW(pool, scout->marks, planner->field_count);
    for (int field = 0; field < planner->field_count; field++)
        SIM_NEW(pool, scout->marks[field], planner->node_counts[field]);
    return SIM_OK;
}

/* This alone reads all the nodes of all entries, so threads share it, with a chunk for each. */
static SimStatus find_runs(Pool *pool, Planner *planner) {
    SIM_SCRATCH(scratch, pool->context);
    const Schedule *schedule = planner->schedule;
    size_t most_uses = 0, all_uses = 0, count = 0, capacity = 0;
    for (int k = 0; k < schedule->chunk_count; k++) {
        most_uses = SIM_MAX(most_uses, count_uses(planner, &schedule->chunks[k]));
        all_uses += count_uses(planner, &schedule->chunks[k]);
    }
    const int threads = sim_threads_for(pool->context, all_uses / 4),
              scout_count = sim_slice_count(threads);
    Scout *scouts;
    SIM_GROW(pool, planner->found, count, capacity);
    SIM_NEW(&scratch, scouts, scout_count);
    for (int s = 0; s < scout_count; s++)
        SIM_TRY(equip_scout(&scratch, planner, most_uses, &scouts[s]));
    for (int first = 0; first < schedule->chunk_count; first += scout_count) {
        const int sent = SIM_MIN(scout_count, schedule->chunk_count - first);
#pragma omp parallel for num_threads(threads)
        for (int s = 0; s < sent; s++)
            scout_chunk(planner, first + s, &scouts[s]);
        for (int s = 0; s < sent; s++) {
            SIM_GROW(pool, planner->found, count + scouts[s].run_count, capacity);
            memcpy(planner->found + count, scouts[s].runs, scouts[s].run_count * sizeof(RowRun));
            schedule->chunks[first + s].first_run = count;
            schedule->chunks[first + s].end_run = count += scouts[s].run_count;
        }
    }
    return SIM_OK;
}

/* A node's mark is the set of colours that add to it. The last colour takes whatever is left. */
static void colour_chunk(const Planner *planner, Chunk *chunk) {
    const RowRun *first = planner->found + chunk->first_run, *end = planner->found + chunk->end_run;
    uint64_t taken = 0;
    for (const RowRun *run = first; run < end; run++)
        for (Index node = run->first; node < run->end; node++)
            taken |= planner->marks[run->field][node];
    while (chunk->colour < COLOUR_COUNT - 1 && taken >> chunk->colour & 1)
        chunk->colour++;
    for (const RowRun *run = first; run < end; run++)
        for (Index node = run->first; node < run->end; node++)
            planner->marks[run->field][node] |= (uint64_t)1 << chunk->colour;
}

static int compare_chunks(const void *left, const void *right) {
    const Chunk *a = left, *b = right;
    return 4 * SIM_COMPARE(a->colour, b->colour) + 2 * SIM_COMPARE(a->workload, b->workload) +
           SIM_COMPARE(a->first, b->first);
}

/* Cuts a run into those that are fresh and those that are not. A node's mark is now the last chunk
 * that added to it, counted from 1. */
static SimStatus trace_run(Planner *planner, int number, RowRun found) {
    Schedule *schedule = planner->schedule;
    uint64_t *marks = planner->marks[found.field];
    for (Index node = found.first; node < found.end; node++) {
        const int last = (int)marks[node] - 1;
        marks[node] = (uint64_t)number + 1;
        if (node == found.first || schedule->runs[planner->run_count - 1].fresh != (last < 0)) {
            SIM_GROW(planner->pool, schedule->runs, planner->run_count, planner->run_capacity);
            schedule->runs[planner->run_count++] =
                (RowRun){found.entry, node, node, found.field, last < 0};
        }
        schedule->runs[planner->run_count - 1].end++;
        if (last >= 0 && planner->awaited_by[last] != number) {
            planner->awaited_by[last] = number;
            planner->awaited[schedule->chunks[number].awaited_count++] = last;
        }
    }
    return SIM_OK;
}

static SimStatus trace_chunk(Planner *planner, int number) {
    Chunk *chunk = &planner->schedule->chunks[number];
    const size_t first_run = planner->run_count;
    for (size_t run = chunk->first_run; run < chunk->end_run; run++)
        SIM_TRY(trace_run(planner, number, planner->found[run]));
    chunk->first_run = first_run;
    chunk->end_run = planner->run_count;
    SIM_NEW(planner->pool, chunk->awaited, chunk->awaited_count);
    memcpy(chunk->awaited, planner->awaited, (size_t)chunk->awaited_count * sizeof(int));
    return SIM_OK;
}

SimStatus sim_schedule_create(Pool *pool, const Workload *workloads, int workload_count,
                              const Index *node_counts, int field_count, Schedule *schedule) {
    SIM_SCRATCH(scratch, pool->context);
    Planner planner = {.pool = pool,
                       .workloads = workloads,
                       .node_counts = node_counts,
                       .field_count = field_count,
                       .schedule = schedule};
    *schedule = (Schedule){0};
    SIM_TRY(cut_chunks(&planner, workload_count));
    if (schedule->chunk_count == 0)
        return SIM_OK;
    SIM_TRY(find_runs(&scratch, &planner));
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
