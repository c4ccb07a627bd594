/* An integrand, taken apart at a point.
 *
 * It is a sum of f_a T_a over its test terminals T_a. The residual needs the few f_a, and the
 * Jacobian the small matrix D_ab = df_a/dU_b over the terminals U_b of the unknowns. Neither
 * depends on the degree of the elements.
 */
#ifndef SIMC_FORM_WEAK_FORM_H
#define SIMC_FORM_WEAK_FORM_H

#include "form/dag.h"

/* An f_a, which has no `trial`, or a D_ab. Those that are zero are left out. */
typedef struct Coefficient {
    const Node *test, *trial, *value;
} Coefficient;

typedef LIST(Coefficient) Coefficients;

Coefficients split_by_test(Dag *dag, const Node *integrand);
Coefficients linearise(Dag *dag, Coefficients residual, FieldDecls unknowns);

Nodes coefficient_values(Arena *arena, Coefficients coefficients);

/* Where a field is in a list, or -1. */
int field_position(FieldDecls fields, const FieldDecl *field);

/* Whether one step of Newton's method is sure to solve it. */
bool is_affine(Dag *dag, Coefficients residual, FieldDecls unknowns);

#endif
