/* The two memoised walks over the DAG: differentiation and substitution.
 *
 * `grad`, `diff`, `variation`, the split by test function, the Jacobian and the change to reference
 * coordinates are all the first of them, with different rules at the leaves.
 */
#ifndef SIMC_FORM_WALK_H
#define SIMC_FORM_WALK_H

#include "form/dag.h"

typedef struct Walk Walk;

/* Asked about every node that is not an operation. Null leaves it to the walk: the derivative of a
 * leaf is then 0, its substitute is itself, and markers and wrappers are looked through. */
typedef const Node *Rule(Walk *walk, const Node *node);

/* One walk serves any number of roots, and shares its work between them. */
struct Walk {
    Dag *dag;
    unsigned has; /* a node with none of these bits is constant, or stays as it is */
    Rule *rule;
    /* For the rule: what it reads, and what it may change. */
    const void *subject;
    int index;
    void *state;
    Map done;
};

const Node *differentiate(Walk *walk, const Node *node);
const Node *substitute(Walk *walk, const Node *node);

/* A walk for the partial derivative by one terminal. */
Walk walk_by(Dag *dag, const Node *terminal);

#endif
