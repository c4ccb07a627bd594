/* Newton's method on one system of a program. */
#include "algebra/vector.h"
#include "analysis/newton.h"
#include "solve/solve.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* The rough solves of Newton's method add up to about so many accurate ones. */
enum { NONLINEAR_SOLVES = 2 };

typedef struct Iteration {
    Solve solve;
    const Attempt *attempt;
    double *unknowns;     /* room for x = T z */
    const double *origin; /* of z, or null */
    const double *locals; /* their values at the start */
    bool locals_converged;
} Iteration;

SimStatus sim_read_count(SimRun *run, const char *name, double value, int *count) {
    if (value < 1 || value != floor(value))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "%s must be a whole number from 1 on, not %g",
                        name, value);
    *count = (int)fmin(value, INT_MAX);
    return SIM_OK;
}

SimStatus sim_attempt_start(SimRun *run, const SimAnalysis *analysis, Attempt *attempt) {
    const double *slots = sim_slots_of(run, analysis);
    *attempt = (Attempt){.run = run,
                         .analysis = analysis,
                         .advice = "there may be no solution",
                         .tolerance = slots[SIM_ANALYSIS_TOLERANCE]};
    if (!(attempt->tolerance >= 0 && attempt->tolerance < 1))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "the tolerance is relative, and must be from 0 up to 1, not %g",
                        attempt->tolerance);
    return sim_read_count(run, "max_iterations", slots[SIM_ANALYSIS_MAX_ITERATIONS],
                          &attempt->max_iterations);
}

SimStatus sim_read_unknown(const Attempt *attempt, int field, double *values) {
    double *own;
    SIM_TRY(sim_field_copy(attempt->run, field, sim_copy(attempt->by_changes, 0), &own));
    const double factor = attempt->by_changes ? 1 / attempt->stage->rate[KNOWN_CHANGE] : 1;
    sim_combine(&attempt->run->context, (Index)sim_field_size(attempt->run, field), factor, own, 0,
                values);
    return SIM_OK;
}

SimStatus sim_write_unknown(const Attempt *attempt, int field, const double *values) {
    SimRun *run = attempt->run;
    const size_t size = sim_field_size(run, field);
    double *own = run->scene.fields[field].values, *old = NULL;
    memcpy(own, values, size * sizeof *own);
    sim_field_changed(run, field);
    if (attempt->by_changes)
        SIM_TRY(sim_field_copy(run, field, sim_copy(0, 1), &old));
    for (size_t i = 0; old && i < size; i++)
        own[i] += old[i];
    return attempt->stage ? sim_follow_stage(run, attempt->stage, field, old ? values : NULL)
                          : SIM_OK;
}

static SimStatus move_to(void *self, const double *z) {
    Iteration *iteration = self;
    const Solve *solve = &iteration->solve;
    memcpy(iteration->unknowns, z, (size_t)solve->size * sizeof *z);
    sim_from_reduced(&solve->constraints->elimination, iteration->unknowns);
    for (int place = 0; place < solve->system->unknowns.count; place++)
        SIM_TRY(sim_write_unknown(iteration->attempt, solve->system->unknowns.items[place],
                                  iteration->unknowns + solve->matrix->field_start[place]));
    iteration->locals_converged = true;
    if (!solve->system->linear)
        SIM_TRY(sim_refresh_reductions(solve));
    return sim_solve_locals(solve, iteration->attempt, iteration->locals,
                            &iteration->locals_converged);
}

static SimStatus residual_at(void *self, const double *z, int rounding, double *residual) {
    Iteration *iteration = self;
    const Solve *solve = &iteration->solve;
    const SimStatus status = move_to(iteration, z);
    /* A reduction that is not finite, like a local failure, may be cured by a shorter step. */
    if (sim_may_recover(&solve->run->context, status) || !iteration->locals_converged) {
        sim_forget_failure(&solve->run->scene);
        for (Index i = 0; i < solve->size; i++)
            residual[i] = NAN;
        return SIM_OK;
    }
    SIM_TRY(status);
    SIM_TRY(sim_fill_residual(solve, rounding));
    memcpy(residual, solve->state->residual, (size_t)solve->size * sizeof *residual);
    SIM_TRY(sim_evaluate_fixes(solve->constraints, solve->system->linear));
    sim_constrain_residual(solve->constraints, iteration->origin, z, residual);
    return SIM_OK;
}

static SimStatus jacobian_at(void *self, Pool *pool, Linearisation *jacobian) {
    return sim_linearise(&((Iteration *)self)->solve, pool, jacobian);
}

