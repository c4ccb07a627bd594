/* UTF-8, and the few facts about characters that the language needs. No locale is consulted. */
#ifndef SIMC_SYNTAX_UNICODE_H
#define SIMC_SYNTAX_UNICODE_H

#include "support/arena.h"

typedef struct Character {
    uint32_t code;
    int length; /* in bytes, at least 1 */
    bool valid; /* if not, this is one byte that is not UTF-8, read as Latin-1 */
} Character;

/* The first character of a NUL-terminated text. */
Character character_at(const char *text);

bool character_starts_name(Character character);
bool character_continues_name(Character character);

/* Whether a terminal would show nothing for it, or take it as a command. */
bool character_is_invisible(uint32_t code);

/* The columns that it takes on a terminal: 0, 1 or 2. */
int character_width(uint32_t code);

/* Those of a whole text. */
int display_width(const char *text);

/* Of letters that Unicode holds twice, such as the micro sign and mu, the one that names use. */
uint32_t character_in_name(uint32_t code);

/* UTF-8 text under construction; all zero is an empty one. */
typedef LIST(char) Utf8;

void utf8_append(Arena *arena, Utf8 *text, uint32_t code);
const char *utf8_finish(Arena *arena, Utf8 *text);

#endif
