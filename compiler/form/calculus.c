#include "form/calculus.h"
#include "form/walk.h"

static const Node *gradient_rule(Walk *walk, const Node *node) {
    const Terminal *terminal = node->terminal;
    if (!terminal || terminal->cellwise || terminal->kind == TERMINAL_CELL_METRIC ||
        (terminal->field && !field_mesh(terminal->field)))
        return NULL;
    const MeshDecl *mesh = walk->subject;
    const int dimension =
        terminal->field ? terminal->field->region->dimension : mesh->cell_dimension;
    const bool flat = dimension == mesh->dimension;
    if (terminal->kind == TERMINAL_POSITION && flat)
        return node_constant(walk->dag, terminal->component == walk->index);
    if (terminal->order == MAX_DERIVATIVE_ORDER)
        return node_leaf(walk->dag, NODE_INVALID, NULL, INVALID_ORDER);
    walk->dag->span = node->span;
    return node_terminal(walk->dag,
                         terminal_derivative(*terminal, walk->index, flat && terminal->field));
}

void nodes_gradient(Dag *dag, const MeshDecl *mesh, int count, const Node *const *in,
                    const Node **out) {
    const int dimension = mesh->dimension;
    for (int axis = 0; axis < dimension; axis++) {
        Walk walk = {
            .dag = dag, .has = HAS_POINT, .rule = gradient_rule, .subject = mesh, .index = axis};
        for (int i = 0; i < count; i++)
            out[i * dimension + axis] = differentiate(&walk, in[i]);
    }
}

void nodes_curl(Dag *dag, Shape shape, const Node *const *g, const Node **out) {
    if (shape.rank == 1) {
        out[0] = g[1];
        out[1] = NODE(dag, OP_NEGATE, g[0]);
        return;
    }
    const int size = shape.extents[0];
    for (int k = size == 3 ? 0 : 2; k < 3; k++) {
        const int i = (k + 1) % 3, j = (k + 2) % 3;
        *out++ = node_subtract(dag, g[j * size + i], g[i * size + j]);
    }
}

/* The past does not vary with the present. */
static const Node *variation_rule(Walk *walk, const Node *node) {
    if (node->kind == NODE_OLD)
        return node_constant(walk->dag, 0);
    if (!node->terminal || node->terminal->field != walk->subject)
        return NULL;
    Terminal test = *node->terminal;
    test.kind = TERMINAL_TEST;
    return node_terminal(walk->dag, test);
}

void nodes_variation(Dag *dag, const FieldDecl *field, int count, const Node *const *in,
                     const Node **out) {
    Walk walk = {.dag = dag, .has = HAS_FIELD, .rule = variation_rule, .subject = field};
    for (int i = 0; i < count; i++)
        out[i] = differentiate(&walk, in[i]);
}
