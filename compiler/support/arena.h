/* The compiler's memory: bump allocation, freed all at once, so that no pass tracks ownership.
 * Running out of memory ends the process with a message. */
#ifndef SIMC_SUPPORT_ARENA_H
#define SIMC_SUPPORT_ARENA_H

#include "base/pool.h"

#include <stdarg.h>

typedef struct Arena {
    Context context;
    Pool pool; /* runtime objects that the compiler makes (meshes, elements) live here too */
    char *next;
    size_t left;
} Arena;

/* The arena must not move afterwards. */
void arena_init(Arena *arena);
void arena_release(Arena *arena);

/* Zeroed, and never null. */
void *arena_array(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));

char *arena_text(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) SIM_PRINTF(2);
char *arena_format_list(Arena *arena, const char *format, va_list arguments);

/* Takes the status of a runtime call on the arena's pool that can fail only for lack of memory. */
void arena_require(Arena *arena, SimStatus status);

#define NEW(arena, Type) NEW_ARRAY(arena, Type, 1)
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_array(arena, (size_t)(count), sizeof(Type)))

/* A growing array; all zero is an empty one. Pushing may move the items. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        __typeof__(Type) *items;                                                                   \
        int count, capacity;                                                                       \
    }

#define PUSH(arena, list, ...)                                                                     \
    do {                                                                                           \
        __typeof__(*(list).items) pushed = __VA_ARGS__;                                            \
        (list).items = arena_grow(arena, (list).items, (list).count, &(list).capacity,             \
                                  sizeof(__typeof__(pushed)));                                     \
        (list).items[(list).count++] = pushed;                                                     \
    } while (0)

void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t size)
    __attribute__((returns_nonnull));

/* Where an item first stands in a list of pointers or whole numbers; -1 if it does not. */
#define PLACE_IN(list, item)                                                                       \
    place_in_array((list).items, (list).count, sizeof(__typeof__(*(list).items)),                  \
                   (__typeof__(*(list).items)[]){item})

int place_in_array(const void *items, int count, size_t size, const void *item);

#endif
