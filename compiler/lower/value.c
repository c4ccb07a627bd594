/* Values of the program, and the reductions in them. */
#include "form/complex.h"
#include "form/walk.h"
#include "lower/lowering.h"

int take_slots(Lowering *lowering, int count) {
    lowering->slot_count += count;
    return lowering->slot_count - count;
}

Step *add_step(Lowering *lowering, Steps *steps, StepKind kind) {
    Step *step = NEW(lowering->arena, Step);
    step->kind = kind;
    PUSH(lowering->arena, *steps, step);
    return step;
}

void add_call(Lowering *lowering, Steps *steps, const char *function, const void *argument) {
    Step *call = add_step(lowering, steps, STEP_CALL);
    call->function = function;
    call->argument = argument;
}

static void add_stores(Lowering *lowering, Steps *steps, Nodes values, int slot) {
    Step *store = add_step(lowering, steps, STEP_STORE);
    store->values = values;
    store->slot = slot;
}

Routine *new_routine(Lowering *lowering, const char *name) {
    Routine *routine = NEW(lowering->arena, Routine);
    routine->name = name;
    PUSH(lowering->arena, lowering->result->routines, routine);
    return routine;
}

static SimTerm reduced_term(Lowering *lowering, const Expr *expr) {
    const Query *query = expr->query;
    const Sampling sampling = query->kind == SIM_QUERY_INTEGRAL ? SAMPLE_INTEGRAL
                              : query->kind == SIM_QUERY_AT     ? SAMPLE_GIVEN
                                                                : SAMPLE_EXTREMES;
    Formula *formula = new_formula(lowering, expr->span, query->region, sampling);
    formula->degree = query->degree;
    formula->materials = query->materials;
    formula->expansion.timing = query->timing;
    const Expr *value = expr->operands.items[0];
    formula->values = lower_in_formula(
        lowering, formula, expr->is_complex ? both_parts(lowering->arena, value) : value);
    return term_of(lowering, formula);
}

/* The operands of a reduction that are computed before it is called. A table computes its own. */
static Exprs arguments_of(const Expr *expr) {
    if (expr->query->table)
        return (Exprs){0};
    const int formulas = expr->operands.count > 0 && expr->query->kind != SIM_QUERY_JOIN;
    return (Exprs){.items = expr->operands.items + formulas,
                   .count = expr->operands.count - formulas};
}

static const SimQuery *query_of(Lowering *lowering, const Expr *expr) {
    SimQuery *query = map_get(&lowering->queries, expr);
    if (query)
        return query;
    query = IMAGE_NEW(lowering->image, SimQuery, 1);
    map_put(lowering->arena, &lowering->queries, expr, query);
    PUSH(lowering->arena, lowering->reductions, expr);
    describe_place(lowering, &query->place, expr->span);
    query->kind = expr->query->kind;
    lowering->reads_reactions |= query->kind == SIM_QUERY_REACTION;
    query->field = number_of(lowering, &lowering->fields, expr->query->field);
    query->region = number_of(lowering, &lowering->regions, expr->query->region);
    query->table = number_of(lowering, &lowering->tables, expr->query->table);
    query->result_slot = take_slots(lowering, shape_size(expr->shape) * (1 + expr->is_complex));
    const Exprs arguments = arguments_of(expr);
    for (int i = 0; i < arguments.count; i++)
        describe_item(lowering, &query->arguments[i], NULL, arguments.items[i],
                      take_slots(lowering, shape_size(arguments.items[i]->shape)));
    if (arguments.count < expr->operands.count && !expr->query->table)
        query->term = reduced_term(lowering, expr);
    return query;
}

static const Node *slot_rule(Walk *walk, const Node *node) {
    if (node->kind != NODE_QUERY)
        return NULL;
    const SimQuery *query = query_of(walk->state, node->expr);
    return node_leaf(walk->dag, NODE_SLOT, NULL, query->result_slot + node->index);
}

/* The reductions that have been computed on the way to some step. */
typedef struct Computed {
    const struct Computed *outer;
    Map done;
} Computed;

static void compute_reductions(Walk *to_slots, const Node *node, Computed *computed, Steps *steps);

static bool is_uniform_choice(const Node *node) {
    return node_does(node, OP_SELECT) && !(node->operands[0]->has & HAS_TERMINAL);
}

/* Lists the nodes with reductions that are evaluated whenever `node` is. */
static void list_certain(Arena *arena, const Node *node, Map *seen, Nodes *list) {
    if (!(node->has & HAS_QUERY) || !map_add(arena, seen, node))
        return;
    PUSH(arena, *list, node);
    for (int i = 0; i < (is_uniform_choice(node) ? 1 : node->arity); i++)
        list_certain(arena, node->operands[i], seen, list);
}

