/* The constructors of operations, which fold what they can. */
#include "form/dag.h"

#include <assert.h>
#include <math.h>

enum { MAX_EXPANDED_POWER = 64 };

static const Node *commutative_node(Dag *dag, Operation operation, const Node *a, const Node *b) {
    const bool swap = b->kind == NODE_CONSTANT || (a->kind != NODE_CONSTANT && b->id < a->id);
    return operation_node(dag, operation, (const Node *[3]){swap ? b : a, swap ? a : b});
}

static const Node *negate(Dag *dag, const Node *a) {
    return NODE(dag, OP_NEGATE, a);
}

/* Scaling by such a factor is exact, so it may be moved without changing any result. */
static bool is_power_of_two(const Node *node) {
    int exponent = 0;
    return node->kind == NODE_CONSTANT && fabs(frexp(node->value, &exponent)) == 0.5;
}

static const Node *simplify_add(Dag *dag, const Node *a, const Node *b) {
    if (node_is(a, 0) || node_is(b, 0))
        return node_is(a, 0) ? b : a;
    if (a == b)
        return node_multiply(dag, node_constant(dag, 2), a);
    if (node_does(b, OP_NEGATE))
        return node_subtract(dag, a, b->operands[0]);
    if (node_does(a, OP_NEGATE))
        return node_subtract(dag, b, a->operands[0]);
    return commutative_node(dag, OP_ADD, a, b);
}

static const Node *simplify_subtract(Dag *dag, const Node *a, const Node *b) {
    if (a == b && !(a->has & HAS_RISK))
        return node_constant(dag, 0);
    if (node_is(a, 0) || node_is(b, 0))
        return node_is(b, 0) ? a : negate(dag, b);
    if (node_does(b, OP_NEGATE))
        return node_add(dag, a, b->operands[0]);
    if (node_does(a, OP_NEGATE))
        return negate(dag, node_add(dag, a->operands[0], b));
    return NULL;
}

static const Node *simplify_multiply(Dag *dag, const Node *a, const Node *b) {
    if (b->kind == NODE_CONSTANT && a->kind != NODE_CONSTANT)
        return simplify_multiply(dag, b, a);
    if (node_is(a, 0) || node_is(a, 1))
        return node_is(a, 0) ? a : b;
    if (a->kind == NODE_CONSTANT && a->value < 0)
        return negate(dag, node_multiply(dag, node_constant(dag, -a->value), b));
    if (node_does(a, OP_NEGATE))
        return negate(dag, node_multiply(dag, a->operands[0], b));
    if (node_does(b, OP_NEGATE))
        return negate(dag, node_multiply(dag, a, b->operands[0]));
    /* The square of a norm is smooth at 0, though the norm is not. */
    if (a == b && node_does(a, OP_NORM_ROOT))
        return a->operands[0];
    if (a == b && node_does(a, OP_ABS))
        return node_multiply(dag, a->operands[0], a->operands[0]);
    const Node *inner = node_does(b, OP_MULTIPLY) ? b->operands[0] : b;
    if (a->kind == NODE_CONSTANT && inner != b && inner->kind == NODE_CONSTANT &&
        (is_power_of_two(a) || is_power_of_two(inner)) && isnormal(a->value * inner->value))
        return node_multiply(dag, node_constant(dag, a->value * inner->value), b->operands[1]);
    return commutative_node(dag, OP_MULTIPLY, a, b);
}

static const Node *simplify_divide(Dag *dag, const Node *a, const Node *b) {
    if (node_is(a, 0) && !node_is(b, 0))
        return a;
    if (is_power_of_two(b) && isnormal(1 / b->value))
        return node_multiply(dag, node_constant(dag, 1 / b->value), a);
    return NULL;
}

static const Node *whole_power(Dag *dag, const Node *base, int exponent) {
    if (exponent == 0)
        return node_constant(dag, 1);
    const Node *even = whole_power(dag, node_multiply(dag, base, base), exponent / 2);
    return exponent % 2 ? node_multiply(dag, even, base) : even;
}

static const Node *simplify_power(Dag *dag, const Node *base, const Node *exponent) {
    const double value = exponent->value;
    if (node_is(exponent, 0.5))
        return NODE(dag, OP_SQRT, base);
    /* So that norm(u)^p is smooth at 0 if p turns out to be 2. */
    if (node_does(base, OP_NORM_ROOT) && exponent->kind != NODE_CONSTANT)
        return NODE(dag, OP_POWER, base->operands[0],
                    node_multiply(dag, node_constant(dag, 0.5), exponent));
    if (exponent->kind != NODE_CONSTANT || value != floor(value) ||
        fabs(value) > MAX_EXPANDED_POWER)
        return NULL;
    const Node *power = whole_power(dag, base, (int)fabs(value));
    return value < 0 ? node_reciprocal(dag, power) : power;
}

/* A simpler node of the same value, or null. */
static const Node *simplify(Dag *dag, Operation operation, const Node *const *operands) {
    const Node *a = operands[0];
    switch (operation) {
    case OP_ADD:
        return simplify_add(dag, a, operands[1]);
    case OP_SUBTRACT:
        return simplify_subtract(dag, a, operands[1]);
    case OP_MULTIPLY:
        return simplify_multiply(dag, a, operands[1]);
    case OP_DIVIDE:
        return simplify_divide(dag, a, operands[1]);
    case OP_POWER:
        return simplify_power(dag, a, operands[1]);
    case OP_NEGATE:
        return node_does(a, OP_NEGATE) ? a->operands[0] : NULL;
    case OP_CHAIN:
        return a->kind == NODE_CONSTANT || operands[1]->kind == NODE_CONSTANT
                   ? node_multiply(dag, a, operands[1])
                   : NULL;
    case OP_SELECT:
        if (a->kind == NODE_CONSTANT)
            return operands[a->value != 0 ? 1 : 2];
        return operands[1] == operands[2] ? operands[1] : NULL;
    default:
        return NULL;
    }
}

const Node *node_apply(Dag *dag, Operation operation, const Node *const *operands) {
    double values[3] = {0};
    bool constant = true;
    for (int i = 0; i < operation_info(operation)->arity; i++) {
        assert(operands[i]);
        constant &= operands[i]->kind == NODE_CONSTANT;
        values[i] = operands[i]->value;
    }
    if (constant) {
        /* What is not finite stays an operation: it may be in a branch that is never taken, and
         * otherwise the run can say where it came from. */
        const double value = operation_apply(operation, values);
        return isfinite(value) ? node_constant(dag, value)
                               : operation_node(dag, operation, operands);
    }
    const Node *simpler = simplify(dag, operation, operands);
    return simpler ? simpler : operation_node(dag, operation, operands);
}

const Node *node_add(Dag *dag, const Node *a, const Node *b) {
    return NODE(dag, OP_ADD, a, b);
}

const Node *node_subtract(Dag *dag, const Node *a, const Node *b) {
    return NODE(dag, OP_SUBTRACT, a, b);
}

const Node *node_multiply(Dag *dag, const Node *a, const Node *b) {
    return NODE(dag, OP_MULTIPLY, a, b);
}

const Node *node_reciprocal(Dag *dag, const Node *a) {
    return NODE(dag, OP_DIVIDE, node_constant(dag, 1), a);
}

const Node *node_add_product(Dag *dag, const Node *sum, const Node *a, const Node *b) {
    return node_add(dag, sum, node_multiply(dag, a, b));
}
