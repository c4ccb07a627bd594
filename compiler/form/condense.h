/* Eliminates the unknowns q that are determined point by point, by equations g(q, U) = 0.
 *
 * Newton's step for them is -inv(dg/dq) g. Where g = 0 they move with the other unknowns as
 * dq/dU = -inv(dg/dq) dg/dU, which makes the tangent of any term that reads them consistent.
 */
#ifndef SIMC_FORM_CONDENSE_H
#define SIMC_FORM_CONDENSE_H

#include "form/weak_form.h"

typedef struct LocalEquations {
    FieldDecls fields;
    Coefficients residual;
    Coefficients jacobian; /* by these fields and by the other unknowns */
} LocalEquations;

/* For the stored components of the fields, in order. */
Nodes local_step(Dag *dag, const LocalEquations *equations);

/* A Jacobian without its derivatives by the local fields, which have been chained into the others.
 */
Coefficients condense(Dag *dag, Coefficients jacobian, const LocalEquations *equations);

#endif
