#include "form/weak_form.h"
#include "form/walk.h"

int field_position(FieldDecls fields, const FieldDecl *field) {
    for (int i = 0; i < fields.count; i++)
        if (fields.items[i] == field)
            return i;
    return -1;
}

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

static bool is_unknown_terminal(const Node *node, FieldDecls unknowns) {
    return node->terminal && field_position(unknowns, node->terminal->field) >= 0;
}

static const Node *jacobian_rule(Walk *walk, const Node *node) {
    const bool decided = node == walk->subject || node->kind == NODE_FROZEN;
    return decided ? node_constant(walk->dag, node == walk->subject) : NULL;
}

Coefficients linearise(Dag *dag, Coefficients residual, FieldDecls unknowns) {
    const Nodes values = coefficient_values(dag->arena, residual);
    const Nodes read = nodes_under(dag->arena, values.items, values.count, HAS_FIELD);
    Coefficients jacobian = {0};
    for (int b = 0; b < read.count; b++) {
        if (!is_unknown_terminal(read.items[b], unknowns))
            continue;
        Walk walk = {.dag = dag, .has = HAS_FIELD, .rule = jacobian_rule, .subject = read.items[b]};
        for (int a = 0; a < residual.count; a++) {
            const Node *value = differentiate(&walk, values.items[a]);
            if (!node_is(value, 0))
                PUSH(dag->arena, jacobian,
                     (Coefficient){residual.items[a].test, read.items[b], value});
        }
    }
    return jacobian;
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

bool is_affine(Dag *dag, Coefficients residual, FieldDecls unknowns) {
    const Nodes values = coefficient_values(dag->arena, residual);
    const Nodes nodes = nodes_under(dag->arena, values.items, values.count, HAS_FIELD);
    Map varying = {0};
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i];
        bool varies[3] = {false};
        for (int k = 0; k < node->arity; k++)
            varies[k] = map_get(&varying, node->operands[k]) != NULL;
        if (!keeps_affine(node, varies))
            return false;
        if (varies[0] || varies[1] || varies[2] || is_unknown_terminal(node, unknowns))
            map_add(dag->arena, &varying, node);
    }
    return true;
}