/* What both branches need comes first, so that a chain of choices does not double at each link. */
static void compute_shared(Walk *to_slots, const Node *choice, Computed *computed, Steps *steps) {
    Map seen[2] = {0};
    Nodes certain[2] = {0};
    for (int i = 0; i < 2; i++)
        list_certain(to_slots->dag->arena, choice->operands[i + 1], &seen[i], &certain[i]);
    for (int i = 0; i < certain[0].count; i++)
        if (map_get(&seen[1], certain[0].items[i]))
            compute_reductions(to_slots, certain[0].items[i], computed, steps);
}

/* A branch that is not taken may hold a reduction that would fail, or take long. */
static void compute_in_branches(Walk *to_slots, const Node *choice, Computed *computed,
                                Steps *steps) {
    Step branch = {.kind = STEP_IF};
    compute_reductions(to_slots, choice->operands[0], computed, steps);
    compute_shared(to_slots, choice, computed, steps);
    compute_reductions(to_slots, choice->operands[1], &(Computed){.outer = computed}, &branch.body);
    compute_reductions(to_slots, choice->operands[2], &(Computed){.outer = computed},
                       &branch.otherwise);
    branch.condition = substitute(to_slots, choice->operands[0]);
    if (branch.body.count + branch.otherwise.count > 0)
        *add_step(to_slots->state, steps, STEP_IF) = branch;
}

static void compute_reductions(Walk *to_slots, const Node *node, Computed *computed, Steps *steps) {
    Lowering *lowering = to_slots->state;
    const void *key = node->kind == NODE_QUERY ? (const void *)node->expr : node;
    if (!(node->has & HAS_QUERY))
        return;
    for (const Computed *level = computed; level; level = level->outer)
        if (map_get(&level->done, key))
            return;
    map_add(lowering->arena, &computed->done, key);
    if (node->kind == NODE_QUERY) {
        const SimQuery *query = query_of(lowering, node->expr);
        const Exprs arguments = arguments_of(node->expr);
        for (int i = 0; i < arguments.count; i++)
            store_value(lowering, arguments.items[i], node->expr->span, query->arguments[i].slot,
                        steps);
        add_call(lowering, steps, "sim_query", query);
    } else if (is_uniform_choice(node)) {
        compute_in_branches(to_slots, node, computed, steps);
    } else {
        for (int i = 0; i < node->arity; i++)
            compute_reductions(to_slots, node->operands[i], computed, steps);
    }
}

Nodes lower_reductions(Lowering *lowering, Dag *dag, Nodes nodes, Steps *steps) {
    Walk to_slots = {.dag = dag, .has = HAS_QUERY, .rule = slot_rule, .state = lowering};
    Computed computed = {0};
    Nodes values = {0};
    for (int i = 0; i < nodes.count; i++) {
        compute_reductions(&to_slots, nodes.items[i], &computed, steps);
        PUSH(lowering->arena, values, substitute(&to_slots, nodes.items[i]));
    }
    return values;
}

Nodes lower_value(Lowering *lowering, Expansion *expansion, const Expr *expr, Steps *steps) {
    Dag *dag = expansion->dag;
    Nodes values = real_values(dag, expand_in_time(expansion, expr));
    if (!expansion->mesh)
        values = lower_globals(lowering, dag, values, steps);
    return lower_reductions(lowering, dag, values, steps);
}

Nodes lower_finite(Lowering *lowering, const Expr *expr, Span span, Steps *steps) {
    Dag *dag = dag_create(lowering->arena);
    const Nodes values = lower_value(lowering, &(Expansion){.dag = dag}, expr, steps);
    const Node *finite = node_constant(dag, 1);
    for (int i = 0; i < values.count; i++)
        if (values.items[i]->kind != NODE_SLOT)
            finite = node_multiply(dag, finite, NODE(dag, OP_IS_FINITE, values.items[i]));
    if (node_is(finite, 1))
        return values;

    const Blame blame = assign_blame(dag, values.items, values.count);
    SimFailedValue *failure = IMAGE_NEW(lowering->image, SimFailedValue, 1);
    describe_place(lowering, &failure->place, span);
    describe_suspects(lowering, &blame, &failure->suspect_count, &failure->suspects);
    failure->slot = take_slots(lowering, 1);
    Step *guard = add_step(lowering, steps, STEP_IF);
    guard->condition = finite;
    Nodes verdict = {0};
    PUSH(lowering->arena, verdict, blame.verdict);
    add_stores(lowering, &guard->otherwise, verdict, failure->slot);
    add_call(lowering, &guard->otherwise, "sim_report_value", failure);
    return values;
}

void store_value(Lowering *lowering, const Expr *expr, Span span, int slot, Steps *steps) {
    add_stores(lowering, steps, lower_finite(lowering, expr, span, steps), slot);
}

void store_item(Lowering *lowering, SimItem *item, const char *name, const Expr *expr, Span span,
                Steps *steps) {
    describe_item(lowering, item, name, expr,
                  take_slots(lowering, shape_size(expr->shape) * (1 + expr->is_complex)));
    store_value(lowering, expr->is_complex ? both_parts(lowering->arena, expr) : expr, span,
                item->slot, steps);
}
