/* Finds, after the fact, which operation made a value not finite. */
#ifndef SIMC_FORM_BLAME_H
#define SIMC_FORM_BLAME_H

#include "form/dag.h"

typedef struct Suspect {
    Span span;
    SimStatus status;
    const char *message;
    Span user; /* the line of an equation that needs it, if the caller knows */
} Suspect;

typedef struct Blame {
    /* A formula like any other. Its value is the number, from 1, of the first suspect that failed
     * in a branch that was taken; 0 or NaN if none did. */
    const Node *verdict;
    LIST(Suspect) suspects;
} Blame;

Blame assign_blame(Dag *dag, const Node *const *roots, int count);

/* Adds, after the others, the operations that only the derivatives of the roots have. */
void blame_slopes(Dag *dag, Nodes roots, Nodes derivatives, Blame *blame);

#endif
