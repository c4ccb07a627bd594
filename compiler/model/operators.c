/* The operators, on tensors, texts, regions and equations. */
#include "model/axisymmetric.h"
#include "model/checker.h"
#include "model/geometry.h"
#include "model/units.h"

#include <string.h>

enum { MAX_TEXT_SIZE = 1 << 16 };

const Expr *make_select(Checker *checker, const Expr *condition, const Expr *a, const Expr *b,
                        Span span) {
    const Expr *unknown = UNKNOWN_AMONG(checker, span, condition, a, b);
    if (unknown)
        return unknown;
    if (a->type != b->type || (a->type != TYPE_TENSOR && a->type != TYPE_TEXT))
        return fail_with_hint(checker, span, "the condition may use only 'const' values",
                              "a choice between %s and %s must be made at compile time",
                              describe(checker, a), describe(checker, b));
    if (!unify(checker, &a, &b))
        return fail(checker, span, "the branches differ: one is %s, the other %s",
                    describe(checker, a), describe(checker, b));
    Expr *choice = APPLY(checker, OP_SELECT, span, condition, a, b);
    choice->type = is_unknown(choice) ? TYPE_UNKNOWN : a->type;
    return choice;
}

const Expr *make_contract(Checker *checker, const Expr *a, const Expr *b, int count, Span span) {
    const Expr *unknown = UNKNOWN_AMONG(checker, span, a, b);
    if (unknown)
        return unknown;
    const int kept = a->shape.rank - count;
    if (count == 1 && kept >= 0 && a->shape.extents[kept] != b->shape.extents[0])
        pad_to_space(checker, &a, &b);
    if (kept < 0 || count > b->shape.rank ||
        !shape_equal(shape_slice(a->shape, kept, a->shape.rank), shape_slice(b->shape, 0, count)))
        return fail(checker, span, "the sizes do not match in this product of %s and %s",
                    describe(checker, a), describe(checker, b));
    Shape shape;
    if (!shape_join(shape_slice(a->shape, 0, kept), shape_slice(b->shape, count, b->shape.rank),
                    &shape))
        return too_large(checker, span);
    Expr *product = EXPR_OF(checker, EXPR_CONTRACT, shape, span, a, b);
    product->count = count;
    return product;
}

static const Expr *multiply(Checker *checker, const Expr *a, const Expr *b, Span span, Span focus) {
    const bool a_unsized = shape_is_unsized(a->shape), b_unsized = shape_is_unsized(b->shape);
    if (a->shape.rank == 0 || b->shape.rank == 0 || (a_unsized && b_unsized))
        return APPLY(checker, OP_MULTIPLY, span, a, b);
    if (a_unsized)
        a = fit(checker, a, MATRIX_SHAPE(b->shape.extents[0], b->shape.extents[0]));
    const int inner = a->shape.extents[a->shape.rank - 1];
    if (b_unsized)
        b = fit(checker, b, MATRIX_SHAPE(inner, inner));
    if (a->shape.rank == 1 && b->shape.rank == 1 && (inner > 1 || b->shape.extents[0] > 1))
        return fail_with_hint(checker, focus, "write dot(a, b), outer(a, b) or cross(a, b)",
                              "'*' cannot multiply a vector by a vector");
    return make_contract(checker, a, b, 1, span);
}

static const Expr *matrix_power(Checker *checker, const Expr *base, const Expr *exponent,
                                Span span) {
    enum { MOST = 16 };
    int count = 0;
    if (!constant_integer(checker, exponent, span, "a matrix's exponent", -MOST, MOST, &count))
        return unknown_expr(checker, span, ON_ERROR);
    if (count < 0)
        base = EXPR_OF(checker, EXPR_INVERSE, base->shape, span, base);
    const Expr *power =
        fit(checker, new_leaf(checker, EXPR_IDENTITY, UNSIZED_SHAPE, span, 0), base->shape);
    for (int i = 0; i < count || i < -count; i++)
        power = make_binary(checker, OPERATOR_MULTIPLY, power, base, span, span);
    return power;
}

