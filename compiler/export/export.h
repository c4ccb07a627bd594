/* Parts of a model, or all of it, for another program to call. */
#ifndef SIMC_EXPORT_EXPORT_H
#define SIMC_EXPORT_EXPORT_H

#include "lower/lower.h"

/* The texts that declare a library. */
typedef struct Bindings {
    const char *header, *fortran;
} Bindings;

/* The kernels of the model's excerpts, which take `lanes` members at once. `name` is an identifier,
 * and starts every symbol. Null after a report. */
const Lowered *export_kernels(Diagnostics *diagnostics, const Model *model, const char *name,
                              int lanes, Bindings *bindings);

/* The header of a model that has been lowered as a library of this name. */
const char *model_header(Arena *arena, const Model *model, const Lowered *lowered,
                         const char *name);

#endif
