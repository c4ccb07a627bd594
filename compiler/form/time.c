#include "form/time.h"
#include "form/restriction.h"
#include "form/walk.h"

typedef struct Resolver {
    Dag *dag;
    Timing timing;
    Walk outermost; /* resolves by the timing */
    Walk inner;     /* resolves by the chain rule */
    Walk rate, older;
    Map derived[3]; /* from a reduction to that of its rate, its old value or its timing */
    const Trapezoid *trapezoid; /* where the walk `older` serves that rule; else null */
} Resolver;

enum { DERIVED_RATE, DERIVED_OLD, DERIVED_TIMED };

static const Node *slot(Dag *dag, int number) {
    return node_leaf(dag, NODE_SLOT, NULL, number);
}

static const Node *invalid(Dag *dag, const Node *node, int reason) {
    dag->span = node->span;
    return node_leaf(dag, NODE_INVALID, NULL, reason);
}

/* How many steps back the time in a slot lies, or -1. */
static int age_of_time(const Node *node) {
    const int age = node->index == SIM_SLOT_TIME ? 0 : node->index - SIM_SLOT_OLD_TIMES + 1;
    const bool is_time = node->index == SIM_SLOT_TIME || (age >= 1 && age <= SIM_MAX_AGE);
    return node->kind == NODE_SLOT && is_time ? age : -1;
}

static const FieldDecl *field_read_by(const Node *node) {
    return node->terminal && node->terminal->kind == TERMINAL_FIELD ? node->terminal->field : NULL;
}

static const Node *times_eigenvalue(Dag *dag, const Node *node) {
    return node_multiply(
        dag, node_complex(dag, slot(dag, SIM_SLOT_EIGENVALUE), slot(dag, SIM_SLOT_EIGENVALUE + 1)),
        node);
}

/* A reduction's formula is lowered by itself, so `dt`, `old` and the timing are handed down. */
static const Node *derive_reduction(Resolver *resolver, const Node *node, int how) {
    Arena *arena = resolver->dag->arena;
    Expr *derived = map_get(&resolver->derived[how], node->expr);
    if (!derived) {
        derived = arena_copy(arena, node->expr, 1, sizeof *derived);
        if (how == DERIVED_TIMED) {
            Query *query = arena_copy(arena, derived->query, 1, sizeof *query);
            query->timing = resolver->timing;
            derived->query = query;
        } else {
            derived->operands.items = arena_copy(arena, derived->operands.items,
                                                 (size_t)derived->operands.count, sizeof(void *));
            derived->operands.items[0] = wrapped_expr(
                arena, how == DERIVED_RATE ? EXPR_RATE : EXPR_OLD, derived->operands.items[0]);
        }
        map_put(arena, &resolver->derived[how], node->expr, derived);
    }
    return node_leaf(resolver->dag, NODE_QUERY, derived, node->index);
}

static bool reduces_formula(const Node *node) {
    const SimQueryKind kind = node->expr->query->kind;
    return kind == SIM_QUERY_INTEGRAL || kind == SIM_QUERY_AT || kind == SIM_QUERY_MAXIMUM ||
           kind == SIM_QUERY_MINIMUM;
}

static const Node *rate_of_reduction(Resolver *resolver, const Node *node) {
    switch (node->expr->query->kind) {
    case SIM_QUERY_INTEGRAL:
    case SIM_QUERY_AT:
        return derive_reduction(resolver, node, DERIVED_RATE);
    case SIM_QUERY_MAXIMUM:
    case SIM_QUERY_MINIMUM:
    case SIM_QUERY_REACTION:
        return invalid(resolver->dag, node, INVALID_HISTORY);
    default:
        return NULL;
    }
}

static const Node *rate_rule(Walk *walk, const Node *node) {
    const FieldDecl *field = field_read_by(node);
    if (node->kind == NODE_QUERY)
        return rate_of_reduction(walk->state, node);
    if (!field)
        return age_of_time(node) >= 0 ? node_constant(walk->dag, 1) : NULL;
    if (field->copy >= SIM_COPY_AMPLITUDE)
        return times_eigenvalue(walk->dag, node);
    return sim_copy_order(field->copy) < SIM_MAX_ORDER
               ? terminal_in_view(walk->dag, node, field->copy + 1)
               : invalid(walk->dag, node, INVALID_RATE);
}

