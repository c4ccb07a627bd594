/* Governs the threads of the BLAS, which gets them from OpenMP. */
#ifndef SIM_ALGEBRA_LIBRARY_THREADS_H
#define SIM_ALGEBRA_LIBRARY_THREADS_H

#include "base/context.h"

#include <omp.h>

typedef struct LibraryThreads {
    int count;
    int active_levels; /* at 0, even a library's team of a fixed size has one thread */
} LibraryThreads;

static inline void sim_set_library_threads(const LibraryThreads *threads) {
    omp_set_num_threads(threads->count);
    omp_set_max_active_levels(threads->active_levels);
}

static inline LibraryThreads sim_swap_library_threads(int count) {
    const LibraryThreads before = {omp_get_max_threads(), omp_get_max_active_levels()};
    sim_set_library_threads(&(LibraryThreads){count, count > 1});
    return before;
}

/* Holds until the scope is left. */
#define SIM_USE_LIBRARY_THREADS(count)                                                             \
    const LibraryThreads outer_threads __attribute__((cleanup(sim_set_library_threads), unused)) = \
        sim_swap_library_threads(count)

/* Where the dense blocks are small, as on plane meshes, threads mostly wait for each other. */
static inline int sim_factorisation_threads(const Context *context, Index size, double operations) {
    return operations > 1e10 && operations > 2e5 * size ? context->threads : 1;
}

#endif
