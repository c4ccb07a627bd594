#include "mesh/id_map.h"

#include <string.h>

enum { FIRST_BITS = 4 };

/* Only the high bits are scrambled, so consecutive ids stay together in the cache. */
static size_t bucket_of(const IdMap *map, int64_t id) {
    const uint64_t high = ((uint64_t)id >> map->bits) * 0x9E3779B97F4A7C15U >> (64 - map->bits);
    return ((uint64_t)id + high) & (((size_t)1 << map->bits) - 1);
}

static void enter(IdMap *map, Index index) {
    Index *first = &map->first[bucket_of(map, map->ids[index])];
    map->next[index] = *first;
    *first = index;
}

static SimStatus grow(Pool *pool, IdMap *map) {
    const int bits = map->count ? map->bits + 1 : FIRST_BITS;
    const size_t capacity = (size_t)1 << bits;
    SIM_RESIZE(pool, map->ids, capacity);
    SIM_RESIZE(pool, map->first, capacity);
    SIM_RESIZE(pool, map->next, capacity);
    map->bits = bits;
    memset(map->first, -1, capacity * sizeof *map->first);
    for (Index i = 0; i < map->count; i++)
        enter(map, i);
    return SIM_OK;
}

Index sim_id_find(const IdMap *map, int64_t id) {
    Index index = map->count ? map->first[bucket_of(map, id)] : -1;
    while (index >= 0 && map->ids[index] != id)
        index = map->next[index];
    return index;
}

SimStatus sim_id_add(Pool *pool, IdMap *map, int64_t id) {
    if (map->count == SIM_INDEX_MAX)
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                        "a mesh may have at most %d items of a kind", SIM_INDEX_MAX);
    if (map->count == 0 || (size_t)map->count == (size_t)1 << map->bits)
        SIM_TRY(grow(pool, map));
    map->ids[map->count] = id;
    enter(map, map->count++);
    return SIM_OK;
}
