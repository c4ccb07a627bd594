/* From tensors to their components. */
#ifndef SIMC_FORM_EXPAND_H
#define SIMC_FORM_EXPAND_H

#include "form/dag.h"

typedef struct Expansion Expansion;

/* Start from (Expansion){.dag = dag, .mesh = mesh}; the mesh is null for a value of the program. */
struct Expansion {
    Dag *dag;
    const MeshDecl *mesh;
    bool initial; /* variables stand for their initial values */
    /* Inside the first operand of a `diff`: that `diff`, and the expansion round it. */
    const Expr *diff;
    const Expansion *outer;
    Map done;
    Timing timing;
    const Map *stand_ins; /* from a reduction to the global unknown that has its value; or null */
};

/* The components, last index fastest. */
const Node *const *expand(Expansion *expansion, const Expr *expr);

/* The same, with `dt` and `old` resolved. They may still be complex. */
Nodes expand_in_time(Expansion *expansion, const Expr *expr);

ConstantFolder fold_constant;

#endif
