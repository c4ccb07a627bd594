/* A field's rates and earlier values (simtime.h), from one time step to the next. */
#include "solve/solve.h"

#include <string.h>

SimStatus sim_move_copy(SimRun *run, int field, int to, int from) {
    double *target, *source;
    SIM_TRY(sim_field_copy(run, field, from, &source));
    SIM_TRY(sim_field_copy(run, field, to, &target));
    const size_t bytes = sim_field_size(run, field) * sizeof *target;
    if (memcmp(target, source, bytes) != 0) { /* so that what reads a constant field is kept */
        memcpy(target, source, bytes);
        sim_field_changed(run, field);
    }
    return SIM_OK;
}

static SimStatus clear_copy(SimRun *run, int field, int copy) {
    double *values;
    SIM_TRY(sim_field_copy(run, field, copy, &values));
    memset(values, 0, sim_field_size(run, field) * sizeof *values);
    sim_field_changed(run, field);
    return SIM_OK;
}

typedef struct Past {
    size_t size;
    double *copies[SIM_MAX_ORDER + 1][3]; /* by order and age */
    double *pseudo;
    const double *fixed; /* or null */
} Past;

static SimStatus past_of(SimRun *run, int field, Past *past) {
    past->size = sim_field_size(run, field);
    past->fixed = run->fields[field].copies[SIM_COPY_FIXED];
    for (int order = 0; order <= SIM_MAX_ORDER; order++)
        for (int age = 0; age < 3; age++)
            SIM_TRY(sim_field_copy(run, field, sim_copy(order, age), &past->copies[order][age]));
    return sim_field_copy(run, field, SIM_COPY_PSEUDO_ACCELERATION, &past->pseudo);
}

/* Returns whether any value differs from what the result held. */
static bool combine(const Past *past, const double *usual, const double *for_prescribed,
                    const double *changes, double *result) {
    double *const *u = past->copies[0], *const *v = past->copies[1];
    bool differs = false;
    for (size_t i = 0; i < past->size; i++) {
        const double *factors =
            past->fixed && past->fixed[i] == FIXITY_PRESCRIBED ? for_prescribed : usual;
        const double value = factors[KNOWN_CHANGE] * (changes ? changes[i] : u[0][i] - u[1][i]) +
                             factors[KNOWN_OLD_CHANGE] * (u[1][i] - u[2][i]) +
                             factors[KNOWN_OLD_RATE] * v[1][i] +
                             factors[KNOWN_OLDER_RATE] * v[2][i] +
                             factors[KNOWN_OLD_ACCELERATION] * past->copies[2][1][i] +
                             factors[KNOWN_OLD_PSEUDO] * past->pseudo[i];
        differs |= value != result[i];
        result[i] = value;
    }
    return differs;
}

static const Stage *prescribed(const Stage *stage) {
    return stage->for_prescribed ? stage->for_prescribed : stage;
}

SimStatus sim_follow_stage(SimRun *run, const Stage *stage, int field, const double *changes) {
    Past past;
    SIM_TRY(past_of(run, field, &past));
    const bool differs =
        combine(&past, stage->rate, prescribed(stage)->rate, changes, past.copies[1][0]);
    if (combine(&past, stage->acceleration, prescribed(stage)->acceleration, changes,
                past.copies[2][0]) ||
        differs)
        sim_field_changed(run, field);
    return SIM_OK;
}

SimStatus sim_close_stage(SimRun *run, const Stage *stage, int field) {
    Past past;
    SIM_TRY(past_of(run, field, &past));
    combine(&past, stage->pseudo, prescribed(stage)->pseudo, NULL, past.pseudo);
    return sim_move_copy(run, field, SIM_COPY_SOLVED, SIM_COPY_VALUE);
}

SimStatus sim_age_field(SimRun *run, int field, int latest) {
    for (int age = SIM_MAX_AGE; age > 0; age--)
        for (int order = 0; order <= SIM_MAX_ORDER; order++)
            SIM_TRY(sim_move_copy(run, field, sim_copy(order, age),
                                  order == 0 && age == 1 ? latest : sim_copy(order, age - 1)));
    return SIM_OK;
}

SimStatus sim_forget_past(SimRun *run, int field) {
    for (int copy = sim_copy(0, 1); copy < SIM_COPY_AMPLITUDE; copy++)
        if (run->fields[field].copies[copy])
            SIM_TRY(sim_move_copy(run, field, copy, sim_copy_order(copy)));
    return SIM_OK;
}

SimStatus sim_bring_to_rest(SimRun *run, int field) {
    for (int order = 1; order <= SIM_MAX_ORDER; order++)
        if (run->fields[field].copies[sim_copy(order, 0)])
            SIM_TRY(clear_copy(run, field, sim_copy(order, 0)));
    return sim_forget_past(run, field);
}
