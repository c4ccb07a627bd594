/* A text that is put together piece by piece. */
#ifndef SIMC_SUPPORT_TEXT_H
#define SIMC_SUPPORT_TEXT_H

#include "support/arena.h"

/* Start from (Text){.arena = arena}. */
typedef struct Text {
    Arena *arena;
    LIST(char) bytes;
} Text;

void text_add(Text *text, const char *format, ...) SIM_PRINTF(2);

/* The same, after `joint` unless the text is empty. */
void text_join(Text *text, const char *joint, const char *format, ...) SIM_PRINTF(3);

/* Adds lines of at most `width` bytes, each of which starts with `margin`. They are broken at
 * spaces, and where the words have a line's end. */
void text_add_wrapped(Text *text, const char *margin, int width, const char *words);

/* It is valid until more is added. */
const char *text_of(const Text *text);

/* How many backticks make a fence in Markdown that nothing in the code can end. */
size_t fence_length(const char *code);

#endif
