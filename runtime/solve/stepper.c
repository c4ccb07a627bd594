/* One time step. */
#include "solve/stepper.h"

#include "base/scramble.h"

#include <string.h>

/* Far below any value that matters, and far above where its square would vanish. */
static const double NUDGE = 1e-60;

/* The place counts, so that two inputs cannot trade their values unseen. A 0 adds nothing, like a
 * field that has not been made yet. */
static void note_input(Stepper *stepper, uint64_t place, double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    stepper->inputs += value == 0 ? 0 : sim_scramble(bits ^ sim_scramble(place));
}

static void note_formula(Stepper *stepper, int number) {
    const SimRun *run = stepper->run;
    const SimFormula *formula = run->scene.program->formulas[number];
    for (int i = 0; i < formula->slots.count; i++) {
        const int slot = formula->slots.items[i];
        if (slot >= SIM_RESERVED_SLOTS && slot < run->scene.program->variable_end)
            note_input(stepper, (uint64_t)slot, stepper->slots[slot]);
    }
    const SimNumbers followed = {stepper->field_count, stepper->fields};
    for (int i = 0; i < formula->fields.count; i++) {
        const int field = formula->fields.items[i];
        const double *values = run->fields[field].copies[SIM_COPY_VALUE];
        const size_t size = values && sim_place_among(followed, field) == followed.count
                                ? sim_field_size(run, field)
                                : 0;
        for (size_t k = 0; k < size; k++)
            note_input(stepper, (((uint64_t)field + 1) << 40) + k, values[k]);
    }
}

static void note_coupling(Stepper *stepper, const SimCoupling *coupling) {
    for (int i = 0; i < coupling->member_count; i++)
        note_coupling(stepper, &coupling->members[i]);
    if (coupling->kind != SIM_COUPLING_SYSTEM)
        return;
    const SimSystem *system = stepper->run->scene.program->systems[coupling->system];
    stepper->inputs += ((uint64_t)coupling->system + 1) << 20;
    for (int i = 0; i < system->term_count; i++)
        note_formula(stepper, system->terms[i].formula);
    for (int i = 0; i < system->fix_count; i++)
        note_formula(stepper, system->fixes[i].value.formula);
    for (int i = 0; i < system->local_count; i++)
        note_formula(stepper, system->locals[i].formula);
}

SimStatus sim_refresh_stepped(const Stepper *stepper) {
    for (int i = 0; i < stepper->field_count; i++)
        SIM_TRY(sim_refresh_field(stepper->run, stepper->fields[i]));
    return SIM_OK;
}

/* Of the rates that the scheme or any formula reads. */
static int highest_order(const SimProgram *program, const SimAnalysis *analysis) {
    int order = analysis->scheme >= SIM_NEWMARK || analysis->order > 1 ? 2 : 1;
    for (int field = 0; field < program->field_count; field++)
        if (program->fields[field]->copy < SIM_COPY_AMPLITUDE)
            order = SIM_MAX(order, sim_copy_order(program->fields[field]->copy));
    return order;
}

SimStatus sim_stepper_start(Pool *pool, SimRun *run, const SimAnalysis *analysis,
                            Stepper *stepper) {
    const SimNumbers unknowns = analysis->coupling.unknowns;
    *stepper = (Stepper){.run = run,
                         .analysis = analysis,
                         .slots = run->scene.slots,
                         .own = sim_slots_of(run, analysis),
                         .highest_order = highest_order(run->scene.program, analysis),
                         .unknown_count = unknowns.count,
                         .field_count = unknowns.count + analysis->data.count,
                         .inputs = (uint64_t)analysis->scheme << 12};
    SIM_TRY(sim_attempt_start(run, analysis, &stepper->attempt));
    stepper->attempt.stage = &stepper->stage;
    stepper->attempt.advice =
        "no shorter step helped, so the solution may grow without bound or cease to exist here";
    SIM_NEW(pool, stepper->fields, stepper->field_count);
    for (int i = 0; i < stepper->field_count; i++)
        stepper->fields[i] =
            i < unknowns.count ? unknowns.items[i] : analysis->data.items[i - unknowns.count];
    note_coupling(stepper, &analysis->coupling);
    return sim_refresh_stepped(stepper);
}

