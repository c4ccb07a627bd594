/* Counts a file's own numbers, which may have any gaps and any order, from 0. */
#ifndef SIM_MESH_ID_MAP_H
#define SIM_MESH_ID_MAP_H

#include "base/pool.h"

/* An empty map is all zero. */
typedef struct IdMap {
    Index count;
    int64_t *ids; /* in the order in which they were added */
    int bits;     /* there is room for 2^bits ids, in as many buckets */
    Index *first, *next;
} IdMap;

/* -1 if the id is absent. */
Index sim_id_find(const IdMap *map, int64_t id);

/* Gives an absent id the index map->count. */
SimStatus sim_id_add(Pool *pool, IdMap *map, int64_t id);

#endif
