/* The analyses `modes` and `buckling`. The first call finds all the modes, and each gives one. */
#include "analysis/eigen.h"
#include "solve/amplitude.h"

#include <math.h>

typedef SimStatus ModeFinder(const Solve *solve, const SimAnalysis *analysis, int count);

/* The terms are the Jacobians with one weight each. `load` is the weight that is left over. */
static SimStatus assemble_pencil(const Solve *solve, Pool *pool, int degree, double load,
                                 Pencil *pencil) {
    ComplexJacobian *terms;
    SIM_NEW(pool, terms, degree + 1);
    *pencil = (Pencil){.symmetric = solve->system->symmetric,
                       .field_count = solve->matrix->field_count,
                       .field_start = solve->matrix->field_start};
    for (int k = 0; k <= degree; k++) {
        sim_set_weights(solve->run, k == 0, k == 1, k == 2 ? 1 : load);
        SIM_TRY(sim_complex_jacobian(solve, pool, k == 0, &terms[k]));
        pencil->terms[k] = terms[k].matrix;
    }
    return SIM_OK;
}

static SimStatus find_modes(const Solve *solve, const SimAnalysis *analysis, int count) {
    SimRun *run = solve->run;
    SIM_SCRATCH(scratch, &run->context);
    const double near = sim_slots_of(run, analysis)[SIM_ANALYSIS_NEAR];
    if (near < 0)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "'near' is a frequency, and cannot be %g",
                        near);
    Pencil pencil;
    SIM_TRY(assemble_pencil(solve, &scratch, SIM_MAX(analysis->order, 1), 0, &pencil));
    SIM_PHASE(&run->profile, PHASE_EIGENVALUES);
    return sim_slowest_modes(&solve->state->spectrum_pool, &pencil, count, 2 * M_PI * near,
                             solve->state->spectrum);
}

/* Leaves the fields in equilibrium without the load, and their linear response to it as their
 * amplitudes. */
static SimStatus find_response(const Solve *solve, const SimAnalysis *analysis, double load) {
    SimRun *run = solve->run;
    SIM_SCRATCH(scratch, &run->context);
    double *slot = &run->scene.slots[analysis->load_slot];
    Attempt attempt;
    Amplitudes response;
    ComplexJacobian jacobian;
    bool singular = false;
    *slot = 0;
    sim_set_weights(run, 1, 0, 0);
    SIM_TRY(sim_attempt_start(run, analysis, &attempt));
    SIM_TRY(sim_solve_system(&attempt, analysis->coupling.system));
    Solve fresh = *solve;
    SIM_TRY(sim_solve_constrain(&fresh));
    SIM_TRY(sim_complex_jacobian(&fresh, &scratch, 1, &jacobian));
    SIM_TRY(sim_amplitudes_create(&scratch, &fresh, &response));
    double *assembled;
    SIM_NEW(&scratch, assembled, solve->size);
    *slot = load;
    SIM_TRY(sim_complex_residual(&fresh, 0, assembled, response.parts[0]));
    *slot = 0;
    SIM_TRY(sim_refresh_reductions(&fresh));
    SIM_TRY(sim_respond(&fresh, &jacobian, response, &singular));
    if (singular)
        return SIM_FAIL(&run->context, SIM_SOLVE_FAILED,
                        "the system of '%s' is singular without the load\nhint: add 'fix' lines "
                        "that stop every translation and rotation",
                        solve->system->name);
    return sim_scatter_amplitudes(&fresh, SIM_COPY_AMPLITUDE, response);
}

/* The Jacobian is taken as linear in the load: J + factor*J'. */
static SimStatus find_critical_factors(const Solve *given, const SimAnalysis *analysis, int count) {
    SimRun *run = given->run;
    SIM_SCRATCH(scratch, &run->context);
    Solve solve = *given;
    const double load = run->scene.slots[analysis->load_slot];
    if (load == 0)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "the load is 0, so no multiple of it buckles anything\nhint: give it any "
                        "value of the right sign");
    static const int KEPT[] = {SIM_COPY_VALUE, SIM_COPY_REACTION};
    double *kept[SIM_COUNT_OF(KEPT)];
    for (size_t k = 0; k < SIM_COUNT_OF(KEPT); k++) {
        SIM_NEW(&scratch, kept[k], solve.size);
        SIM_TRY(sim_gather_copy(&solve, KEPT[k], kept[k]));
    }
    Pencil pencil;
    SIM_TRY(find_response(&solve, analysis, load));
    SIM_TRY(sim_solve_constrain(&solve));
    SIM_TRY(assemble_pencil(&solve, &scratch, 1, load, &pencil));
    run->scene.slots[analysis->load_slot] = load;
    for (size_t k = 0; k < SIM_COUNT_OF(KEPT); k++)
        SIM_TRY(sim_scatter_copy(&solve, KEPT[k], kept[k]));
    SIM_PHASE(&run->profile, PHASE_EIGENVALUES);
    return sim_critical_factors(&solve.state->spectrum_pool, &pencil, count, solve.state->spectrum);
}

/* The largest value, among the fields that have inertia or capacity if any do. Of several that are
 * equal but for rounding, it is the first. */
static double complex largest_value(const Solve *solve, const SimAnalysis *analysis,
                                    Amplitudes mode) {
    const SimNumbers differential = analysis->differential;
    double complex largest = 0;
    for (int pass = 0; pass < 2 && largest == 0; pass++)
        for (int place = 0; place < solve->matrix->field_count; place++) {
            const int field = solve->system->unknowns.items[place];
            if (pass == 0 && sim_place_among(differential, field) == differential.count)
                continue;
            for (Index i = solve->matrix->field_start[place];
                 i < solve->matrix->field_start[place + 1]; i++)
                if (hypot(mode.parts[0][i], mode.parts[1][i]) > cabs(largest) * (1 + 1e-13))
                    largest = mode.parts[0][i] + I * mode.parts[1][i];
        }
    return largest;
}

