#include "base/buckets.h"
#include "base/threads.h"

/* A counting sort. Each slice of the items has a tally of its own, and within a bucket the slices
 * follow each other, so their number does not show. */
typedef struct Sorter {
    const KeyList *lists;
    int list_count, slice_count, threads;
    size_t item_count, key_count;
    uint32_t *tallies; /* [slice][key] */
} Sorter;

/* Advances the tally of each item's key, and with `items` first puts the item there. */
static inline void pass_slice(const Sorter *sorter, int slice, uint32_t *items) {
    const size_t first = sim_slice_start(sorter->item_count, slice, sorter->slice_count),
                 end = sim_slice_start(sorter->item_count, slice + 1, sorter->slice_count);
    uint32_t *tally = sorter->tallies + (size_t)slice * sorter->key_count;
    size_t offset = 0;
    for (int k = 0; k < sorter->list_count; offset += sorter->lists[k++].count) {
        const KeyList list = sorter->lists[k];
        for (size_t i = SIM_MAX(first, offset); i < SIM_MIN(end, offset + list.count); i++) {
            const Index key = list.keys[i - offset];
            if (key < 0)
                continue;
            const uint32_t place = tally[key]++;
            if (items)
                items[place] = (uint32_t)i;
        }
    }
}

/* Turns the tallies from counts into places. */
static void lay_out(const Sorter *sorter, uint32_t *start) {
    uint32_t next = 0;
    for (size_t key = 0; key < sorter->key_count; key++) {
        for (int slice = 0; slice < sorter->slice_count; slice++) {
            uint32_t *tally = &sorter->tallies[(size_t)slice * sorter->key_count + key];
            const uint32_t count = *tally;
            *tally = next;
            next += count;
        }
        start[key + 1] = next;
    }
}

SimStatus sim_buckets_fill(Pool *pool, const KeyList *lists, int list_count, Index key_count,
                           Buckets *buckets) {
    SIM_SCRATCH(scratch, pool->context);
    Sorter sorter = {.lists = lists, .list_count = list_count, .key_count = (size_t)key_count};
    for (int k = 0; k < list_count; k++)
        sorter.item_count += lists[k].count;
    if (sorter.item_count > UINT32_MAX)
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                        "the problem is too large: its elements have %zu nodes in all, and at most "
                        "%u can be numbered\nhint: use a coarser mesh or a lower degree",
                        sorter.item_count, UINT32_MAX);
    sorter.threads = sim_threads_for(pool->context, sorter.item_count);
    sorter.slice_count = sim_slice_count(sorter.threads);
    SIM_NEW(&scratch, sorter.tallies, (size_t)sorter.slice_count * sorter.key_count);
    SIM_NEW(pool, buckets->start, sorter.key_count + 1);
#pragma omp parallel for num_threads(sorter.threads)
    for (int slice = 0; slice < sorter.slice_count; slice++)
        pass_slice(&sorter, slice, NULL);
    lay_out(&sorter, buckets->start);
    SIM_NEW(pool, buckets->items, buckets->start[key_count]);
#pragma omp parallel for num_threads(sorter.threads)
    for (int slice = 0; slice < sorter.slice_count; slice++)
        pass_slice(&sorter, slice, buckets->items);
    return SIM_OK;
}
