#include "model/axisymmetric.h"
#include "model/builtin.h"
#include "model/units.h"

#include <math.h>

enum { RADIAL, AXIAL, HOOP, DIRECTIONS };

/* A radius below this many cell diameters is 0 but for rounding. */
static const double ON_AXIS = 1e-8;

/* Far less than any true radius, and far more than would underflow. */
static const double NEGLIGIBLE_RADIUS = 1e-100;

static const Expr *item_of(Checker *checker, const Expr *tensor, int index) {
    const Span span = tensor->span;
    return make_index(checker, tensor, number_expr(checker, index, span), span);
}

/* The same rank with other extents: components are dropped, or added as zeros. */
static const Expr *resized(Checker *checker, const Expr *a, Shape shape) {
    if (is_unknown(a) || shape_equal(a->shape, shape))
        return a;
    Exprs items = {0};
    for (int i = 0; i < shape.extents[0]; i++)
        PUSH(checker->arena, items,
             i < a->shape.extents[0]
                 ? resized(checker, item_of(checker, a, i), shape_slice(shape, 1, shape.rank))
                 : number_expr(checker, 0, a->span));
    return make_tuple(checker, items, a->span);
}

static Shape in_space(const MeshDecl *mesh, Shape shape) {
    for (int i = 0; i < shape.rank; i++)
        shape.extents[i] = shape.extents[i] == mesh->dimension ? DIRECTIONS : shape.extents[i];
    return shape;
}

static const Expr *padded(Checker *checker, const MeshDecl *mesh, const Expr *a) {
    return a->type == TYPE_TENSOR ? resized(checker, a, in_space(mesh, a->shape)) : a;
}

/* A value that has no place, as a reduction, a var or a global, may have come from any mesh. */
static const MeshDecl *latest_axisymmetric(const Checker *checker) {
    for (int i = checker->regions.count - 1; i >= 0; i--)
        if (checker->regions.items[i]->mesh->axisymmetric)
            return checker->regions.items[i]->mesh;
    return NULL;
}

static const MeshDecl *meeting_place(const Checker *checker, const Expr *a, const Expr *b) {
    return checker->at.mesh ? checker->at.mesh : a->mesh ? a->mesh : b->mesh;
}

void pad_to_space(Checker *checker, const Expr **a, const Expr **b) {
    const MeshDecl *mesh = meeting_place(checker, *a, *b);
    if (!mesh)
        mesh = latest_axisymmetric(checker);
    if (!mesh || !mesh->axisymmetric)
        return;
    *a = padded(checker, mesh, *a);
    *b = padded(checker, mesh, *b);
}

void pad_factors(Checker *checker, const Expr **a, const Expr **b) {
    if (meeting_place(checker, *a, *b))
        pad_to_space(checker, a, b);
}

const Expr *fit_to_destination(Checker *checker, const Expr *value, Destination destination) {
    const MeshDecl *mesh = destination.field ? field_mesh(destination.field) : NULL;
    if (!mesh)
        mesh = latest_axisymmetric(checker);
    const bool alike = mesh && mesh->axisymmetric && value->type == TYPE_TENSOR &&
                       shape_equal(in_space(mesh, value->shape), in_space(mesh, destination.shape));
    return alike ? resized(checker, value, destination.shape) : value;
}

static const Expr *radius(Checker *checker, const MeshDecl *mesh, Span span) {
    return item_of(checker,
                   new_leaf(checker, EXPR_POSITION, VECTOR_SHAPE(mesh->dimension), span, ON_PLACE),
                   RADIAL);
}

static const Expr *is_negligible(Checker *checker, const Expr *length, Span span) {
    const Expr *size = new_leaf(checker, EXPR_CELL_SIZE, SCALAR_SHAPE, span, ON_PLACE);
    return APPLY(checker, OP_LESS_EQUAL, span, length,
                 APPLY(checker, OP_MULTIPLY, span, number_expr(checker, ON_AXIS, span), size));
}

/* A node stands for the rings of all its share of a cell, so one on the axis has a weight too. */
static const Expr *ring_radius(Checker *checker, const MeshDecl *mesh, int rule, Span span) {
    return rule == RULE_NODAL ? new_leaf(checker, EXPR_LUMPED_RADIUS, SCALAR_SHAPE, span, ON_PLACE)
                              : radius(checker, mesh, span);
}

const Expr *over_rings(Checker *checker, const Expr *integrand, const RegionDecl *region,
                       int rule) {
    if (!region->mesh->axisymmetric || region->is_points)
        return integrand;
    const Span span = integrand->span;
    const Expr *length = APPLY(checker, OP_MULTIPLY, span, number_expr(checker, 2 * M_PI, span),
                               ring_radius(checker, region->mesh, rule, span));
    return APPLY(checker, OP_MULTIPLY, span, length, integrand);
}

const Expr *weight_in_mean(Checker *checker, const RegionDecl *region, int rule, Span span) {
    const MeshDecl *mesh = region->mesh;
    if (!mesh->axisymmetric || region->is_points)
        return number_expr(checker, 1, span);
    const Expr *r = ring_radius(checker, mesh, rule, span);
    if (region->dimension == mesh->dimension)
        return r;
    return APPLY(checker, OP_SELECT, span, is_negligible(checker, r, span),
                 quantity_expr(checker, NEGLIGIBLE_RADIUS, METRES, span), r);
}

/* The derivative by the angle. The components are constant, but the radial direction turns into the
 * hoop direction, and that into the inward one. */