/* A product that ignores the last step where it has no share, be it finite or not. */
static const Node *blended(Dag *dag, const Node *now, const Node *towards_last) {
    return node_add(dag, now, NODE(dag, OP_CHAIN, towards_last, slot(dag, SIM_SLOT_OLD_SHARE)));
}

/* Null unless the node reads one of the unknowns that enter by their mean. */
static const Node *mean_over_step(Dag *dag, const Trapezoid *trapezoid, const Node *node) {
    const FieldDecl *field = field_read_by(node);
    if (!field || !trapezoid || !has_field(trapezoid->by_mean, field))
        return NULL;
    return blended(dag, node,
                   node_subtract(dag, terminal_in_view(dag, node, sim_copy(0, 1)), node));
}

static const Node *mean_rule(Walk *walk, const Node *node) {
    return node->kind == NODE_OLD ? node : mean_over_step(walk->dag, walk->subject, node);
}

static const Node *older_rule(Walk *walk, const Node *node) {
    Dag *dag = walk->dag;
    const Trapezoid *trapezoid = ((const Resolver *)walk->state)->trapezoid;
    const FieldDecl *field = field_read_by(node);
    if (node->kind == NODE_RATE || node->kind == NODE_OLD)
        return node;
    const Node *mean = mean_over_step(dag, trapezoid, node);
    if (mean)
        return mean;
    /* The reaction of a blended equation is a mean already. */
    if (node->kind == NODE_QUERY && node->expr->query->kind == SIM_QUERY_REACTION)
        return trapezoid ? node : invalid(dag, node, INVALID_HISTORY);
    if (node->kind == NODE_QUERY && reduces_formula(node))
        return derive_reduction(walk->state, node, DERIVED_OLD);
    if (field && field->copy >= SIM_COPY_AMPLITUDE)
        return node;
    const int age = field ? sim_copy_age(field->copy) : age_of_time(node);
    if (age < 0)
        return NULL;
    if (age == SIM_MAX_AGE)
        return invalid(dag, node, INVALID_AGE);
    return field ? terminal_in_view(dag, node, sim_copy(sim_copy_order(field->copy), age + 1))
                 : slot(dag, SIM_SLOT_OLD_TIMES + age);
}

static const Node *inner_rule(Walk *walk, const Node *node) {
    Resolver *resolver = walk->state;
    if (node->kind == NODE_RATE)
        return differentiate(&resolver->rate, substitute(walk, node->operands[0]));
    if (node->kind == NODE_OLD)
        return substitute(&resolver->older, substitute(walk, node->operands[0]));
    return NULL;
}

/* Differences of neighbours, so that what does not change has a rate of exactly 0. */
static const Node *differenced(Resolver *resolver, const Node *value) {
    Dag *dag = resolver->dag;
    const Node *rate = node_constant(dag, 0);
    for (int k = 0; k < (resolver->timing == TIMING_TWO_STEPS ? 2 : 1); k++) {
        const Node *before = substitute(&resolver->older, value);
        if (before != value)
            rate = node_add_product(dag, rate, slot(dag, SIM_SLOT_DIFFERENCES + k),
                                    node_subtract(dag, value, before));
        value = before;
    }
    return rate;
}

/* For the Jacobian, the state about which it is taken is at rest: only the change oscillates. */
static const Node *oscillating(Dag *dag, const Node *value) {
    const Node *state =
        node_multiply(dag, slot(dag, SIM_SLOT_ABOUT_STATE), node_wrap(dag, NODE_FROZEN, value));
    return times_eigenvalue(dag, node_subtract(dag, value, state));
}

