#include "form/restriction.h"
#include "form/walk.h"

/* The position, the normal and the tangent belong to the facet itself. */
static bool has_sides(const Terminal *terminal) {
    if (terminal->field)
        return field_mesh(terminal->field) != NULL;
    if (terminal->kind == TERMINAL_POSITION)
        return terminal->order > 0;
    return terminal->kind == TERMINAL_CELL_SIZE || terminal->kind == TERMINAL_CELL_METRIC ||
           terminal->kind == TERMINAL_INSIDE;
}

static const Node *side_rule(Walk *walk, const Node *node) {
    if (!node->terminal || node->terminal->facing != FACING_EITHER || !has_sides(node->terminal))
        return NULL;
    Terminal terminal = *node->terminal;
    terminal.facing = (Facing)walk->index;
    walk->dag->span = *(const Span *)walk->subject;
    return node_terminal(walk->dag, terminal);
}

void nodes_on_side(Dag *dag, Facing facing, int count, const Node *const *in, const Node **out) {
    const Span span = dag->span;
    Walk walk = {
        .dag = dag, .has = HAS_TERMINAL, .rule = side_rule, .subject = &span, .index = (int)facing};
    for (int i = 0; i < count; i++)
        out[i] = substitute(&walk, in[i]);
}

static const Node *testing_rule(Walk *walk, const Node *node) {
    const FieldDecls *fields = walk->subject;
    const bool of_another = node->terminal && !has_field(*fields, node->terminal->field);
    return of_another ? node_constant(walk->dag, 0) : NULL;
}

const Node *terms_testing(Dag *dag, FieldDecls fields, const Node *integrand) {
    Walk walk = {.dag = dag, .has = HAS_TEST, .rule = testing_rule, .subject = &fields};
    return substitute(&walk, integrand);
}
