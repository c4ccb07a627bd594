/* Newton's method with a line search.
 *
 * Convergence is judged by the corrections that are still to come, field by field, and so does not
 * depend on how the equations are scaled or on how bad the start was. A residual that is as small
 * as rounding allows also counts as converged.
 *
 * A step is solved for only as accurately as its own error, from the curvature of the problem,
 * makes worth while.
 */
#ifndef SIM_ANALYSIS_NEWTON_H
#define SIM_ANALYSIS_NEWTON_H

#include "analysis/linearisation.h"
#include "solver/solver.h"

typedef struct Problem {
    void *self;
    /* The residual may come out not finite. `rounding` is a mode of fenv.h. */
    SimStatus (*residual)(void *self, const double *x, int rounding, double *residual);
    /* Goes to x as a residual does, without finding it. */
    SimStatus (*move)(void *self, const double *x);
    /* At the x last gone to; if it is unstored, it follows x. It fails if it is not finite. */
    SimStatus (*jacobian)(void *self, Pool *pool, Linearisation *jacobian);
    const BlockMatrix *layout;
    const bool *held; /* the unknowns whose rows are those of the identity */
    /* Unless null, x is a small change from here, and is judged beside this. */
    const double *origin;
    bool linear;
    bool constant_jacobian; /* as in a linear problem, or one that lags its other terms */
    bool reads_residual;    /* of the result, so that a move cannot stand for it */
} Problem;

/* The Jacobian that a solver has taken. One that is constant is left for the next solve. */
typedef struct Factors {
    Pool pool;
    Linearisation jacobian;
    bool current; /* whoever changes the problem's matrix clears this */
} Factors;

typedef struct NewtonSettings {
    double tolerance;
    int max_iterations;
    Solver *solver;
    Factors *factors;
    FILE *progress; /* or null */
    bool exact;     /* every step is solved for to the tolerance */
} NewtonSettings;

typedef enum NewtonEnd {
    NEWTON_CONVERGED,
    NEWTON_NOT_FINITE, /* the last residual that was asked for */
    NEWTON_SINGULAR,   /* the solver has a null vector */
    NEWTON_STALLED,
    NEWTON_OUT_OF_ITERATIONS
} NewtonEnd;

typedef struct NewtonResult {
    NewtonEnd end;
    int iterations;
    int worst_field; /* and its last correction, relative to its size */
    double worst_change;
} NewtonResult;

/* Improves `x`. After convergence, the problem has last been at the result. A
 * failure to converge is a result, not a status. */
SimStatus sim_newton(Context *context, const Problem *problem, const NewtonSettings *settings,
                     double *x, NewtonResult *result);

#endif
