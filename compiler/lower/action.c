/* The program's statements, as steps. */
#include "lower/lowering.h"

#include <string.h>

static void lower_set_variable(Lowering *lowering, const Action *action, Steps *steps) {
    const Variable *variable = action->destination.variable;
    const int slot = variable->slot + action->destination.first;
    if (!variable->is_complex) {
        store_value(lowering, action->value, action->span, slot, steps);
        return;
    }
    /* By way of other slots, since the value may read the variable. */
    const int size = shape_size(action->value->shape);
    const int both = take_slots(lowering, 2 * size);
    store_value(lowering, both_parts(lowering->arena, action->value), action->span, both, steps);
    for (int part = 0; part < 2; part++) {
        Step *copy = add_step(lowering, steps, STEP_STORE);
        copy->slot = slot + part * shape_size(variable->shape);
        Dag *dag = dag_create(lowering->arena);
        for (int i = 0; i < size; i++)
            PUSH(lowering->arena, copy->values,
                 node_leaf(dag, NODE_SLOT, NULL, both + part * size + i));
    }
}

static void lower_set(Lowering *lowering, const Action *action, Steps *steps) {
    const Destination destination = action->destination;
    if (destination.variable) {
        note_variable(lowering, destination.variable);
        lower_set_variable(lowering, action, steps);
        return;
    }
    SimAssignment *assignment = IMAGE_NEW(lowering->image, SimAssignment, 1);
    lower_assignment(lowering, assignment, destination, action->value, action->span);
    add_call(lowering, steps, "sim_assign", assignment);
}

static Step *add_if(Lowering *lowering, const Node *condition, Steps *steps) {
    Step *step = add_step(lowering, steps, STEP_IF);
    step->condition = condition;
    return step;
}

static void lower_default(Lowering *lowering, const Action *action, Steps *steps) {
    const Node *given = node_leaf(dag_create(lowering->arena), NODE_SLOT, NULL,
                                  action->destination.variable->given->slot);
    lower_set(lowering, action, &add_if(lowering, given, steps)->otherwise);
}

static void lower_if(Lowering *lowering, const Action *action, Steps *steps) {
    Step *step = add_if(lowering,
                        lower_finite(lowering, action->value, action->span, steps).items[0], steps);
    lower_actions(lowering, action->body, &step->body);
    lower_actions(lowering, action->otherwise, &step->otherwise);
}

static void lower_print(Lowering *lowering, const Item *item, Steps *steps) {
    SimPrint *print = IMAGE_NEW(lowering->image, SimPrint, 1);
    print->repeats = lowering->loops > 0;
    for (int i = 0; item->name && i < lowering->prints.count; i++)
        if (strcmp(lowering->print_names.items[i], item->name) == 0)
            print->repeats = lowering->prints.items[i]->repeats = true;
    if (item->name) {
        PUSH(lowering->arena, lowering->prints, print);
        PUSH(lowering->arena, lowering->print_names, item->name);
    }
    store_item(lowering, &print->item, item->name, item->value, item->span, steps);
    image_link_text(lowering->image, &print->item.unit, item->unit);
    add_call(lowering, steps, "sim_print", print);
}

static void lower_check(Lowering *lowering, const Action *action, Steps *steps) {
    SimFailedCheck *check = IMAGE_NEW(lowering->image, SimFailedCheck, 1);
    describe_place(lowering, &check->place, action->span);
    check->item_count = action->items.count;
    for (int i = 0; i < action->items.count; i++) {
        const Expr *side = action->items.items[i].value;
        describe_item(lowering, &check->items[i], NULL, side, side->variable->slot);
        image_link_text(lowering->image, &check->items[i].unit, action->items.items[i].unit);
    }
    Step *step = add_if(lowering,
                        lower_finite(lowering, action->value, action->span, steps).items[0], steps);
    check->tolerance_slot = action->tolerance ? take_slots(lowering, 1) : -1;
    if (action->tolerance)
        store_value(lowering, action->tolerance, action->span, check->tolerance_slot,
                    &step->otherwise);
    add_call(lowering, &step->otherwise, "sim_report_check", check);
}

static void lower_action(Lowering *lowering, const Action *action, Steps *steps) {
    switch (action->kind) {
    case ACTION_SET:
        lower_set(lowering, action, steps);
        break;
    case ACTION_DEFAULT:
        lower_default(lowering, action, steps);
        break;
    case ACTION_IF:
        lower_if(lowering, action, steps);
        break;
    case ACTION_LOOP:
        lowering->loops++;
        lower_actions(lowering, action->body, &add_step(lowering, steps, STEP_LOOP)->body);
        lowering->loops--;
        break;
    case ACTION_BREAK:
        add_step(lowering, steps, STEP_BREAK);
        break;
    case ACTION_PAUSE:
        if (!lowering->library)
            add_step(lowering, steps, STEP_PAUSE)->pause =
                number_of(lowering, &lowering->pauses, action) + 1;
        break;
    case ACTION_ANALYSIS:
        lower_actions(lowering, action->body, steps);
        break;
    case ACTION_SOLVE:
        (lowering->library ? lower_solve_with_stops : lower_solve)(lowering, action, steps);
        break;
    case ACTION_PRINT:
        for (int i = 0; i < action->items.count; i++)
            lower_print(lowering, &action->items.items[i], steps);
        break;
    case ACTION_CHECK:
        lower_check(lowering, action, steps);
        break;
    case ACTION_WRITE:
    case ACTION_WRITE_JACOBIAN:
    case ACTION_WRITE_RESIDUAL:
        lower_file_output(lowering, action,
                          lowering->library ? if_files_are_wanted(lowering, steps) : steps);
        break;
    }
}

void lower_actions(Lowering *lowering, Actions actions, Steps *steps) {
    for (int i = 0; i < actions.count;)
        if (lowering->library && actions.items[i]->kind == ACTION_ANALYSIS)
            i += lower_statement_with_stops(
                lowering, (Actions){.items = actions.items + i, .count = actions.count - i}, steps);
        else
            lower_action(lowering, actions.items[i++], steps);
}
