/* What a program has beside when it is built as a library: the stops of simlibrary.h, a switch for
 * its files, and a list of the values that a host can read. */
#include "lower/lowering.h"
#include "model/analysis.h"

static void add_stop(Lowering *lowering, const Analysis *analysis, SimStop stop, Steps *steps) {
    add_step(lowering, steps, STEP_PAUSE)->pause =
        sim_pause_at(number_of(lowering, &lowering->library->statements, analysis), stop);
}

void lower_solve_with_stops(Lowering *lowering, const Action *action, Steps *steps) {
    add_stop(lowering, action->analysis, SIM_STOP_READY, steps);
    lower_solve(lowering, action, steps);
    add_stop(lowering, action->analysis, SIM_STOP_SOLVED, steps);
}

Steps *if_files_are_wanted(Lowering *lowering, Steps *steps) {
    Step *step = add_step(lowering, steps, STEP_IF);
    step->condition =
        node_leaf(dag_create(lowering->arena), NODE_SLOT, NULL, lowering->library->writes_slot);
    return &step->body;
}

/* Whether an action changes nothing that was there before it. */
static bool only_reports(Lowering *lowering, const Action *action) {
    const Variable *variable = action->destination.variable;
    if (action->kind == ACTION_SET)
        return variable && !map_get(&lowering->variables.numbers, variable) &&
               variable->slot >= SIM_RESERVED_SLOTS;
    return action->kind == ACTION_DEFAULT || action->kind >= ACTION_PRINT;
}

int lower_statement_with_stops(Lowering *lowering, Actions rest, Steps *steps) {
    const Action *statement = rest.items[0];
    add_stop(lowering, statement->analysis, SIM_STOP_BEFORE, steps);
    lower_actions(lowering, statement->body, steps);
    int taken = 1;
    for (; taken < rest.count && only_reports(lowering, rest.items[taken]); taken++)
        lower_actions(lowering, (Actions){.items = rest.items + taken, .count = 1}, steps);
    add_stop(lowering, statement->analysis, SIM_STOP_AFTER, steps);
    return taken;
}

static bool stands_alone(const Model *model, const Analysis *analysis) {
    for (int i = 0; i < model->actions.count; i++)
        if (model->actions.items[i]->analysis == analysis)
            return true;
    return false;
}

static void describe_statements(Lowering *lowering, SimLibrary *description) {
    Library *library = lowering->library;
    const int count = description->statement_count = library->statements.items.count;
    SimSolveStatement *statements = IMAGE_NEW(lowering->image, SimSolveStatement, count);
    image_link(lowering->image, &description->statements, statements);
    for (int i = 0; i < count; i++) {
        const Analysis *analysis = library->statements.items.items[i];
        const char *equations = analysis->coupling->name;
        const char *name =
            arena_format(lowering->arena, "%s(%s)", analysis_name(analysis), equations);
        image_link_text(lowering->image, &statements[i].equations, equations);
        image_link_text(lowering->image, &statements[i].name, name);
        image_link(lowering->image, &statements[i].analysis,
                   map_get(&lowering->analyses, analysis));
        statements[i].stands_alone = stands_alone(lowering->model, analysis);
        if (statements[i].stands_alone)
            PUSH(lowering->arena, lowering->result->statement_names, name);
    }
}

static const Variable BUILT_INS[] = {
    {.name = "t", .slot = SIM_SLOT_TIME},
    {.name = "time_step", .slot = SIM_SLOT_TIME_STEP},
    {.name = "step", .slot = SIM_SLOT_STEP},
    {.name = "iterations", .slot = SIM_SLOT_ITERATIONS},
    {.name = "mode", .slot = SIM_SLOT_MODE},
    {.name = "frequency", .slot = SIM_SLOT_FREQUENCY},
    {.name = "eigenvalue", .slot = SIM_SLOT_EIGENVALUE, .is_complex = true},
    {.name = "load_factor", .slot = SIM_SLOT_EIGENVALUE}};

void lower_refreshes(Lowering *lowering) {
    const Actions actions = lowering->model->actions;
    for (int i = 0; i < actions.count && lowering->diagnostics->error_count == 0; i++) {
        const Variable *parameter = actions.items[i]->destination.variable;
        if (actions.items[i]->kind != ACTION_DEFAULT ||
            map_get(&lowering->library->refreshes, parameter))
            continue;
        Routine *routine = new_routine(lowering, "refresh");
        lower_actions(lowering, (Actions){.items = actions.items + i, .count = 1}, &routine->steps);
        map_put(lowering->arena, &lowering->library->refreshes, parameter, routine);
    }
}

static void describe_values(Lowering *lowering, SimLibrary *description) {
    LIST(const Variable *) variables = {0};
    for (int i = 0; i < lowering->variables.items.count; i++) {
        const Variable *variable = lowering->variables.items.items[i];
        if (variable->name[0] != '(')
            PUSH(lowering->arena, variables, variable);
    }
    for (size_t i = 0; i < SIM_COUNT_OF(BUILT_INS); i++)
        PUSH(lowering->arena, variables, &BUILT_INS[i]);
    SimValue *values = IMAGE_NEW(lowering->image, SimValue, variables.count);
    image_link(lowering->image, &description->values, values);
    description->value_count = variables.count;
    for (int i = 0; i < variables.count; i++) {
        const Variable *variable = variables.items[i];
        const Expr like = {.type = variable->is_text ? TYPE_TEXT : TYPE_TENSOR,
                           .shape = variable->shape,
                           .is_complex = variable->is_complex};
        describe_item(lowering, &values[i].item, variable->name, &like, variable->slot);
        image_link_code(lowering->image, &values[i].refresh,
                        map_get(&lowering->library->refreshes, variable));
    }
}

const SimLibrary *describe_library(Lowering *lowering, const SimProgram *program) {
    SimLibrary *description = IMAGE_NEW(lowering->image, SimLibrary, 1);
    image_link_text(lowering->image, &description->release, SIM_RELEASE);
    image_link(lowering->image, &description->program, program);
    description->writes_slot = lowering->library->writes_slot;
    describe_statements(lowering, description);
    describe_values(lowering, description);
    return description;
}
