/* A field's rates and earlier values (simtime.h), from one time step to the next. */
#include "solve/solve.h"

#include "base/threads.h"
#include "base/vectorised.h"

#include <string.h>

/* Values are taken in runs that stay in the cache. */
enum { RUN = 1024 };

/* Returns whether any differed. */
static bool overwrite(double *target, const double *source, size_t count) {
    const bool differs = memcmp(target, source, count * sizeof *target) != 0;
    if (differs)
        memcpy(target, source, count * sizeof *target);
    return differs;
}

SimStatus sim_move_copy(SimRun *run, int field, int to, int from) {
    double *target, *source;
    SIM_TRY(sim_field_copy(run, field, from, &source));
    SIM_TRY(sim_field_copy(run, field, to, &target));
    const size_t size = sim_field_size(run, field);
    bool differs = false;
#pragma omp parallel for num_threads(sim_threads_for(&run->context, size)) reduction(| : differs)
    for (size_t first = 0; first < size; first += RUN)
        differs |= overwrite(target + first, source + first, SIM_MIN(RUN, size - first));
    if (differs) /* so that what reads a constant field is kept */
        sim_field_changed(run, field);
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
    const Context *context;
    size_t size;
    double *copies[SIM_MAX_ORDER + 1][3]; /* by order and age */
    double *pseudo;
    const double *fixed; /* or null */
} Past;

static SimStatus past_of(SimRun *run, int field, Past *past) {
    past->context = &run->context;
    past->size = sim_field_size(run, field);
    past->fixed = run->fields[field].copies[SIM_COPY_FIXED];
    for (int order = 0; order <= SIM_MAX_ORDER; order++)
        for (int age = 0; age < 3; age++)
            SIM_TRY(sim_field_copy(run, field, sim_copy(order, age), &past->copies[order][age]));
    return sim_field_copy(run, field, SIM_COPY_PSEUDO_ACCELERATION, &past->pseudo);
}

static SIM_VECTORISED void sum_known(const Past *past, const double *factors, const double *changes,
                                     size_t first, size_t count, double *sums) {
    double *const *u = past->copies[0], *const *v = past->copies[1];
    static const double ZEROS[RUN];
    const struct {
        const double *values, *less;
        bool subtracts;
    } known[KNOWN_COUNT] = {[KNOWN_CHANGE] = {changes ? changes : u[0], u[1], !changes},
                            [KNOWN_OLD_CHANGE] = {u[1], u[2], true},
                            [KNOWN_OLD_RATE] = {.values = v[1]},
                            [KNOWN_OLDER_RATE] = {.values = v[2]},
                            [KNOWN_OLD_ACCELERATION] = {.values = past->copies[2][1]},
                            [KNOWN_OLD_PSEUDO] = {.values = past->pseudo}};
    memset(sums, 0, count * sizeof *sums);
    for (int k = 0; k < KNOWN_COUNT; k++) {
        const double factor = factors[k], *values = known[k].values + first,
                     *less = known[k].subtracts ? known[k].less + first : ZEROS;
        if (factor == 0)
            continue;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            sums[i] += factor * (values[i] - less[i]);
    }
}

/* Returns whether any value differs from what the result held. */
static bool combine(const Past *past, const double *usual, const double *for_prescribed,
                    const double *changes, double *result) {
    bool differs = false;
#pragma omp parallel for num_threads(sim_threads_for(past->context, past->size))                   \
    reduction(|                                                                                    \
              : differs)
    for (size_t first = 0; first < past->size; first += RUN) {
        const size_t count = SIM_MIN(RUN, past->size - first);
        double sums[RUN], others[RUN];
        sum_known(past, usual, changes, first, count, sums);
        if (past->fixed && for_prescribed != usual) {
            sum_known(past, for_prescribed, changes, first, count, others);
            for (size_t i = 0; i < count; i++)
                sums[i] = past->fixed[first + i] == FIXITY_PRESCRIBED ? others[i] : sums[i];
        }
        differs |= overwrite(result + first, sums, count);
    }
    return differs;
}

static const Stage *prescribed(const Stage *stage) {
    return stage->for_prescribed ? stage->for_prescribed : stage;
}

SimStatus sim_follow_stage(SimRun *run, const Stage *stage, int field, const double *changes) {
    Past past;
    SIM_TRY(past_of(run, field, &past));
    bool differs = combine(&past, stage->rate, prescribed(stage)->rate, changes, past.copies[1][0]);
    if (!stage->skips_acceleration)
        differs |= combine(&past, stage->acceleration, prescribed(stage)->acceleration, changes,
                           past.copies[2][0]);
    if (differs)
        sim_field_changed(run, field);
    return SIM_OK;
}

SimStatus sim_close_stage(SimRun *run, const Stage *stage, int field) {
    Past past;
    SIM_TRY(past_of(run, field, &past));
    if (!stage->skips_acceleration)
        combine(&past, stage->pseudo, prescribed(stage)->pseudo, NULL, past.pseudo);
    return sim_move_copy(run, field, SIM_COPY_SOLVED, SIM_COPY_VALUE);
}

SimStatus sim_age_field(SimRun *run, int field, int latest, int highest_order) {
    for (int age = SIM_MAX_AGE; age > 0; age--)
        for (int order = 0; order <= highest_order; order++)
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
