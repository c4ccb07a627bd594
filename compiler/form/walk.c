#include "form/walk.h"

#include <math.h>

static const double TWO_OVER_ROOT_PI = 1.12837916709551257390;

static const Node *square(Dag *dag, const Node *a) {
    return node_multiply(dag, a, a);
}

static const Node *half_over(Dag *dag, const Node *a) {
    return NODE(dag, OP_DIVIDE, node_constant(dag, 0.5), a);
}

/* The slope of a function of one argument. */
static const Node *slope(Dag *dag, const Node *f) {
    const Node *a = f->operands[0], *zero = node_constant(dag, 0), *one = node_constant(dag, 1);
    switch (f->operation) {
    case OP_NEGATE:
        return node_constant(dag, -1);
    case OP_SQRT:
        return half_over(dag, f);
    case OP_NORM_ROOT:
        return NODE(dag, OP_SELECT, a, half_over(dag, f), zero);
    case OP_ABS:
        return node_subtract(dag, NODE(dag, OP_LESS, zero, a), NODE(dag, OP_LESS, a, zero));
    case OP_EXP:
        return f;
    case OP_LOG:
        return node_reciprocal(dag, a);
    case OP_LOG10:
        return NODE(dag, OP_DIVIDE, node_constant(dag, M_LOG10E), a);
    case OP_SIN:
        return NODE(dag, OP_COS, a);
    case OP_COS:
        return NODE(dag, OP_NEGATE, NODE(dag, OP_SIN, a));
    case OP_TAN:
        return node_add(dag, one, square(dag, f));
    case OP_ASIN:
    case OP_ACOS:
        return NODE(dag, OP_DIVIDE, node_constant(dag, f->operation == OP_ASIN ? 1 : -1),
                    NODE(dag, OP_SQRT, node_subtract(dag, one, square(dag, a))));
    case OP_ATAN:
        return node_reciprocal(dag, node_add(dag, one, square(dag, a)));
    case OP_SINH:
        return NODE(dag, OP_COSH, a);
    case OP_COSH:
        return NODE(dag, OP_SINH, a);
    case OP_TANH:
        return node_subtract(dag, one, square(dag, f));
    case OP_ASINH:
        return node_reciprocal(dag, NODE(dag, OP_COSH, f));
    case OP_ACOSH:
        return node_reciprocal(dag, NODE(dag, OP_SINH, f));
    case OP_ATANH:
        return node_reciprocal(dag, node_subtract(dag, one, square(dag, a)));
    case OP_ERF:
        return node_multiply(dag, node_constant(dag, TWO_OVER_ROOT_PI),
                             NODE(dag, OP_EXP, NODE(dag, OP_NEGATE, square(dag, a))));
    default:
        return zero;
    }
}

/* OP_CHAIN keeps an infinite slope from spoiling a direction in which its argument is constant,
 * as in sqrt(max(u, 0)) where u < 0. */
static const Node *power_rule(Dag *dag, const Node *f, const Node *da, const Node *db) {
    const Node *a = f->operands[0], *b = f->operands[1];
    const Node *lower = NODE(dag, OP_POWER, a, node_subtract(dag, b, node_constant(dag, 1)));
    const Node *by_base = NODE(dag, OP_CHAIN, NODE(dag, OP_CHAIN, lower, b), da);
    if (node_is(db, 0))
        return by_base;
    const Node *by_exponent = NODE(dag, OP_CHAIN, NODE(dag, OP_CHAIN, NODE(dag, OP_LOG, a), f), db);
    return node_add(dag, by_base, by_exponent);
}

/* Where the divisor overflows, as in 1/(1 + exp(-1000*u)), the quotient is flat. */
static const Node *quotient_rule(Dag *dag, const Node *f, const Node *da, const Node *db) {
    const Node *b = f->operands[1];
    if (b->kind == NODE_CONSTANT)
        return NODE(dag, OP_DIVIDE, da, b);
    const Node *inverse = node_reciprocal(dag, b);
    if (!(b->has & HAS_RISK))
        return node_multiply(dag, node_subtract(dag, da, node_multiply(dag, f, db)), inverse);
    return node_subtract(dag, node_multiply(dag, da, inverse),
                         NODE(dag, OP_CHAIN, db, node_multiply(dag, f, inverse)));
}

