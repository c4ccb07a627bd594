/* Functions of scalars. Given a tensor, each works on its components. */
#include "model/builtin.h"
#include "model/units.h"

static const Expr *check_constant(Checker *checker, const Call *call) {
    return number_expr(checker, call->builtin->variant, call->span);
}

static const Expr *check_pi(Checker *checker, const Call *call) {
    return number_expr(checker, 3.14159265358979323846, call->span);
}

static const Expr *check_function(Checker *checker, const Call *call) {
    const Operation operation = (Operation)call->builtin->variant;
    const Expr *a = call->values[0];
    /* Taken component by component, these would be mistaken for the functions of a matrix. */
    if (a->shape.rank > 1 && operation != OP_FLOOR && operation != OP_CEIL)
        return fail(checker, call->syntax[0]->span,
                    "'%s' takes a scalar or a vector, but this is %s", call->builtin->name,
                    describe(checker, a));
    return APPLY(checker, operation, call->span, a, call->values[1]);
}

static const Expr *check_sign(Checker *checker, const Call *call) {
    const Span span = call->span;
    const Expr *a = call->values[0], *zero = number_expr(checker, 0, span);
    return APPLY(checker, OP_SUBTRACT, span, APPLY(checker, OP_LESS, span, zero, a),
                 APPLY(checker, OP_LESS, span, a, zero));
}

/* The remainder has the sign of the divisor. */
static const Expr *check_mod(Checker *checker, const Call *call) {
    const Span span = call->span;
    const Expr *a = call->values[0],
               *b = as_unit(checker, call->values[1], unit_of(a), call->syntax[1]->span);
    const Expr *times = APPLY(checker, OP_FLOOR, span, APPLY(checker, OP_DIVIDE, span, a, b));
    return APPLY(checker, OP_SUBTRACT, span, a, APPLY(checker, OP_MULTIPLY, span, b, times));
}

/* At a tie the first argument is taken, and so is its derivative. */
const Expr *make_extreme(Checker *checker, bool largest, const Expr *a, const Expr *b, Span span) {
    if (a->shape.rank > 0 && b->shape.rank > 0 && !shape_equal(a->shape, b->shape))
        return fail(checker, span, "cannot compare %s with %s", describe(checker, a),
                    describe(checker, b));
    const Expr *b_wins =
        largest ? APPLY(checker, OP_LESS, span, a, b) : make_reversed(checker, OP_LESS, a, b, span);
    return APPLY(checker, OP_SELECT, span, b_wins, b, a);
}

const Expr *extreme_component(Checker *checker, bool largest, const Expr *tensor, Span span) {
    Exprs items;
    if (!items_of(checker, tensor, &items))
        return tensor;
    const Expr *extreme = extreme_component(checker, largest, items.items[0], span);
    for (int i = 1; i < items.count; i++)
        extreme = make_extreme(checker, largest, extreme,
                               extreme_component(checker, largest, items.items[i], span), span);
    return extreme;
}

static const Expr *check_extreme(Checker *checker, const Call *call) {
    const bool largest = call->builtin->variant;
    const Expr *extreme = call->values[0];
    if (!call->values[1])
        return extreme_component(checker, largest, extreme, call->span);
    for (int i = 1; i < MAX_BUILTIN_PARAMETERS; i++)
        if (call->values[i])
            extreme = make_extreme(checker, largest, extreme, call->values[i], call->span);
    return extreme;
}

/* A range counts, so its 0 has no unit either. */
static const Expr *range_end(Checker *checker, const Call *call, int argument) {
    const Span span = call->syntax[argument]->span;
    const Expr *end =
        as_unit(checker, as_uniform(checker, call->values[argument], span), NO_UNIT, span);
    return with_unit(checker, end, NO_UNIT);
}

/* The end is moved up a little, so that one such as 0.3/0.1 is not missed by rounding. */
static const Expr *check_range(Checker *checker, const Call *call) {
    const Expr *first = range_end(checker, call, 0), *last = range_end(checker, call, 1);
    last = APPLY(checker, OP_ADD, call->span, last, number_expr(checker, 1e-9, call->span));
    Expr *range = EXPR_OF(checker, EXPR_OTHER, SCALAR_SHAPE, call->span, first, last);
    range->type = is_unknown(range) ? TYPE_UNKNOWN : TYPE_RANGE;
    return range;
}

/* `first`, `last` and the values between them, to which `whole` is added in equal shares, or with
 * `in_decades` to their logarithms. */
