/* One time step, and the start from which the first is taken. */
#include "solve/stepper.h"

#include <math.h>
#include <string.h>

/* The short steps that find consistent rates: how many, and their share of a whole one. */
enum { PROBING_STEPS = 4 };
static const double PROBING_SHARE = 1e-5;

static void note_formula(Stepper *stepper, int number) {
    const SimFormula *formula = stepper->run->scene.program->formulas[number];
    for (int i = 0; i < formula->slots.count; i++) {
        uint64_t bits = 0;
        if (formula->slots.items[i] >= SIM_RESERVED_SLOTS &&
            formula->slots.items[i] < stepper->run->scene.program->variable_end)
            memcpy(&bits, &stepper->slots[formula->slots.items[i]], sizeof bits);
        stepper->inputs += (bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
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

static SimStatus refresh_fields(const Stepper *stepper) {
    for (int i = 0; i < stepper->field_count; i++)
        SIM_TRY(sim_refresh_field(stepper->run, stepper->fields[i]));
    return SIM_OK;
}

SimStatus sim_stepper_start(Pool *pool, SimRun *run, const SimAnalysis *analysis,
                            Stepper *stepper) {
    const SimNumbers unknowns = analysis->coupling.unknowns;
    *stepper = (Stepper){.run = run,
                         .analysis = analysis,
                         .slots = run->scene.slots,
                         .own = sim_slots_of(run, analysis),
                         .unknown_count = unknowns.count,
                         .field_count = unknowns.count + analysis->data.count,
                         .inputs = (uint64_t)analysis->scheme << 12};
    SIM_TRY(sim_attempt_start(run, analysis, &stepper->attempt));
    stepper->attempt.stage = &stepper->stage;
    SIM_NEW(pool, stepper->fields, stepper->field_count);
    for (int i = 0; i < stepper->field_count; i++)
        stepper->fields[i] =
            i < unknowns.count ? unknowns.items[i] : analysis->data.items[i - unknowns.count];
    note_coupling(stepper, &analysis->coupling);
    return refresh_fields(stepper);
}

static double signature(const Stepper *stepper) {
    return (double)(stepper->inputs >> 12);
}

/* Within a solve, what its block does to params and data is part of the problem. Between two solves
 * it is a jump, which a scheme of several steps would smear. */
bool sim_has_history(const Stepper *stepper) {
    const double *slots = stepper->slots;
    const bool goes_on = stepper->own[SIM_ANALYSIS_RESULTS] > 0;
    if (slots[SIM_SLOT_HISTORY] == 0 || slots[SIM_SLOT_SOLVED_TIME] != slots[SIM_SLOT_TIME] ||
        (!goes_on && slots[SIM_SLOT_SOLVED_INPUTS] != signature(stepper)))
        return false;
    for (int i = 0; i < (goes_on ? stepper->unknown_count : stepper->field_count); i++) {
        const FieldState *field = &stepper->run->fields[stepper->fields[i]];
        if (!field->copies[SIM_COPY_SOLVED] ||
            memcmp(field->copies[SIM_COPY_SOLVED], field->copies[SIM_COPY_VALUE],
                   sim_field_size(stepper->run, stepper->fields[i]) * sizeof(double)) != 0)
            return false;
    }
    return true;
}

SimStatus sim_open_step(const Stepper *stepper) {
    double *times = stepper->slots + SIM_SLOT_OLD_TIMES;
    memmove(times + 1, times, (SIM_MAX_AGE - 1) * sizeof *times);
    times[0] = stepper->slots[SIM_SLOT_TIME];
    for (int i = 0; i < stepper->field_count; i++)
        SIM_TRY(sim_age_field(stepper->run, stepper->fields[i],
                              i < stepper->unknown_count ? SIM_COPY_VALUE : SIM_COPY_SOLVED));
    return SIM_OK;
}

/* Newton's method starts from the last step. Data that `set` has changed have the rate of a plain
 * difference, since nothing would damp that of another scheme. */
static SimStatus solve_stage(Stepper *stepper, Stage stage, double time, double size) {
    SimRun *run = stepper->run;
    double *slots = stepper->slots;
    stepper->stage = stage;
    slots[SIM_SLOT_TIME] = time;
    slots[SIM_SLOT_TIME_STEP] = size;
    sim_set_weights(run, 1, stage.rate[KNOWN_CHANGE], stage.acceleration[KNOWN_CHANGE]);
    memcpy(slots + SIM_SLOT_DIFFERENCES, stage.differences, sizeof stage.differences);
    slots[SIM_SLOT_OLD_SHARE] = stage.old_share;
    SIM_TRY(refresh_fields(stepper));
    const Stage plain = sim_backward_stage(1 / size, 0);
    for (int i = 0; i < stepper->field_count; i++) {
        const bool unknown = i < stepper->unknown_count;
        if (unknown)
            SIM_TRY(sim_move_copy(run, stepper->fields[i], SIM_COPY_VALUE, sim_copy(0, 1)));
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
    SIM_TRY(
        solve_stage(stepper, sim_opening_stage(stride.size, false), times[0] + early, stride.size));
    SIM_TRY(move_state(stepper, 2, 0));
    times[1] = times[0] + early;
    const SimStatus status =
        solve_stage(stepper, sim_opening_stage(stride.size, true), stride.to, stride.size);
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
    return solve_stage(stepper, stage, stride.to, size);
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

/* Follows the line through the last two of the short steps back to their start. */
static SimStatus extrapolate_back(const Stepper *stepper) {
    for (int i = 0; i < stepper->unknown_count; i++)
        for (int order = 0; order <= SIM_MAX_ORDER; order++) {
            double *now, *old;
            SIM_TRY(sim_field_copy(stepper->run, stepper->fields[i], sim_copy(order, 0), &now));
            SIM_TRY(sim_field_copy(stepper->run, stepper->fields[i], sim_copy(order, 1), &old));
            for (size_t k = 0; k < sim_field_size(stepper->run, stepper->fields[i]); k++)
                now[k] -= PROBING_STEPS * (now[k] - old[k]);
            sim_field_changed(stepper->run, stepper->fields[i]);
        }
    return SIM_OK;
}

/* A few very short steps of Euler's method make the state consistent, whichever unknowns are of the
 * first order, of the second or algebraic: after one the values are, after two the rates, and after
 * three the accelerations. So nothing need be known of the equations' structure. */
static SimStatus make_consistent(Stepper *stepper) {
    const double start = stepper->slots[SIM_SLOT_TIME], next = stepper->own[SIM_ANALYSIS_NEXT_STEP];
    const double step = stepper->analysis->adapts ? next : stepper->own[SIM_ANALYSIS_STEP];
    /* A power of two, so that adding it to the time is exact. */
    const double size = exp2(floor(log2(fmax(PROBING_SHARE * step, 1e-13 * fabs(start)))));
    SimStatus status = SIM_OK;
    stepper->attempt.by_changes = true;
    int taken = 0;
    while (taken < PROBING_STEPS && status == SIM_OK) {
        SIM_TRY(sim_open_step(stepper));
        status =
            solve_stage(stepper, sim_backward_stage(1 / size, 0), start + ++taken * size, size);
    }
    stepper->attempt.by_changes = false;
    stepper->slots[SIM_SLOT_TIME] = start;
    if (status != SIM_SOLVE_FAILED)
        return status == SIM_OK ? extrapolate_back(stepper) : status;
    sim_forget_failure(stepper->run); /* the real step will say what is wrong, if it fails too */
    stepper->inconsistent = true;
    return move_state(stepper, 0, SIM_MIN(taken, SIM_MAX_AGE));
}

static SimStatus forget_past(const Stepper *stepper) {
    SimRun *run = stepper->run;
    for (int age = 0; age < SIM_MAX_AGE; age++)
        stepper->slots[SIM_SLOT_OLD_TIMES + age] = stepper->slots[SIM_SLOT_TIME];
    for (int i = 0; i < stepper->field_count; i++) {
        const int field = stepper->fields[i];
        SIM_TRY(i < stepper->unknown_count ? sim_forget_past(run, field)
                                           : sim_bring_to_rest(run, field));
        SIM_TRY(sim_move_copy(run, field, SIM_COPY_SOLVED, SIM_COPY_VALUE));
        SIM_TRY(sim_move_copy(run, field, SIM_COPY_PSEUDO_ACCELERATION, sim_copy(2, 0)));
    }
    return SIM_OK;
}

SimStatus sim_restart_history(Stepper *stepper) {
    const SimScheme scheme = stepper->analysis->scheme;
    stepper->slots[SIM_SLOT_HISTORY] = 0;
    SIM_TRY(forget_past(stepper));
    if (scheme == SIM_EULER || scheme == SIM_BDF2)
        return SIM_OK;
    SIM_TRY(make_consistent(stepper));
    return forget_past(stepper);
}
