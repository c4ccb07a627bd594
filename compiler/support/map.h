/* A hash table from pointers to pointers: the memory of a memoised walk. */
#ifndef SIMC_SUPPORT_MAP_H
#define SIMC_SUPPORT_MAP_H

#include "support/arena.h"

typedef struct MapEntry {
    const void *key;
    void *value;
} MapEntry;

/* All zero is an empty map. It cannot be iterated, so addresses never decide an order. */
typedef struct Map {
    MapEntry *entries;
    size_t count, capacity;
} Map;

/* Null if the key is absent. */
void *map_get(const Map *map, const void *key);
void map_put(Arena *arena, Map *map, const void *key, const void *value);

/* Treats the map as a set: false if the key was there already. */
bool map_add(Arena *arena, Map *map, const void *key);

/* Folds a word into a hash. */
static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 29);
}

#endif
