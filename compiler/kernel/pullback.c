#include "kernel/pullback.h"
#include "form/matrix.h"

int side_in(const Setting *setting, const RegionDecl *region, bool beyond) {
    for (int side = 1; side < SIM_MIN(setting->side_count, SIM_MAX_SIDES); side++)
        if (setting->side_regions[side] == region && setting->beyond[side] == beyond)
            return side;
    return 0;
}

int side_of_field(const Setting *setting, const FieldDecl *field) {
    return side_in(setting, field->region, false);
}

int side_of_terminal(const Setting *setting, const Terminal *terminal) {
    const bool beyond = terminal->facing == FACING_SECOND;
    if (terminal->field)
        return side_in(setting, terminal->field->region, beyond);
    if (terminal->kind == TERMINAL_POSITION && terminal->order == 0)
        return 0;
    return beyond ? setting->far_side : setting->cell_side;
}

SimElement element_under(const Setting *setting, const Terminal *terminal) {
    return terminal->field ? field_element(terminal->field)
                           : (SimElement){SIM_LAGRANGE, setting->mesh->degree};
}

void count_derivatives(const Terminal *terminal, int derivative[3]) {
    derivative[0] = derivative[1] = derivative[2] = 0;
    for (int i = 0; i < terminal->order; i++)
        derivative[terminal->axes[i]]++;
}

static int dimension_of(const Pullback *pullback, int side) {
    return sim_cell(pullback->setting->shapes[side])->dimension;
}

/* A derivative that exhausts the degree in every factor of the cell is constant, and one that
 * exceeds it in any is zero. */
static const Node *reference_terminal(Pullback *pullback, Terminal terminal) {
    const Setting *setting = pullback->setting;
    const ReferenceCell *cell = sim_cell(setting->shapes[terminal.side]);
    const int degree =
        sim_polynomial_degree(setting->shapes[terminal.side], element_under(setting, &terminal));
    int derivative[3];
    count_derivatives(&terminal, derivative);
    bool constant = true;
    for (int factor = 0, axis = 0; factor < cell->factor_count; factor++) {
        int order = 0;
        for (int k = 0; k < sim_cell(cell->factors[factor])->dimension && axis < 3; k++)
            order += derivative[axis++];
        if (order > degree)
            return node_constant(pullback->dag, 0);
        constant &= order == degree;
    }
    terminal.reference = true;
    terminal.cellwise = constant || setting->points.all.count == 1;
    return node_terminal(pullback->dag, terminal);
}

static const Node *reference_rule(Walk *walk, const Node *node) {
    if (!node->terminal)
        return NULL;
    if (node->terminal->order == MAX_DERIVATIVE_ORDER)
        return node_leaf(walk->dag, NODE_INVALID, NULL, INVALID_ORDER);
    return reference_terminal(walk->state, terminal_derivative(*node->terminal, walk->index, true));
}

static void invert_map(Pullback *pullback, Frame *frame, int dimension) {
    Dag *dag = pullback->dag;
    const int space = pullback->setting->mesh->dimension;
    const Node *matrix[9] = {0}, *inverse[9];
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            matrix[i * dimension + j] =
                dimension == space
                    ? frame->tangents[j][i]
                    : nodes_dot(dag, space, frame->tangents[i], 1, frame->tangents[j], 1);
    nodes_inverse(dag, dimension, matrix, inverse);
    frame->measure =
        NODE(dag, dimension == space ? OP_ABS : OP_SQRT, nodes_determinant(dag, dimension, matrix));
    for (ptrdiff_t j = 0; j < dimension; j++)
        for (int k = 0; k < space; k++) {
            const Node *column[3] = {frame->tangents[0][k], frame->tangents[1][k],
                                     frame->tangents[2][k]};
            frame->inverse[j][k] =
                dimension == space
                    ? inverse[j * dimension + k]
                    : nodes_dot(dag, dimension, &inverse[j * dimension], 1, column, 1);
        }
}

