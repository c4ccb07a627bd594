/* A model's params, vars and printed values. */
#include "base/spelling.h"
#include "library/model.h"
#include "program/parameters.h"

#include <math.h>
#include <string.h>

SimStatus sim_give_parameter(SimModel *model, const Gift *gift) {
    const SimItem *item = &gift->parameter->item;
    double *slots = model->run.scene.slots;
    slots[gift->parameter->given_slot] = 1;
    if (item->is_text)
        return sim_text_number(&model->run, gift->content, &slots[item->slot]);
    memcpy(&slots[item->slot], gift->content, gift->count * sizeof *slots);
    return SIM_OK;
}

void sim_mark_vars_unset(SimModel *model) {
    for (int i = 0; i < model->library->value_count; i++) {
        const SimValue *value = &model->library->values[i];
        if (!value->refresh && !value->item.is_text && value->item.slot >= SIM_RESERVED_SLOTS)
            model->run.scene.slots[value->item.slot] = NAN;
    }
}

/* Before the first solve, the statements above it are carried out again with the new value. */
static SimStatus give(SimModel *model, const SimParameter *parameter, const void *content) {
    const size_t count = sim_item_count(&parameter->item);
    const Gift gift = {.parameter = parameter, .count = count, .content = (void *)content};
    SIM_TRY(
        sim_remember_gift(model, gift, content,
                          parameter->item.is_text ? strlen(content) + 1 : count * sizeof(double)));
    return model->standing == STANDING_OPENED ? sim_renew_model(model)
                                              : sim_give_parameter(model, &gift);
}

static SimStatus find_parameter(SimModel *model, const char *name, const SimParameter **parameter) {
    SIM_TRY(sim_vet_pointer(model, "the name", name));
    if (model->standing == STANDING_VOID)
        SIM_TRY(sim_renew_model(model));
    return sim_require_parameter(&model->run, name, "the model's header lists the parameters",
                                 parameter);
}

static SimStatus set_numbers(SimModel *model, const char *name, size_t count,
                             const double *values) {
    const SimParameter *parameter;
    SIM_TRY(find_parameter(model, name, &parameter));
    if (parameter->item.is_text)
        return SIM_FAIL(&model->run.context, SIM_BAD_INPUT,
                        "'%s' is a text\nhint: give it with sim_model_set_text", name);
    SIM_TRY(sim_vet_numbers(model, name, sim_item_count(&parameter->item), count, values));
    return give(model, parameter, values);
}

SimStatus sim_model_set(SimModel *model, const char *name, size_t count, const double *values) {
    SIM_ENTER(model);
    return sim_answer_host(model, set_numbers(model, name, count, values));
}

static SimStatus set_text(SimModel *model, const char *name, const char *text) {
    const SimParameter *parameter;
    SIM_TRY(find_parameter(model, name, &parameter));
    SIM_TRY(sim_vet_pointer(model, "the text", text));
    if (parameter->item.is_text)
        return give(model, parameter, text);
    SIM_SCRATCH(scratch, &model->context); /* which outlasts the run */
    double *values = sim_pool_array(&scratch, sim_item_count(&parameter->item), sizeof *values);
    if (!values)
        return sim_out_of_memory(&model->run.context, sizeof *values);
    SIM_TRY(sim_read_parameter(&model->run.context, parameter, text, values));
    return give(model, parameter, values);
}

SimStatus sim_model_set_text(SimModel *model, const char *name, const char *text) {
    SIM_ENTER(model);
    return sim_answer_host(model, set_text(model, name, text));
}

static SimStatus hand_over(SimModel *model, const SimItem *item, const double *from, size_t count,
                           double *values) {
    if (item->is_text)
        return SIM_FAIL(&model->run.context, SIM_BAD_INPUT, "'%s' is a text, not a number",
                        item->name);
    SIM_TRY(sim_vet_array(model, item->name, sim_item_count(item), count, values));
    memcpy(values, from, count * sizeof *values);
    return SIM_OK;
}

static bool is_field(const SimProgram *program, const char *name) {
    for (int i = 0; i < program->field_count; i++)
        if (strcmp(program->fields[i]->name, name) == 0)
            return true;
    return false;
}

static SimStatus get(SimModel *model, const char *name, size_t count, double *values) {
    SimRun *run = &model->run;
    SIM_TRY(sim_vet_pointer(model, "the name", name));
    SIM_TRY(sim_open_model(model));
    Spelling spelling = {.written = name};
    bool is_unset = false;
    for (int i = 0; i < model->library->value_count; i++) {
        const SimValue *value = &model->library->values[i];
        sim_spelling_offer(&spelling, value->item.name);
        if (strcmp(value->item.name, name) != 0)
            continue;
        if (value->refresh)
            SIM_TRY(value->refresh(run, run->scene.slots));
        const double *own = &run->scene.slots[value->item.slot];
        is_unset = isnan(*own);
        if (!is_unset)
            return hand_over(model, &value->item, own, count, values);
    }
    for (size_t i = 0; i < run->printed_count; i++) {
        const SimItem *item = &run->printed[i].print->item;
        sim_spelling_offer(&spelling, item->name);
        if (strcmp(item->name, name) == 0)
            return hand_over(model, item, run->printed[i].values, count, values);
    }
    if (is_unset)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "this run has not yet given '%s' a value",
                        name);
    sim_set_message(&run->context, "'%s' is no param or var, and has not been printed in this run",
                    name);
    if (is_field(model->library->program, name))
        sim_append_message(&run->context, "\nhint: a field is read with sim_model_read_field");
    else if (spelling.best)
        sim_append_message(&run->context, "\nhint: did you mean '%s'?", spelling.best);
    return SIM_BAD_INPUT;
}

SimStatus sim_model_get(SimModel *model, const char *name, size_t count, double *values) {
    SIM_ENTER(model);
    return sim_answer_host(model, get(model, name, count, values));
}
