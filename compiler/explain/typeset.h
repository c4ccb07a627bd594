/* Writes mathematics down, for a terminal or for LaTeX, with as few brackets as leave no doubt. */
#ifndef SIMC_EXPLAIN_TYPESET_H
#define SIMC_EXPLAIN_TYPESET_H

#include "explain/math.h"

typedef enum Notation { NOTATION_TEXT, NOTATION_LATEX } Notation;

/* LaTeX is for its mathematical mode, and can be broken into lines at its signs. */
const char *typeset(Arena *arena, Notation notation, const Math *math);

/* The same in brackets, if it is a sum or looser. */
const char *typeset_as_factor(Arena *arena, Notation notation, const Math *math);

/* Any text, so that LaTeX prints it as it is. */
const char *latex_text(Arena *arena, const char *text);

#endif
