/* A model's fields, as arrays. */
#include "base/spelling.h"
#include "library/model.h"

#include <string.h>

static const struct {
    const char *opening;
    int copy;
    bool is_state; /* and not a result, so that it may be written */
} FORMS[] = {{"", SIM_COPY_VALUE, true},
             {"dt(", SIM_COPY_VALUE + 1, true},
             {"real(", SIM_COPY_AMPLITUDE, false},
             {"imag(", SIM_COPY_AMPLITUDE + 1, false},
             {"reaction(", SIM_COPY_REACTION, false}};

typedef struct Array {
    int field, copy;
    bool is_state;
} Array;

static bool is_written(const char *text, const char *opening, const char *name) {
    const size_t start = strlen(opening), length = strlen(name);
    return strncmp(text, opening, start) == 0 && strncmp(text + start, name, length) == 0 &&
           strcmp(text + start + length, start > 0 ? ")" : "") == 0;
}

/* The field is fresh afterwards. */
static SimStatus find_array(SimModel *model, const char *name, Array *array) {
    SimRun *run = &model->run;
    SIM_TRY(sim_vet_pointer(model, "the field's name", name));
    SIM_TRY(sim_open_model(model));
    const SimProgram *program = model->library->program;
    Spelling spelling = {.written = name};
    for (int field = 0; field < program->field_count; field++) {
        const SimField *spec = program->fields[field];
        if (spec->base >= 0 || spec->stands_in)
            continue;
        sim_spelling_offer(&spelling, spec->name);
        for (size_t i = 0; i < SIM_COUNT_OF(FORMS); i++)
            if (is_written(name, FORMS[i].opening, spec->name)) {
                *array = (Array){field, FORMS[i].copy, FORMS[i].is_state};
                return sim_refresh_field(run, field);
            }
    }
    sim_set_message(&run->context, "the program uses no field '%s'", name);
    if (spelling.best)
        sim_append_message(&run->context, "\nhint: did you mean '%s'?", spelling.best);
    return SIM_BAD_INPUT;
}

/* A global field is nowhere. */
static size_t dimension_of(const SimModel *model, int field) {
    const Scene *scene = &model->run.scene;
    return sim_is_global(scene, field)
               ? 0
               : (size_t)scene->fields[field].space->region->mesh->dimension;
}

SimStatus sim_model_field_sizes(SimModel *model, const char *field, size_t *nodes,
                                size_t *components, size_t *dimension) {
    SIM_ENTER(model);
    Array array;
    SIM_TRY(sim_answer_host(model, find_array(model, field, &array)));
    if (nodes)
        *nodes = (size_t)model->run.scene.fields[array.field].space->node_count;
    if (components)
        *components = (size_t)model->library->program->fields[array.field]->components;
    if (dimension)
        *dimension = dimension_of(model, array.field);
    return SIM_OK;
}

static SimStatus read_nodes(SimModel *model, const char *name, size_t count, double *positions) {
    Array array;
    SIM_TRY(find_array(model, name, &array));
    const Space *space = model->run.scene.fields[array.field].space;
    const size_t nodes = (size_t)space->node_count, dimension = dimension_of(model, array.field);
    if (count != nodes * dimension)
        return SIM_FAIL(&model->run.context, SIM_BAD_INPUT,
                        "the nodes of '%s' have %zu coordinates in all, not %zu", name,
                        nodes * dimension, count);
    SIM_TRY(sim_vet_array(model, name, count, count, positions));
    SIM_SCRATCH(scratch, &model->run.context);
    double(*own)[3];
    SIM_TRY(sim_space_positions(&scratch, space, &own));
    for (size_t i = 0; i < count; i++)
        positions[i] = own[i / dimension][i % dimension];
    return SIM_OK;
}

SimStatus sim_model_read_nodes(SimModel *model, const char *field, size_t count,
                               double *positions) {
    SIM_ENTER(model);
    return sim_answer_host(model, read_nodes(model, field, count, positions));
}

static SimStatus read_field(SimModel *model, const char *name, size_t count, double *values) {
    Array array;
    double *own;
    SIM_TRY(find_array(model, name, &array));
    SIM_TRY(sim_vet_array(model, name, sim_field_size(&model->run, array.field), count, values));
    SIM_TRY(sim_field_copy(&model->run, array.field, array.copy, &own));
    memcpy(values, own, count * sizeof *values);
    return SIM_OK;
}

SimStatus sim_model_read_field(SimModel *model, const char *field, size_t count, double *values) {
    SIM_ENTER(model);
    return sim_answer_host(model, read_field(model, field, count, values));
}

static bool fits(const SimModel *model, const Gift *gift) {
    return gift->count == sim_field_size(&model->run, gift->field);
}

static SimStatus give_field(SimModel *model, const Gift *gift) {
    SimRun *run = &model->run;
    double *own;
    SIM_TRY(sim_refresh_field(run, gift->field));
    if (!fits(model, gift))
        return SIM_OK;
    SIM_TRY(sim_field_copy(run, gift->field, gift->copy, &own));
    memcpy(own, gift->content, gift->count * sizeof *own);
    sim_field_changed(run, gift->field);
    return SIM_OK;
}

SimStatus sim_give_fields(SimModel *model) {
    for (size_t i = 0; i < model->gift_count; i++)
        if (!model->gifts[i].parameter)
            SIM_TRY(give_field(model, &model->gifts[i]));
    return SIM_OK;
}

SimStatus sim_require_fitting_fields(SimModel *model) {
    for (size_t i = 0; i < model->gift_count; i++) {
        const Gift *gift = &model->gifts[i];
        if (!gift->parameter && !fits(model, gift))
            return SIM_FAIL(&model->run.context, SIM_BAD_INPUT,
                            "'%s' was written with %zu numbers, but on its present mesh it has "
                            "%zu\nhint: write it again",
                            model->library->program->fields[gift->field]->name, gift->count,
                            sim_field_size(&model->run, gift->field));
    }
    return SIM_OK;
}

static SimStatus write_field(SimModel *model, const char *name, size_t count,
                             const double *values) {
    Array array;
    SIM_TRY(find_array(model, name, &array));
    if (!array.is_state)
        return SIM_FAIL(&model->run.context, SIM_BAD_INPUT, "'%s' can only be read", name);
    SIM_TRY(sim_vet_numbers(model, name, sim_field_size(&model->run, array.field), count, values));
    const Gift gift = {NULL, array.field, array.copy, count, (void *)values};
    SIM_TRY(sim_remember_gift(model, gift, values, count * sizeof *values));
    return give_field(model, &gift);
}

SimStatus sim_model_write_field(SimModel *model, const char *field, size_t count,
                                const double *values) {
    SIM_ENTER(model);
    return sim_answer_host(model, write_field(model, field, count, values));
}
