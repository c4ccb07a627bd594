/* A Jacobian with the rows and columns of held unknowns set apart, so that the solver sees a matrix
 * that is symmetric if the problem is. The rows of those unknowns are those of the identity. */
#ifndef SIM_ANALYSIS_LINEARISATION_H
#define SIM_ANALYSIS_LINEARISATION_H

#include "solver/linear_system.h"

typedef struct Linearisation {
    LinearSystem core;
    SparseMatrix lifted; /* the entries of free rows in held columns, if the core is stored */
    Operator whole;      /* else the action of the free rows, on all columns */
} Linearisation;

/* Takes the held rows and columns out of the core's matrix, and fills in `lifted`. */
SimStatus sim_set_held_apart(Pool *pool, Linearisation *jacobian);

bool sim_linearisation_is_finite(const Context *context, const Linearisation *jacobian);

/* The right side for which the core gives the free part of Newton's step from this residual. */
SimStatus sim_linearisation_right_side(Context *context, const Linearisation *jacobian,
                                       const double *residual, double *right_side);

/* y = J x, and y = |J| |x|. */
SimStatus sim_linearisation_apply(const Context *context, const Linearisation *jacobian,
                                  const double *x, double *y);
void sim_linearisation_magnitude(const Context *context, const Linearisation *jacobian,
                                 const double *x, double *y);

/* y[i] = factor * x[i] for the held unknowns. */
void sim_copy_held(const Context *context, const LinearSystem *system, double factor,
                   const double *x, double *y);

#endif
