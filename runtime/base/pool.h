/* Memory that is freed all at once.
 *
 * A constructor allocates from the pool that it is given, and its result lives as long as that
 * pool. So objects need no destructors, and a function may return at any failure without leaking.
 */
#ifndef SIM_BASE_POOL_H
#define SIM_BASE_POOL_H

#include "base/context.h"

typedef struct PoolBlock PoolBlock;

/* An empty pool is (Pool){.context = context}. It may be moved by assignment, and must be released
 * before its context goes. */
typedef struct Pool {
    Context *context;
    PoolBlock *blocks;
} Pool;

/* A zeroed array on a 64-byte boundary; `count` may be 0. Null, with a message, unless there is
 * memory for all of it, beside all that has been allocated so far. */
void *sim_pool_array(Pool *pool, size_t count, size_t size);

/* Resizes an array of this pool, or makes one from null. It may move; new items are zero. */
void *sim_pool_resize(Pool *pool, void *array, size_t count, size_t size);

/* Frees an array of this pool, or null, ahead of the others. */
void sim_pool_free(Pool *pool, void *array);

/* Frees everything, and leaves the pool empty and usable. */
void sim_pool_release(Pool *pool);

/* Words the failure to get so many more bytes, and yields its status. */
SimStatus sim_out_of_memory(Context *context, double bytes);

/* Has the whole process hold on to some of what it frees. Each Newton step frees its factors and
 * makes new ones, and fetching their pages from the system again can take as long as the
 * arithmetic. */
void sim_keep_freed_memory(void);

/* Points `pointer` at `count` zeroed items, or returns from the calling function. */
#define SIM_NEW(pool, pointer, count) SIM_RESIZE_FROM(pool, pointer, NULL, count)
#define SIM_RESIZE(pool, pointer, count) SIM_RESIZE_FROM(pool, pointer, pointer, count)
#define SIM_RESIZE_FROM(pool, pointer, old, count)                                                 \
    do {                                                                                           \
        void *allocated =                                                                          \
            sim_pool_resize(pool, old, (size_t)(count), sizeof(__typeof__(*(pointer))));           \
        if (!allocated)                                                                            \
            return SIM_SOLVE_FAILED;                                                               \
        (pointer) = allocated;                                                                     \
    } while (0)

/* Makes room for item number `count` of a growing array. */
#define SIM_GROW(pool, pointer, count, capacity)                                                   \
    do {                                                                                           \
        if ((size_t)(count) >= (capacity)) {                                                       \
            SIM_RESIZE(pool, pointer, 2 * (size_t)(count) + 16);                                   \
            (capacity) = 2 * (size_t)(count) + 16;                                                 \
        }                                                                                          \
    } while (0)

/* Declares a pool that is released when its scope is left. */
#define SIM_SCRATCH(name, owner)                                                                   \
    Pool name __attribute__((cleanup(sim_pool_release))) = {.context = (owner)}

#endif
