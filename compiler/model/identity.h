/* What a program is, and where something stands in it, whatever its comments and layout are.
 *
 * Checkpoints hold both, so neither may change from one release to the next. The library may, and
 * so its text counts for nothing here.
 */
#ifndef SIMC_MODEL_IDENTITY_H
#define SIMC_MODEL_IDENTITY_H

#include "model/model.h"

/* Adds the main file, for which `module` is null, or a module. */
void add_source_file(Arena *arena, Model *model, const Source *source, const char *module,
                     bool in_library);

/* A hash of the user's own files and of the definitions. */
const char *program_identity(Arena *arena, const Model *model);

/* The token at which a span starts: "17" in the main file, "laws:17" in a module of the user's, and
 * only "heat" in one of the library. */
const char *token_place(Arena *arena, const Model *model, Span span);

#endif
