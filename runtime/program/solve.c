/* The analyses `steady` and `assembly`. */
#include "analysis/newton.h"
#include "assembly/batch.h"
#include "base/stopwatch.h"
#include "program/constraints.h"

#include <fenv.h>
#include <limits.h>
#include <math.h>
#include <string.h>

typedef struct Solve {
    SimRun *run;
    const SimSystem *system;
    SystemState *state;
    const BlockMatrix *matrix;
    Index size;
    Constraints constraints;
} Solve;

static SimStatus make_system(Solve *solve) {
    SimRun *run = solve->run;
    const SimSystem *system = solve->system;
    SystemState *state = solve->state;
    SIM_PHASE(&run->profile, PHASE_PATTERN);
    sim_pool_release(&state->pool);
    state->made = 0;
    SIM_NEW(&state->pool, state->sweeps, system->term_count);
    for (int i = 0; i < system->term_count; i++) {
        const SimTerm term = system->terms[i];
        const SimFormula *formula = run->scene.program->formulas[term.formula];
        SIM_TRY(sim_require_members(run, term.points >= 0 ? term.points : formula->region,
                                    &formula->place));
        SIM_TRY(sim_term_sweep(run, &state->pool, term, &state->sweeps[i]));
    }
    SIM_TRY(sim_assembler_create(&state->pool, &run->scene, state->sweeps, system->term_count,
                                 system->unknowns, &state->assembler));
    SIM_NEW(&state->pool, state->residual,
            sim_assembler_matrix(state->assembler)->field_start[system->unknowns.count]);
    state->made = ++run->clock;
    return SIM_OK;
}

static SimStatus refresh_system(Solve *solve) {
    SimRun *run = solve->run;
    const SimSystem *system = solve->system;
    Stamp latest = 0;
    for (int i = 0; i < system->unknowns.count; i++) {
        SIM_TRY(sim_refresh_field(run, system->unknowns.items[i]));
        latest = SIM_MAX(latest, run->fields[system->unknowns.items[i]].made);
    }
    for (int i = 0; i < system->term_count; i++)
        SIM_TRY(sim_refresh_term(run, system->terms[i], &latest));
    if (solve->state->made < latest)
        SIM_TRY(make_system(solve));
    solve->matrix = sim_assembler_matrix(solve->state->assembler);
    solve->size = solve->matrix->field_start[system->unknowns.count];
    return SIM_OK;
}

static bool all_finite(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= isfinite(values[i]) != 0;
    return finite;
}

/* Computes again the reductions that the lines read, if they may hold the unknowns. */
static SimStatus refresh_reductions(const Solve *solve) {
    const SimSystem *system = solve->system;
    for (int i = 0; i < system->term_count && !system->linear; i++)
        SIM_TRY(sim_refresh_term(solve->run, system->terms[i], &(Stamp){0}));
    for (int i = 0; i < system->fix_count && !system->linear; i++)
        SIM_TRY(sim_refresh_term(solve->run, system->fixes[i].value, &(Stamp){0}));
    return SIM_OK;
}

static SimStatus diagnose(const Solve *solve, SimKernelRole role) {
    if (solve->constraints.line)
        SIM_TRY(refresh_reductions(solve));
    for (int i = 0; i < solve->system->term_count; i++)
        SIM_TRY(sim_sweep_diagnose(&solve->run->scene, solve->state->sweeps[i], role));
    if (solve->constraints.line)
        SIM_TRY(sim_constraints_diagnose(&solve->constraints, role));
    return SIM_FAIL(&solve->run->context, SIM_SOLVE_FAILED,
                    "the %s of '%s' is not finite: it overflows",
                    role == SIM_KERNEL_RESIDUAL ? "residual" : "Jacobian", solve->system->name);
}

static size_t field_size(const Solve *solve, int place) {
    return (size_t)(solve->matrix->field_start[place + 1] - solve->matrix->field_start[place]);
}

static double *field_values(const Solve *solve, int place) {
    return solve->run->scene.fields[solve->system->unknowns.items[place]].values;
}

/* Each of these returns how long it took. */

static double fill_residual(const Solve *solve, int rounding) {
    SIM_PHASE(&solve->run->profile, PHASE_RESIDUAL);
    const double start = sim_seconds();
    sim_assemble_residual(solve->state->assembler, rounding, solve->state->residual);
    return sim_seconds() - start;
}

static double fill_jacobian(const Solve *solve) {
    SIM_PHASE(&solve->run->profile, PHASE_JACOBIAN);
    const double start = sim_seconds();
    sim_assemble_jacobian(solve->state->assembler);
    return sim_seconds() - start;
}

