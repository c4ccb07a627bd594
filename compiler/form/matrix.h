/* Linear algebra on small arrays of nodes. Matrices are stored by rows. */
#ifndef SIMC_FORM_MATRIX_H
#define SIMC_FORM_MATRIX_H

#include "form/dag.h"

/* The sum of `count` products, with the given steps through each array. */
const Node *nodes_dot(Dag *dag, int count, const Node *const *a, int a_step, const Node *const *b,
                      int b_step);

/* Three components from vectors of 3, and one from vectors of 2. */
void nodes_cross(Dag *dag, int size, const Node *const *a, const Node *const *b,
                 const Node **cross);

const Node *nodes_determinant(Dag *dag, int size, const Node *const *matrix);
void nodes_inverse(Dag *dag, int size, const Node *const *matrix, const Node **inverse);

#endif
