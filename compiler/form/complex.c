#include "form/complex.h"

#include <math.h>

typedef struct Complex {
    const Node *re, *im;
} Complex;

typedef struct Splitter {
    Dag *dag;
    Map done;
} Splitter;

static Complex real(Dag *dag, const Node *node) {
    return (Complex){node, node_constant(dag, 0)};
}

static const Node *only_real(Dag *dag, Complex z) {
    return NODE(dag, OP_SELECT, z.im, node_leaf(dag, NODE_INVALID, NULL, INVALID_COMPLEX), z.re);
}

static Complex product(Dag *dag, Operation times, Complex a, Complex b) {
    return (Complex){node_subtract(dag, NODE(dag, times, a.re, b.re), NODE(dag, times, a.im, b.im)),
                     node_add(dag, NODE(dag, times, a.re, b.im), NODE(dag, times, a.im, b.re))};
}

static const Node *squared_modulus(Dag *dag, Complex z) {
    return node_add_product(dag, node_multiply(dag, z.re, z.re), z.im, z.im);
}

static Complex quotient(Dag *dag, Complex a, Complex b) {
    const Node *divisor = b.re;
    if (!node_is(b.im, 0)) {
        a = product(dag, OP_MULTIPLY, a, (Complex){b.re, NODE(dag, OP_NEGATE, b.im)});
        divisor = squared_modulus(dag, b);
    }
    return (Complex){NODE(dag, OP_DIVIDE, a.re, divisor), NODE(dag, OP_DIVIDE, a.im, divisor)};
}

static Complex polar(Dag *dag, const Node *modulus, const Node *angle) {
    return (Complex){node_multiply(dag, modulus, NODE(dag, OP_COS, angle)),
                     node_multiply(dag, modulus, NODE(dag, OP_SIN, angle))};
}

/* Adding 0 would be folded away, so a choice turns -0 into 0: the angle of -1 is π, never -π. */
static const Node *angle_of(Dag *dag, Complex z) {
    return NODE(dag, OP_ATAN2, NODE(dag, OP_SELECT, z.im, z.im, node_constant(dag, 0)), z.re);
}

static Complex logarithm(Dag *dag, Complex z) {
    return (Complex){
        node_multiply(dag, node_constant(dag, 0.5), NODE(dag, OP_LOG, squared_modulus(dag, z))),
        angle_of(dag, z)};
}

/* The larger part comes from a sum that cannot cancel, and the other from that. */
static Complex square_root(Dag *dag, Complex z) {
    const Node *zero = node_constant(dag, 0), *half = node_constant(dag, 0.5);
    const Node *sum =
        node_add(dag, NODE(dag, OP_NORM_ROOT, squared_modulus(dag, z)), NODE(dag, OP_ABS, z.re));
    const Node *large = NODE(dag, OP_NORM_ROOT, node_multiply(dag, half, sum));
    const Node *small = NODE(dag, OP_SELECT, large,
                             NODE(dag, OP_DIVIDE, node_multiply(dag, half, z.im), large), zero);
    const Node *left = NODE(dag, OP_LESS, z.re, zero);
    const Node *upright =
        NODE(dag, OP_SELECT, NODE(dag, OP_LESS, z.im, zero), NODE(dag, OP_NEGATE, large), large);
    return (Complex){NODE(dag, OP_SELECT, left, NODE(dag, OP_ABS, small), large),
                     NODE(dag, OP_SELECT, left, upright, small)};
}

static Complex power(Dag *dag, Complex base, Complex exponent) {
    if (node_is(exponent.im, 0))
        return polar(
            dag,
            NODE(dag, OP_POWER, NODE(dag, OP_NORM_ROOT, squared_modulus(dag, base)), exponent.re),
            node_multiply(dag, exponent.re, angle_of(dag, base)));
    const Complex z = product(dag, OP_MULTIPLY, exponent, logarithm(dag, base));
    return polar(dag, NODE(dag, OP_EXP, z.re), z.im);
}

static Complex trigonometric(Dag *dag, Operation operation, Complex z) {
    const bool circular = operation == OP_SIN || operation == OP_COS;
    const Node *odd_re = NODE(dag, circular ? OP_SIN : OP_SINH, z.re),
               *even_re = NODE(dag, circular ? OP_COS : OP_COSH, z.re),
               *odd_im = NODE(dag, circular ? OP_SINH : OP_SIN, z.im),
               *even_im = NODE(dag, circular ? OP_COSH : OP_COS, z.im);
    if (operation == OP_SIN || operation == OP_SINH)
        return (Complex){node_multiply(dag, odd_re, even_im), node_multiply(dag, even_re, odd_im)};
    const Node *im = node_multiply(dag, odd_re, odd_im);
    return (Complex){node_multiply(dag, even_re, even_im),
                     circular ? NODE(dag, OP_NEGATE, im) : im};
}