static const Expr *power(Checker *checker, const Expr *a, const Expr *b, Span span, Span focus) {
    b = as_scalar(checker, b, span);
    if (shape_is_square(a->shape))
        return matrix_power(checker, a, b, span);
    if (!fit(checker, a, SCALAR_SHAPE))
        return fail_with_hint(checker, focus, "for the square of its length, write dot(a, a)",
                              "%s cannot be raised to a power", describe(checker, a));
    /* Only with a constant exponent is this a polynomial, which is integrated exactly. */
    checker->unroll_wanted |= (a->depends & ON_PLACE) && (b->depends & ON_COUNTER);
    return new_apply(checker, OP_POWER, span, focus,
                     (const Expr *[]){fit(checker, a, SCALAR_SHAPE), b});
}

static const Expr *make_not(Checker *checker, const Expr *a, Span span) {
    return APPLY(checker, OP_EQUAL, span, a, number_expr(checker, 0, span));
}

/* Works on the components, so that texts compare by their numbers. */
static const Expr *all_equal(Checker *checker, const Expr *a, const Expr *b, Span span) {
    Exprs these, those;
    if (!items_of(checker, a, &these) || !items_of(checker, b, &those))
        return APPLY(checker, OP_EQUAL, span, a, b);
    const Expr *all = number_expr(checker, 1, span);
    for (int i = 0; i < these.count; i++)
        all = APPLY(checker, OP_MULTIPLY, span, all,
                    all_equal(checker, these.items[i], those.items[i], span));
    return all;
}

static const Expr *equal(Checker *checker, const Expr *a, const Expr *b, Span span, Span focus) {
    if (a->type == TYPE_SYMBOL && b->type == TYPE_SYMBOL)
        return number_expr(checker, strcmp(a->name, b->name) == 0, span);
    if (a->type == TYPE_TEXT && b->type == TYPE_TEXT)
        return all_equal(checker, a, b, span);
    if (a->type != TYPE_TENSOR || b->type != TYPE_TENSOR || !unify(checker, &a, &b))
        return fail(checker, focus, "cannot compare %s with %s", describe(checker, a),
                    describe(checker, b));
    return all_equal(checker, as_sized(checker, a, span), as_sized(checker, b, span), span);
}

const Expr *make_reversed(Checker *checker, Operation less, const Expr *a, const Expr *b,
                          Span span) {
    const bool agree = units_agree(checker, (Exprs){.items = (const Expr *[]){a, b}, .count = 2});
    /* A mismatch is reported in the order in which the values are written. */
    return agree ? APPLY(checker, less, span, b, a) : APPLY(checker, less, span, a, b);
}

static const Expr *on_scalars(Checker *checker, Operator operation, const Expr *a, const Expr *b,
                              Span span) {
    a = as_scalar(checker, a, span);
    b = as_scalar(checker, b, span);
    const Expr *no = number_expr(checker, 0, span), *yes = number_expr(checker, 1, span);
    switch (operation) {
    case OPERATOR_OR:
        return APPLY(checker, OP_SELECT, span, a, yes, APPLY(checker, OP_SELECT, span, b, yes, no));
    case OPERATOR_AND:
        return APPLY(checker, OP_SELECT, span, a, APPLY(checker, OP_SELECT, span, b, yes, no), no);
    case OPERATOR_LESS:
        return APPLY(checker, OP_LESS, span, a, b);
    case OPERATOR_LESS_EQUAL:
        return APPLY(checker, OP_LESS_EQUAL, span, a, b);
    case OPERATOR_GREATER:
        return make_reversed(checker, OP_LESS, a, b, span);
    default:
        return make_reversed(checker, OP_LESS_EQUAL, a, b, span);
    }
}

static const Expr *on_tensors(Checker *checker, Operator operation, const Expr *a, const Expr *b,
                              Span span, Span focus) {
    switch (operation) {
    case OPERATOR_ADD:
    case OPERATOR_SUBTRACT:
        if (unify(checker, &a, &b))
            return APPLY(checker, operation == OPERATOR_ADD ? OP_ADD : OP_SUBTRACT, span, a, b);
        return fail(checker, focus,
                    "the shapes differ: '%s' has %s on its left and %s on its right",
                    operator_spelling(operation), describe(checker, a), describe(checker, b));
    case OPERATOR_MULTIPLY:
        return multiply(checker, a, b, span, focus);
    case OPERATOR_DIVIDE:
        if (!fit(checker, b, SCALAR_SHAPE))
            return fail_with_hint(checker, focus, b->shape.rank == 2 ? "multiply by inv(A)" : NULL,
                                  "cannot divide by %s", describe(checker, b));
        return new_apply(checker, OP_DIVIDE, span, focus,
                         (const Expr *[]){a, fit(checker, b, SCALAR_SHAPE)});
    case OPERATOR_POWER:
        return power(checker, a, b, span, focus);
    default:
        return on_scalars(checker, operation, a, b, span);
    }
}

