/* The values that the user gave to params, and those that the slots now have. */
#include "checkpoint/sections.h"
#include "program/parameters.h"

#include <math.h>
#include <string.h>

/* The reserved slots. They have the keys of variables that stand nowhere. */
static const struct {
    const char *key;
    SimVariable variable;
} BUILT_IN[] = {
    {"t", {SIM_SLOT_TIME, 1, false}},
    {"iterations", {SIM_SLOT_ITERATIONS, 1, false}},
    {"jacobian_seconds", {SIM_SLOT_JACOBIAN_SECONDS, 1, false}},
    {"residual_seconds", {SIM_SLOT_RESIDUAL_SECONDS, 1, false}},
    {"frame", {SIM_SLOT_FRAME, 1, false}},
    {"step", {SIM_SLOT_STEP, 1, false}},
    {"mode", {SIM_SLOT_MODE, 1, false}},
    {"frequency", {SIM_SLOT_FREQUENCY, 1, false}},
    {"eigenvalue", {SIM_SLOT_EIGENVALUE, 2, false}},
    {"time_step", {SIM_SLOT_TIME_STEP, 1, false}},
    {"old_times", {SIM_SLOT_OLD_TIMES, SIM_MAX_AGE, false}},
    {"weights", {SIM_SLOT_WEIGHTS, SIM_MAX_ORDER + 1, false}},
    {"differences", {SIM_SLOT_DIFFERENCES, 2, false}},
    {"old_share", {SIM_SLOT_OLD_SHARE, 1, false}},
    {"imaginary", {SIM_SLOT_IMAGINARY, 1, false}},
    {"about_state", {SIM_SLOT_ABOUT_STATE, 1, false}},
    {"history", {SIM_SLOT_HISTORY, 1, false}},
    {"old_steps", {SIM_SLOT_OLD_STEPS, 2, false}},
    {"solved_time", {SIM_SLOT_SOLVED_TIME, 1, false}},
    {"solved_inputs", {SIM_SLOT_SOLVED_INPUTS, 1, false}},
};

_Static_assert(SIM_RESERVED_SLOTS == 28,
               "each reserved slot but SIM_SLOT_RESUME needs a key above");

void sim_encode_value(Passage *passage, const double *values, int count, bool is_text) {
    const SimRun *run = passage->run;
    sim_encode_whole(passage->out, BYTE, is_text);
    sim_encode_whole(passage->out, WORD, (uint64_t)count);
    if (!is_text)
        sim_encode_reals(passage->out, values, (size_t)count);
    for (int i = 0; is_text && i < count; i++)
        sim_encode_text(passage->out,
                        values[i] < (double)run->text_count ? run->texts[(size_t)values[i]] : "");
}

SimStatus sim_decode_value(Passage *passage, Pool *pool, double **values, int *count,
                           bool *is_text) {
    Decoder *in = passage->in;
    *is_text = sim_decode_below(in, BYTE, 2);
    *count = sim_decode_count(in, *is_text ? TEXT : REAL);
    SIM_NEW(pool, *values, *count);
    if (!*is_text)
        sim_decode_reals(in, *values, (size_t)*count);
    for (int i = 0; *is_text && i < *count; i++)
        SIM_TRY(sim_text_number(passage->run, sim_decode_text(in, &passage->pool), &(*values)[i]));
    return in->status;
}

/* The value is dropped if there is no variable. That of an analysis has a place for each unknown,
 * and another release may have more of those, or fewer. */
static SimStatus decode_variable(Passage *passage, const SimVariable *variable) {
    SIM_SCRATCH(scratch, passage->pool.context);
    double *values;
    int count = 0;
    bool is_text = false;
    SIM_TRY(sim_decode_value(passage, &scratch, &values, &count, &is_text));
    for (int i = 0; variable && i < SIM_MIN(count, variable->size); i++) {
        SIM_TRY(sim_decoder_expect(passage->in, is_text == variable->is_text && !isnan(values[i])));
        passage->run->scene.slots[variable->slot + i] = values[i];
    }
    return SIM_OK;
}

static SimVariable variable_of(const SimParameter *parameter) {
    const SimItem *item = &parameter->item;
    return (SimVariable){item->slot, item->size, item->is_text};
}

