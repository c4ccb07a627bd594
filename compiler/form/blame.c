#include "form/blame.h"

static const Node *first_of(Dag *dag, const Node *a, const Node *b) {
    return node_is(b, 0) ? a : NODE(dag, OP_SELECT, a, a, b);
}

static bool can_fail(const Node *node) {
    return node->kind == NODE_INVALID ||
           (node->kind == NODE_OPERATION && operation_info(node->operation)->failure);
}

static Suspect suspect_for(Arena *arena, const Node *node) {
    if (node->kind == NODE_OPERATION)
        return (Suspect){node->span,
                         SIM_SOLVE_FAILED,
                         arena_format(arena, "this value is not finite: %s",
                                      operation_info(node->operation)->failure),
                         {0}};
    static const char *const REASONS[] = {
        [INVALID_INDEX] = "this index is out of range",
        [INVALID_ORDER] = "derivatives are nested too deeply here",
        [INVALID_RATE] =
            "a field has at most two derivatives in time; give its rate a field of its own",
        [INVALID_AGE] = "'old' reaches at most three steps back",
        [INVALID_HISTORY] = "this reduction has no such rate or earlier value; keep it in a 'var'",
        [INVALID_COMPLEX] = ("this value is complex, but a real one is needed: take its real(...), "
                             "imag(...) or abs(...)")};
    const char *message = node->expr ? node->expr->name : REASONS[node->index];
    return (Suspect){node->span, SIM_BAD_INPUT, message, {0}};
}

Blame assign_blame(Dag *dag, const Node *const *roots, int count) {
    const Node *none = node_constant(dag, 0);
    const Nodes nodes = nodes_under(dag->arena, roots, count, HAS_RISK);
    const Node **verdicts = NEW_ARRAY(dag->arena, const Node *, dag->node_count);
    Blame blame = {.verdict = none};
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i], *in[3] = {none, none, none};
        for (int k = 0; k < node->arity; k++)
            if (node->operands[k]->has & HAS_RISK)
                in[k] = verdicts[node->operands[k]->id];
        const Node *verdict = node_does(node, OP_SELECT)
                                  ? NODE(dag, OP_SELECT, node->operands[0], in[1], in[2])
                                  : in[1];
        verdict = in[0] == verdict ? verdict : first_of(dag, in[0], verdict);
        if (can_fail(node)) {
            PUSH(dag->arena, blame.suspects, suspect_for(dag->arena, node));
            verdict = NODE(dag, OP_SELECT, NODE(dag, OP_IS_FINITE, node), none,
                           first_of(dag, verdict, node_constant(dag, blame.suspects.count)));
        }
        verdicts[node->id] = verdict;
    }
    for (int i = 0; i < count; i++)
        if ((roots[i]->has & HAS_RISK) && verdicts[roots[i]->id] != blame.verdict)
            blame.verdict = first_of(dag, blame.verdict, verdicts[roots[i]->id]);
    return blame;
}

/* Branches are not followed here: that would double the code of a Jacobian for a rare message. */
void blame_slopes(Dag *dag, Nodes roots, Nodes derivatives, Blame *blame) {
    const Nodes old = nodes_under(dag->arena, roots.items, roots.count, HAS_RISK);
    const Nodes all = nodes_under(dag->arena, derivatives.items, derivatives.count, HAS_RISK);
    Map known = {0};
    for (int i = 0; i < old.count; i++)
        map_add(dag->arena, &known, old.items[i]);
    for (int i = 0; i < all.count; i++) {
        const Node *node = all.items[i];
        if (!can_fail(node) || map_get(&known, node))
            continue;
        PUSH(dag->arena, blame->suspects,
             (Suspect){node->span, SIM_SOLVE_FAILED, "the derivative of this is not finite", {0}});
        blame->verdict =
            first_of(dag, blame->verdict,
                     NODE(dag, OP_SELECT, NODE(dag, OP_IS_FINITE, node), node_constant(dag, 0),
                          node_constant(dag, blame->suspects.count)));
    }
}