static SimStatus keep_reactions(const Iteration *iteration) {
    const Solve *solve = &iteration->solve;
    if (isinf(sim_peak(&solve->run->context, solve->size, NULL, solve->state->residual)))
        return sim_diagnose(solve, SIM_KERNEL_RESIDUAL);
    SIM_TRY(sim_scatter_copy(solve, SIM_COPY_FIXED, solve->constraints->fixed));
    if (!solve->run->scene.program->reads_reactions)
        return SIM_OK;
    for (Index i = 0; i < solve->size; i++)
        iteration->unknowns[i] =
            solve->constraints->fixed[i] != FIXITY_FREE ? solve->state->residual[i] : 0;
    return sim_scatter_copy(solve, SIM_COPY_REACTION, iteration->unknowns);
}

static SimStatus report_divergence(const Solve *solve, const Attempt *attempt,
                                   const NewtonResult *result) {
    Context *context = &solve->run->context;
    const SimSystem *system = solve->system;
    if (result->end == NEWTON_SINGULAR)
        sim_set_message(context,
                        "'%s' did not converge: its Jacobian became singular after %d Newton steps",
                        system->name, result->iterations);
    else
        sim_set_message(
            context,
            "'%s' did not converge%s %d Newton step%s: '%s' would still change by %.2g of its size",
            system->name, result->end == NEWTON_STALLED ? ", and stalled after" : " in",
            result->iterations, result->iterations == 1 ? "" : "s",
            solve->run->scene.program->fields[system->unknowns.items[result->worst_field]]->name,
            result->worst_change);
    sim_append_message(context, "\nhint: %s", attempt->advice);
    return SIM_SOLVE_FAILED;
}

static SimStatus judge(const Iteration *iteration, const NewtonResult *result) {
    const Solve *solve = &iteration->solve;
    if (!iteration->locals_converged)
        return sim_explain_locals(solve);
    if (result->end == NEWTON_CONVERGED)
        return keep_reactions(iteration);
    if (result->end == NEWTON_NOT_FINITE)
        return sim_diagnose(solve, SIM_KERNEL_RESIDUAL);
    const SimStatus status = result->end == NEWTON_SINGULAR && result->iterations == 0
                                 ? sim_explain_singular(solve->run, solve->system, solve->state)
                                 : report_divergence(solve, iteration->attempt, result);
    if (solve->system->lags)
        sim_append_message(
            &solve->run->context,
            "\nhint: a reduction of an unknown such as maximum(u, m), or one in a "
            "branch, is left out of the Jacobian, so the solve fails if it acts strongly");
    return status;
}

static void print_choices(const Solve *solve, int steps) {
    const SimSystem *system = solve->system;
    const int threads = sim_assembler_threads(solve->state->assembler);
    sim_erase_status(&solve->run->context);
    fprintf(solve->run->options.errors,
            "%s: %d unknowns, %s, %s; assembled on %d thread%s; %d Newton step%s with ",
            system->name, solve->size, system->linear ? "linear" : "nonlinear",
            system->symmetric ? "symmetric" : "unsymmetric", threads, threads == 1 ? "" : "s",
            steps, steps == 1 ? "" : "s");
    sim_solver_describe(&solve->state->solver, solve->run->options.errors);
    solve->state->described = solve->state->solver.memory.approach;
}

/* Extrapolates if `guesses` is true, and leaves it so if that moved anything. */
static SimStatus find_start(const Iteration *iteration, bool *guesses, double *z) {
    const Solve *solve = &iteration->solve;
    const Elimination *elimination = &solve->constraints->elimination;
    bool moved = false;
    for (int place = 0; place < solve->system->unknowns.count; place++) {
        const int field = solve->system->unknowns.items[place];
        double *values = z + solve->matrix->field_start[place];
        SIM_TRY(sim_read_unknown(iteration->attempt, field, values));
        if (*guesses)
            SIM_TRY(sim_extrapolate(solve->run, field, values, &moved));
    }
    *guesses = moved;
    sim_to_reduced(elimination, z);
    /* The Jacobian does not know their rates, so Newton's method must not have to move them. */
    const Stage *stage = iteration->attempt->stage;
    for (Index i = 0; stage && stage->for_prescribed && i < solve->size; i++)
        if (solve->constraints->fixed[i] == FIXITY_PRESCRIBED)
            z[i] = sim_sum_shares(&elimination->sources, i, solve->constraints->given);
    return SIM_OK;
}

static SimStatus start_iteration(Pool *pool, Iteration *iteration) {
    const Solve *solve = &iteration->solve;
    SIM_NEW(pool, iteration->unknowns, solve->size);
    if (iteration->attempt->by_changes) {
        double *origin;
        SIM_NEW(pool, origin, solve->size);
        SIM_TRY(sim_gather_copy(solve, sim_copy(0, 1), origin));
        sim_to_reduced(&solve->constraints->elimination, origin);
        iteration->origin = origin;
    }
    return sim_keep_locals(solve, pool, &iteration->locals);
}

