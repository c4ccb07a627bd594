#include "assembly/schedule.h"

#include <stdlib.h>
#include <string.h>

/* A chunk's rows should fit in a core's own cache, and there should be enough chunks to share. */
enum { CHUNK_COST = 1 << 17, MIN_CHUNK_COST = 1 << 13, WANTED_CHUNKS = 256, MASK_COLOURS = 64 };

typedef struct Planner {
    Pool *pool, *scratch;
    const Workload *workloads;
    int field_count;
    uint64_t **marks; /* for each node of each field */
    Chunk *chunks;
    int chunk_count;
    size_t run_count, run_capacity;
} Planner;

static Index chunk_length(const Workload *workload) {
    const Index cost = SIM_MAX(workload->entry_cost, 1);
    const Index length =
        SIM_MAX(SIM_MIN(workload->count / WANTED_CHUNKS, CHUNK_COST / cost), MIN_CHUNK_COST / cost);
    return (length / SIM_LANES + 1) * SIM_LANES;
}

static SimStatus cut_chunks(Planner *planner, int workload_count) {
    size_t capacity = 0;
    for (int w = 0; w < workload_count; w++) {
        const Index count = planner->workloads[w].count,
                    length = chunk_length(&planner->workloads[w]);
        for (Index first = 0; first < count; first += SIM_MIN(length, count - first)) {
            SIM_GROW(planner->scratch, planner->chunks, planner->chunk_count, capacity);
            planner->chunks[planner->chunk_count++] = (Chunk){
                .workload = w, .first = first, .end = first + SIM_MIN(length, count - first)};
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

/* A node's mark is the set of colours that add to it. A chunk that meets them all gets its own. */
static int colour_chunks(Planner *planner) {
    int colour_count = 0;
    for (int k = 0; k < planner->chunk_count; k++) {
        Chunk *chunk = &planner->chunks[k];
        uint64_t taken = 0;
        size_t count = 0;
        for (int field = 0; field < planner->field_count; field++) {
            const Index *nodes = nodes_of(planner, chunk, field, &count);
            for (size_t i = 0; i < count; i++)
                taken |= planner->marks[field][nodes[i]];
        }
        chunk->colour = ~taken ? __builtin_ctzll(~taken) : SIM_MAX(colour_count, MASK_COLOURS);
        colour_count = SIM_MAX(colour_count, chunk->colour + 1);
        for (int field = 0; ~taken && field < planner->field_count; field++) {
            const Index *nodes = nodes_of(planner, chunk, field, &count);
            for (size_t i = 0; i < count; i++)
                planner->marks[field][nodes[i]] |= (uint64_t)1 << chunk->colour;
        }
    }
    return colour_count;
}

static int compare_runs(const void *a, const void *b) {
    const Index x = ((const RowRun *)a)->first, y = ((const RowRun *)b)->first;
    return (x > y) - (x < y);
}

/* Takes the marks off the nodes of a field that the chunk is the first to add to, and lists them.
 */
static SimStatus claim_rows(Planner *planner, const Chunk *chunk, int field, Schedule *schedule) {
    size_t count = 0, end = planner->run_count;
    const Index *nodes = nodes_of(planner, chunk, field, &count);
    for (size_t i = 0; i < count; i++) {
        if (!planner->marks[field][nodes[i]])
            continue;
        planner->marks[field][nodes[i]] = 0;
        SIM_GROW(planner->pool, schedule->runs, end, planner->run_capacity);
        if (end > planner->run_count && schedule->runs[end - 1].end == nodes[i])
            schedule->runs[end - 1].end++;
        else
            schedule->runs[end++] = (RowRun){field, nodes[i], nodes[i] + 1};
    }
    const size_t first = planner->run_count;
    if (end > first)
        qsort(schedule->runs + first, end - first, sizeof(RowRun), compare_runs);
    for (size_t i = first; i < end; i++)
        if (i > first && schedule->runs[planner->run_count - 1].end == schedule->runs[i].first)
            schedule->runs[planner->run_count - 1].end = schedule->runs[i].end;
        else
            schedule->runs[planner->run_count++] = schedule->runs[i];
    return SIM_OK;
}

static SimStatus sort_by_colour(const Planner *planner, Schedule *schedule) {
    SIM_NEW(planner->pool, schedule->colour_start, schedule->colour_count + 2);
    SIM_NEW(planner->pool, schedule->chunks, planner->chunk_count);
    int *start = schedule->colour_start + 1;
    for (int k = 0; k < planner->chunk_count; k++)
        start[planner->chunks[k].colour + 1]++;
    for (int colour = 0; colour < schedule->colour_count; colour++)
        start[colour + 1] += start[colour];
    for (int k = 0; k < planner->chunk_count; k++)
        schedule->chunks[start[planner->chunks[k].colour]++] = planner->chunks[k];
    return SIM_OK;
}

SimStatus sim_schedule_create(Pool *pool, const Workload *workloads, int workload_count,
                              const Index *node_counts, int field_count, Schedule *schedule) {
    SIM_SCRATCH(scratch, pool->context);
    Planner planner = {
        .pool = pool, .scratch = &scratch, .workloads = workloads, .field_count = field_count};
    SIM_NEW(&scratch, planner.marks, field_count);
    for (int field = 0; field < field_count; field++)
        SIM_NEW(&scratch, planner.marks[field], node_counts[field]);
    SIM_TRY(cut_chunks(&planner, workload_count));
    *schedule = (Schedule){.colour_count = colour_chunks(&planner)};
    SIM_TRY(sort_by_colour(&planner, schedule));
    for (int field = 0; field < field_count; field++)
        memset(planner.marks[field], 1, (size_t)node_counts[field] * sizeof(uint64_t));
    for (int k = 0; k < planner.chunk_count; k++) {
        Chunk *chunk = &schedule->chunks[k];
        chunk->first_run = planner.run_count;
        for (int field = 0; field < field_count; field++)
            SIM_TRY(claim_rows(&planner, chunk, field, schedule));
        chunk->end_run = planner.run_count;
    }
    return SIM_OK;
}
