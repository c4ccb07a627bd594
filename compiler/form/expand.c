#include "form/expand.h"
#include "form/calculus.h"
#include "form/complex.h"
#include "form/matrix.h"
#include "form/restriction.h"
#include "form/time.h"
#include "form/walk.h"

typedef const Node *const *Components;

static const Expr *operand(const Expr *expr, int number) {
    return expr->operands.items[number];
}

static const Node *marker_rule(Walk *walk, const Node *node) {
    if (node->kind == NODE_OLD)
        return node_constant(walk->dag, 0);
    const bool ours = node->kind == NODE_MARKER && node->expr == walk->subject;
    return ours ? node_constant(walk->dag, node->index == walk->index) : NULL;
}

static const Node *unmark_rule(Walk *walk, const Node *node) {
    const bool ours = node->kind == NODE_MARKER && node->expr == walk->subject;
    return ours ? substitute(walk, node->operands[0]) : NULL;
}

/* Sharing would merge C[0, 1] with C[1, 0], and folding would lose a component that is 0. So the
 * function is expanded afresh, with a marker round each component of the variable. */
static void expand_diff(Expansion *expansion, const Expr *expr, const Node **out) {
    Dag *dag = expansion->dag;
    Expansion marked = *expansion;
    marked.diff = expr;
    marked.outer = expansion;
    marked.done = (Map){0};
    const Components function = expand(&marked, operand(expr, 0));
    const int count = shape_size(operand(expr, 1)->shape);
    Walk unmark = {.dag = dag, .has = HAS_MARKER, .rule = unmark_rule, .subject = expr};
    for (int j = 0; j < count; j++) {
        Walk walk = {
            .dag = dag, .has = HAS_MARKER, .rule = marker_rule, .subject = expr, .index = j};
        for (int i = j; i < shape_size(expr->shape); i += count)
            out[i] = substitute(&unmark, differentiate(&walk, function[i / count]));
    }
}

static void add_markers(const Expansion *expansion, const Expr *expr, const Node **out) {
    if (!expansion->diff)
        return;
    add_markers(expansion->outer, expr, out);
    if (operand(expansion->diff, 1) != expr)
        return;
    for (int i = 0; i < shape_size(expr->shape); i++)
        out[i] = node_marker(expansion->dag, out[i], expansion->diff, i);
}

static const Node *pick(Dag *dag, Components items, int count, int step, const Node *index) {
    const double number = index->value;
    if (index->kind == NODE_CONSTANT && number >= 0 && number < count && number == (int)number)
        return items[(ptrdiff_t)number * step];
    const Node *picked = node_leaf(dag, NODE_INVALID, NULL, INVALID_INDEX);
    for (ptrdiff_t i = 0; i < count; i++)
        picked = NODE(dag, OP_SELECT, NODE(dag, OP_EQUAL, index, node_constant(dag, (double)i)),
                      items[i * step], picked);
    return picked;
}

static const Node *terminal_of(Dag *dag, const Expr *expr, TerminalKind kind, int i) {
    return node_terminal(
        dag, (Terminal){.kind = kind,
                        .field = expr->field,
                        .region = expr->region,
                        .component = expr->field ? field_component(expr->field, i) : i,
                        .cellwise = kind == TERMINAL_CELL_SIZE || kind == TERMINAL_INSIDE});
}

static const Node *field_value(Dag *dag, const FieldDecl *field, int copy, int i) {
    return terminal_of(dag, &(Expr){.field = field_view(dag->arena, field, copy)}, TERMINAL_FIELD,
                       i);
}

