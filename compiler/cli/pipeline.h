/* The compiler's passes, in order, as the commands call them. */
#ifndef SIMC_CLI_PIPELINE_H
#define SIMC_CLI_PIPELINE_H

#include "codegen/target.h"
#include "syntax/diagnostics.h"

typedef LIST(const char *) Words;

typedef struct Request {
    const char *source_path;
    const char *stdlib_folder;
    Words definitions; /* each "name=value", from -D */
    Words parameters;  /* each "name=value", that `simc run` will pass on: one may name the mesh */
} Request;

typedef struct Compilation Compilation;

/* Runs every pass that can find fault with the program. Null if one did. */
Compilation *pipeline_check(Diagnostics *diagnostics, const Request *request);

/* Everything that the passes read: the sources with their paths, the definitions, and what was
 * learnt from mesh files. With the compiler and the target, it decides the generated code. */
Words pipeline_inputs(const Compilation *compilation);

/* Generates the program's code, `main` included, into a file. False, with a report, on failure. */
bool pipeline_emit(Compilation *compilation, const Target *target, EmitKind kind, const char *path);

#endif
