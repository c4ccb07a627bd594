/* What the files share that check equations, couplings and analyses. */
#ifndef SIMC_MODEL_SOLVING_H
#define SIMC_MODEL_SOLVING_H

#include "model/analysis.h"
#include "model/builtin.h"

/* The fields that stand for their amplitudes, in the block of an analysis that finds those. */
struct Amplitudes {
    FieldDecls fields;
    Exprs values;
};

/* equation.c */

const RegionDecl *check_line_region(Checker *checker, const Syntax *syntax);

/* Adds a line to the equation that is being checked: one for each dimension of the region. */
void add_line(Checker *checker, Line line, const RegionDecl *region);

/* node_lines.c */

/* The product of a value with the test function of a field of its shape. */
const Expr *tested_pointwise(Checker *checker, const Expr *value, const FieldDecl *field,
                             Span span);

/* system.c */

/* Solves of the same lines share one system, and so its kernels and its matrix. With `exact`, the
 * reductions of its unknowns become unknowns too, as far as they can. */
const System *system_of(Checker *checker, const Expr *equation, Span span, bool exact);

/* Whether any line reads the field, in a reduction or not. */
bool system_reads(Arena *arena, const System *system, const FieldDecl *field);

/* coupling.c */

typedef enum Joining {
    JOIN_AS_WRITTEN,
    JOIN_ALL,     /* into one system, however they are coupled */
    JOIN_PLAINLY, /* the same, with no unknowns but the user's */
} Joining;

const Coupling *coupling_of(Checker *checker, const Expr *equations, Span span, Joining joining);

/* analysis.c */

/* What `solve` makes of a value: an equation is solved as steady. Null after a report. */
const Analysis *analysis_of(Checker *checker, const Syntax *syntax);

/* solve.c */

const Amplitudes *new_amplitudes(Checker *checker, FieldDecls fields);

#endif
