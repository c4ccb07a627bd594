/* Changes variables from space to the reference cell. The cell's map is a field like any other,
 * so its inverse, the measure, the normal and higher derivatives all come from differentiation. */
#ifndef SIMC_KERNEL_PULLBACK_H
#define SIMC_KERNEL_PULLBACK_H

#include "form/walk.h"
#include "kernel/kernel.h"

/* The map of one side. */
typedef struct Frame {
    bool made;
    const Node *tangents[3][3]; /* [reference axis][space axis] */
    const Node *inverse[3][3];  /* the same indices; on a surface, the pseudo-inverse */
    const Node *measure;
    Walk along[3]; /* differentiates along a reference axis */
} Frame;

/* Start from (Pullback){.dag = dag, .setting = setting}, and do not move it. */
typedef struct Pullback {
    Dag *dag;
    const Setting *setting;
    Frame frames[SIM_MAX_SIDES];
    Walk walk;
    Map combinations;
} Pullback;

/* A multiple of one reference derivative of a basis function. */
typedef struct Summand {
    int derivative[3];
    const Node *factor;
} Summand;

typedef LIST(Summand) Combination;

/* The same value, in reference terminals alone. */
const Node *pull_back(Pullback *pullback, const Node *node);

/* A derivative of a field or a test function, as a combination of reference derivatives. */
Combination pull_back_linear(Pullback *pullback, const Node *terminal);

/* What the weight of a point is to be multiplied by. */
const Node *pull_back_measure(Pullback *pullback);

/* The order of a reference terminal along each axis. */
void count_derivatives(const Terminal *terminal, int derivative[3]);

#endif