static bool varies_in_steps(const SimAnalysis *analysis, const SimSystem *system) {
    for (int i = 0; i < system->jacobian_slots.count; i++) {
        const int slot = system->jacobian_slots.items[i];
        if (slot == SIM_SLOT_TIME || slot == analysis->load_slot)
            return true;
    }
    return analysis->adapts || system->jacobian_fields.count > 0;
}

static Outlook outlook_of(const Attempt *attempt, const SimSystem *system) {
    const SimAnalysis *analysis = attempt->analysis;
    const double *own = sim_slots_of(attempt->run, analysis);
    const double steps =
        attempt->stage ? (own[SIM_ANALYSIS_END] - own[SIM_ANALYSIS_START]) / own[SIM_ANALYSIS_STEP]
                       : own[SIM_ANALYSIS_COUNT];
    const bool lasts = attempt->stage || analysis->load_slot >= 0;
    return (Outlook){fmax(steps, 1) * (system->linear ? 1 : NONLINEAR_SOLVES),
                     !system->constant_jacobian || (lasts && varies_in_steps(analysis, system)),
                     lasts};
}

static SimStatus run_newton(Iteration *iteration, bool exact, double *z, NewtonResult *result) {
    const Solve *solve = &iteration->solve;
    const Attempt *attempt = iteration->attempt;
    const Problem problem = {iteration,
                             residual_at,
                             move_to,
                             jacobian_at,
                             solve->matrix,
                             solve->constraints->held,
                             iteration->origin,
                             solve->system->linear,
                             solve->system->constant_jacobian,
                             solve->run->scene.program->reads_reactions};
    const NewtonSettings settings = {attempt->tolerance,    attempt->max_iterations,
                                     &solve->state->solver, &solve->state->factors,
                                     attempt->progress,     exact};
    return sim_newton(&solve->run->context, &problem, &settings, z, result);
}

/* A guess may lie where the equations have no value, and a rough step may go astray. So a failure
 * counts only without either. Where the slightest error can tip a branch, no step is rough. */
static SimStatus seek_solution(Iteration *iteration, NewtonResult *result) {
    const Solve *solve = &iteration->solve;
    const Attempt *attempt = iteration->attempt;
    const Solver *solver = &solve->state->solver;
    SIM_SCRATCH(scratch, &solve->run->context);
    const bool exact = solve->system->branches;
    bool guesses = attempt->stage && !attempt->by_changes && sim_solver_gains_by_guess(solver);
    double *z, *plain = NULL;
    SIM_NEW(&scratch, z, solve->size);
    SIM_TRY(find_start(iteration, &guesses, z));
    if (solve->system->linear || !(guesses || (!exact && sim_solver_may_be_rough(solver))))
        return run_newton(iteration, exact, z, result);
    SIM_NEW(&scratch, plain, solve->size);
    SIM_TRY(find_start(iteration, &(bool){false}, plain));
    const SimStatus status = run_newton(iteration, exact, z, result);
    if (status == SIM_OK ? result->end == NEWTON_CONVERGED
                         : !sim_may_recover(scratch.context, status))
        return status;
    sim_forget_failure(&solve->run->scene);
    return run_newton(iteration, true, plain, result);
}

SimStatus sim_solve_system(Attempt *attempt, int number) {
    SimRun *run = attempt->run;
    SIM_SCRATCH(scratch, &run->context);
    Iteration iteration = {.attempt = attempt};
    Solve *solve = &iteration.solve;
    SIM_TRY(sim_solve_open(run, number, solve));
    SIM_TRY(sim_solve_constrain(solve));
    const SimSystem *system = solve->system;
    SystemState *state = solve->state;
    SIM_TRY(start_iteration(&scratch, &iteration));
    state->factors.current &=
        sim_solver_begin(&state->solver, system->name, attempt->analysis->solver, solve->size,
                         outlook_of(attempt, system));
    sim_review_jacobian(solve);
    if (run->scene.program->is_preview)
        return sim_preview_solver(solve, attempt->analysis);
    if (attempt->progress)
        fprintf(attempt->progress, "solving %s: %d unknowns\n", system->name, solve->size);

    NewtonResult result;
    attempt->may_retry = !system->linear;
    SIM_TRY(seek_solution(&iteration, &result));
    attempt->iterations += result.iterations;
    attempt->may_retry |= result.end == NEWTON_NOT_FINITE || !iteration.locals_converged;
    const bool is_news = !attempt->stage || state->described != state->solver.memory.approach;
    if (run->options.profile && result.iterations > 0 && is_news)
        print_choices(solve, result.iterations);
    return judge(&iteration, &result);
}
