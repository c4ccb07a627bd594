#include "form/dag.h"

#include <string.h>

enum { FIRST_BUCKET_COUNT = 64 };

Dag *dag_create(Arena *arena) {
    Dag *dag = NEW(arena, Dag);
    *dag = (Dag){.arena = arena,
                 .buckets = NEW_ARRAY(arena, Node *, FIRST_BUCKET_COUNT),
                 .bucket_count = FIRST_BUCKET_COUNT};
    return dag;
}

static uint64_t hash_of(const Node *node) {
    uint64_t hash = 0;
    memcpy(&hash, &node->value, sizeof hash);
    hash = hash_mix(hash_mix(0, hash), (uint64_t)node->kind << 8 | node->operation);
    hash = hash_mix(hash_mix(hash, (uintptr_t)node->expr), (uint64_t)node->index);
    for (int i = 0; i < node->arity; i++)
        hash = hash_mix(hash, (uint64_t)node->operands[i]->id);
    const Terminal *terminal = node->terminal;
    if (terminal) {
        hash = hash_mix(hash, (uintptr_t)terminal->field ^ (uintptr_t)terminal->region);
        hash = hash_mix(hash, (uint64_t)terminal->component << 8 | terminal->kind);
        for (int i = 0; i < terminal->order; i++)
            hash = hash_mix(hash, terminal->axes[i] + 1U);
    }
    return hash;
}

static bool same_terminal(const Terminal *a, const Terminal *b) {
    return a->kind == b->kind && a->field == b->field && a->region == b->region &&
           a->component == b->component && a->order == b->order &&
           memcmp(a->axes, b->axes, (size_t)a->order) == 0 && a->reference == b->reference &&
           a->side == b->side && a->facing == b->facing && a->cellwise == b->cellwise;
}

static bool same_node(const Node *a, const Node *b) {
    return a->kind == b->kind && a->operation == b->operation && a->value == b->value &&
           a->index == b->index && a->expr == b->expr && a->operands[0] == b->operands[0] &&
           a->operands[1] == b->operands[1] && a->operands[2] == b->operands[2] &&
           (a->terminal && b->terminal ? same_terminal(a->terminal, b->terminal)
                                       : a->terminal == b->terminal);
}

static void insert(Dag *dag, Node *node) {
    Node **bucket = &dag->buckets[hash_of(node) & (uint64_t)(dag->bucket_count - 1)];
    node->next_in_bucket = *bucket;
    *bucket = node;
}

static void grow(Dag *dag) {
    const Dag old = *dag;
    dag->bucket_count *= 4;
    dag->buckets = NEW_ARRAY(dag->arena, Node *, dag->bucket_count);
    for (int i = 0; i < old.bucket_count; i++)
        for (Node *node = old.buckets[i], *next = NULL; node; node = next) {
            next = node->next_in_bucket;
            insert(dag, node);
        }
}

static const Node *intern(Dag *dag, Node wanted) {
    const Node *found = dag->buckets[hash_of(&wanted) & (uint64_t)(dag->bucket_count - 1)];
    for (; found; found = found->next_in_bucket)
        if (same_node(found, &wanted))
            return found;
    Node *node = arena_copy(dag->arena, &wanted, 1, sizeof wanted);
    if (node->terminal)
        node->terminal = arena_copy(dag->arena, wanted.terminal, 1, sizeof(Terminal));
    node->id = dag->node_count++;
    node->span = dag->span;
    node->has |= HAS_ANYTHING;
    for (int i = 0; i < node->arity; i++)
        node->has |= node->operands[i]->has;
    if (dag->node_count > dag->bucket_count)
        grow(dag);
    insert(dag, node);
    return node;
}

const Node *node_constant(Dag *dag, double value) {
    return intern(dag, (Node){.kind = NODE_CONSTANT, .value = value == 0 ? 0 : value});
}