static SimStatus residual_at(void *self, const double *x, int rounding, double *residual) {
    const Solve *solve = self;
    SimRun *run = solve->run;
    for (int place = 0; place < solve->system->unknowns.count; place++) {
        memcpy(field_values(solve, place), x + solve->matrix->field_start[place],
               field_size(solve, place) * sizeof *x);
        run->fields[solve->system->unknowns.items[place]].changed = ++run->clock;
    }
    const SimStatus status = refresh_reductions(solve);
    if (status == SIM_SOLVE_FAILED) { /* a reduction is not finite, which a shorter step may cure */
        run->scene.place = run->scene.outer_place = NULL;
        for (Index i = 0; i < solve->size; i++)
            residual[i] = NAN;
        return SIM_OK;
    }
    SIM_TRY(status);
    fill_residual(solve, rounding);
    memcpy(residual, solve->state->residual, (size_t)solve->size * sizeof *residual);
    return sim_constrain_residual(&solve->constraints, x, residual);
}

static SimStatus jacobian_at(void *self, Pool *pool, SparseMatrix *jacobian) {
    const Solve *solve = self;
    fill_jacobian(solve);
    SIM_PHASE(&solve->run->profile, PHASE_FACTORISATION);
    SIM_TRY(sim_constrain_jacobian(&solve->constraints, pool, jacobian));
    return all_finite(jacobian->values, jacobian->row_start[jacobian->size])
               ? SIM_OK
               : diagnose(solve, SIM_KERNEL_JACOBIAN);
}

static SimStatus keep_reactions(const Solve *solve) {
    if (!all_finite(solve->state->residual, (size_t)solve->size))
        return diagnose(solve, SIM_KERNEL_RESIDUAL);
    for (int place = 0; place < solve->system->unknowns.count; place++) {
        FieldState *field = &solve->run->fields[solve->system->unknowns.items[place]];
        const size_t first = (size_t)solve->matrix->field_start[place],
                     size = field_size(solve, place);
        if (!field->fixed) {
            SIM_NEW(&field->memory->pool, field->reactions, size);
            SIM_NEW(&field->memory->pool, field->fixed, size);
        }
        for (size_t i = 0; i < size; i++) {
            field->reactions[i] = solve->state->residual[first + i];
            field->fixed[i] = solve->constraints.line[first + i] > 0;
        }
    }
    return SIM_OK;
}

static SimStatus judge(const Solve *solve, const NewtonResult *result) {
    static const char *const ADVICE =
        "hint: start nearer the solution with 'set', or raise the load "
        "in a loop of solves; there may also be no solution";
    Context *context = &solve->run->context;
    const SimSystem *system = solve->system;
    const char *worst =
        solve->run->scene.program->fields[system->unknowns.items[result->worst_field]]->name;
    switch (result->end) {
    case NEWTON_CONVERGED:
        return keep_reactions(solve);
    case NEWTON_NOT_FINITE:
        return diagnose(solve, SIM_KERNEL_RESIDUAL);
    case NEWTON_SINGULAR:
        if (result->iterations > 0)
            return SIM_FAIL(
                context, SIM_SOLVE_FAILED,
                "'%s' did not converge: its Jacobian became singular after %d Newton steps\n%s",
                system->name, result->iterations, ADVICE);
        return sim_explain_singular(solve->run, system, solve->state);
    default:
        return SIM_FAIL(context, SIM_SOLVE_FAILED,
                        "'%s' did not converge%s %d Newton step%s: '%s' would still change by %.2g "
                        "of its size\n%s",
                        system->name, result->end == NEWTON_STALLED ? ", and stalled after" : " in",
                        result->iterations, result->iterations == 1 ? "" : "s", worst,
                        result->worst_change, ADVICE);
    }
}

static SimStatus read_settings(const Solve *solve, const SimSolve *request,
                               NewtonSettings *settings) {
    SimRun *run = solve->run;
    const double tolerance = run->scene.slots[request->slot],
                 most = run->scene.slots[request->slot + 1];
    if (!(tolerance >= 0 && tolerance < 1))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "the tolerance is relative, and must be from 0 up to 1, not %g", tolerance);
    if (most < 1 || most != floor(most))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "max_iterations must be a whole number from 1 on, not %g", most);
    if (!solve->state->solver)
        SIM_TRY(sim_solver_create(&run->context, &solve->state->solver));
    *settings = (NewtonSettings){tolerance, (int)fmin(most, INT_MAX), solve->state->solver,
                                 &run->profile, run->options.progress};
    return SIM_OK;
}

