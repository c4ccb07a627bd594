/* Binds a system to the meshes and fields as they now are, and assembles it. */
#include "assembly/batch.h"
#include "solve/solve.h"

#include <string.h>

Pin sim_pin(SimRun *run) {
    if (run->pinned_since)
        return (Pin){NULL};
    run->pinned_since = ++run->clock;
    return (Pin){run};
}

void sim_unpin(const Pin *pin) {
    if (pin->run)
        pin->run->pinned_since = 0;
}

static SimStatus make_system(Solve *solve) {
    SimRun *run = solve->run;
    const SimSystem *system = solve->system;
    SystemState *state = solve->state;
    SIM_PHASE(&run->profile, PHASE_PATTERN);
    sim_pool_release(&state->pool);
    state->made = 0;
    state->constant_parts = NULL;
    state->coarse_assembler = NULL;
    SIM_NEW(&state->pool, state->sweeps, system->term_count);
    for (int i = 0; i < system->term_count; i++) {
        const SimTerm term = system->terms[i];
        const SimFormula *formula = run->scene.program->formulas[term.formula];
        if (!formula->may_be_empty)
            SIM_TRY(sim_require_members(run, term.points >= 0 ? term.points : formula->region,
                                        &formula->place));
        SIM_TRY(sim_term_sweep(run, &state->pool, term, &state->sweeps[i]));
    }
    SIM_TRY(sim_assembler_create(&state->pool, &run->scene, state->sweeps, system->term_count,
                                 system->unknowns, &state->assembler));
    SIM_NEW(&state->pool, state->residual,
            sim_assembler_matrix(state->assembler)->field_start[system->unknowns.count]);
    SIM_NEW(&state->pool, state->jacobian_slots, system->jacobian_slots.count);
    state->made = ++run->clock;
    return SIM_OK;
}

SimStatus sim_solve_open(SimRun *run, int number, Solve *solve) {
    const SimSystem *system = run->scene.program->systems[number];
    *solve = (Solve){.run = run, .system = system, .state = &run->systems[number]};
    solve->state->assembled = 0;
    Stamp latest = 1;
    for (int i = 0; i < system->unknowns.count; i++) {
        SIM_TRY(sim_refresh_field(run, system->unknowns.items[i]));
        latest = SIM_MAX(latest, run->fields[system->unknowns.items[i]].made);
    }
    for (int i = 0; i < system->term_count; i++)
        SIM_TRY(sim_refresh_term(run, system->terms[i], &latest));
    for (int i = 0; i < system->local_count; i++)
        SIM_TRY(sim_refresh_formula(run, system->locals[i].formula, &latest));
    if (solve->state->made < latest)
        SIM_TRY(make_system(solve));
    solve->matrix = sim_assembler_matrix(solve->state->assembler);
    solve->size = solve->matrix->field_start[system->unknowns.count];
    return SIM_OK;
}

SimStatus sim_solve_constrain(Solve *solve) {
    SIM_TRY(sim_refresh_constraints(solve->run, solve->system, solve->state));
    solve->constraints = solve->state->constraints;
    return SIM_OK;
}

SimStatus sim_refresh_reductions(const Solve *solve) {
    const SimSystem *system = solve->system;
    for (int i = 0; i < system->term_count; i++)
        SIM_TRY(sim_refresh_term(solve->run, system->terms[i], &(Stamp){0}));
    for (int i = 0; i < system->fix_count && solve->constraints; i++)
        SIM_TRY(sim_refresh_term(solve->run, system->fixes[i].value, &(Stamp){0}));
    for (int i = 0; i < system->local_count; i++)
        SIM_TRY(sim_refresh_formula(solve->run, system->locals[i].formula, &(Stamp){0}));
    return SIM_OK;
}

SimStatus sim_gather_copy(const Solve *solve, int copy, double *vector) {
    for (int place = 0; place < solve->system->unknowns.count; place++) {
        const int field = solve->system->unknowns.items[place];
        double *values;
        SIM_TRY(sim_field_copy(solve->run, field, copy, &values));
        memcpy(vector + solve->matrix->field_start[place], values,
               sim_field_size(solve->run, field) * sizeof *values);
    }
    return SIM_OK;
}

SimStatus sim_scatter_copy(const Solve *solve, int copy, const double *vector) {
    for (int place = 0; place < solve->system->unknowns.count; place++) {
        const int field = solve->system->unknowns.items[place];
        double *values;
        SIM_TRY(sim_field_copy(solve->run, field, copy, &values));
        memcpy(values, vector + solve->matrix->field_start[place],
               sim_field_size(solve->run, field) * sizeof *values);
        sim_field_changed(solve->run, field);
    }
    return SIM_OK;
}

/* Which branches are taken may depend on anything, so this is asked anew each time. */
SimStatus sim_forbid_gaps(const Solve *solve) {
    for (int i = 0; i < solve->system->term_count; i++)
        SIM_TRY(sim_sweep_forbid_gaps(&solve->run->scene, solve->state->sweeps[i]));
    return SIM_OK;
}

