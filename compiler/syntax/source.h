/* Source files, and places in them. */
#ifndef SIMC_SYNTAX_SOURCE_H
#define SIMC_SYNTAX_SOURCE_H

#include "support/arena.h"

typedef struct Source Source;

/* The bytes from `start` up to `end`. A null source means no place. */
typedef struct Span {
    const Source *source;
    int start, end;
} Span;

struct Source {
    const char *path;   /* as it is shown in messages */
    const char *folder; /* absolute; where its modules and input files are sought */
    const char *text;   /* with LF line ends, NUL-terminated */
    int length;
    LIST(int) line_starts;
    bool is_library;
    Span caller; /* in a copy of a library's source: the user's call, where faults are reported */
    Span import; /* of a module: the name in the `import` that loaded it */
};

/* The note on a library's line, under a fault that is reported at its caller. */
#define LIBRARY_NOTE "it arises here, in the library"

/* Null if the file cannot be read; the reason is then in the arena's context. */
Source *source_read(Arena *arena, const char *path);
const Source *source_from_text(Arena *arena, const char *path, const char *text);

/* What an editor holds for the file at `path`. Lines and columns stay as the editor counts them. */
Source *source_from_buffer(Arena *arena, const char *path, const char *bytes, size_t size);

/* Without its folder. */
const char *file_name_of(const Source *source);

/* From 1; 0 for no place. */
int span_line(Span span);

/* "FILE:LINE:COLUMN", both from 1; columns count characters. */
const char *span_place(Arena *arena, Span span);

/* The span's first source line and, under it, a caret line placed by display width. Both lines
 * end in a newline. */
const char *span_excerpt(Arena *arena, Span span);

/* The span's text on one line, without comments, and with each run of white space as one space. */
const char *span_text(Arena *arena, Span span);

#endif