static void print_choices(const Solve *solve, int steps) {
    const SimSystem *system = solve->system;
    const int threads = sim_assembler_threads(solve->state->assembler);
    fprintf(solve->run->options.errors,
            "%s: %d unknowns, %s, %s; assembled on %d thread%s; %d Newton step%s with %s\n",
            system->name, solve->size, system->linear ? "linear" : "nonlinear",
            system->symmetric ? "symmetric" : "unsymmetric", threads, threads == 1 ? "" : "s",
            steps, steps == 1 ? "" : "s", sim_solver_name(solve->state->solver));
}

static SimStatus solve_steady(Solve *solve, const SimSolve *request) {
    SimRun *run = solve->run;
    const SimSystem *system = solve->system;
    SIM_SCRATCH(scratch, &run->context);
    NewtonSettings settings;
    SIM_TRY(read_settings(solve, request, &settings));
    for (int i = 0; i < system->fix_count; i++)
        SIM_TRY(sim_refresh_term(run, system->fixes[i].value, &(Stamp){0}));
    SIM_TRY(sim_constraints_create(run, &scratch, system, solve->matrix, &solve->constraints));
    double *x;
    SIM_NEW(&scratch, x, solve->size);
    for (int place = 0; place < system->unknowns.count; place++)
        memcpy(x + solve->matrix->field_start[place], field_values(solve, place),
               field_size(solve, place) * sizeof *x);
    if (run->options.progress)
        fprintf(run->options.progress, "solving %s: %d unknowns\n", system->name, solve->size);

    const Problem problem = {solve,
                             residual_at,
                             jacobian_at,
                             system->unknowns.count,
                             solve->matrix->field_start,
                             solve->constraints.held,
                             system->linear,
                             system->symmetric};
    NewtonResult result;
    SIM_TRY(sim_newton(&run->context, &problem, &settings, x, &result));
    run->scene.slots[SIM_SLOT_ITERATIONS] = result.iterations;
    if (run->options.profile && result.iterations > 0)
        print_choices(solve, result.iterations);
    const SimStatus status = judge(solve, &result);
    if (status != SIM_OK && system->lags && result.end != NEWTON_NOT_FINITE)
        sim_append_message(&run->context,
                           "\nhint: a reduction of an unknown, such as integral(u, m), is left "
                           "out of the Jacobian, so the solve fails if it acts strongly");
    return status;
}

static SimStatus solve_assembly(Solve *solve, const SimSolve *request) {
    (void)request;
    double *slots = solve->run->scene.slots;
    slots[SIM_SLOT_JACOBIAN_SECONDS] = fill_jacobian(solve);
    slots[SIM_SLOT_RESIDUAL_SECONDS] = fill_residual(solve, FE_TONEAREST);
    if (!all_finite(solve->state->residual, (size_t)solve->size))
        return diagnose(solve, SIM_KERNEL_RESIDUAL);
    const BlockMatrix *matrix = solve->matrix;
    for (int row = 0; row < matrix->field_count; row++)
        for (int column = 0; column < matrix->field_count; column++) {
            const Submatrix *part = sim_submatrix(matrix, row, column);
            const size_t height = (size_t)matrix->components[row],
                         size = height * (size_t)matrix->components[column];
            if (part->row_start &&
                !all_finite(part->values, part->row_start[field_size(solve, row) / height] * size))
                return diagnose(solve, SIM_KERNEL_JACOBIAN);
        }
    solve->state->assembled = ++solve->run->clock;
    return SIM_OK;
}

static SimStatus run_analysis(SimRun *run, const SimSolve *request,
                              SimStatus (*analysis)(Solve *, const SimSolve *)) {
    Solve solve = {.run = run,
                   .system = run->scene.program->systems[request->system],
                   .state = &run->systems[request->system]};
    solve.state->assembled = 0;
    run->pinned_since = ++run->clock;
    SimStatus status = refresh_system(&solve);
    if (status == SIM_OK)
        status = analysis(&solve, request);
    run->pinned_since = 0;
    return sim_place_failure(&run->scene, &request->place, status);
}

SimStatus sim_solve_steady(SimRun *run, const SimSolve *solve) {
    return run_analysis(run, solve, solve_steady);
}

SimStatus sim_solve_assembly(SimRun *run, const SimSolve *solve) {
    return run_analysis(run, solve, solve_assembly);
}