static const Expr *join(Checker *checker, const Expr *a, const Expr *b, Span span) {
    a = as_uniform(checker, a->type == TYPE_TEXT ? a : as_scalar(checker, a, span), span);
    b = as_uniform(checker, b->type == TYPE_TEXT ? b : as_scalar(checker, b, span), span);
    const char *left = known_text(checker, a), *right = known_text(checker, b);
    if (left && right && strlen(left) + strlen(right) > MAX_TEXT_SIZE)
        return fail(checker, span, "a text may have at most %d bytes", MAX_TEXT_SIZE);
    if (left && right)
        return text_expr(checker, arena_format(checker->arena, "%s%s", left, right), span);
    Expr *joined = new_query(checker, (Query){.kind = SIM_QUERY_JOIN}, SCALAR_SHAPE, span, a, b);
    joined->type = is_unknown(joined) ? TYPE_UNKNOWN : TYPE_TEXT;
    return joined;
}

const Expr *make_binary(Checker *checker, Operator operation, const Expr *a, const Expr *b,
                        Span span, Span focus) {
    const Expr *unknown = UNKNOWN_AMONG(checker, span, a, b);
    if (unknown)
        return unknown;
    const bool adds = operation == OPERATOR_ADD;
    if (operation == OPERATOR_EQUAL)
        return equal(checker, a, b, span, focus);
    if (operation == OPERATOR_NOT_EQUAL)
        return make_not(checker, equal(checker, a, b, span, focus), span);
    if (adds && (a->type == TYPE_TEXT || b->type == TYPE_TEXT))
        return join(checker, a, b, span);
    if (a->type == TYPE_REGION && b->type == TYPE_REGION &&
        (adds || operation == OPERATOR_SUBTRACT))
        return region_combine(checker, adds ? SIM_REGION_UNION : SIM_REGION_DIFFERENCE, a, b, span);
    if (adds && a->type == TYPE_EQUATION && b->type == TYPE_EQUATION) {
        Expr *sum = EXPR_OF(checker, EXPR_OTHER, SCALAR_SHAPE, span, a, b);
        sum->type = TYPE_EQUATION;
        return sum;
    }
    if (may_be_figure(a) || may_be_figure(b))
        return combine_figures(checker, operation, a, b, span, focus);
    if (a->type > TYPE_RANGE || b->type > TYPE_RANGE)
        return fail(checker, focus, "'%s' cannot stand between %s and %s",
                    operator_spelling(operation), describe(checker, a), describe(checker, b));
    a = as_tensor(checker, a, span);
    b = as_tensor(checker, b, span);
    unknown = UNKNOWN_AMONG(checker, span, a, b);
    return unknown ? unknown : on_tensors(checker, operation, a, b, span, focus);
}

bool is_comparison(const Syntax *syntax) {
    return syntax->kind == SYNTAX_BINARY && syntax->operation >= OPERATOR_LESS &&
           syntax->operation <= OPERATOR_NOT_EQUAL;
}

const Expr *check_binary(Checker *checker, const Syntax *syntax) {
    const Expr *a = check_expr(checker, syntax->left);
    const bool is_or = syntax->operation == OPERATOR_OR;
    bool truth = false;
    if ((is_or || syntax->operation == OPERATOR_AND) && known_truth(checker, a, &truth) &&
        truth == is_or)
        return number_expr(checker, is_or, syntax->span);
    return make_binary(checker, syntax->operation, a, check_expr(checker, syntax->right),
                       syntax->span, syntax->focus);
}

const Expr *check_unary(Checker *checker, const Syntax *syntax) {
    const Expr *a = as_tensor(checker, check_expr(checker, syntax->left), syntax->left->span);
    if (syntax->operation == OPERATOR_NOT)
        return make_not(checker, as_scalar(checker, a, syntax->left->span), syntax->span);
    return APPLY(checker, OP_NEGATE, syntax->span, a);
}