/* Number `i` of a leaf's components. If it is complex, its imaginary parts come after those. */
static const Node *leaf_component(Dag *dag, const Expr *expr, int i) {
    const int size = shape_size(expr->shape);
    switch (expr->kind) {
    case EXPR_NUMBER:
        return node_constant(dag, expr->number);
    case EXPR_I:
        return node_constant(dag, i);
    case EXPR_IDENTITY:
        return node_constant(dag, 1);
    case EXPR_VARIABLE:
        return node_leaf(dag, NODE_SLOT, NULL, expr->variable->slot + i);
    case EXPR_QUERY:
        return node_leaf(dag, NODE_QUERY, expr, i);
    case EXPR_INVALID:
        return node_leaf(dag, NODE_INVALID, expr, 0);
    case EXPR_FIELD:
        return expr->is_complex
                   ? field_value(dag, expr->field, SIM_COPY_AMPLITUDE + i / size, i % size)
                   : terminal_of(dag, expr, TERMINAL_FIELD, i);
    case EXPR_TEST:
        return terminal_of(dag, expr, TERMINAL_TEST, i);
    case EXPR_POSITION:
        return terminal_of(dag, expr, TERMINAL_POSITION, i);
    case EXPR_LUMPED_RADIUS:
        return terminal_of(dag, expr, TERMINAL_LUMPED_RADIUS, i);
    case EXPR_NORMAL:
        return terminal_of(dag, expr, TERMINAL_NORMAL, i);
    case EXPR_TANGENT:
        return terminal_of(dag, expr, TERMINAL_TANGENT, i);
    case EXPR_CELL_SIZE:
        return terminal_of(dag, expr, TERMINAL_CELL_SIZE, i);
    case EXPR_CELL_METRIC:
        return terminal_of(dag, expr, TERMINAL_CELL_METRIC, i);
    default:
        return terminal_of(dag, expr, TERMINAL_INSIDE, i);
    }
}

static const Node *applied(Dag *dag, const Expr *expr, const Components *in, int i) {
    const Node *operands[3] = {0};
    for (int k = 0; k < expr->operands.count; k++)
        operands[k] = in[k][operand(expr, k)->shape.rank > 0 ? i : 0];
    const Operation operation = expr->operation;
    const bool has_branch_cut = operation == OP_SQRT || operation == OP_LOG ||
                                operation == OP_LOG10 || operation == OP_POWER;
    if (has_branch_cut && expr->is_complex) /* as in sqrt(-4 + 0i), where the sum has lost its i */
        operands[0] = node_wrap(dag, NODE_COMPLEX, operands[0]);
    return node_apply(dag, operation, operands);
}

static const Node *contracted(Dag *dag, const Expr *expr, const Components *in, int i) {
    const Shape right = operand(expr, 1)->shape;
    const int length = shape_size(shape_slice(right, 0, expr->count));
    const int columns = shape_size(right) / length;
    return nodes_dot(dag, length, &in[0][(ptrdiff_t)(i / columns) * length], 1, &in[1][i % columns],
                     columns);
}

static const Node *traced(Dag *dag, Shape shape, Components a, int i) {
    const int size = shape.extents[shape.rank - 1];
    const Node *sum = node_constant(dag, 0);
    for (int k = 0; k < size; k++)
        sum = node_add(dag, sum, a[(i * size + k) * size + k]);
    return sum;
}

/* Component `i` of a value whose operands have the components `in`. */
static const Node *component(Dag *dag, const Expr *expr, const Components *in, int i) {
    const Shape shape = expr->shape, from = operand(expr, 0)->shape;
    switch (expr->kind) {
    case EXPR_TUPLE:
        return in[i / shape_size(from)][i % shape_size(from)];
    case EXPR_INDEX:
        return pick(dag, &in[0][i], from.extents[0], shape_size(shape), in[1][0]);
    case EXPR_FIT:
        return shape_is_unsized(from) && i % (shape.extents[0] + 1) ? node_constant(dag, 0)
                                                                    : in[0][0];
    case EXPR_APPLY:
        return applied(dag, expr, in, i);
    case EXPR_CONTRACT:
        return contracted(dag, expr, in, i);
    case EXPR_TRANSPOSE:
        return in[0][i % shape.extents[1] * shape.extents[0] + i / shape.extents[1]];
    case EXPR_TRACE:
        return traced(dag, from, in[0], i);
    case EXPR_DETERMINANT:
        return nodes_determinant(dag, from.extents[0], in[0]);
    case EXPR_TESTED:
        return terms_testing(
            dag, (FieldDecls){.items = (const FieldDecl *[]){expr->field}, .count = 1}, in[0][i]);
    case EXPR_FROZEN:
        return node_wrap(dag, NODE_FROZEN, in[0][i]);
    case EXPR_RATE:
        return node_wrap(dag, NODE_RATE, in[0][i]);
    case EXPR_OLD:
        return node_wrap(dag, NODE_OLD, in[0][i]);
    case EXPR_REAL:
        return node_wrap(dag, NODE_REAL, in[0][i]);
    case EXPR_IMAGINARY:
        return node_wrap(dag, NODE_IMAGINARY, in[0][i]);
    default:
        return in[0][i];
    }
}

