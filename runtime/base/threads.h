/* How a simple pass over many items is shared among threads. */
#ifndef SIM_BASE_THREADS_H
#define SIM_BASE_THREADS_H

#include "base/context.h"

#include <omp.h>

/* All of the context's threads, or one where waking the others would take longer than the pass. An
 * item is a few nanoseconds' work. */
static inline int sim_threads_for(const Context *context, size_t items) {
    enum { LEAST_THREADED_ITEMS = 1 << 17 };
    return items < LEAST_THREADED_ITEMS ? 1 : context->threads;
}

/* Into how many slices to cut a pass whose every slice fills a table of its own. More would cost
 * more memory than they save time. */
static inline int sim_slice_count(int threads) {
    enum { MOST_SLICES = 8 };
    return SIM_MIN(threads, MOST_SLICES);
}

/* The first item of a slice; the next slice's is its end. */
static inline size_t sim_slice_start(size_t items, int slice, int slice_count) {
    return items * (size_t)slice / (size_t)slice_count;
}

/* `worker` is less than the number of threads. It may not be asked of OpenMP, which outside a team
 * of ours gives the number in a host's. */
typedef void SharedWork(const void *self, Index item, int worker);

/* Calls `work` for each item, on whichever thread is free. With one thread it starts no team, which
 * would take longer than a small item does. */
static inline void sim_share_out(int threads, Index count, SharedWork *work, const void *self) {
    if (threads == 1 || count == 1) {
        for (Index item = 0; item < count; item++)
            work(self, item, 0);
        return;
    }
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (Index item = 0; item < count; item++)
        work(self, item, omp_get_thread_num());
}

#endif
