/* Newton's method with a line search.
 *
 * Convergence is judged by the corrections that are still to come, field by field, and so does not
 * depend on how the equations are scaled or on how bad the start was. A residual that is as small
 * as rounding allows also counts as converged.
 */
#ifndef SIM_ANALYSIS_NEWTON_H
#define SIM_ANALYSIS_NEWTON_H

#include "direct/direct.h"
#include "analysis/linearisation.h"
#include "base/profile.h"

typedef struct Problem {
    void *self;
    /* The residual may come out not finite. `rounding` is a mode of fenv.h. */
    SimStatus (*residual)(void *self, const double *x, int rounding, double *residual);
    /* At the x of the last residual. It fails if it is not finite. */
    SimStatus (*jacobian)(void *self, Pool *pool, SparseMatrix *jacobian);
    int field_count;
    const Index *field_start;
    const bool *held; /* the unknowns whose rows are those of the identity */
    /* Unless null, x is a small change from here, and is judged beside this. */
    const double *origin;
    bool linear;
    bool constant_jacobian; /* as in a linear problem, or one that lags its other terms */
    bool symmetric;         /* but for those rows */
} Problem;

/* The Jacobian that a solver has factored. One that is constant is left for the next solve. */
typedef struct Factors {
    Pool pool;
    Linearisation jacobian;
    bool current; /* whoever changes the problem's matrix clears this */
} Factors;

typedef struct NewtonSettings {
    double tolerance;
    int max_iterations;
    DirectSolver *solver;
    Factors *factors;
    Profile *profile;
    FILE *progress; /* or null */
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

/* Improves `x`. After convergence, the last residual that was asked for is that of the result. A
 * failure to converge is a result, not a status. */
SimStatus sim_newton(Context *context, const Problem *problem, const NewtonSettings *settings,
                     double *x, NewtonResult *result);

#endif