static SimStatus shape_of(const Solve *solve, const SimAnalysis *analysis, int number,
                          Amplitudes mode) {
    const double complex *vector =
        solve->state->spectrum->vectors + (size_t)number * (size_t)solve->size;
    for (Index i = 0; i < solve->size; i++) {
        mode.parts[0][i] = creal(vector[i]);
        mode.parts[1][i] = cimag(vector[i]);
    }
    const double complex largest = largest_value(solve, analysis, mode);
    for (Index i = 0; i < solve->size; i++) {
        const double complex value = mode.parts[0][i] + I * mode.parts[1][i];
        const double complex scaled = value == largest ? 1 : value / largest;
        mode.parts[0][i] = creal(scaled);
        mode.parts[1][i] = cimag(scaled);
    }
    return sim_scatter_amplitudes(solve, SIM_COPY_AMPLITUDE, mode);
}

static SimStatus find_reactions(const Solve *solve, int degree, double complex value,
                                Amplitudes mode) {
    SIM_SCRATCH(scratch, &solve->run->context);
    Amplitudes reactions;
    SIM_TRY(sim_amplitudes_create(&scratch, solve, &reactions));
    double complex power = 1;
    for (int k = 0; k <= degree; k++, power *= value) {
        sim_set_weights(solve->run, k == 0, k == 1, k == 2);
        SIM_TRY(sim_add_reactions(solve, (const double[]){creal(power), cimag(power)}, mode,
                                  reactions));
    }
    return sim_scatter_amplitudes(solve, SIM_COPY_REACTION_AMPLITUDE, reactions);
}

static SimStatus undo_reduction(const Solve *solve, const Spectrum *spectrum) {
    SIM_SCRATCH(scratch, &solve->run->context);
    double *values;
    SIM_NEW(&scratch, values, solve->size);
    for (int mode = 0; mode < spectrum->count; mode++) {
        double(*parts)[2] = (double(*)[2])spectrum->vectors + (size_t)mode * (size_t)solve->size;
        for (int part = 0; part < 2; part++) {
            for (Index i = 0; i < solve->size; i++)
                values[i] = solve->constraints->held[i] ? 0 : parts[i][part];
            sim_from_reduced(&solve->constraints->elimination, values);
            for (Index i = 0; i < solve->size; i++)
                parts[i][part] = values[i];
        }
    }
    return SIM_OK;
}

/* The modes are found again if the block has changed the mesh. */
static SimStatus refresh_spectrum(Solve *solve, const SimAnalysis *analysis, ModeFinder *find,
                                  int count) {
    SystemState *state = solve->state;
    SIM_TRY(sim_solve_constrain(solve));
    if (sim_has_spectrum(solve->run, analysis))
        return SIM_OK;
    sim_pool_release(&state->spectrum_pool);
    state->spectrum_owner = NULL;
    SIM_NEW(&state->spectrum_pool, state->spectrum, 1);
    SIM_TRY(find(solve, analysis, count));
    SIM_TRY(sim_solve_constrain(solve));
    SIM_TRY(undo_reduction(solve, state->spectrum));
    state->spectrum_made = ++solve->run->clock;
    state->spectrum_owner = analysis;
    if (state->spectrum->count < (analysis->has_count ? count : 1))
        sim_warn(&solve->run->context, "%s: '%s' has only %d of the %d modes that were asked for",
                 analysis->place.position, solve->system->name, state->spectrum->count, count);
    return SIM_OK;
}

static SimStatus next_mode(SimRun *run, const SimAnalysis *analysis, ModeFinder *find) {
    SIM_PIN(run);
    SIM_SCRATCH(scratch, &run->context);
    const double *own = sim_slots_of(run, analysis);
    int count = 0;
    SIM_TRY(sim_read_count(run, "count", own[SIM_ANALYSIS_COUNT], &count));
    if (own[SIM_ANALYSIS_RESULTS] < 0 || own[SIM_ANALYSIS_RESULTS] >= count)
        return sim_end_analysis(run, analysis);
    const int done = (int)own[SIM_ANALYSIS_RESULTS];
    Solve solve;
    SIM_TRY(sim_solve_open(run, analysis->coupling.system, &solve));
    SIM_TRY(refresh_spectrum(&solve, analysis, find, count));
    if (done >= solve.state->spectrum->count)
        return sim_end_analysis(run, analysis);
    const double complex value = solve.state->spectrum->values[done];
    Amplitudes mode;
    SIM_TRY(sim_amplitudes_create(&scratch, &solve, &mode));
    SIM_TRY(shape_of(&solve, analysis, done, mode));
    run->scene.slots[SIM_SLOT_EIGENVALUE] = creal(value);
    run->scene.slots[SIM_SLOT_EIGENVALUE + 1] = cimag(value);
    run->scene.slots[SIM_SLOT_FREQUENCY] = fabs(cimag(value)) / (2 * M_PI);
    sim_give_result(run, analysis, SIM_SLOT_MODE, done + 1);
    return sim_reads_complex_reactions(run) ? find_reactions(&solve, analysis->order, value, mode)
                                            : SIM_OK;
}

SimStatus sim_solve_modes(SimRun *run, const SimAnalysis *analysis) {
    return sim_place_failure(&run->scene, &analysis->place, next_mode(run, analysis, find_modes));
}

SimStatus sim_solve_buckling(SimRun *run, const SimAnalysis *analysis) {
    return sim_place_failure(&run->scene, &analysis->place,
                             next_mode(run, analysis, find_critical_factors));
}
