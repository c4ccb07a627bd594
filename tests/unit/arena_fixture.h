/* Gives each test of the compiler fresh diagnostics, and an arena that is released after it. */
#ifndef TESTS_UNIT_ARENA_FIXTURE_H
#define TESTS_UNIT_ARENA_FIXTURE_H

#include "syntax/diagnostics.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static inline int open_arena(void **state) {
    Arena *arena = malloc(sizeof *arena);
    if (!arena)
        return -1;
    arena_init(arena);
    Diagnostics *diagnostics = NEW(arena, Diagnostics);
    diagnostics->arena = arena;
    *state = diagnostics;
    return 0;
}

static inline int close_arena(void **state) {
    Arena *arena = ((Diagnostics *)*state)->arena;
    arena_release(arena);
    free(arena);
    return 0;
}

/* The test's state is a Diagnostics. */
#define ARENA_TEST(test) cmocka_unit_test_setup_teardown(test, open_arena, close_arena)

static inline Arena *arena_of(void **state) {
    return ((Diagnostics *)*state)->arena;
}

/* What the user would see. */
static inline const char *printed(const Diagnostics *diagnostics) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    diagnostics_print(diagnostics, stream);
    fclose(stream);
    const char *copy = arena_text(diagnostics->arena, text, size);
    free(text);
    return copy;
}

static inline void expect_within(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("\"%s\" is not in:\n%s", part, text);
}

#endif