const Node *node_leaf(Dag *dag, NodeKind kind, const Expr *expr, int index) {
    const bool timed = kind == NODE_SLOT ? index == SIM_SLOT_TIME_STEP
                                         : kind == NODE_QUERY && (expr->depends & ON_HISTORY);
    const unsigned has = (kind == NODE_QUERY ? HAS_QUERY : 0) |
                         (kind == NODE_INVALID ? HAS_RISK : 0) | (timed ? HAS_TIME : 0);
    return intern(dag, (Node){.kind = kind, .expr = expr, .index = index, .has = has | HAS_SLOT});
}

const Node *node_terminal(Dag *dag, Terminal terminal) {
    const unsigned has = HAS_TERMINAL | (terminal.cellwise ? 0 : HAS_POINT) |
                         (terminal.kind == TERMINAL_FIELD ? HAS_FIELD : 0) |
                         (terminal.kind == TERMINAL_TEST ? HAS_TEST : 0);
    return intern(dag, (Node){.kind = NODE_TERMINAL, .terminal = &terminal, .has = has});
}

const Node *node_marker(Dag *dag, const Node *operand, const Expr *expr, int index) {
    return intern(dag, (Node){.kind = NODE_MARKER,
                              .arity = 1,
                              .operands = {operand},
                              .expr = expr,
                              .index = index,
                              .has = HAS_MARKER});
}

const Node *node_wrap(Dag *dag, NodeKind wrapper, const Node *operand) {
    const bool of_time = wrapper == NODE_RATE || wrapper == NODE_OLD;
    const bool of_parts = wrapper >= NODE_REAL && wrapper <= NODE_COMPLEX;
    const unsigned needed = wrapper == NODE_RATE || wrapper == NODE_COMPLEX ? HAS_ANYTHING
                            : of_time                                       ? HAS_FIELD | HAS_SLOT
                            : of_parts ? HAS_COMPLEX | HAS_TIME | HAS_MARKER
                                       : HAS_FIELD;
    if (!(operand->has & needed) || node_is(operand, 0) ||
        (wrapper == NODE_FROZEN && operand->kind == NODE_FROZEN))
        return wrapper == NODE_IMAGINARY ? node_constant(dag, 0) : operand;
    return intern(dag, (Node){.kind = wrapper,
                              .arity = 1,
                              .operands = {operand},
                              .has = of_time    ? HAS_TIME
                                     : of_parts ? HAS_COMPLEX
                                                : 0});
}

const Node *operation_node(Dag *dag, Operation operation, const Node *const *operands) {
    const OperationInfo *info = operation_info(operation);
    Node node = {.kind = NODE_OPERATION, .operation = operation, .arity = info->arity};
    for (int i = 0; i < info->arity; i++)
        node.operands[i] = operands[i];
    const bool safe_division =
        operation == OP_DIVIDE && operands[1]->kind == NODE_CONSTANT && operands[1]->value != 0;
    node.has = info->failure && !safe_division ? HAS_RISK : 0;
    return intern(dag, node);
}

const Node *node_complex(Dag *dag, const Node *real, const Node *imaginary) {
    return node_add_product(dag, real, intern(dag, (Node){.kind = NODE_I, .has = HAS_COMPLEX}),
                            imaginary);
}

static void list_under(Arena *arena, const Node *node, unsigned has, Map *seen, Nodes *list) {
    if (!(node->has & has) || !map_add(arena, seen, node))
        return;
    for (int i = 0; i < node->arity; i++)
        list_under(arena, node->operands[i], has, seen, list);
    PUSH(arena, *list, node);
}

Nodes nodes_under(Arena *arena, const Node *const *roots, int count, unsigned has) {
    Map seen = {0};
    Nodes list = {0};
    for (int i = 0; i < count; i++)
        list_under(arena, roots[i], has, &seen, &list);
    return list;
}

Terminal terminal_derivative(Terminal terminal, int axis, bool commutes) {
    int at = terminal.order++;
    for (; commutes && at > 0 && terminal.axes[at - 1] > axis; at--)
        terminal.axes[at] = terminal.axes[at - 1];
    terminal.axes[at] = (uint8_t)axis;
    return terminal;
}
