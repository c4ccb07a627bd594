/* The state from which the first time step is taken.
 *
 * A few short steps of Euler's method make it consistent, whichever unknowns are of the first
 * order, of the second or algebraic: after one the values are, after two the rates, and after three
 * the accelerations. The last three of five are then followed back to the start. So nothing need be
 * known of the equations' structure.
 */
#include "solve/stepper.h"

#include <math.h>
#include <string.h>

enum { SHORT_STEPS = 5 };

/* The parabola through steps 5, 4 and 3 has, at step 0, the last plus these multiples of the
 * differences of the others from it. */
static const double BACK_TO_START[] = {-15, 10};

/* Of a whole step. The shorter they are the less they disturb, but the acceleration that a
 * constraint imposes is a second difference, whose rounding grows as they shrink. */
static const double FREE_SHARE = 1e-5, CONSTRAINED_SHARE = 1.0 / 32;

static SimStatus extrapolate_back(const Stepper *stepper) {
    for (int i = 0; i < stepper->unknown_count; i++)
        for (int order = 0; order <= SIM_MAX_ORDER; order++) {
            double *ages[3];
            for (int age = 0; age < 3; age++)
                SIM_TRY(sim_field_copy(stepper->run, stepper->fields[i], sim_copy(order, age),
                                       &ages[age]));
            for (size_t k = 0; k < sim_field_size(stepper->run, stepper->fields[i]); k++)
                ages[0][k] += BACK_TO_START[0] * (ages[1][k] - ages[0][k]) +
                              BACK_TO_START[1] * (ages[2][k] - ages[0][k]);
            sim_field_changed(stepper->run, stepper->fields[i]);
        }
    return SIM_OK;
}

/* Leaves the consistent state, as steps of this size find it. A term that reads `time_step`, such
 * as a stabilisation, is told that of the steps to come. */
static SimStatus probe(Stepper *stepper, double size, double whole_step) {
    const double start = stepper->slots[SIM_SLOT_TIME];
    SimStatus status = SIM_OK;
    stepper->attempt.by_changes = true;
    for (int step = 1; step <= SHORT_STEPS && status == SIM_OK; step++) {
        SIM_TRY(sim_open_step(stepper));
        status = sim_solve_stage(stepper, sim_backward_stage(1 / size, 0), start + step * size,
                                 whole_step);
    }
    stepper->attempt.by_changes = false;
    stepper->slots[SIM_SLOT_TIME] = start;
    return status == SIM_OK ? extrapolate_back(stepper) : status;
}

/* The unknowns' values, rates and accelerations. */
typedef double *State[SIM_MAX_ORDER + 1];

static SimStatus keep_state(const Stepper *stepper, Pool *pool, State **state) {
    SIM_NEW(pool, *state, stepper->unknown_count);
    for (int i = 0; i < stepper->unknown_count; i++)
        for (int order = 0; order <= SIM_MAX_ORDER; order++) {
            const size_t size = sim_field_size(stepper->run, stepper->fields[i]);
            double *values;
            SIM_TRY(sim_field_copy(stepper->run, stepper->fields[i], sim_copy(order, 0), &values));
            SIM_NEW(pool, (*state)[i][order], size);
            memcpy((*state)[i][order], values, size * sizeof *values);
        }
    return SIM_OK;
}

/* Moves the present state by a share of the way to another. */
static void move_towards(const Stepper *stepper, State *other, double share) {
    for (int i = 0; i < stepper->unknown_count; i++)
        for (int order = 0; order <= SIM_MAX_ORDER; order++) {
            double *values = stepper->run->fields[stepper->fields[i]].copies[sim_copy(order, 0)];
            for (size_t k = 0; k < sim_field_size(stepper->run, stepper->fields[i]); k++)
                values[k] = share == 1 ? other[i][order][k]
                                       : values[k] + share * (other[i][order][k] - values[k]);
            sim_field_changed(stepper->run, stepper->fields[i]);
        }
}

/* The rate that a constraint imposes comes out half a short step late. Two sizes of step cancel
 * that. */
static SimStatus probe_twice(Stepper *stepper, Pool *pool, State *given, double size, double step) {
    State *coarse;
    SIM_TRY(probe(stepper, size, step));
    SIM_TRY(keep_state(stepper, pool, &coarse));
    move_towards(stepper, given, 1);
    SIM_TRY(probe(stepper, size / 2, step));
    move_towards(stepper, coarse, -1);
    return SIM_OK;
}

static SimStatus make_consistent(Stepper *stepper) {
    SIM_PIN(stepper->run);
    SIM_SCRATCH(scratch, &stepper->run->context);
    const SimAnalysis *analysis = stepper->analysis;
    const bool constrained = sim_is_constrained(stepper);
    const double now = stepper->slots[SIM_SLOT_TIME];
    const double step =
        fmin(stepper->own[analysis->adapts ? SIM_ANALYSIS_NEXT_STEP : SIM_ANALYSIS_STEP],
             stepper->own[SIM_ANALYSIS_END] - now);
    /* A power of two, so that adding it to the time is exact. */
    const double size = exp2(floor(
        log2(fmax((constrained ? CONSTRAINED_SHARE : FREE_SHARE) * step, 1e-13 * fabs(now)))));
    State *given;
    SIM_TRY(sim_refresh_stepped(stepper)); /* so that the pin holds the meshes of this time */
    SIM_TRY(keep_state(stepper, &scratch, &given));
    const SimStatus status = constrained ? probe_twice(stepper, &scratch, given, size, step)
                                         : probe(stepper, size, step);
    if (!sim_may_recover(&stepper->run->context, status))
        return status;
    /* The real step will say what is wrong, if it fails too. */
    sim_forget_failure(&stepper->run->scene);
    stepper->inconsistent = true;
    move_towards(stepper, given, 1);
    return SIM_OK;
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
