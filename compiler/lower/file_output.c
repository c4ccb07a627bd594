/* `write`, `record` and `plot`, as steps. */
#include "model/file_output.h"
#include "lower/lowering.h"

#include <string.h>

static int store_scalar(Lowering *lowering, const Expr *value, Span span, Steps *steps) {
    const int slot = take_slots(lowering, 1);
    store_value(lowering, value, span, slot, steps);
    return slot;
}

/* Gives the steps that are taken when the statement is due. */
static Steps *lower_thinning(Lowering *lowering, const Output *output, Steps *steps) {
    SimThinning *thinning = IMAGE_NEW(lowering->image, SimThinning, 1);
    describe_place(lowering, &thinning->place, output->every->span);
    thinning->statement = number_of(lowering, &lowering->thinned, output->statement);
    thinning->slot = store_scalar(lowering, output->every, output->every->span, steps);
    add_call(lowering, steps, "sim_thin", thinning);
    Step *step = add_step(lowering, steps, STEP_IF);
    step->condition = node_leaf(dag_create(lowering->arena), NODE_SLOT, NULL, thinning->slot);
    return &step->body;
}

static int degree_of(Lowering *lowering, const Action *action) {
    FieldDecls fields = {0};
    for (int i = 0; i < action->items.count; i++)
        collect_fields(lowering->arena, action->items.items[i].value, &fields);
    const Output *output = action->output;
    return output->degree > 0 ? output->degree : highest_degree(output->region->mesh, fields);
}

static void lower_formula_column(Lowering *lowering, const Output *output, const Item *item,
                                 int degree, SimColumn *column) {
    Formula *formula = new_formula(lowering, item->span, output->region,
                                   output->path ? SAMPLE_GIVEN : SAMPLE_EVENLY);
    formula->degree = degree;
    formula->partial = true;
    formula->materials = output->materials;
    formula->values = lower_in_formula(lowering, formula, item->value);
    column->formula = term_of(lowering, formula).formula;
    describe_item(lowering, &column->item, item->name, item->value, -1);
    const FieldDecls fields = fields_under(lowering->arena, formula->values, HAS_FIELD);
    for (int i = 0; i < fields.count; i++)
        column->keeps_jumps |= fields.items[i]->family == SIM_DISCONTINUOUS;
}

static void lower_output(Lowering *lowering, const Action *action, SimOutput *description,
                         Steps *steps) {
    const Output *output = action->output;
    describe_place(lowering, &description->place, action->span);
    description->name_slot = store_scalar(lowering, action->value, action->span, steps);
    description->frame_slot = store_scalar(lowering, output->frame, action->span, steps);
    description->region = number_of(lowering, &lowering->regions, output->region);
    description->degree = output->region ? degree_of(lowering, action) : 0;
    if (output->path) {
        store_item(lowering, &description->path, NULL, output->path, action->span, steps);
        description->points_slot = store_scalar(lowering, output->points, action->span, steps);
    }
    description->column_count = action->items.count;
    SimColumn *columns = IMAGE_NEW(lowering->image, SimColumn, action->items.count);
    image_link(lowering->image, &description->columns, columns);
    for (int i = 0; i < action->items.count; i++) {
        const Item *item = &action->items.items[i];
        columns[i].formula = -1;
        if (output->region)
            lower_formula_column(lowering, output, item, description->degree, &columns[i]);
        else
            store_item(lowering, &columns[i].item, item->name, item->value, item->span, steps);
        image_link_text(lowering->image, &columns[i].item.unit, item->unit);
    }
}

static void describe_parts(Lowering *lowering, RegionDecls parts, SimPlot *description) {
    const char **names = IMAGE_NEW(lowering->image, const char *, parts.count);
    Numbers numbers = {0};
    for (int i = 0; i < parts.count; i++) {
        PUSH(lowering->arena, numbers, number_of(lowering, &lowering->regions, parts.items[i]));
        image_link_text(lowering->image, &names[i], parts.items[i]->label);
    }
    describe_numbers(lowering, &description->parts, numbers);
    image_link(lowering->image, &description->part_names, names);
}

static void lower_plot(Lowering *lowering, const Action *action, Steps *steps) {
    const Plot *plot = action->output->plot;
    SimPlot *description = IMAGE_NEW(lowering->image, SimPlot, 1);
    *description = (SimPlot){.kind = plot->kind,
                             .shown_count = plot->shown_count,
                             .slices_middle = plot->slices_middle,
                             .log_abscissa = plot->log_abscissa,
                             .log_values = plot->log_values,
                             .follows_frame = plot->follows_frame};
    memcpy(description->aids, plot->aids, sizeof description->aids);
    lower_output(lowering, action, &description->output, steps);
    for (int i = 0; i < SIM_SETTING_COUNT; i++)
        if (plot->settings[i])
            store_item(lowering, &description->settings[i], NULL, plot->settings[i], action->span,
                       steps);
    describe_parts(lowering, plot->parts, description);
    image_link_text(lowering->image, &description->length_unit, plot->length_unit);
    image_link_text(lowering->image, &description->frame_name, plot->frame_name);
    image_link_text(lowering->image, &description->frame_unit, plot->frame_unit);
    add_call(lowering, steps, "sim_plot", description);
}

static void lower_write_system(Lowering *lowering, const Action *action, Steps *steps) {
    SimWriteSystem *write = IMAGE_NEW(lowering->image, SimWriteSystem, 1);
    describe_place(lowering, &write->place, action->span);
    write->name_slot = store_scalar(lowering, action->value, action->span, steps);
    write->system = number_of_assembled(lowering, action->system);
    write->jacobian = action->kind == ACTION_WRITE_JACOBIAN;
    add_call(lowering, steps, "sim_write_system", write);
}

void lower_file_output(Lowering *lowering, const Action *action, Steps *steps) {
    const Output *output = action->output;
    if (output->every)
        steps = lower_thinning(lowering, output, steps);
    if (action->kind != ACTION_WRITE) {
        lower_write_system(lowering, action, steps);
    } else if (output->plot) {
        lower_plot(lowering, action, steps);
    } else {
        SimOutput *description = IMAGE_NEW(lowering->image, SimOutput, 1);
        lower_output(lowering, action, description, steps);
        add_call(lowering, steps, output->region ? "sim_write_fields" : "sim_record", description);
    }
}
