/* `write`, `record` and `plot`, as steps. */
#include "model/file_output.h"
#include "lower/lowering.h"
#include "simoutput.h"

static int store_name(Lowering *lowering, const Action *action, Steps *steps) {
    const int slot = take_slots(lowering, 1);
    store_value(lowering, action->value, action->span, slot, steps);
    return slot;
}

static void lower_write(Lowering *lowering, const Action *action, Steps *steps) {
    Image *image = lowering->image;
    FieldDecls fields = {0};
    for (int i = 0; i < action->items.count; i++)
        collect_fields(lowering->arena, action->items.items[i].value, &fields);
    SimWrite *write = IMAGE_NEW(image, SimWrite, 1);
    describe_place(lowering, &write->place, action->span);
    write->name_slot = store_name(lowering, action, steps);
    write->region = number_of(lowering, &lowering->regions, action->output->region);
    write->degree = action->output->degree > 0
                        ? action->output->degree
                        : highest_degree(action->output->region->mesh, fields);
    write->item_count = action->items.count;
    SimItem *items = IMAGE_NEW(image, SimItem, write->item_count);
    int *formulas = IMAGE_NEW(image, int, write->item_count);
    image_link(image, &write->items, items);
    image_link(image, &write->formulas, formulas);
    for (int i = 0; i < write->item_count; i++) {
        const Item *item = &action->items.items[i];
        describe_item(lowering, &items[i], item->name, item->value, -1);
        Formula *formula = new_formula(lowering, item->span, action->output->region, SAMPLE_EVENLY);
        formula->degree = write->degree;
        formula->partial = true;
        formula->materials = action->output->materials;
        formula->values = lower_in_formula(lowering, formula, item->value);
        formulas[i] = term_of(lowering, formula).formula;
    }
    add_call(lowering, steps, "sim_write_fields", write);
}

static void lower_write_system(Lowering *lowering, const Action *action, Steps *steps) {
    SimWriteSystem *write = IMAGE_NEW(lowering->image, SimWriteSystem, 1);
    describe_place(lowering, &write->place, action->span);
    write->name_slot = store_name(lowering, action, steps);
    write->system = number_of(lowering, &lowering->systems, action->system);
    write->jacobian = action->kind == ACTION_WRITE_JACOBIAN;
    add_call(lowering, steps, "sim_write_system", write);
}

void lower_file_output(Lowering *lowering, const Action *action, Steps *steps) {
    (action->kind == ACTION_WRITE ? lower_write : lower_write_system)(lowering, action, steps);
}
