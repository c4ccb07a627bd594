/* A field of a part of the mesh is needed only where a formula takes a branch that reads it. The
 * kernels stay as they are, since a branch that is not taken adds nothing whatever it is fed. One
 * more kernel tells the runtime where such a field is read. */
#include "lower/lowering.h"

static const Node *either(Dag *dag, const Node *a, const Node *b) {
    if (a == b || node_is(b, 0))
        return a;
    return node_is(a, 0) || node_is(b, 1) ? b : NODE(dag, OP_SELECT, a, node_constant(dag, 1), b);
}

/* A branch that is an error gives no value without the field either, so it goes with the other. */
static const Node *in_taken_branch(Dag *dag, const Node *choice, const Node *const *in) {
    if (choice->operands[2]->kind == NODE_INVALID)
        return in[1];
    return NODE(dag, OP_SELECT, choice->operands[0], in[1], in[2]);
}

static const Node *where_read(Dag *dag, Nodes roots, const FieldDecl *field) {
    const unsigned has = HAS_FIELD | HAS_TEST;
    const Nodes nodes = nodes_under(dag->arena, roots.items, roots.count, has);
    const Node *never = node_constant(dag, 0), *all = never;
    const Node **reads = NEW_ARRAY(dag->arena, const Node *, dag->node_count);
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i], *in[3] = {never, never, never};
        for (int k = 0; k < node->arity; k++)
            if (node->operands[k]->has & has)
                in[k] = reads[node->operands[k]->id];
        reads[node->id] =
            node->terminal
                ? node_constant(dag, node->terminal->field == field)
                : either(dag, in[0],
                         node_does(node, OP_SELECT) ? in_taken_branch(dag, node, in) : in[1]);
    }
    for (int i = 0; i < roots.count; i++)
        if (roots.items[i]->has & has)
            all = either(dag, all, reads[roots.items[i]->id]);
    return all;
}

static bool is_surely_present(const Formula *formula, const FieldDecl *field) {
    const RegionDecl *home = field->region;
    return field->family == SIM_GLOBAL || home == home->cells || home == formula->region ||
           (formula->target && home == formula->target->region);
}

/* The fields of one region are there or not together. */
static bool some_share_region(FieldDecls fields, const FieldDecl *field) {
    for (int i = 0; i < fields.count; i++)
        if (fields.items[i]->region == field->region)
            return true;
    return false;
}

FieldDecls find_optional_fields(Arena *arena, Formula *formula, FieldDecls fields) {
    const Node **reads = NEW_ARRAY(arena, const Node *, fields.count);
    FieldDecls always = {0}, required = {0};
    bool branches = false;
    for (int i = 0; i < fields.count; i++) {
        const FieldDecl *field = fields.items[i];
        if (!is_surely_present(formula, field))
            reads[i] = where_read(formula->expansion.dag, formula_roots(formula), field);
        if (!reads[i] || node_is(reads[i], 1))
            PUSH(arena, always, field);
        else
            branches |= !node_is(reads[i], 0); /* else only the Jacobian has it */
    }
    formula->optional = (FieldDecls){0};
    formula->reads = (Nodes){0};
    for (int i = 0; i < fields.count; i++)
        if (!branches || some_share_region(always, fields.items[i])) {
            PUSH(arena, required, fields.items[i]);
        } else {
            PUSH(arena, formula->optional, fields.items[i]);
            PUSH(arena, formula->reads, reads[i]);
        }
    return required;
}