static const Node *binary_rule(Dag *dag, const Node *f, const Node *da, const Node *db) {
    const Node *a = f->operands[0], *b = f->operands[1];
    switch (f->operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        return NODE(dag, f->operation, da, db);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return node_add(dag, NODE(dag, f->operation, da, b), NODE(dag, f->operation, a, db));
    case OP_DIVIDE:
        return quotient_rule(dag, f, da, db);
    case OP_POWER:
        return power_rule(dag, f, da, db);
    default: /* atan2 */
        return node_multiply(
            dag, node_subtract(dag, node_multiply(dag, b, da), node_multiply(dag, a, db)),
            node_reciprocal(dag, node_add(dag, square(dag, a), square(dag, b))));
    }
}

static bool is_piecewise_constant(Operation operation) {
    return operation == OP_LESS || operation == OP_LESS_EQUAL || operation == OP_EQUAL ||
           operation == OP_FLOOR || operation == OP_CEIL || operation == OP_IS_FINITE ||
           operation == OP_COEFFICIENT;
}

static const Node *chain_rule(Walk *walk, const Node *f) {
    Dag *dag = walk->dag;
    const Node *zero = node_constant(dag, 0);
    if (is_piecewise_constant(f->operation))
        return zero;
    const Node *d[3] = {zero, zero, zero};
    for (int i = f->operation == OP_SELECT; i < f->arity; i++)
        d[i] = differentiate(walk, f->operands[i]);
    if (d[0] == zero && d[1] == zero && d[2] == zero)
        return zero;
    dag->span = f->span;
    if (f->operation == OP_SELECT)
        return NODE(dag, OP_SELECT, f->operands[0], d[1], d[2]);
    if (f->arity == 2)
        return binary_rule(dag, f, d[0], d[1]);
    /* These are flat where their argument is infinite, as exp(-1/u) is at 0. */
    const bool levels_off =
        f->operation == OP_EXP || f->operation == OP_TANH || f->operation == OP_ERF;
    if (levels_off && (f->operands[0]->has & HAS_RISK))
        return NODE(dag, OP_CHAIN, d[0], slope(dag, f));
    return NODE(dag, f->operation == OP_SQRT ? OP_CHAIN : OP_MULTIPLY, slope(dag, f), d[0]);
}

const Node *differentiate(Walk *walk, const Node *node) {
    Dag *dag = walk->dag;
    if (!(node->has & walk->has))
        return node_constant(dag, 0);
    const Node *result = map_get(&walk->done, node);
    if (result)
        return result;
    result = node->kind == NODE_OPERATION ? chain_rule(walk, node) : walk->rule(walk, node);
    if (!result && node->arity == 0)
        result = node_constant(dag, 0);
    if (!result) {
        result = differentiate(walk, node->operands[0]);
        result = node->kind == NODE_MARKER ? result : node_wrap(dag, node->kind, result);
    }
    map_put(dag->arena, &walk->done, node, result);
    return result;
}

static const Node *rebuild(Walk *walk, const Node *node) {
    const Node *operands[3] = {0};
    for (int i = 0; i < node->arity; i++)
        operands[i] = substitute(walk, node->operands[i]);
    walk->dag->span = node->span;
    switch (node->kind) {
    case NODE_OPERATION:
        return node_apply(walk->dag, node->operation, operands);
    case NODE_MARKER:
        return node_marker(walk->dag, operands[0], node->expr, node->index);
    default:
        return node->arity > 0 ? node_wrap(walk->dag, node->kind, operands[0]) : node;
    }
}

const Node *substitute(Walk *walk, const Node *node) {
    if (!(node->has & walk->has))
        return node;
    const Node *result = map_get(&walk->done, node);
    if (result)
        return result;
    result = node->kind == NODE_OPERATION ? NULL : walk->rule(walk, node);
    if (!result)
        result = rebuild(walk, node);
    map_put(walk->dag->arena, &walk->done, node, result);
    return result;
}

static const Node *is_subject(Walk *walk, const Node *node) {
    return node == walk->subject ? node_constant(walk->dag, 1) : NULL;
}

Walk walk_by(Dag *dag, const Node *terminal) {
    const unsigned has = terminal->has & (HAS_FIELD | HAS_TEST);
    return (Walk){
        .dag = dag, .has = has ? has : HAS_TERMINAL, .rule = is_subject, .subject = terminal};
}
