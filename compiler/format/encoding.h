/* Writes a formatted text as its file was saved, so that only its layout changes. */
#ifndef SIMC_FORMAT_ENCODING_H
#define SIMC_FORMAT_ENCODING_H

#include "support/arena.h"

typedef LIST(char) Bytes;

/* `formatted` in the encoding of the file that it came from, with that file's byte-order mark and
 * its first line end. Bytes that are not UTF-8 are given back as they were, whatever their code
 * page. A failure to read the file leaves its message in the arena's context. */
SimStatus encode_like(Arena *arena, const char *path, const char *formatted, Bytes *bytes);

#endif
