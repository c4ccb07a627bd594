/* Gives `dt` and `old` their meaning. Expansion leaves them as wrappers; here they become
 * arithmetic on the views of fields and on slots that the runtime fills for each step. */
#ifndef SIMC_FORM_TIME_H
#define SIMC_FORM_TIME_H

#include "form/weak_form.h"

Nodes resolve_time(Dag *dag, Timing timing, Nodes nodes);

/* How the trapezoidal rule treats the unknowns of a system. */
typedef struct Trapezoid {
    FieldDecls averaged; /* their equations have a rate */
    FieldDecls at_end;   /* their equations have none */
    /* Averaged, but with no rate of their own. Only their mean over the step enters the averaged
     * equations, since a swing from step to step would grow wherever its coefficient changes. */
    FieldDecls by_mean;
} Trapezoid;

/* Before `resolve_time`: the terms of the averaged equations are blended with themselves at the
 * last step. Their rates are not, since a difference serves both ends. */
const Node *blend_with_last_step(Dag *dag, const Node *integrand, const Trapezoid *trapezoid);

/* The `dt`s of a node that has not been resolved. */
typedef struct Rates {
    bool any;
    int order; /* the most that nest round a field */
    FieldDecls fields;
} Rates;

Rates find_rates(Arena *arena, const Node *node);

#endif