static const Expr *sweep(Checker *checker, const Call *call, const Expr *first, const Expr *last,
                         const Expr *whole, bool in_decades) {
    const Span span = call->span;
    int count = 0;
    if (is_unknown(whole))
        return whole;
    if (!constant_integer(checker, call->values[2], call->syntax[2]->span, "the number of values",
                          1, MAX_TENSOR_SIZE, &count))
        return unknown_expr(checker, span, ON_ERROR);
    const Expr *steps = number_expr(checker, count - 1, span),
               *ten = number_expr(checker, 10, span);
    Exprs items = {0};
    PUSH(checker->arena, items, first);
    for (int i = 1; i < count - 1; i++) {
        const Expr *times = APPLY(checker, OP_MULTIPLY, span, whole, number_expr(checker, i, span));
        const Expr *share = APPLY(checker, OP_DIVIDE, span, times, steps);
        PUSH(checker->arena, items,
             in_decades ? APPLY(checker, OP_MULTIPLY, span, first,
                                APPLY(checker, OP_POWER, span, ten, share))
                        : APPLY(checker, OP_ADD, span, first, share));
    }
    if (count > 1)
        PUSH(checker->arena, items, last);
    return make_tuple(checker, items, span);
}

static const Expr *last_value(Checker *checker, const Call *call) {
    return as_unit(checker, call->values[1], unit_of(call->values[0]), call->syntax[1]->span);
}

static const Expr *check_linspace(Checker *checker, const Call *call) {
    const Expr *first = call->values[0], *last = last_value(checker, call);
    if (!unify(checker, &first, &last))
        return fail(checker, call->span, "the ends differ: one is %s, the other %s",
                    describe(checker, first), describe(checker, last));
    return sweep(checker, call, first, last, APPLY(checker, OP_SUBTRACT, call->span, last, first),
                 false);
}

static const Expr *check_logspace(Checker *checker, const Call *call) {
    const Span span = call->span;
    const Expr *first = call->values[0], *last = last_value(checker, call);
    const Expr *ratio = APPLY(checker, OP_DIVIDE, span, last, first);
    double number = 0;
    if (first->is_zero || last->is_zero || (known_number(checker, ratio, &number) && number <= 0))
        return fail_with_hint(checker, span, "they are values, not exponents: logspace(1, 1000, 4)",
                              "the ends of 'logspace' must have one sign, and cannot be 0");
    return sweep(checker, call, first, last, APPLY(checker, OP_LOG10, span, ratio), true);
}

#define SWEEP(wanted)                                                                              \
    { REQUIRED("a", wanted), REQUIRED("b", wanted), REQUIRED("n", WANT_SCALAR) }
#define ONE                                                                                        \
    { REQUIRED("a", WANT_SIZED) }
#define SEVERAL                                                                                    \
    {                                                                                              \
        REQUIRED("a", WANT_SIZED), OPTIONAL("b", WANT_SIZED), OPTIONAL("c", WANT_SIZED),           \
            OPTIONAL("d", WANT_SIZED), OPTIONAL("e", WANT_SIZED), OPTIONAL("f", WANT_SIZED),       \
            OPTIONAL("g", WANT_SIZED), OPTIONAL("h", WANT_SIZED)                                   \
    }

const Builtin SCALAR_BUILTINS[] = {
    {"pi", check_pi, 0, {{0}}},
    {"true", check_constant, 1, {{0}}},
    {"false", check_constant, 0, {{0}}},
    {"sqrt", check_function, OP_SQRT, ONE},
    {"floor", check_function, OP_FLOOR, ONE},
    {"ceil", check_function, OP_CEIL, ONE},
    {"exp", check_function, OP_EXP, ONE},
    {"log", check_function, OP_LOG, ONE},
    {"log10", check_function, OP_LOG10, ONE},
    {"sin", check_function, OP_SIN, ONE},
    {"cos", check_function, OP_COS, ONE},
    {"tan", check_function, OP_TAN, ONE},
    {"asin", check_function, OP_ASIN, ONE},
    {"acos", check_function, OP_ACOS, ONE},
    {"atan", check_function, OP_ATAN, ONE},
    {"atan2", check_function, OP_ATAN2, {REQUIRED("y", WANT_SCALAR), REQUIRED("x", WANT_SCALAR)}},
    {"sinh", check_function, OP_SINH, ONE},
    {"cosh", check_function, OP_COSH, ONE},
    {"tanh", check_function, OP_TANH, ONE},
    {"asinh", check_function, OP_ASINH, ONE},
    {"acosh", check_function, OP_ACOSH, ONE},
    {"atanh", check_function, OP_ATANH, ONE},
    {"erf", check_function, OP_ERF, ONE},
    {"sign", check_sign, 0, ONE},
    {"mod", check_mod, 0, {REQUIRED("a", WANT_SIZED), REQUIRED("b", WANT_SCALAR)}},
    {"min", check_extreme, false, SEVERAL},
    {"max", check_extreme, true, SEVERAL},
    {"range", check_range, 0, {REQUIRED("first", WANT_SCALAR), REQUIRED("last", WANT_SCALAR)}},
    {"linspace", check_linspace, 0, SWEEP(WANT_SIZED)},
    {"logspace", check_logspace, 0, SWEEP(WANT_SCALAR)},
    {0}};
