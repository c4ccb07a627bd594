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

/* Derivatives by an unknown's rates count as ones by the unknown, times SIM_SLOT_WEIGHTS. With
 * `weighs_values`, those by its value are weighted too. */
Coefficients linearise(Dag *dag, Coefficients residual, FieldDecls unknowns, bool weighs_values);

/* w0 D + w1 D', with the weights w. D' is the change of D as the value in `load_slot` changes by
 * w2, and the unknowns by their amplitudes. */
Coefficients with_load_slope(Dag *dag, Coefficients jacobian, FieldDecls unknowns, int load_slot);

void add_coefficient(Dag *dag, Coefficients *sum, Coefficient term);

Nodes coefficient_values(Arena *arena, Coefficients coefficients);

/* The order in time of a terminal of an unknown, or of its present rates; else -1. */
int order_as_unknown(const Node *node, FieldDecls unknowns);

/* The same terminal of a field, in another of its copies. */
const Node *terminal_in_view(Dag *dag, const Node *node, int copy);

/* Whether one step of Newton's method is sure to solve it. */
bool is_affine(Dag *dag, Coefficients residual, FieldDecls unknowns);

/* Whether no branch depends on the unknowns. */
bool is_smooth(Dag *dag, Coefficients residual, FieldDecls unknowns);

#endif
