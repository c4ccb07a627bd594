/* Tells a person what the compiler makes of a program, step by step and in their own names. */
#ifndef SIMC_EXPLAIN_EXPLAIN_H
#define SIMC_EXPLAIN_EXPLAIN_H

#include "explain/typeset.h"
#include "lower/lower.h"

typedef struct Questions {
    Notation notation;
    bool matrices;
} Questions;

/* `preview` is the model, with its excerpts, lowered as one; `reports` is what that printed. */
const char *explain(Arena *arena, const Model *model, const Lowered *preview, const char *reports,
                    Questions questions);

#endif
