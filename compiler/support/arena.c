#include "support/arena.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK_SIZE = 1 << 18, ALIGNMENT = 16 };

void arena_init(Arena *arena) {
    *arena = (Arena){.context = {.threads = 1}, .pool = {.context = &arena->context}};
}

void arena_release(Arena *arena) {
    sim_pool_release(&arena->pool);
    arena->left = 0;
}

static _Noreturn void give_up(const Arena *arena) {
    fprintf(stderr, "simc: error: %s\n", arena->context.message);
    exit(SIM_SOLVE_FAILED);
}

void arena_require(Arena *arena, SimStatus status) {
    if (status != SIM_OK)
        give_up(arena);
}

static void *from_pool(Arena *arena, size_t count, size_t size) {
    void *block = sim_pool_array(&arena->pool, count, size);
    if (!block)
        give_up(arena);
    return block;
}

void *arena_array(Arena *arena, size_t count, size_t size) {
    if (count > BLOCK_SIZE / 4 / size)
        return from_pool(arena, count, size);
    const size_t bytes = SIM_MAX((count * size + ALIGNMENT - 1) / ALIGNMENT, 1) * ALIGNMENT;
    if (bytes > arena->left) {
        arena->next = from_pool(arena, BLOCK_SIZE, 1);
        arena->left = BLOCK_SIZE;
    }
    void *array = arena->next;
    arena->next += bytes;
    arena->left -= bytes;
    return array;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_array(arena, count, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *arena_text(Arena *arena, const char *text, size_t length) {
    return memcpy(arena_array(arena, length + 1, 1), text, length);
}

char *arena_format_list(Arena *arena, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *text = arena_array(arena, size, 1);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_format_list(arena, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = 2 * count + 4;
    void *grown = arena_array(arena, (size_t)*capacity, size);
    return count > 0 ? memcpy(grown, items, (size_t)count * size) : grown;
}

int place_in_array(const void *items, int count, size_t size, const void *item) {
    for (int i = 0; i < count; i++)
        if (memcmp((const char *)items + (size_t)i * size, item, size) == 0)
            return i;
    return -1;
}
