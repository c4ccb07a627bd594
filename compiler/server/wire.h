/* Texts and places as the protocol has them. A position is a line and a count of UTF-16 units, both
 * from 0, and a line ends in LF, CRLF or CR. */
#ifndef SIMC_SERVER_WIRE_H
#define SIMC_SERVER_WIRE_H

#include "syntax/source.h"

#include <jansson.h>

/* A JSON string, also of a text that is not UTF-8, as a path may be. */
json_t *wire_text(Arena *arena, const char *text);

/* Empty if the member is absent or no string. */
const char *wire_string(const json_t *object, const char *key);

/* The byte at a position in a text that a NUL follows; negative if it is no position. One past the
 * end of its line or of the text is that end. */
int wire_offset(const json_t *position, const char *text, int length);

int wire_column(const Source *source, int offset);
json_t *wire_range(Span span);

#endif
