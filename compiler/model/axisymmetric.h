/* Bodies of revolution. On such a mesh x is the radius, y is the axis, and a third direction goes
 * round it, at right angles to both. All of that is written out here in the ordinary operations on
 * tensors, so no later pass knows of it.
 *
 * An index is spatial if it runs over the mesh's own directions, or over all three.
 */
#ifndef SIMC_MODEL_AXISYMMETRIC_H
#define SIMC_MODEL_AXISYMMETRIC_H

#include "model/checker.h"

/* How many rows `I` and a field of tensors have. */
static inline int tensor_size(const MeshDecl *mesh) {
    return mesh->axisymmetric ? 3 : mesh->dimension;
}

/* Pads the spatial indices of two tensors that do not fit each other to 3, with zeros. They must
 * meet on an axisymmetric mesh, or on no mesh in a program that has declared one; elsewhere it does
 * nothing, and so do the next three. */
void pad_to_space(Checker *checker, const Expr **a, const Expr **b);

/* The same for the factors of an outer product. Any two fit, so they are padded only on a mesh. */
void pad_factors(Checker *checker, const Expr **a, const Expr **b);

/* Pads or cuts a value to the shape of the field or variable, or the part of one, that is given it.
 */
const Expr *fit_to_destination(Checker *checker, const Expr *value, Destination destination);

/* The integrand times the length of the ring that a place stands for. A point has no such factor.
 * The rule is as check_rule gives it. */
const Expr *over_rings(Checker *checker, const Expr *integrand, const RegionDecl *region, int rule);

/* The weight of a place in a mean. On the axis, where rings have no length, all weigh the same. */
const Expr *weight_in_mean(Checker *checker, const RegionDecl *region, int rule, Span span);

/* These need an axisymmetric mesh to be current. */
const Expr *gradient_with_hoop(Checker *checker, const Expr *a, Span span);
const Expr *divergence_with_hoop(Checker *checker, const Expr *a, Span span);
const Expr *curl_with_hoop(Checker *checker, const Expr *a, Span span);

#endif
