/* The parts of complex values. */
#include "model/builtin.h"

const Expr *imaginary_expr(Checker *checker, double number, Span span) {
    Expr *unit = new_leaf(checker, EXPR_I, SCALAR_SHAPE, span, 0);
    unit->is_complex = true;
    return APPLY(checker, OP_MULTIPLY, span, number_expr(checker, number, span), unit);
}

static const Expr *make_part(Checker *checker, ExprKind kind, const Expr *value, Span span) {
    Expr *part = EXPR_OF(checker, kind, value->shape, span, value);
    part->is_complex = false;
    return part;
}

const Expr *make_real_part(Checker *checker, const Expr *value, Span span) {
    return make_part(checker, EXPR_REAL, value, span);
}

const Expr *make_imaginary_part(Checker *checker, const Expr *value, Span span) {
    return make_part(checker, EXPR_IMAGINARY, value, span);
}

const Expr *make_modulus(Checker *checker, const Expr *value, Span span) {
    if (!value->is_complex)
        return APPLY(checker, OP_ABS, span, value);
    const Expr *re = make_real_part(checker, value, span),
               *im = make_imaginary_part(checker, value, span);
    return APPLY(checker, OP_NORM_ROOT, span,
                 APPLY(checker, OP_ADD, span, APPLY(checker, OP_MULTIPLY, span, re, re),
                       APPLY(checker, OP_MULTIPLY, span, im, im)));
}

static const Expr *make_conjugate(Checker *checker, const Expr *value, Span span) {
    if (!value->is_complex)
        return value;
    return APPLY(checker, OP_SUBTRACT, span, make_real_part(checker, value, span),
                 APPLY(checker, OP_MULTIPLY, span, imaginary_expr(checker, 1, span),
                       make_imaginary_part(checker, value, span)));
}

static const Expr *check_part(Checker *checker, const Call *call) {
    return make_part(checker, (ExprKind)call->builtin->variant, call->values[0], call->span);
}

static const Expr *check_abs(Checker *checker, const Call *call) {
    return make_modulus(checker, call->values[0], call->span);
}

/* The choice turns -0 into 0, so that the angle of -1 is never -π. */
static const Expr *check_arg(Checker *checker, const Call *call) {
    const Span span = call->span;
    const Expr *im = make_imaginary_part(checker, call->values[0], span),
               *zero = number_expr(checker, 0, span);
    return APPLY(
        checker, OP_ATAN2, span,
        APPLY(checker, OP_SELECT, span, APPLY(checker, OP_EQUAL, span, im, zero), zero, im),
        make_real_part(checker, call->values[0], span));
}

static const Expr *check_conjugate(Checker *checker, const Call *call) {
    return make_conjugate(checker, call->values[0], call->span);
}

#define ONE                                                                                        \
    { REQUIRED("a", WANT_SIZED) }

const Builtin COMPLEX_BUILTINS[] = {
    {"real", check_part, EXPR_REAL, ONE}, {"imag", check_part, EXPR_IMAGINARY, ONE},
    {"abs", check_abs, 0, ONE},           {"arg", check_arg, 0, ONE},
    {"conj", check_conjugate, 0, ONE},    {0}};
