/* Gives `dt` and `old` their meaning. Expansion leaves them as wrappers; here they become
 * arithmetic on the views of fields and on slots that the runtime fills for each step. */
#ifndef SIMC_FORM_TIME_H
#define SIMC_FORM_TIME_H

#include "form/weak_form.h"

Nodes resolve_time(Dag *dag, Timing timing, Nodes nodes);

/* The trapezoidal rule, before `resolve_time`: the terms that test one of the `fields` are blended
 * with themselves at the last step. Their rates are not, since a difference serves both ends. */
const Node *blend_with_last_step(Dag *dag, const Node *integrand, FieldDecls fields);

/* The `dt`s of a node that has not been resolved. */
typedef struct Rates {
    bool any;
    int order; /* the most that nest round a field */
    FieldDecls fields;
} Rates;

Rates find_rates(Arena *arena, const Node *node);

#endif
