/* What a module says of itself. It is only parsed, so it need not compile by itself. */
#ifndef SIMC_REFERENCE_REFERENCE_H
#define SIMC_REFERENCE_REFERENCE_H

#include "syntax/diagnostics.h"

/* Comments without their marks, a line an item. An empty line parts paragraphs. */
typedef LIST(const char *) Prose;

/* A declaration outside any block. */
typedef struct Topic {
    const char *name;
    const char *signature; /* on one line: "function flux(T, k)", "param k = 52 [W/(m*K)]" */
    Prose description;
} Topic;

typedef struct Reference {
    const char *name;
    Prose introduction; /* the file's opening comment */
    LIST(Topic) topics;
} Reference;

typedef struct Library {
    Prose introduction;
    LIST(Reference) modules;
} Library;

/* False, with a report, if the source has a syntax error. */
bool reference_read(Diagnostics *diagnostics, const Source *source, Reference *reference);

Prose prose_from_text(Arena *arena, const char *text);

/* On one line; empty for no prose. */
const char *first_sentence(Arena *arena, Prose prose);

#endif