static Frame *frame_of(Pullback *pullback, int side) {
    Frame *frame = &pullback->frames[side];
    if (frame->made)
        return frame;
    frame->made = true;
    for (int j = 0; j < dimension_of(pullback, side); j++) {
        frame->along[j] = (Walk){.dag = pullback->dag,
                                 .has = HAS_TERMINAL,
                                 .rule = reference_rule,
                                 .state = pullback,
                                 .index = j};
        for (int k = 0; k < pullback->setting->mesh->dimension; k++) {
            const Terminal position = {.kind = TERMINAL_POSITION, .component = k, .side = side};
            frame->tangents[j][k] =
                reference_terminal(pullback, terminal_derivative(position, j, true));
        }
    }
    invert_map(pullback, frame, dimension_of(pullback, side));
    return frame;
}

static const Node *derivative_in_space(Pullback *pullback, int side, const Node *node, int axis) {
    Frame *frame = frame_of(pullback, side);
    const Node *sum = node_constant(pullback->dag, 0);
    for (int j = 0; j < dimension_of(pullback, side); j++)
        sum = node_add_product(pullback->dag, sum, frame->inverse[j][axis],
                               differentiate(&frame->along[j], node));
    return sum;
}

static void normalise(Pullback *pullback, const Node **vector) {
    Dag *dag = pullback->dag;
    const int size = pullback->setting->mesh->dimension;
    const Node *scale =
        node_reciprocal(dag, NODE(dag, OP_SQRT, nodes_dot(dag, size, vector, 1, vector, 1)));
    for (int k = 0; k < size; k++)
        vector[k] = node_multiply(dag, scale, vector[k]);
}

static void find_normal(Pullback *pullback, const Node **normal) {
    Dag *dag = pullback->dag;
    const Setting *setting = pullback->setting;
    const int side = setting->cell_side, space = setting->mesh->dimension;
    const Frame *frame = frame_of(pullback, side);
    if (side > 0) {
        double outward[3];
        sim_facet_normal(setting->shapes[side], setting->parts[side], outward);
        for (int k = 0; k < space; k++) {
            normal[k] = node_constant(dag, 0);
            for (int j = 0; j < dimension_of(pullback, side); j++)
                normal[k] = node_add_product(dag, normal[k], node_constant(dag, outward[j]),
                                             frame->inverse[j][k]);
        }
    } else if (space == 3) {
        nodes_cross(dag, 3, frame->tangents[0], frame->tangents[1], normal);
    } else {
        normal[0] = frame->tangents[0][1];
        normal[1] = NODE(dag, OP_NEGATE, frame->tangents[0][0]);
    }
    normalise(pullback, normal);
}

/* `normal` and `tangent` exist only on the member, so their gradients lie along it. */
static const Node *pull_back_direction(Pullback *pullback, const Terminal *terminal) {
    Dag *dag = pullback->dag;
    const int space = pullback->setting->mesh->dimension;
    const bool from_normal = terminal->kind == TERMINAL_NORMAL || space == 2;
    const int side = from_normal ? pullback->setting->cell_side : 0;
    const Node *direction[3];
    if (from_normal) {
        find_normal(pullback, direction);
    } else {
        for (int k = 0; k < space; k++)
            direction[k] = frame_of(pullback, 0)->tangents[0][k];
        normalise(pullback, direction);
    }
    const Node *node = direction[terminal->component];
    if (terminal->kind == TERMINAL_TANGENT && from_normal)
        node = terminal->component == 0 ? NODE(dag, OP_NEGATE, direction[1]) : direction[0];
    for (int i = 0; i < terminal->order; i++) {
        const Node *gradient[3];
        for (int k = 0; k < space; k++)
            gradient[k] = derivative_in_space(pullback, side, node, k);
        const Node *across =
            side > 0 ? nodes_dot(dag, space, gradient, 1, direction, 1) : node_constant(dag, 0);
        node = node_subtract(dag, gradient[terminal->axes[i]],
                             node_multiply(dag, across, direction[terminal->axes[i]]));
    }
    return node;
}

