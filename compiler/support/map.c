#include "support/map.h"

static MapEntry *entry_of(const Map *map, const void *key) {
    size_t at = hash_mix(0, (uintptr_t)key) & (map->capacity - 1);
    while (map->entries[at].key && map->entries[at].key != key)
        at = (at + 1) & (map->capacity - 1);
    return &map->entries[at];
}

void *map_get(const Map *map, const void *key) {
    return map->count > 0 ? entry_of(map, key)->value : NULL;
}

static void grow(Arena *arena, Map *map) {
    const Map old = *map;
    map->capacity = SIM_MAX(4 * old.capacity, 16);
    map->entries = NEW_ARRAY(arena, MapEntry, map->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *entry_of(map, old.entries[i].key) = old.entries[i];
}

void map_put(Arena *arena, Map *map, const void *key, const void *value) {
    if (2 * map->count >= map->capacity)
        grow(arena, map);
    MapEntry *entry = entry_of(map, key);
    map->count += !entry->key;
    *entry = (MapEntry){key, (void *)value};
}

bool map_add(Arena *arena, Map *map, const void *key) {
    if (map_get(map, key))
        return false;
    map_put(arena, map, key, key);
    return true;
}
