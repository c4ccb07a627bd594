/* What residuals tell about a method's answers: how to improve them, and whether there are any. */
#ifndef SIM_DIRECT_REFINEMENT_H
#define SIM_DIRECT_REFINEMENT_H

#include "direct/method.h"

/* A method that is prepared with a scaled matrix. */
typedef struct Inverse {
    const SparseMatrix *matrix;
    const Method *method;
    void *state;
} Inverse;

/* Solves and refines. `stable` tells whether the solution is exact for a matrix and right side that
 * differ from these by little more than rounding. */
SimStatus sim_refined_solve(Context *context, const Inverse *inverse, const double *right_side,
                            double *solution, bool *stable);

/* Seeks a null vector by inverse iteration. The method is unsuited if its solves are not stable. */
SimStatus sim_seek_null_vector(Context *context, const Inverse *inverse, Readiness *readiness,
                               double *null_vector);

/* What one unrefined solve may be off by, relative to the largest entry of its solution. */
SimStatus sim_bound_pass_error(Context *context, const Inverse *inverse, double *error);

/* Whether the matrix takes a vector that came from a zero pivot to nearly zero. */
bool sim_confirms_null_vector(const SparseMatrix *matrix, double *vector);

/* Divides by the entry of greatest size, and returns that size. NaN if an entry is not finite. */
double sim_normalise(Index size, double *vector);

#endif