static const Expr *turned(Checker *checker, const Expr *a, Span span) {
    if (a->shape.rank == 0)
        return number_expr(checker, 0, span);
    Exprs items = {0};
    for (int i = 0; i < a->shape.extents[0]; i++) {
        const Expr *item = turned(checker, item_of(checker, a, i), span);
        if (a->shape.extents[0] == DIRECTIONS && i != AXIAL)
            item = APPLY(checker, i == HOOP ? OP_ADD : OP_SUBTRACT, span, item,
                         item_of(checker, a, HOOP - i));
        PUSH(checker->arena, items, item);
    }
    return make_tuple(checker, items, span);
}

/* Adds the last entry to each row of a gradient: turn/r, whose limit on the axis is its slope. */
static const Expr *with_hoop(Checker *checker, const Expr *plane, const Expr *turn,
                             const Expr *turn_gradient, Span span) {
    const MeshDecl *mesh = checker->at.mesh;
    Exprs items = {0};
    for (int i = 0; turn->shape.rank > 0 && i < turn->shape.extents[0]; i++)
        PUSH(checker->arena, items,
             with_hoop(checker, item_of(checker, plane, i), item_of(checker, turn, i),
                       item_of(checker, turn_gradient, i), span));
    if (turn->shape.rank > 0)
        return make_tuple(checker, items, span);
    for (int i = 0; i < HOOP; i++)
        PUSH(checker->arena, items,
             i < mesh->dimension ? item_of(checker, plane, i) : number_expr(checker, 0, span));
    PUSH(checker->arena, items,
         APPLY(checker, OP_SELECT, span, is_negligible(checker, radius(checker, mesh, span), span),
               item_of(checker, turn_gradient, RADIAL),
               APPLY(checker, OP_DIVIDE, span, turn, radius(checker, mesh, span))));
    return make_tuple(checker, items, span);
}

const Expr *gradient_with_hoop(Checker *checker, const Expr *a, Span span) {
    const Shape shape = in_space(checker->at.mesh, a->shape);
    bool spatial = false;
    for (int i = 0; i < shape.rank; i++)
        spatial |= shape.extents[i] == DIRECTIONS;
    if (!spatial)
        return make_gradient(checker, a, span);
    if (!shape_join(shape, VECTOR_SHAPE(DIRECTIONS), &(Shape){0}))
        return too_large(checker, span);
    a = resized(checker, a, shape);
    const Expr *turn = turned(checker, a, span);
    const Expr *plane = make_gradient(checker, a, span);
    const Expr *turn_gradient = make_gradient(checker, turn, span);
    const Expr *unknown = UNKNOWN_AMONG(checker, span, plane, turn_gradient);
    return unknown ? unknown : with_hoop(checker, plane, turn, turn_gradient, span);
}

const Expr *divergence_with_hoop(Checker *checker, const Expr *a, Span span) {
    const MeshDecl *mesh = checker->at.mesh;
    if (a->shape.rank == 0 && (a->is_zero || mesh->dimension == 1))
        a = fit(checker, a, VECTOR_SHAPE(mesh->dimension));
    const int rank = a->shape.rank;
    if (rank == 0 || in_space(mesh, a->shape).extents[rank - 1] != DIRECTIONS)
        return fail(checker, span, "'div' takes a vector of %d or 3, or rows of those, not %s",
                    mesh->dimension, describe(checker, a));
    const Expr *gradient = gradient_with_hoop(checker, a, span);
    if (is_unknown(gradient))
        return gradient;
    return resized(checker, make_trace(checker, gradient, span),
                   shape_slice(a->shape, 0, rank - 1));
}

/* As in the plane, a scalar stands for a vector in the third direction, here and in the result. */
const Expr *curl_with_hoop(Checker *checker, const Expr *a, Span span) {
    const Shape given = a->shape, space = VECTOR_SHAPE(DIRECTIONS);
    const Expr *zero = number_expr(checker, 0, span);
    if (given.rank == 0)
        a = make_tuple(checker, (Exprs){.items = (const Expr *[]){zero, zero, a}, .count = 3},
                       span);
    if (!shape_equal(in_space(checker->at.mesh, a->shape), space))
        return fail(checker, span, "%s has no 'curl'", describe(checker, a));
    const Expr *curl =
        EXPR_OF(checker, EXPR_CURL, space, span, gradient_with_hoop(checker, a, span));
    if (given.rank == 0)
        return resized(checker, curl, VECTOR_SHAPE(2));
    return shape_equal(given, space) ? curl : item_of(checker, curl, HOOP);
}

/* A declared mesh gives its recipe again, so the result is a mesh of its own. */
static const Expr *check_axisymmetric(Checker *checker, const Call *call) {
    const Expr *plane = call->values[0];
    const bool declared = plane->type == TYPE_REGION && plane->region == plane->region->cells;
    if (!declared && plane->type != TYPE_NEW_MESH)
        return fail(checker, call->syntax[0]->span, "'axisymmetric' takes a whole mesh, not %s",
                    describe(checker, plane));
    MeshDecl *mesh =
        arena_copy(checker->arena, declared ? plane->region->mesh : plane->object, 1, sizeof *mesh);
    mesh->axisymmetric = true;
    return new_object(checker, TYPE_NEW_MESH, call->span, mesh);
}

const Builtin AXISYMMETRIC_BUILTINS[] = {
    {"axisymmetric", check_axisymmetric, 0, {REQUIRED("mesh", WANT_ANY)}}, {0}};