static void expand_compound(Expansion *expansion, const Expr *expr, const Node **out) {
    Dag *dag = expansion->dag;
    Components *in = NEW_ARRAY(dag->arena, Components, expr->operands.count);
    for (int k = 0; k < expr->operands.count; k++)
        in[k] = expand(expansion, operand(expr, k));
    dag->span = expr->focus;
    const int size = shape_size(expr->shape);
    const Shape from = operand(expr, 0)->shape;
    switch (expr->kind) {
    case EXPR_INVERSE:
        nodes_inverse(dag, SIM_MAX(from.extents[0], 1), in[0], out);
        break;
    case EXPR_CROSS:
        nodes_cross(dag, from.extents[0], in[0], in[1], out);
        break;
    case EXPR_CURL:
        nodes_curl(dag, from, in[0], out);
        break;
    case EXPR_SIDE:
        nodes_on_side(dag, expr->count ? FACING_SECOND : FACING_FIRST, size, in[0], out);
        break;
    case EXPR_GRAD:
        nodes_gradient(dag, expansion->mesh, shape_size(from), in[0], out);
        break;
    case EXPR_VARIATION:
        nodes_variation(dag, expr->field, size, in[0], out);
        break;
    default:
        for (int i = 0; i < size; i++)
            out[i] = component(dag, expr, in, i);
    }
}

static void expand_leaf(const Expansion *expansion, const Expr *expr, const Node **out) {
    Dag *dag = expansion->dag;
    const FieldDecl *stand_in = expansion->stand_ins ? map_get(expansion->stand_ins, expr) : NULL;
    const int size = shape_size(expr->shape);
    dag->span = expr->focus;
    for (int i = 0; i < size; i++) {
        out[i] =
            stand_in ? field_value(dag, stand_in, SIM_COPY_VALUE, i) : leaf_component(dag, expr, i);
        if (expr->is_complex && !stand_in)
            out[i] = node_complex(dag, out[i], leaf_component(dag, expr, size + i));
    }
}

Components expand(Expansion *expansion, const Expr *expr) {
    Dag *dag = expansion->dag;
    const Components known = map_get(&expansion->done, expr);
    if (known)
        return known;
    if (expansion->initial && expr->kind == EXPR_VARIABLE && expr->variable->initial)
        return expand(expansion, expr->variable->initial);
    const Node **out = NEW_ARRAY(dag->arena, const Node *, shape_size(expr->shape));
    if (expr->kind == EXPR_DIFF) {
        expand_diff(expansion, expr, out);
    } else if (expr->operands.count > 0 && expr->kind != EXPR_QUERY) {
        expand_compound(expansion, expr, out);
    } else {
        expand_leaf(expansion, expr, out);
    }
    add_markers(expansion, expr, out);
    map_put(dag->arena, &expansion->done, expr, out);
    return out;
}

Nodes expand_in_time(Expansion *expansion, const Expr *expr) {
    const Nodes nodes = {.items = (const Node **)expand(expansion, expr),
                         .count = shape_size(expr->shape)};
    const Nodes resolved = resolve_time(expansion->dag, expansion->timing, nodes);
    expansion->dag->span = expr->focus;
    return resolved;
}

bool fold_constant(void *memory, const Expr *expr, bool initial, double *values) {
    Expansion *constants = memory, assumed = {.dag = constants->dag, .initial = true};
    const Components nodes =
        real_values(constants->dag, expand_in_time(initial ? &assumed : constants, expr)).items;
    for (int i = 0; i < shape_size(expr->shape); i++) {
        if (nodes[i]->kind != NODE_CONSTANT)
            return false;
        values[i] = nodes[i]->value;
    }
    return true;
}
