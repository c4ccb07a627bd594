/* Parts of a program that are wanted by themselves, whether it solves them or not: its equations,
 * and its functions as material laws. */
#ifndef SIMC_MODEL_EXCERPT_H
#define SIMC_MODEL_EXCERPT_H

#include "model/analysis.h"

struct ExcerptRequest {
    Texts equations; /* their names; none for all, unless there are laws */
    Texts laws;      /* each a function's name, or a call such as "stress(F[2, 2], T, nu = 0.3)" */
    bool voigt;      /* a law's variable is a symmetric matrix, and is given as a vector */
};

/* A function of global fields, which stand for its arguments. */
typedef struct Law {
    const char *name;
    const char *documentation; /* or null */
    Span span;
    FieldDecls inputs; /* the first is the variable that its tangent is taken by */
    const Expr *value;
    Exprs others; /* the further items of a tuple that it returns, such as a new state */
    bool voigt;
} Law;

struct Excerpts {
    LIST(const System *) systems; /* with no unknowns but the user's */
    LIST(Law) laws;
    bool are_chosen; /* by name */
};

/* Where Voigt's notation has an entry of a symmetric matrix: the diagonal, then the rows above it.
 */
static inline int voigt_place(int size, int row, int column) {
    return row == column ? row : size + row + column - 1;
}

struct Checker;

/* Once the whole program has been checked. */
const Excerpts *check_excerpts(struct Checker *checker, const ExcerptRequest *request);

#endif
