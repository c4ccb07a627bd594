/* The analyses `steady`, also with a load that is raised in steps, and `assembly`. */
#include "base/reals.h"
#include "base/stopwatch.h"
#include "solve/solve.h"

#include <fenv.h>

static SimStatus solve_at_rest(Attempt *attempt, const SimAnalysis *analysis) {
    SimRun *run = attempt->run;
    const SimNumbers unknowns = analysis->coupling.unknowns;
    attempt->iterations = 0;
    const SimStatus status = sim_solve_coupling(attempt, &analysis->coupling);
    run->scene.slots[SIM_SLOT_ITERATIONS] = attempt->iterations;
    SIM_TRY(status);
    for (int i = 0; i < unknowns.count; i++)
        SIM_TRY(sim_bring_to_rest(run, unknowns.items[i]));
    return SIM_OK;
}

static SimStatus solve_steady(SimRun *run, const SimAnalysis *analysis) {
    Attempt attempt;
    SIM_TRY(sim_attempt_start(run, analysis, &attempt));
    attempt.advice = "start nearer the solution with 'set', or raise a param in steps with "
                     "steady(E, load = P); there may also be no solution";
    attempt.progress = run->progress.analysis && analysis->depth > 0 ? NULL : run->options.progress;
    return solve_at_rest(&attempt, analysis);
}

SimStatus sim_solve_steady(SimRun *run, const SimAnalysis *analysis) {
    return sim_place_failure(&run->scene, &analysis->place, solve_steady(run, analysis));
}

static SimStatus move_unknowns(SimRun *run, const SimAnalysis *analysis, int to, int from) {
    const SimNumbers unknowns = analysis->coupling.unknowns;
    for (int i = 0; i < unknowns.count; i++) {
        SIM_TRY(sim_refresh_field(run, unknowns.items[i]));
        SIM_TRY(sim_move_copy(run, unknowns.items[i], to, from));
    }
    return SIM_OK;
}

static double load_at(const double *slots, double share) {
    const double start = slots[SIM_ANALYSIS_START], end = slots[SIM_ANALYSIS_END];
    return share == 1 ? end : start + share * (end - start);
}

static SimStatus raise_load(SimRun *run, const SimAnalysis *analysis) {
    double *slots = sim_slots_of(run, analysis), *load = &run->scene.slots[analysis->load_slot];
    Attempt attempt;
    int steps = 0;
    SIM_TRY(sim_attempt_start(run, analysis, &attempt));
    SIM_TRY(sim_read_count(run, "steps", slots[SIM_ANALYSIS_COUNT], &steps));
    attempt.advice =
        "to follow the path further, prescribe a displacement or the like in place of the load";
    const double reached = slots[SIM_ANALYSIS_REACHED];
    if (reached == 1)
        return sim_end_analysis(run, analysis);
    sim_show_progress(run, analysis, "load", load_at(slots, reached), reached);
    SIM_TRY(move_unknowns(run, analysis, sim_copy(0, 1), SIM_COPY_VALUE));
    const Pacing pacing = {.end = 1, .step = 1.0 / steps, .slots = slots};
    for (;;) {
        const Stride stride = sim_next_stride(&pacing, reached);
        *load = load_at(slots, stride.to);
        const SimStatus status = solve_at_rest(&attempt, analysis);
        if (status == SIM_OK) {
            sim_take_stride(&pacing, stride);
            slots[SIM_ANALYSIS_REACHED] = stride.to;
            sim_give_result(run, analysis, SIM_SLOT_STEP, *load);
            return SIM_OK;
        }
        if (!sim_may_recover(&run->context, status) || !attempt.may_retry)
            return status;
        if (!sim_cut_stride(&pacing, stride)) {
            sim_prefix_message(
                &run->context,
                "the load could not be raised beyond %.6g, which may be a limit point: ",
                load_at(slots, reached));
            return status;
        }
        sim_forget_failure(&run->scene);
        SIM_TRY(move_unknowns(run, analysis, SIM_COPY_VALUE, sim_copy(0, 1)));
    }
}

SimStatus sim_solve_load_step(SimRun *run, const SimAnalysis *analysis) {
    return sim_place_failure(&run->scene, &analysis->place, raise_load(run, analysis));
}

static SimStatus assemble(SimRun *run, const SimAnalysis *analysis) {
    SIM_PIN(run);
    Solve solve;
    SIM_TRY(sim_solve_open(run, analysis->coupling.system, &solve));
    SIM_TRY(sim_prepare_jacobian(&solve));
    double start = sim_seconds();
    SIM_TRY(sim_fill_jacobian(&solve));
    run->scene.slots[SIM_SLOT_JACOBIAN_SECONDS] = sim_seconds() - start;
    start = sim_seconds();
    SIM_TRY(sim_fill_residual(&solve, FE_TONEAREST));
    run->scene.slots[SIM_SLOT_RESIDUAL_SECONDS] = sim_seconds() - start;
    if (!sim_all_finite(solve.state->residual, (size_t)solve.size))
        return sim_diagnose(&solve, SIM_KERNEL_RESIDUAL);
    if (!sim_block_matrix_is_finite(&run->context, solve.matrix))
        return sim_diagnose(&solve, SIM_KERNEL_JACOBIAN);
    solve.state->assembled = ++run->clock;
    return SIM_OK;
}

SimStatus sim_solve_assembly(SimRun *run, const SimAnalysis *analysis) {
    return sim_place_failure(&run->scene, &analysis->place, assemble(run, analysis));
}
