#include "form/symmetry.h"

#include <math.h>

enum { BLENDED_TRIALS = 3, MAX_BRANCHES = 500 };
static const double TOLERANCE = 1e-11;

typedef struct Probe {
    Nodes nodes;
    double *values;       /* by node id */
    const Node **users;   /* for each node, one that has it as an operand */
    signed char *forced;  /* for each condition: 1 true, -1 false, 0 free */
    bool blends;          /* a choice is a random mixture of its branches, and not one of them */
    const Node *silenced; /* a parameter that is taken as 0, or null */
    uint64_t seed;
} Probe;

/* Between 0.5 and 1.5. */
static double draw(const Probe *probe, const Node *node) {
    const uint64_t bits = hash_mix(hash_mix(probe->seed, (uint64_t)node->id), 1);
    return 0.5 + ldexp((double)(bits >> 11), -53);
}

static double choose(const Probe *probe, const Node *condition, double yes, double no) {
    const double weight = draw(probe, condition) - 0.5;
    if (probe->blends)
        return weight * yes + (1 - weight) * no;
    const int forced = (int)probe->forced[condition->id];
    return (forced ? forced > 0 : weight > 0.5) ? yes : no;
}

/* Symmetry is an algebraic identity, whatever values the transcendental functions have. Random
 * ones keep exp(-5000/T) from underflowing, which would hide a term. */
static double evaluate(const Probe *probe, const Node *node) {
    double in[3] = {0};
    for (int k = 0; k < node->arity; k++)
        in[k] = probe->values[node->operands[k]->id];
    if (node == probe->silenced)
        return 0;
    if (node->kind != NODE_OPERATION)
        return node->kind == NODE_CONSTANT ? node->value : node->arity ? in[0] : draw(probe, node);
    switch (node->operation) {
    case OP_SELECT:
        return choose(probe, node->operands[0], in[1], in[2]);
    case OP_POWER:
    case OP_SQRT:
    case OP_NORM_ROOT:
        in[0] = fabs(in[0]);
        return operation_apply(node->operation, in);
    case OP_CHAIN:
        return in[0] * in[1];
    default:
        return node->operation <= OP_NEGATE ? operation_apply(node->operation, in)
                                            : draw(probe, node);
    }
}

/* Sets the conditions so that the branch decides the value of some entry. */
static void force_branch(Probe *probe, const Node *choice, int branch) {
    for (int i = 0; i < probe->nodes.count; i++)
        probe->forced[probe->nodes.items[i]->id] = 0;
    for (const Node *node = choice; probe->users[node->id]; node = probe->users[node->id]) {
        const Node *user = probe->users[node->id];
        if (node_does(user, OP_SELECT))
            probe->forced[user->operands[0]->id] = node == user->operands[1] ? 1 : -1;
    }
    probe->forced[choice->operands[0]->id] = branch == 1 ? 1 : -1;
}

static bool agrees(Probe *probe, Coefficients jacobian, const Node *const *mirrors) {
    probe->seed++;
    for (int i = 0; i < probe->nodes.count; i++)
        probe->values[probe->nodes.items[i]->id] = evaluate(probe, probe->nodes.items[i]);
    for (int i = 0; i < jacobian.count; i++) {
        const double a = probe->values[jacobian.items[i].value->id],
                     b = probe->values[mirrors[i]->id];
        if (isfinite(a) ? !(fabs(a - b) <= TOLERANCE * fabs(a)) : !probe->silenced)
            return false;
    }
    return true;
}

/* A blend covers every combination of branches at once. But a large term can drown a small one
 * that is all there is where the large one is switched off, by a parameter or by a condition. */
static bool always_agrees(Probe *probe, Nodes choices, Coefficients jacobian,
                          const Node *const *mirrors) {
    bool agreed = choices.count <= MAX_BRANCHES;
    probe->blends = true;
    for (int trial = 0; agreed && trial < BLENDED_TRIALS; trial++)
        agreed = agrees(probe, jacobian, mirrors);
    for (int i = 0; agreed && i < probe->nodes.count; i++) {
        probe->silenced = probe->nodes.items[i];
        agreed = probe->silenced->kind != NODE_SLOT || agrees(probe, jacobian, mirrors);
    }
    probe->blends = false;
    probe->silenced = NULL;
    for (int i = 0; agreed && i < 2 * choices.count; i++) {
        force_branch(probe, choices.items[i / 2], 1 + i % 2);
        agreed = agrees(probe, jacobian, mirrors);
    }
    return agreed;
}

static const Node *as_kind(Dag *dag, const Node *node, TerminalKind kind) {
    Terminal terminal = *node->terminal;
    terminal.kind = kind;
    return node_terminal(dag, terminal);
}

static const Node *mirror_of(Dag *dag, Coefficients jacobian, Coefficient entry) {
    const Node *test = as_kind(dag, entry.trial, TERMINAL_TEST);
    const Node *trial = as_kind(dag, entry.test, TERMINAL_FIELD);
    for (int i = 0; i < jacobian.count; i++)
        if (jacobian.items[i].test == test && jacobian.items[i].trial == trial)
            return jacobian.items[i].value;
    return NULL;
}

bool is_symmetric(Dag *dag, Coefficients jacobian) {
    Arena *arena = dag->arena;
    Coefficients doubtful = {0};
    Nodes mirrors = {0};
    for (int i = 0; i < jacobian.count; i++) {
        const Node *mirror = mirror_of(dag, jacobian, jacobian.items[i]);
        if (!mirror)
            return false;
        if (mirror != jacobian.items[i].value) {
            PUSH(arena, doubtful, jacobian.items[i]);
            PUSH(arena, mirrors, mirror);
        }
    }
    Probe probe = {.nodes = nodes_under(arena, mirrors.items, mirrors.count, HAS_ANYTHING),
                   .values = NEW_ARRAY(arena, double, dag->node_count),
                   .users = NEW_ARRAY(arena, const Node *, dag->node_count),
                   .forced = NEW_ARRAY(arena, signed char, dag->node_count)};
    Nodes choices = {0};
    for (int i = 0; i < probe.nodes.count; i++) {
        const Node *node = probe.nodes.items[i];
        if (node_does(node, OP_SELECT))
            PUSH(arena, choices, node);
        for (int k = node_does(node, OP_SELECT); k < node->arity; k++)
            probe.users[node->operands[k]->id] = node;
    }
    return always_agrees(&probe, choices, doubtful, mirrors.items);
}
