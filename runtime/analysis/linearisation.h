/* A Jacobian with the columns of held unknowns set apart, so that the solver sees a matrix that is
 * symmetric if the problem is, and gives held unknowns exactly their values. */
#ifndef SIM_ANALYSIS_LINEARISATION_H
#define SIM_ANALYSIS_LINEARISATION_H

#include "algebra/sparse.h"
#include "base/pool.h"

typedef struct Linearisation {
    SparseMatrix core;
    SparseMatrix lifted; /* the entries of free rows in held columns */
} Linearisation;

/* Takes over the arrays of `jacobian`. */
SimStatus sim_linearisation_create(Pool *pool, SparseMatrix jacobian, const bool *held,
                                   Linearisation *linearisation);

/* The right side for which `core` gives Newton's step from this residual. */
void sim_linearisation_right_side(const Linearisation *linearisation, const double *residual,
                                  double *right_side);

/* Adds what the held columns of `factor` times this Jacobian contribute to such a right side. */
void sim_linearisation_lift(const Linearisation *linearisation, double factor,
                            const double *residual, double *right_side);

/* Row `row` of the whole Jacobian times `x`; `magnitude` is the sum of the products' sizes. */
double sim_linearisation_row(const Linearisation *linearisation, Index row, const double *x,
                             double *magnitude);

#endif
