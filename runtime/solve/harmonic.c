/* The analysis `harmonic`. The matrix is the Jacobian at the present state, and the loads are what
 * the equations leave where the unknowns are 0. */
#include "solve/amplitude.h"

#include <math.h>

static SimStatus find_loads(const Solve *solve, Amplitudes assembled, Amplitudes constrained) {
    SIM_SCRATCH(scratch, &solve->run->context);
    double *state, *zero;
    SIM_NEW(&scratch, state, solve->size);
    SIM_NEW(&scratch, zero, solve->size);
    SIM_TRY(sim_gather_copy(solve, SIM_COPY_VALUE, state));
    SIM_TRY(sim_scatter_copy(solve, SIM_COPY_VALUE, zero));
    solve->run->scene.slots[SIM_SLOT_ABOUT_STATE] = 0;
    for (int part = 0; part < 2; part++)
        SIM_TRY(sim_complex_residual(solve, part, assembled.parts[part], constrained.parts[part]));
    solve->run->scene.slots[SIM_SLOT_ABOUT_STATE] = 1;
    SIM_TRY(sim_scatter_copy(solve, SIM_COPY_VALUE, state));
    return sim_refresh_reductions(solve);
}

void sim_set_frequency(SimRun *run, double frequency) {
    double *slots = run->scene.slots;
    slots[SIM_SLOT_FREQUENCY] = frequency;
    slots[SIM_SLOT_EIGENVALUE] = 0;
    slots[SIM_SLOT_EIGENVALUE + 1] = 2 * M_PI * frequency;
}

static SimStatus solve_at(SimRun *run, const SimAnalysis *analysis, double frequency) {
    SIM_PIN(run);
    SIM_SCRATCH(scratch, &run->context);
    sim_set_frequency(run, frequency);
    Solve solve;
    Amplitudes response, reactions;
    ComplexJacobian jacobian;
    bool singular = false;
    SIM_TRY(sim_solve_open(run, analysis->coupling.system, &solve));
    SIM_TRY(sim_solve_constrain(&solve));
    SIM_TRY(sim_amplitudes_create(&scratch, &solve, &response));
    SIM_TRY(sim_amplitudes_create(&scratch, &solve, &reactions));
    SIM_TRY(find_loads(&solve, reactions, response));
    SIM_TRY(sim_complex_jacobian(&solve, &scratch, 1, &jacobian));
    SIM_TRY(sim_respond(&solve, &jacobian, response, &singular));
    if (singular)
        return SIM_FAIL(
            &run->context, SIM_SOLVE_FAILED,
            "the system of '%s' is singular at the frequency %.10g\nhint: %s", solve.system->name,
            frequency,
            frequency == 0
                ? "a body that nothing holds has no response to a constant load"
                : "this may be a resonance without damping, or a 'fix' or a term may be missing");
    run->scene.slots[SIM_SLOT_ITERATIONS] = 1;
    SIM_TRY(sim_scatter_amplitudes(&solve, SIM_COPY_AMPLITUDE, response));
    if (!sim_reads_complex_reactions(run))
        return SIM_OK;
    SIM_TRY(sim_add_reactions(&solve, (const double[]){1, 0}, response, reactions));
    return sim_scatter_amplitudes(&solve, SIM_COPY_REACTION_AMPLITUDE, reactions);
}

SimStatus sim_solve_harmonic(SimRun *run, const SimAnalysis *analysis) {
    const double *own = sim_slots_of(run, analysis), done = own[SIM_ANALYSIS_RESULTS];
    if (done < 0 || done >= analysis->list_size)
        return sim_end_analysis(run, analysis);
    const double frequency = own[SIM_ANALYSIS_LIST + (int)done];
    sim_show_progress(run, analysis, "frequency", frequency, done / analysis->list_size);
    sim_give_result(run, analysis, SIM_SLOT_STEP, frequency);
    return sim_place_failure(&run->scene, &analysis->place, solve_at(run, analysis, frequency));
}
