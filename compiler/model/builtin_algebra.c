/* Tensor algebra. */
#include "model/axisymmetric.h"
#include "model/builtin.h"

/* Expanding a determinant by minors takes time that doubles with each row. */
enum { MAX_INVERTED_SIZE = 9 };

static const Expr *check_identity(Checker *checker, const Call *call) {
    return new_leaf(checker, EXPR_IDENTITY, UNSIZED_SHAPE, call->span, 0);
}

/* Lets a bare 0 stand for a tensor like the other operand. */
static void widen_zero(Checker *checker, const Expr **a, const Expr **b) {
    if (((*a)->is_zero && (*a)->shape.rank == 0) || ((*b)->is_zero && (*b)->shape.rank == 0))
        unify(checker, a, b);
}

static const Expr *check_dot(Checker *checker, const Call *call) {
    const Expr *a = call->values[0], *b = call->values[1];
    widen_zero(checker, &a, &b);
    if (shape_size(a->shape) == 1 && shape_size(b->shape) == 1 &&
        a->shape.rank + b->shape.rank == 1)
        unify(checker, &a, &b);
    if ((a->shape.rank == 0) != (b->shape.rank == 0))
        return fail_with_hint(checker, call->span, "to scale, write '*'",
                              "'dot' cannot take %s and %s", describe(checker, a),
                              describe(checker, b));
    if (a->shape.rank == 1 && b->shape.rank == 1)
        return make_contract(checker, a, b, 1, call->span);
    return make_binary(checker, OPERATOR_MULTIPLY, a, b, call->span, call->span);
}

static const Expr *check_inner(Checker *checker, const Call *call) {
    const Expr *a = call->values[0], *b = call->values[1];
    if (!unify(checker, &a, &b))
        return fail(checker, call->span, "the shapes differ: 'inner' is given %s and %s",
                    describe(checker, a), describe(checker, b));
    return make_contract(checker, as_sized(checker, a, call->span),
                         as_sized(checker, b, call->span), a->shape.rank, call->span);
}

/* Round an axis it is 3x3, so that the `I` of outer(u, u) + p*I has its hoop term. */
static const Expr *check_outer(Checker *checker, const Call *call) {
    const Expr *a = call->values[0], *b = call->values[1];
    if (a->shape.rank > 0 && b->shape.rank > 0)
        pad_factors(checker, &a, &b);
    return make_contract(checker, a, b, 0, call->span);
}

static const Expr *check_cross(Checker *checker, const Call *call) {
    const Expr *a = call->values[0], *b = call->values[1];
    widen_zero(checker, &a, &b);
    if (!shape_equal(a->shape, b->shape))
        pad_to_space(checker, &a, &b);
    const int size = a->shape.extents[0];
    if (a->shape.rank != 1 || !shape_equal(a->shape, b->shape) || size < 2 || size > 3)
        return fail(checker, call->span, "'cross' takes two vectors of 2 or of 3, not %s and %s",
                    describe(checker, a), describe(checker, b));
    return EXPR_OF(checker, EXPR_CROSS, size == 3 ? a->shape : SCALAR_SHAPE, call->span, a, b);
}

const Expr *make_norm(Checker *checker, const Expr *tensor, Span span) {
    if (tensor->shape.rank == 0)
        return make_modulus(checker, tensor, span);
    if (tensor->is_complex)
        tensor = make_modulus(checker, tensor, span);
    return APPLY(checker, OP_NORM_ROOT, span,
                 make_contract(checker, tensor, tensor, tensor->shape.rank, span));
}

static const Expr *check_norm(Checker *checker, const Call *call) {
    return make_norm(checker, call->values[0], call->span);
}

const Expr *make_trace(Checker *checker, const Expr *tensor, Span span) {
    tensor = as_sized(checker, tensor, span);
    return EXPR_OF(checker, EXPR_TRACE, shape_slice(tensor->shape, 0, tensor->shape.rank - 2), span,
                   tensor);
}

static const Expr *check_trace(Checker *checker, const Call *call) {
    return make_trace(checker, call->values[0], call->span);
}

