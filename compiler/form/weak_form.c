#include "form/weak_form.h"
#include "form/walk.h"

Nodes coefficient_values(Arena *arena, Coefficients coefficients) {
    Nodes values = {0};
    for (int i = 0; i < coefficients.count; i++)
        PUSH(arena, values, coefficients.items[i].value);
    return values;
}

Coefficients split_by_test(Dag *dag, const Node *integrand) {
    const Nodes tested = nodes_under(dag->arena, &integrand, 1, HAS_TEST);
    Coefficients residual = {0};
    for (int i = 0; i < tested.count; i++) {
        if (!tested.items[i]->terminal)
            continue;
        Walk walk = walk_by(dag, tested.items[i]);
        const Node *value = differentiate(&walk, integrand);
        if (!node_is(value, 0))
            PUSH(dag->arena, residual, (Coefficient){.test = tested.items[i], .value = value});
    }
    return residual;
}

int order_as_unknown(const Node *node, FieldDecls unknowns) {
    const FieldDecl *field = node->terminal ? node->terminal->field : NULL;
    const bool is_unknown =
        field && field->copy <= SIM_MAX_ORDER && has_field(unknowns, base_field(field));
    return is_unknown ? field->copy : -1;
}

static const Node *weight(Dag *dag, int order) {
    return node_leaf(dag, NODE_SLOT, NULL, SIM_SLOT_WEIGHTS + order);
}

const Node *terminal_in_view(Dag *dag, const Node *node, int copy) {
    Terminal terminal = *node->terminal;
    terminal.field = field_view(dag->arena, terminal.field, copy);
    return node_terminal(dag, terminal);
}

void add_coefficient(Dag *dag, Coefficients *sum, Coefficient term) {
    for (int i = 0; i < sum->count; i++)
        if (sum->items[i].test == term.test && sum->items[i].trial == term.trial) {
            sum->items[i].value = node_add(dag, sum->items[i].value, term.value);
            return;
        }
    if (!node_is(term.value, 0))
        PUSH(dag->arena, *sum, term);
}

static const Node *jacobian_rule(Walk *walk, const Node *node) {
    const bool decided = node == walk->subject || node->kind == NODE_FROZEN;
    return decided ? node_constant(walk->dag, node == walk->subject) : NULL;
}

Coefficients linearise(Dag *dag, Coefficients residual, FieldDecls unknowns, bool weighs_values) {
    const Nodes values = coefficient_values(dag->arena, residual);
    const Nodes read = nodes_under(dag->arena, values.items, values.count, HAS_FIELD);
    Coefficients jacobian = {0};
    for (int b = 0; b < read.count; b++) {
        const int order = order_as_unknown(read.items[b], unknowns);
        if (order < 0)
            continue;
        const Node *trial = terminal_in_view(dag, read.items[b], SIM_COPY_VALUE);
        const Node *factor =
            order > 0 || weighs_values ? weight(dag, order) : node_constant(dag, 1);
        Walk walk = {.dag = dag, .has = HAS_FIELD, .rule = jacobian_rule, .subject = read.items[b]};
        for (int a = 0; a < residual.count; a++) {
            const Node *value = node_multiply(dag, factor, differentiate(&walk, values.items[a]));
            if (!node_is(value, 0))
                add_coefficient(dag, &jacobian,
                                (Coefficient){residual.items[a].test, trial, value});
        }
    }
    return jacobian;
}

static const Node *load_rule(Walk *walk, const Node *node) {
    if (node->kind == NODE_SLOT)
        return node->index == walk->index ? weight(walk->dag, 2) : NULL;
    const bool responds = order_as_unknown(node, *(const FieldDecls *)walk->subject) == 0;
    return responds ? terminal_in_view(walk->dag, node, SIM_COPY_AMPLITUDE) : NULL;
}

Coefficients with_load_slope(Dag *dag, Coefficients jacobian, FieldDecls unknowns, int load_slot) {
    Walk walk = {.dag = dag,
                 .has = HAS_FIELD | HAS_SLOT,
                 .rule = load_rule,
                 .subject = &unknowns,
                 .index = load_slot};
    Coefficients result = {0};
    for (int i = 0; i < jacobian.count; i++) {
        Coefficient own = jacobian.items[i];
        own.value = node_add_product(dag, node_multiply(dag, weight(dag, 0), own.value),
                                     weight(dag, 1), differentiate(&walk, own.value));
        PUSH(dag->arena, result, own);
    }
    return result;
}

/* Whether a node stays affine in the unknowns, given which of its operands hold them. */
static bool keeps_affine(const Node *node, const bool *varies) {
    if (node->kind != NODE_OPERATION)
        return !varies[0];
    switch (node->operation) {
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_NEGATE:
        return true;
    case OP_MULTIPLY:
    case OP_CHAIN:
        return !varies[0] || !varies[1];
    case OP_DIVIDE:
        return !varies[1];
    case OP_SELECT:
        return !varies[0];
    default:
        return !varies[0] && !varies[1];
    }
}

/* Whether every node passes, given which of its operands vary with the unknowns. */
static bool holds_throughout(Dag *dag, Coefficients residual, FieldDecls unknowns,
                             bool (*passes)(const Node *, const bool *varies)) {
    const Nodes values = coefficient_values(dag->arena, residual);
    const Nodes nodes = nodes_under(dag->arena, values.items, values.count, HAS_FIELD);
    Map varying = {0};
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i];
        bool varies[3] = {false};
        for (int k = 0; k < node->arity; k++)
            varies[k] = map_get(&varying, node->operands[k]) != NULL;
        if (!passes(node, varies))
            return false;
        if (varies[0] || varies[1] || varies[2] || order_as_unknown(node, unknowns) >= 0)
            map_add(dag->arena, &varying, node);
    }
    return true;
}

bool is_affine(Dag *dag, Coefficients residual, FieldDecls unknowns) {
    return holds_throughout(dag, residual, unknowns, keeps_affine);
}

static bool keeps_smooth(const Node *node, const bool *varies) {
    const bool switches = node_does(node, OP_LESS) || node_does(node, OP_LESS_EQUAL) ||
                          node_does(node, OP_ABS) || node_does(node, OP_PIECE);
    return !switches || !(varies[0] || varies[1] || varies[2]);
}

bool is_smooth(Dag *dag, Coefficients residual, FieldDecls unknowns) {
    return holds_throughout(dag, residual, unknowns, keeps_smooth);
}
