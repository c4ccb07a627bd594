/* The analysis `transient`. */
#include "solve/stepper.h"

#include <math.h>

/* Into how many the span is cut for the default `step` and `max_step`. An error estimate cannot see
 * a load that comes and goes within one step. */
enum { DEFAULT_STEPS = 100, FEWEST_STEPS = 50 };

double sim_nominal_step(const SimRun *run, const SimAnalysis *analysis) {
    const double *own = sim_slots_of(run, analysis);
    const double span = own[SIM_ANALYSIS_END] - run->scene.slots[SIM_SLOT_TIME];
    return analysis->has_step ? own[SIM_ANALYSIS_STEP] : span > 0 ? span / DEFAULT_STEPS : 1;
}

static SimStatus check_arguments(SimRun *run, const SimAnalysis *analysis) {
    Context *context = &run->context;
    double *own = sim_slots_of(run, analysis);
    const double now = run->scene.slots[SIM_SLOT_TIME], end = own[SIM_ANALYSIS_END];
    if (end < now - 1e-12 * fabs(now))
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "'until' is %.10g, but t is already %.10g\nhint: a solve goes on from the "
                        "present t; to start again, write: set t = 0",
                        end, now);
    own[SIM_ANALYSIS_STEP] = sim_nominal_step(run, analysis);
    if (!analysis->has_max_step)
        own[SIM_ANALYSIS_MAX_STEP] = fmax(own[SIM_ANALYSIS_STEP], (end - now) / FEWEST_STEPS);
    const double step = own[SIM_ANALYSIS_STEP], accuracy = own[SIM_ANALYSIS_ACCURACY];
    if (!(step > 0 && own[SIM_ANALYSIS_MAX_STEP] > 0))
        return SIM_FAIL(context, SIM_BAD_INPUT, "a time step must be positive, not %g",
                        fmin(step, own[SIM_ANALYSIS_MAX_STEP]));
    if (step < 1e-13 * fmax(fabs(now), fabs(end)) && !analysis->adapts)
        return SIM_FAIL(context, SIM_BAD_INPUT, "a step of %g is too short to reach t = %g", step,
                        end);
    if (analysis->adapts && !(accuracy > 0 && accuracy < 1))
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "the accuracy is relative, and must be between 0 and 1, not %g", accuracy);
    if (!(own[SIM_ANALYSIS_RHO] >= 0 && own[SIM_ANALYSIS_RHO] <= 1))
        return SIM_FAIL(context, SIM_BAD_INPUT, "the rho of 'alpha' must be from 0 to 1, not %g",
                        own[SIM_ANALYSIS_RHO]);
    return SIM_OK;
}

/* Steps are counted from here. Those that adapt start short, since the first few cannot be judged.
 */
static SimStatus set_out(Stepper *stepper) {
    double *own = stepper->own;
    const bool first = own[SIM_ANALYSIS_RESULTS] == 0, goes_on = sim_review_history(stepper);
    if (first || stepper->slots[SIM_SLOT_SOLVED_TIME] != stepper->slots[SIM_SLOT_TIME]) {
        own[SIM_ANALYSIS_START] = stepper->slots[SIM_SLOT_TIME];
        own[SIM_ANALYSIS_WHOLE_STEPS] = 0;
    }
    if (stepper->analysis->adapts && (first || !goes_on)) {
        const double longest =
            first ? fmin(own[SIM_ANALYSIS_STEP], own[SIM_ANALYSIS_END] - own[SIM_ANALYSIS_START])
                  : own[SIM_ANALYSIS_STEP];
        const double cautious = longest * fmin(0.01, sqrt(own[SIM_ANALYSIS_ACCURACY]));
        const double last = stepper->slots[SIM_SLOT_OLD_STEPS];
        own[SIM_ANALYSIS_NEXT_STEP] = goes_on ? last : first ? cautious : fmin(cautious, last);
    }
    /* Far longer steps than the last would magnify its errors. */
    const bool leaps = first && !stepper->analysis->adapts &&
                       own[SIM_ANALYSIS_STEP] > 4 * stepper->slots[SIM_SLOT_OLD_STEPS];
    return goes_on && !leaps ? SIM_OK : sim_restart_history(stepper);
}

static SimStatus take_step(Stepper *stepper) {
    SimRun *run = stepper->run;
    const bool adapts = stepper->analysis->adapts;
    double *own = stepper->own;
    /* The acceleration that a constraint imposes is a difference of rates, whose error a step far
     * shorter than the last would magnify. */
    const double sliver = stepper->analysis->order > 1 && sim_is_constrained(stepper) ? 0.5 : 0;
    const Pacing pacing = {own[SIM_ANALYSIS_START], own[SIM_ANALYSIS_END], own[SIM_ANALYSIS_STEP],
                           own, sliver};
    const double now = stepper->slots[SIM_SLOT_TIME];
    SIM_TRY(sim_open_step(stepper));
    for (;;) {
        const Stride stride = adapts ? sim_adapted_stride(stepper) : sim_next_stride(&pacing, now);
        bool accepted = true;
        SimStatus status = sim_try_step(stepper, stride);
        const bool never_moved = stepper->attempt.iterations == 0 && !stepper->nudges;
        if (sim_may_recover(&stepper->run->context, status) && stepper->attempt.may_retry &&
            (never_moved || (adapts ? sim_cut_adapted_stride(stepper, stride)
                                    : sim_cut_stride(&pacing, stride)))) {
            stepper->nudges |= never_moved;
            sim_forget_failure(&run->scene);
            continue;
        }
        if (status == SIM_OK && adapts)
            status = sim_judge_accuracy(stepper, stride, &accepted);
        else if (status == SIM_OK)
            sim_take_stride(&pacing, stride);
        if (status != SIM_OK)
            sim_prefix_message(&run->context, "in a step of %.3g from t = %.10g, ", stride.size,
                               now);
        if (status != SIM_OK || accepted)
            return status == SIM_OK ? sim_close_step(stepper, stride) : status;
    }
}

static SimStatus advance(SimRun *run, const SimAnalysis *analysis) {
    SIM_SCRATCH(scratch, &run->context);
    const double *own = sim_slots_of(run, analysis), *time = &run->scene.slots[SIM_SLOT_TIME];
    if (own[SIM_ANALYSIS_RESULTS] == 0)
        SIM_TRY(check_arguments(run, analysis));
    if (*time >= own[SIM_ANALYSIS_END] - 1e-14 * fabs(*time))
        return sim_end_analysis(run, analysis);
    Stepper stepper;
    SIM_TRY(sim_stepper_start(&scratch, run, analysis, &stepper));
    SIM_TRY(set_out(&stepper));
    sim_show_progress(run, analysis, "t", *time,
                      (*time - own[SIM_ANALYSIS_START]) /
                          (own[SIM_ANALYSIS_END] - own[SIM_ANALYSIS_START]));
    SIM_TRY(take_step(&stepper));
    if (stepper.inconsistent)
        sim_warn(&run->context,
                 "%s: no consistent rates were found to start from, so the first steps may be "
                 "inaccurate",
                 analysis->place.position);
    sim_give_result(run, analysis, SIM_SLOT_STEP, *time);
    return SIM_OK;
}

SimStatus sim_solve_transient(SimRun *run, const SimAnalysis *analysis) {
    return sim_place_failure(&run->scene, &analysis->place, advance(run, analysis));
}
