/* The passes that can find fault with a program, in order. They need a large stack. */
#ifndef SIMC_LOWER_PASSES_H
#define SIMC_LOWER_PASSES_H

#include "lower/lower.h"

typedef struct Request {
    const char *stdlib_folder;
    Texts definitions;    /* each "name=value", from -D */
    Texts parameters;     /* each "name=value", that the run will be given: one may name the mesh */
    const Editor *editor; /* or null */
    const ExcerptRequest *excerpts; /* or null */
    ProgramKind kind;
} Request;

typedef struct Compilation {
    const Model *model;     /* usable only if the checker reported no error */
    const Lowered *lowered; /* null if any pass reported one */
} Compilation;

/* The checker alone. */
const Model *check_source(Diagnostics *diagnostics, const Source *source, const Request *request);

Compilation compile_source(Diagnostics *diagnostics, const Source *source, const Request *request);

#endif
