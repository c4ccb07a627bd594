/* Drives a Krylov method until each field is as accurate as was asked.
 *
 * A good preconditioner turns a residual into an estimate of the error, in the fields' own units.
 * That decides how far the method must go, and afterwards whether it has gone far enough.
 */
#ifndef SIM_SOLVER_CONVERGE_H
#define SIM_SOLVER_CONVERGE_H

#include "solver/krylov.h"
#include "solver/linear_system.h"

typedef struct Iterative {
    Context *context;
    const LinearSystem *system;
    const KrylovMethod *method; /* of the first round */
    Operator preconditioner;
    const double *row_scales, *column_scales; /* as of a DirectSolver */
    /* It gives up after spare_iterations, and so many more for each digit that it has to gain. */
    double spare_iterations, iterations_per_digit;
    double extra_digits; /* that it gains beyond the accuracy, where rounding allows */
} Iterative;

typedef struct Effort {
    double iterations, digits;
    bool broke_down; /* the system proved not to suit that method */
} Effort;

typedef enum Outcome {
    OUTCOME_ACCURATE,
    OUTCOME_ROUNDED, /* the residual is as small as rounding allows */
    OUTCOME_STALLED
} Outcome;

/* Improves x, and adds what it took to `effort`. */
SimStatus sim_converge(const Iterative *iterative, const Accuracy *accuracy,
                       const double *right_side, double *x, Effort *effort, Outcome *outcome);

#endif