SimStatus sim_save_settings(Passage *passage) {
    const SimProgram *program = passage->run->scene.program;
    const double *settings = passage->run->settings;
    uint64_t count = 0;
    for (int i = 0; i < program->parameter_count; i++)
        count += settings[program->parameters[i].given_slot] != 0;
    sim_encode_whole(passage->out, WORD, count);
    for (int i = 0; i < program->parameter_count; i++) {
        const SimItem *item = &program->parameters[i].item;
        if (settings[program->parameters[i].given_slot] == 0)
            continue;
        sim_encode_text(passage->out, item->name);
        sim_encode_value(passage, &settings[item->slot], item->size, item->is_text);
    }
    return SIM_OK;
}

/* Leaves each param as the saved run started with it, or 0 if its default had to be computed. */
static SimStatus decode_settings(Passage *passage) {
    SimRun *run = passage->run;
    const SimProgram *program = run->scene.program;
    double *slots = run->scene.slots;
    memset(slots + SIM_RESERVED_SLOTS, 0,
           (size_t)(program->variable_end - SIM_RESERVED_SLOTS) * sizeof *slots);
    for (Index left = sim_decode_count(passage->in, TEXT + BYTE + WORD); left > 0; left--) {
        const SimParameter *parameter =
            sim_find_parameter(program, sim_decode_text(passage->in, &passage->pool));
        const SimVariable variable = parameter ? variable_of(parameter) : (SimVariable){0};
        SIM_TRY(decode_variable(passage, &variable));
        if (parameter)
            slots[parameter->given_slot] = 1;
    }
    SIM_TRY(passage->in->status);
    return passage->catalogue->defaults(run, slots);
}

static bool repeats_setting(const SimRun *run, const SimParameter *parameter) {
    const double *slots = run->scene.slots;
    bool same = slots[parameter->given_slot] != 0 || parameter->has_constant_default;
    for (int i = 0; i < parameter->item.size; i++)
        same &= run->settings[parameter->item.slot + i] == slots[parameter->item.slot + i];
    return same;
}

SimStatus sim_restore_settings(Passage *passage) {
    SimRun *run = passage->run;
    const SimProgram *program = run->scene.program;
    SIM_TRY(decode_settings(passage));
    for (int i = 0; i < program->parameter_count; i++) {
        const SimParameter *parameter = &program->parameters[i];
        if (run->settings[parameter->given_slot] != 0 && !repeats_setting(run, parameter))
            return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                            "the run of the checkpoint '%s' was not given this value of '%s'\n"
                            "hint: a restart takes its params from the checkpoint; leave it out",
                            passage->in->path, parameter->item.name);
    }
    return sim_keep_settings(run);
}

static void encode_variable(Passage *passage, const char *key, SimVariable variable) {
    sim_encode_text(passage->out, key);
    sim_encode_value(passage, &passage->run->scene.slots[variable.slot], variable.size,
                     variable.is_text);
}

SimStatus sim_save_variables(Passage *passage) {
    const SimKeys keys = passage->catalogue->variable_keys;
    sim_encode_whole(passage->out, WORD, SIM_COUNT_OF(BUILT_IN) + (size_t)keys.count);
    for (size_t i = 0; i < SIM_COUNT_OF(BUILT_IN); i++)
        encode_variable(passage, BUILT_IN[i].key, BUILT_IN[i].variable);
    for (int i = 0; i < keys.count; i++)
        encode_variable(passage, keys.items[i], passage->catalogue->variables[i]);
    return SIM_OK;
}

static const SimVariable *find_built_in(const char *key) {
    for (size_t i = 0; i < SIM_COUNT_OF(BUILT_IN); i++)
        if (strcmp(BUILT_IN[i].key, key) == 0)
            return &BUILT_IN[i].variable;
    return NULL;
}

SimStatus sim_restore_variables(Passage *passage) {
    const SimCatalogue *catalogue = passage->catalogue;
    for (Index left = sim_decode_count(passage->in, TEXT + BYTE + WORD); left > 0; left--) {
        const char *key;
        const int number = sim_decode_key(passage, catalogue->variable_keys, &key);
        SIM_TRY(decode_variable(passage,
                                number >= 0 ? &catalogue->variables[number] : find_built_in(key)));
    }
    return passage->in->status;
}