SimStatus sim_fill_residual(const Solve *solve, int rounding) {
    SIM_PHASE(&solve->run->profile, PHASE_RESIDUAL);
    SIM_TRY(sim_forbid_gaps(solve));
    sim_assemble_residual(solve->state->assembler, rounding, solve->state->residual);
    return SIM_OK;
}

SimStatus sim_prepare_jacobian(const Solve *solve) {
    SIM_PHASE(&solve->run->profile, PHASE_PATTERN);
    return sim_prepare_matrix(solve->state->assembler);
}

SimStatus sim_fill_jacobian(const Solve *solve) {
    SIM_TRY(sim_prepare_jacobian(solve));
    SIM_PHASE(&solve->run->profile, PHASE_JACOBIAN);
    solve->state->factors.current = false;
    sim_assemble_jacobian(solve->state->assembler);
    return SIM_OK;
}

void sim_review_jacobian(const Solve *solve) {
    SimRun *run = solve->run;
    const SimSystem *system = solve->system;
    SystemState *state = solve->state;
    bool same = state->reviewed > state->constrained;
    for (int i = 0; i < system->jacobian_slots.count; i++)
        same &= !sim_take_arguments(&state->jacobian_slots[i],
                                    &run->scene.slots[system->jacobian_slots.items[i]], 1);
    for (int i = 0; i < system->jacobian_fields.count; i++)
        same &= run->fields[system->jacobian_fields.items[i]].changed < state->reviewed;
    state->factors.current &= same;
    state->keeps_constant &= same;
    state->reviewed = ++run->clock;
}

static SimStatus assemble_constant_terms(const Solve *solve) {
    SIM_PHASE(&solve->run->profile, PHASE_CONSTANT_TERMS);
    SystemState *state = solve->state;
    const BlockMatrix *matrix = solve->matrix;
    const int count = matrix->field_count;
    if (!state->constant_parts)
        SIM_NEW(&state->pool, state->constant_parts, count * count);
    for (int k = 0; k < count * count; k++)
        if (matrix->parts[k].values)
            memset(matrix->parts[k].values, 0,
                   sim_submatrix_size(matrix, k / count, k % count) * sizeof(double));
    sim_add_to_jacobian(state->assembler, solve->system->constant_terms, true);
    for (int k = 0; k < count * count; k++) {
        const size_t size = sim_submatrix_size(matrix, k / count, k % count);
        if (!matrix->parts[k].values)
            continue;
        if (!state->constant_parts[k])
            SIM_NEW(&state->pool, state->constant_parts[k], size);
        memcpy(state->constant_parts[k], matrix->parts[k].values, size * sizeof(double));
    }
    state->keeps_constant = true;
    return SIM_OK;
}

/* A Jacobian that is constant as a whole is kept by the solver. */
SimStatus sim_update_jacobian(const Solve *solve) {
    const BlockMatrix *matrix = solve->matrix;
    const int count = matrix->field_count;
    if (solve->system->constant_jacobian || solve->system->constant_terms.count == 0)
        return sim_fill_jacobian(solve);
    SIM_TRY(sim_prepare_jacobian(solve));
    SIM_PHASE(&solve->run->profile, PHASE_JACOBIAN);
    if (!solve->state->keeps_constant)
        SIM_TRY(assemble_constant_terms(solve));
    for (int k = 0; k < count * count; k++)
        if (solve->state->constant_parts[k])
            memcpy(matrix->parts[k].values, solve->state->constant_parts[k],
                   sim_submatrix_size(matrix, k / count, k % count) * sizeof(double));
    sim_add_to_jacobian(solve->state->assembler, solve->system->constant_terms, false);
    return SIM_OK;
}

SimStatus sim_diagnose(const Solve *solve, SimKernelRole role) {
    SIM_TRY(sim_refresh_reductions(solve));
    for (int i = 0; i < solve->system->term_count; i++)
        SIM_TRY(sim_sweep_diagnose(&solve->run->scene, solve->state->sweeps[i], role));
    if (solve->constraints)
        SIM_TRY(sim_constraints_diagnose(solve->constraints, role));
    return SIM_FAIL(&solve->run->context, SIM_SOLVE_FAILED,
                    "the %s of '%s' is not finite: it overflows",
                    role == SIM_KERNEL_RESIDUAL ? "residual" : "Jacobian", solve->system->name);
}

void sim_set_weights(SimRun *run, double value, double rate, double acceleration) {
    memcpy(run->scene.slots + SIM_SLOT_WEIGHTS, (const double[]){value, rate, acceleration},
           3 * sizeof value);
}

bool sim_has_spectrum(const SimRun *run, const SimAnalysis *analysis) {
    const int system = analysis->coupling.system;
    if (system < 0 || run->systems[system].spectrum_owner != analysis ||
        sim_slots_of(run, analysis)[SIM_ANALYSIS_RESULTS] == 0)
        return false;
    const SimNumbers unknowns = run->scene.program->systems[system]->unknowns;
    for (int place = 0; place < unknowns.count; place++)
        if (run->fields[unknowns.items[place]].made > run->systems[system].spectrum_made)
            return false;
    return true;
}