static const Expr *check_by_minors(Checker *checker, const Call *call) {
    const ExprKind kind = (ExprKind)call->builtin->variant;
    const Expr *a = call->values[0];
    if (a->shape.extents[0] > MAX_INVERTED_SIZE)
        return fail(checker, call->span, "'%s' takes a matrix of at most %d rows",
                    call->builtin->name, MAX_INVERTED_SIZE);
    if (kind == EXPR_INVERSE)
        return EXPR_OF(checker, kind, a->shape, call->span, a);
    return EXPR_OF(checker, kind, SCALAR_SHAPE, call->span, as_sized(checker, a, call->span));
}

static const Expr *make_transpose(Checker *checker, const Expr *a, Span span) {
    if (shape_is_unsized(a->shape))
        return a;
    if (a->shape.rank != 2)
        return fail(checker, span, "'transpose' takes a matrix, not %s", describe(checker, a));
    return EXPR_OF(checker, EXPR_TRANSPOSE, MATRIX_SHAPE(a->shape.extents[1], a->shape.extents[0]),
                   span, a);
}

static const Expr *check_transpose(Checker *checker, const Call *call) {
    return make_transpose(checker, call->values[0], call->span);
}

static const Expr *check_symmetric_part(Checker *checker, const Call *call) {
    const Span span = call->span;
    const Expr *a = call->values[0];
    const Expr *twice = APPLY(checker, (Operation)call->builtin->variant, span, a,
                              make_transpose(checker, a, span));
    return APPLY(checker, OP_MULTIPLY, span, number_expr(checker, 0.5, span), twice);
}

static const Expr *check_deviator(Checker *checker, const Call *call) {
    const Span span = call->span;
    const Expr *a = call->values[0];
    if (shape_is_unsized(a->shape))
        return fit(checker, number_expr(checker, 0, span), UNSIZED_SHAPE);
    const Expr *mean = APPLY(checker, OP_DIVIDE, span, make_trace(checker, a, span),
                             number_expr(checker, a->shape.extents[0], span));
    const Expr *identity = fit(checker, check_identity(checker, call), a->shape);
    return APPLY(checker, OP_SUBTRACT, span, a, APPLY(checker, OP_MULTIPLY, span, mean, identity));
}

/* A scalar and a multiple of `I` have no size of their own, which is told by 0. */
static const Expr *check_size_of(Checker *checker, const Call *call) {
    const Shape shape = call->values[0]->shape;
    return number_expr(checker, shape.rank > 0 ? shape.extents[0] : 0, call->span);
}

#define TWO(wanted)                                                                                \
    { REQUIRED("a", wanted), REQUIRED("b", wanted) }
#define SQUARE                                                                                     \
    { REQUIRED("A", WANT_SQUARE) }

const Builtin ALGEBRA_BUILTINS[] = {{"I", check_identity, 0, {{0}}},
                                    {"dot", check_dot, 0, TWO(WANT_TENSOR)},
                                    {"inner", check_inner, 0, TWO(WANT_TENSOR)},
                                    {"outer", check_outer, 0, TWO(WANT_SIZED)},
                                    {"cross", check_cross, 0, TWO(WANT_TENSOR)},
                                    {"norm", check_norm, 0, {REQUIRED("a", WANT_SIZED)}},
                                    {"tr", check_trace, 0, SQUARE},
                                    {"det", check_by_minors, EXPR_DETERMINANT, SQUARE},
                                    {"inv", check_by_minors, EXPR_INVERSE, SQUARE},
                                    {"transpose", check_transpose, 0, {REQUIRED("A", WANT_TENSOR)}},
                                    {"sym", check_symmetric_part, OP_ADD, SQUARE},
                                    {"skew", check_symmetric_part, OP_SUBTRACT, SQUARE},
                                    {"dev", check_deviator, 0, SQUARE},
                                    {"size_of", check_size_of, 0, {REQUIRED("a", WANT_TENSOR)}},
                                    {0}};