static const Node *outermost_rule(Walk *walk, const Node *node) {
    Resolver *resolver = walk->state;
    Dag *dag = walk->dag;
    const Timing timing = resolver->timing;
    const bool timeless = timing == TIMING_STEADY || timing == TIMING_HARMONIC;
    switch (node->kind) {
    case NODE_SLOT:
        return timeless && node->index == SIM_SLOT_TIME_STEP ? node_constant(dag, 0) : NULL;
    case NODE_QUERY:
        return timeless && (node->expr->depends & ON_HISTORY)
                   ? derive_reduction(resolver, node, DERIVED_TIMED)
                   : NULL;
    case NODE_OLD:
        if (timing == TIMING_PROGRAM)
            return NODE(dag, OP_SELECT, slot(dag, SIM_SLOT_TIME_STEP),
                        substitute(&resolver->inner, node), substitute(walk, node->operands[0]));
        return timeless ? substitute(walk, node->operands[0]) : substitute(&resolver->inner, node);
    case NODE_RATE:
        if (timing == TIMING_STEADY)
            return node_constant(dag, 0);
        if (timing == TIMING_HARMONIC)
            return oscillating(dag, substitute(walk, node->operands[0]));
        return timing <= TIMING_CHAIN
                   ? substitute(&resolver->inner, node)
                   : differenced(resolver, substitute(&resolver->inner, node->operands[0]));
    default:
        return NULL;
    }
}

static void start_resolver(Resolver *resolver, Dag *dag, Timing timing) {
    const unsigned varying = HAS_FIELD | HAS_SLOT;
    *resolver = (Resolver){
        .dag = dag,
        .timing = timing,
        .outermost = {.dag = dag, .has = HAS_TIME, .rule = outermost_rule, .state = resolver},
        .inner = {.dag = dag, .has = HAS_TIME, .rule = inner_rule, .state = resolver},
        .rate = {.dag = dag, .has = varying, .rule = rate_rule, .state = resolver},
        .older = {.dag = dag, .has = varying, .rule = older_rule, .state = resolver}};
}

Nodes resolve_time(Dag *dag, Timing timing, Nodes nodes) {
    Resolver resolver;
    start_resolver(&resolver, dag, timing);
    Nodes resolved = {0};
    for (int i = 0; i < nodes.count; i++)
        PUSH(dag->arena, resolved, substitute(&resolver.outermost, nodes.items[i]));
    return resolved;
}

const Node *blend_with_last_step(Dag *dag, const Node *integrand, const Trapezoid *trapezoid) {
    Resolver resolver;
    start_resolver(&resolver, dag, TIMING_TRAPEZOID);
    resolver.trapezoid = trapezoid;
    Walk means = {.dag = dag, .has = HAS_FIELD, .rule = mean_rule, .subject = trapezoid};
    const Node *terms = terms_testing(dag, trapezoid->averaged, integrand);
    const Node *now = substitute(&means, terms);
    const Node *rest = terms_testing(dag, trapezoid->at_end, integrand);
    return blended(dag, now == terms ? integrand : node_add(dag, rest, now),
                   node_subtract(dag, substitute(&resolver.older, terms), now));
}

Rates find_rates(Arena *arena, const Node *node) {
    const Nodes nodes = nodes_under(arena, &node, 1, HAS_TIME);
    int *orders = NEW_ARRAY(arena, int, node->id + 1);
    Nodes operands = {0};
    for (int i = 0; i < nodes.count; i++) {
        const Node *own = nodes.items[i];
        for (int k = 0; k < own->arity; k++)
            orders[own->id] = SIM_MAX(orders[own->id], orders[own->operands[k]->id]);
        if (own->kind != NODE_RATE)
            continue;
        orders[own->id] += (own->has & HAS_FIELD) != 0;
        PUSH(arena, operands, own->operands[0]);
    }
    Rates rates = {.any = operands.count > 0, .order = orders[node->id]};
    const Nodes under = nodes_under(arena, operands.items, operands.count, HAS_FIELD);
    for (int i = 0; i < under.count; i++) {
        const FieldDecl *field = field_read_by(under.items[i]);
        if (field)
            append_field(arena, &rates.fields, field);
    }
    return rates;
}
