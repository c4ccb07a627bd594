/* Derivatives of arrays of nodes, in space and by a field. */
#ifndef SIMC_FORM_CALCULUS_H
#define SIMC_FORM_CALCULUS_H

#include "form/dag.h"

/* For each of the `count` nodes, its derivatives along the axes of the mesh. */
void nodes_gradient(Dag *dag, const MeshDecl *mesh, int count, const Node *const *in,
                    const Node **out);

/* From the gradient `g`, of this shape: of a scalar or a vector in 2D, or of a vector in 3D. */
void nodes_curl(Dag *dag, Shape shape, const Node *const *g, const Node **out);

/* The derivatives in the direction of the field's test function. */
void nodes_variation(Dag *dag, const FieldDecl *field, int count, const Node *const *in,
                     const Node **out);

#endif