/* An operation that has a complex form; `re` is null for one that has none. */
static Complex analytic(Dag *dag, Operation operation, const Complex *in) {
    const Complex a = in[0], b = in[1];
    switch (operation) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE:
        return (Complex){NODE(dag, operation, a.re, b.re), NODE(dag, operation, a.im, b.im)};
    case OP_MULTIPLY:
    case OP_CHAIN:
        return product(dag, operation, a, b);
    case OP_DIVIDE:
        return quotient(dag, a, b);
    case OP_EQUAL:
        return real(dag, node_multiply(dag, NODE(dag, OP_EQUAL, a.re, b.re),
                                       NODE(dag, OP_EQUAL, a.im, b.im)));
    case OP_SELECT:
        return (Complex){NODE(dag, OP_SELECT, only_real(dag, a), b.re, in[2].re),
                         NODE(dag, OP_SELECT, only_real(dag, a), b.im, in[2].im)};
    case OP_POWER:
        return power(dag, a, b);
    case OP_SQRT:
        return square_root(dag, a);
    case OP_EXP:
        return polar(dag, NODE(dag, OP_EXP, a.re), a.im);
    case OP_LOG:
        return logarithm(dag, a);
    case OP_LOG10:
        return quotient(dag, logarithm(dag, a), real(dag, node_constant(dag, M_LN10)));
    case OP_SIN:
    case OP_COS:
    case OP_SINH:
    case OP_COSH:
        return trigonometric(dag, operation, a);
    case OP_TAN:
        return quotient(dag, trigonometric(dag, OP_SIN, a), trigonometric(dag, OP_COS, a));
    case OP_TANH:
        return quotient(dag, trigonometric(dag, OP_SINH, a), trigonometric(dag, OP_COSH, a));
    default:
        return (Complex){0};
    }
}

static Complex apply(Dag *dag, const Node *node, const Complex *in) {
    bool all_real = node->operands[0]->kind != NODE_COMPLEX || node->operation < OP_POWER;
    for (int k = 0; k < node->arity; k++)
        all_real &= node_is(in[k].im, 0);
    const Complex result = all_real ? (Complex){0} : analytic(dag, node->operation, in);
    if (result.re)
        return result;
    const Node *operands[3] = {0};
    for (int k = 0; k < node->arity; k++)
        operands[k] = only_real(dag, in[k]);
    return real(dag, node_apply(dag, node->operation, operands));
}

static Complex split(Splitter *splitter, const Node *node) {
    Dag *dag = splitter->dag;
    if (!(node->has & HAS_COMPLEX))
        return real(dag, node);
    const Complex *known = map_get(&splitter->done, node);
    if (known)
        return *known;
    const Complex zero = real(dag, node_constant(dag, 0));
    Complex in[3] = {zero, zero, zero}, result = {zero.re, node_constant(dag, 1)};
    for (int k = 0; k < node->arity; k++)
        in[k] = split(splitter, node->operands[k]);
    dag->span = node->span;
    if (node->kind == NODE_OPERATION)
        result = apply(dag, node, in);
    else if (node->kind == NODE_REAL || node->kind == NODE_IMAGINARY)
        result = real(dag, node->kind == NODE_REAL ? in[0].re : in[0].im);
    else if (node->kind == NODE_COMPLEX)
        result = in[0];
    else if (node->kind != NODE_I)
        result =
            (Complex){node_wrap(dag, node->kind, in[0].re), node_wrap(dag, node->kind, in[0].im)};
    map_put(dag->arena, &splitter->done, node, arena_copy(dag->arena, &result, 1, sizeof result));
    return result;
}

Nodes complex_parts(Dag *dag, Nodes nodes) {
    Splitter splitter = {.dag = dag};
    Nodes parts = {0};
    for (int i = 0; i < 2 * nodes.count; i++) {
        const Complex z = split(&splitter, nodes.items[i % nodes.count]);
        PUSH(dag->arena, parts, i < nodes.count ? z.re : z.im);
    }
    return parts;
}

Nodes real_values(Dag *dag, Nodes nodes) {
    const Span use = dag->span;
    Splitter splitter = {.dag = dag};
    Nodes values = {0};
    for (int i = 0; i < nodes.count; i++) {
        const Complex z = split(&splitter, nodes.items[i]);
        dag->span = use;
        PUSH(dag->arena, values, node_is(z.im, 0) ? z.re : only_real(dag, z));
    }
    return values;
}