/* Half the sum of grad(b) grad(b)^T over the barycentric coordinates b of each of the cell's
 * factors. No vertex is special in that sum, and it is I for a regular cell whose edges are 1 long.
 */
static const Node *pull_back_metric(Pullback *pullback, const Terminal *terminal) {
    Dag *dag = pullback->dag;
    const int side = side_of_terminal(pullback->setting, terminal);
    const int space = pullback->setting->mesh->dimension;
    const int row = terminal->component / space, column = terminal->component % space;
    const ReferenceCell *cell = sim_cell(pullback->setting->shapes[side]);
    const Frame *frame = frame_of(pullback, side);
    const Node *sum = node_constant(dag, 0);
    for (int factor = 0, axis = 0; factor < cell->factor_count; factor++) {
        const Node *last[2] = {node_constant(dag, 0), node_constant(dag, 0)};
        for (int k = 0; k < sim_cell(cell->factors[factor])->dimension && axis < 3; k++) {
            const Node *const *gradient = frame->inverse[axis++];
            sum = node_add_product(dag, sum, gradient[row], gradient[column]);
            last[0] = node_subtract(dag, last[0], gradient[row]);
            last[1] = node_subtract(dag, last[1], gradient[column]);
        }
        sum = node_add_product(dag, sum, last[0], last[1]);
    }
    return node_multiply(dag, node_constant(dag, 0.5), sum);
}

static const Node *pull_back_rule(Walk *walk, const Node *node) {
    Pullback *pullback = walk->state;
    const Terminal *terminal = node->terminal;
    if (node->kind == NODE_FROZEN)
        return substitute(walk, node->operands[0]);
    if (!terminal || terminal->cellwise || terminal->kind == TERMINAL_BORROWED ||
        terminal->kind == TERMINAL_LUMPED_RADIUS)
        return NULL;
    if (terminal->kind == TERMINAL_NORMAL || terminal->kind == TERMINAL_TANGENT)
        return pull_back_direction(pullback, terminal);
    if (terminal->kind == TERMINAL_CELL_METRIC)
        return pull_back_metric(pullback, terminal);
    Terminal value = {
        .kind = terminal->kind, .field = terminal->field, .component = terminal->component};
    value.side = side_of_terminal(pullback->setting, terminal);
    const Node *result = reference_terminal(pullback, value);
    for (int i = 0; i < terminal->order; i++)
        result = derivative_in_space(pullback, value.side, result, terminal->axes[i]);
    return result;
}

const Node *pull_back(Pullback *pullback, const Node *node) {
    if (!pullback->walk.dag)
        pullback->walk = (Walk){
            .dag = pullback->dag, .has = HAS_TERMINAL, .rule = pull_back_rule, .state = pullback};
    return substitute(&pullback->walk, node);
}

Combination pull_back_linear(Pullback *pullback, const Node *terminal) {
    Dag *dag = pullback->dag;
    const Combination *known = map_get(&pullback->combinations, terminal);
    if (known)
        return *known;
    Combination *combination = NEW(dag->arena, Combination);
    const Node *pulled = pull_back(pullback, terminal);
    const Nodes under = nodes_under(dag->arena, &pulled, 1, HAS_FIELD | HAS_TEST);
    for (int i = 0; i < under.count; i++) {
        if (!under.items[i]->terminal)
            continue;
        Walk walk = walk_by(dag, under.items[i]);
        Summand summand = {.factor = differentiate(&walk, pulled)};
        count_derivatives(under.items[i]->terminal, summand.derivative);
        PUSH(dag->arena, *combination, summand);
    }
    map_put(dag->arena, &pullback->combinations, terminal, combination);
    return *combination;
}

const Node *pull_back_measure(Pullback *pullback) {
    return pullback->setting->points.measured ? frame_of(pullback, 0)->measure
                                              : node_constant(pullback->dag, 1);
}