static double signature(const Stepper *stepper) {
    return (double)(stepper->inputs >> 12);
}

bool sim_is_constrained(const Stepper *stepper) {
    const SimAnalysis *analysis = stepper->analysis;
    return analysis->differential.count < stepper->unknown_count ||
           (analysis->order > 1 && analysis->moves_boundary);
}

/* Whether any of the first `count` fields is not as the last step left it. */
static bool was_set(const Stepper *stepper, int count) {
    const SimRun *run = stepper->run;
    for (int i = 0; i < count; i++) {
        const int field = stepper->fields[i];
        double *const *copies = run->fields[field].copies;
        if (!run->scene.program->fields[field]->stands_in &&
            (!copies[SIM_COPY_SOLVED] || memcmp(copies[SIM_COPY_SOLVED], copies[SIM_COPY_VALUE],
                                                sim_field_size(run, field) * sizeof(double)) != 0))
            return true;
    }
    return false;
}

/* Moves the unknowns' earlier values by as much as `set` has moved the present ones. */
static void carry_past_along(const Stepper *stepper) {
    for (int i = 0; i < stepper->unknown_count; i++) {
        double *const *copies = stepper->run->fields[stepper->fields[i]].copies;
        const double *now = copies[SIM_COPY_VALUE], *solved = copies[SIM_COPY_SOLVED];
        for (int age = 1; age <= SIM_MAX_AGE; age++) {
            double *earlier = solved ? copies[sim_copy(0, age)] : NULL;
            for (size_t k = 0; earlier && k < sim_field_size(stepper->run, stepper->fields[i]); k++)
                earlier[k] += now[k] - solved[k];
        }
    }
}

/* A change of params or data is a jump, which a scheme of several steps would smear. But where the
 * block changes them at every step, they are a function of time. Steps that adapt treat a change of
 * the unknowns alike, since without a history they could never be judged, and so never grow. */
bool sim_review_history(const Stepper *stepper) {
    const double *slots = stepper->slots;
    const bool goes_on = stepper->own[SIM_ANALYSIS_RESULTS] > 0;
    const bool moved = was_set(stepper, goes_on ? stepper->unknown_count : stepper->field_count);
    const bool carries = moved && goes_on && stepper->analysis->adapts;
    const bool changed = carries || slots[SIM_SLOT_SOLVED_INPUTS] != signature(stepper);
    const bool jumps = (changed && stepper->own[SIM_ANALYSIS_DRIVEN] == 0) || (moved && !carries);
    stepper->own[SIM_ANALYSIS_DRIVEN] = changed && goes_on;
    if (jumps || slots[SIM_SLOT_HISTORY] == 0 ||
        slots[SIM_SLOT_SOLVED_TIME] != slots[SIM_SLOT_TIME])
        return false;
    if (carries)
        carry_past_along(stepper);
    return true;
}

SimStatus sim_open_step(const Stepper *stepper) {
    double *times = stepper->slots + SIM_SLOT_OLD_TIMES;
    memmove(times + 1, times, (SIM_MAX_AGE - 1) * sizeof *times);
    times[0] = stepper->slots[SIM_SLOT_TIME];
    for (int i = 0; i < stepper->field_count; i++)
        SIM_TRY(sim_age_field(stepper->run, stepper->fields[i],
                              i < stepper->unknown_count ? SIM_COPY_VALUE : SIM_COPY_SOLVED,
                              stepper->highest_order));
    return SIM_OK;
}

static void nudge(SimRun *run, int field) {
    double *values = run->scene.fields[field].values;
    for (size_t i = 0; i < sim_field_size(run, field); i++)
        values[i] = values[i] == 0 ? NUDGE : values[i];
    sim_field_changed(run, field);
}

/* Newton's method starts from the last step. Data that `set` has changed have the rate of a plain
 * difference, since nothing would damp that of another scheme. */
