/* Decides whether a Jacobian is symmetric. */
#ifndef SIMC_FORM_SYMMETRY_H
#define SIMC_FORM_SYMMETRY_H

#include "form/weak_form.h"

/* D_ab and D_ba are seldom the same node, so they are compared at seeded random points, on both
 * sides of every branch. In doubt the answer is no, which costs only speed. */
bool is_symmetric(Dag *dag, Coefficients jacobian);

#endif
