/* Global fields in the program's routines, which know slots and no fields. */
#include "form/walk.h"
#include "lower/lowering.h"

typedef struct Reader {
    Lowering *lowering;
    Steps *steps;
    Map queries; /* from a field to the SimQuery that has fetched it */
} Reader;

static const Node *global_rule(Walk *walk, const Node *node) {
    Reader *reader = walk->state;
    Lowering *lowering = reader->lowering;
    const FieldDecl *field = node->terminal ? node->terminal->field : NULL;
    if (!field)
        return NULL;
    SimQuery *query = map_get(&reader->queries, field);
    if (!query) {
        query = IMAGE_NEW(lowering->image, SimQuery, 1);
        map_put(lowering->arena, &reader->queries, field, query);
        describe_place(lowering, &query->place, node->span);
        query->kind = SIM_QUERY_VALUES;
        query->field = number_of(lowering, &lowering->fields, field);
        query->result_slot = take_slots(lowering, field->components);
        add_call(lowering, reader->steps, "sim_query", query);
    }
    return node_leaf(walk->dag, NODE_SLOT, NULL, query->result_slot + node->terminal->component);
}

Nodes lower_globals(Lowering *lowering, Dag *dag, Nodes nodes, Steps *steps) {
    Reader reader = {.lowering = lowering, .steps = steps};
    Walk walk = {.dag = dag, .has = HAS_FIELD, .rule = global_rule, .state = &reader};
    Nodes values = {0};
    for (int i = 0; i < nodes.count; i++)
        PUSH(lowering->arena, values, substitute(&walk, nodes.items[i]));
    return values;
}
