/* Sorts many items into buckets by a small key, in linear time and on several threads. */
#ifndef SIM_BASE_BUCKETS_H
#define SIM_BASE_BUCKETS_H

#include "base/pool.h"

/* The keys of consecutive items. An item whose key is negative goes into no bucket. */
typedef struct KeyList {
    const Index *keys;
    size_t count;
} KeyList;

typedef struct Buckets {
    uint32_t *start; /* for each key and one more, an offset into `items` */
    uint32_t *items; /* counted through all the lists, and rising within a bucket */
} Buckets;

SimStatus sim_buckets_fill(Pool *pool, const KeyList *lists, int list_count, Index key_count,
                           Buckets *buckets);

#endif