SimStatus sim_solve_stage(Stepper *stepper, Stage stage, double time, double size) {
    SimRun *run = stepper->run;
    double *slots = stepper->slots;
    stage.skips_acceleration = stepper->highest_order < 2;
    stepper->stage = stage;
    slots[SIM_SLOT_TIME] = time;
    slots[SIM_SLOT_TIME_STEP] = size;
    sim_set_weights(run, 1, stage.rate[KNOWN_CHANGE], stage.acceleration[KNOWN_CHANGE]);
    memcpy(slots + SIM_SLOT_DIFFERENCES, stage.differences, sizeof stage.differences);
    slots[SIM_SLOT_OLD_SHARE] = stage.old_share;
    SIM_TRY(sim_refresh_stepped(stepper));
    const Stage plain = sim_backward_stage(1 / size, 0);
    for (int i = 0; i < stepper->field_count; i++) {
        const bool unknown = i < stepper->unknown_count;
        if (unknown)
            SIM_TRY(sim_move_copy(run, stepper->fields[i], SIM_COPY_VALUE, sim_copy(0, 1)));
        if (unknown && stepper->nudges)
            nudge(run, stepper->fields[i]);
        SIM_TRY(sim_follow_stage(run, unknown ? &stage : &plain, stepper->fields[i], NULL));
    }
    stepper->attempt.iterations = 0;
    return sim_solve_coupling(&stepper->attempt, &stepper->analysis->coupling);
}

/* Gives the unknowns' values and rates of one age to another. */
static SimStatus move_state(const Stepper *stepper, int to, int from) {
    for (int i = 0; i < stepper->unknown_count; i++)
        for (int order = 0; order <= SIM_MAX_ORDER; order++)
            SIM_TRY(sim_move_copy(stepper->run, stepper->fields[i], sim_copy(order, to),
                                  sim_copy(order, from)));
    return SIM_OK;
}

static SimStatus open_bdf2(Stepper *stepper, Stride stride) {
    double *times = stepper->slots + SIM_SLOT_OLD_TIMES;
    const double early = SIM_OPENING_SHARE * stride.size;
    /* Both stages are told the whole step, lest a term that reads it change the matrix. */
    SIM_TRY(sim_solve_stage(stepper, sim_opening_stage(stride.size, false), times[0] + early,
                            stride.size));
    SIM_TRY(move_state(stepper, 2, 0));
    times[1] = times[0] + early;
    const SimStatus status =
        sim_solve_stage(stepper, sim_opening_stage(stride.size, true), stride.to, stride.size);
    times[1] = times[0];
    SIM_TRY(move_state(stepper, 2, 1));
    return status;
}

SimStatus sim_try_step(Stepper *stepper, Stride stride) {
    const bool first = stepper->slots[SIM_SLOT_HISTORY] == 0;
    const double size = stride.size, last = first ? size : stepper->slots[SIM_SLOT_OLD_STEPS];
    Stage stage = sim_backward_stage(1 / size, 0);
    switch (stepper->analysis->scheme) {
    case SIM_BDF2:
        if (first)
            return open_bdf2(stepper, stride);
        stage = sim_bdf2_stage(size, last);
        break;
    case SIM_CRANK_NICOLSON:
        stage = sim_trapezoid_stage(size);
        break;
    case SIM_NEWMARK:
        stage = sim_newmark_stage(size);
        break;
    case SIM_ALPHA:
        stage = sim_alpha_stage(size, last, stepper->own[SIM_ANALYSIS_RHO]);
        break;
    default:
        break;
    }
    /* The acceleration of a prescribed value would ring under a scheme that damps little. */
    stepper->for_prescribed = sim_alpha_stage(size, last, 0);
    if (stepper->analysis->order > 1 && stepper->analysis->scheme >= SIM_CRANK_NICOLSON)
        stage.for_prescribed = &stepper->for_prescribed;
    return sim_solve_stage(stepper, stage, stride.to, size);
}

SimStatus sim_close_step(const Stepper *stepper, Stride stride) {
    double *slots = stepper->slots;
    slots[SIM_SLOT_OLD_STEPS + 1] = slots[SIM_SLOT_OLD_STEPS];
    slots[SIM_SLOT_OLD_STEPS] = stride.size;
    slots[SIM_SLOT_HISTORY]++;
    slots[SIM_SLOT_SOLVED_TIME] = stride.to;
    slots[SIM_SLOT_SOLVED_INPUTS] = signature(stepper);
    slots[SIM_SLOT_ITERATIONS] = stepper->attempt.iterations;
    for (int i = 0; i < stepper->field_count; i++)
        SIM_TRY(sim_close_stage(stepper->run, &stepper->stage, stepper->fields[i]));
    return SIM_OK;
}
