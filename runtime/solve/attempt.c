/* Newton's method on one system of a program. */
#include "analysis/newton.h"
#include "base/reals.h"
#include "solve/solve.h"

#include <limits.h>
#include <math.h>
#include <string.h>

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
    for (size_t i = 0; i < sim_field_size(attempt->run, field); i++)
        values[i] = factor * own[i];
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

static SimStatus move_to(Iteration *iteration, const double *z) {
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
    if (status == SIM_SOLVE_FAILED || !iteration->locals_converged) {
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

static SimStatus jacobian_at(void *self, Pool *pool, SparseMatrix *jacobian) {
    const Solve *solve = &((Iteration *)self)->solve;
    SIM_TRY(sim_update_jacobian(solve));
    return sim_reduced_jacobian(solve, pool, 1, jacobian);
}

static SimStatus keep_reactions(const Iteration *iteration) {
    const Solve *solve = &iteration->solve;
    if (!sim_all_finite(solve->state->residual, (size_t)solve->size))
        return sim_diagnose(solve, SIM_KERNEL_RESIDUAL);
    for (Index i = 0; i < solve->size; i++)
        iteration->unknowns[i] =
            solve->constraints->fixed[i] != FIXITY_FREE ? solve->state->residual[i] : 0;
    SIM_TRY(sim_scatter_copy(solve, SIM_COPY_REACTION, iteration->unknowns));
    return sim_scatter_copy(solve, SIM_COPY_FIXED, solve->constraints->fixed);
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
            "%s: %d unknowns, %s, %s; assembled on %d thread%s; %d Newton step%s with %s\n",
            system->name, solve->size, system->linear ? "linear" : "nonlinear",
            system->symmetric ? "symmetric" : "unsymmetric", threads, threads == 1 ? "" : "s",
            steps, steps == 1 ? "" : "s", sim_direct_name(solve->state->solver));
    solve->state->described = true;
}

static SimStatus start_iteration(Pool *pool, Iteration *iteration, double *z) {
    const Solve *solve = &iteration->solve;
    const Elimination *elimination = &solve->constraints->elimination;
    for (int place = 0; place < solve->system->unknowns.count; place++)
        SIM_TRY(sim_read_unknown(iteration->attempt, solve->system->unknowns.items[place],
                                 z + solve->matrix->field_start[place]));
    sim_to_reduced(elimination, z);
    /* The Jacobian does not know their rates, so Newton's method must not have to move them. */
    const Stage *stage = iteration->attempt->stage;
    for (Index i = 0; stage && stage->for_prescribed && i < solve->size; i++)
        if (solve->constraints->fixed[i] == FIXITY_PRESCRIBED)
            z[i] = sim_sum_shares(&elimination->sources, i, solve->constraints->given);
    SIM_NEW(pool, iteration->unknowns, solve->size);
    if (iteration->attempt->by_changes) {
        double *origin;
        SIM_NEW(pool, origin, solve->size);
        SIM_TRY(sim_gather_copy(solve, sim_copy(0, 1), origin));
        sim_to_reduced(elimination, origin);
        iteration->origin = origin;
    }
    return sim_keep_locals(solve, pool, &iteration->locals);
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
    double *z;
    SIM_NEW(&scratch, z, solve->size);
    SIM_TRY(start_iteration(&scratch, &iteration, z));
    if (!state->solver)
        SIM_TRY(sim_direct_create(&run->context, &state->solver));
    sim_review_jacobian(solve);
    if (attempt->progress)
        fprintf(attempt->progress, "solving %s: %d unknowns\n", system->name, solve->size);

    const Problem problem = {&iteration,
                             residual_at,
                             jacobian_at,
                             system->unknowns.count,
                             solve->matrix->field_start,
                             solve->constraints->held,
                             iteration.origin,
                             system->linear,
                             system->constant_jacobian,
                             system->symmetric};
    const NewtonSettings settings = {attempt->tolerance, attempt->max_iterations,
                                     state->solver,      &state->factors,
                                     &run->profile,      attempt->progress};
    NewtonResult result;
    attempt->may_retry = !system->linear;
    SIM_TRY(sim_newton(&run->context, &problem, &settings, z, &result));
    attempt->iterations += result.iterations;
    attempt->may_retry |= result.end == NEWTON_NOT_FINITE || !iteration.locals_converged;
    if (run->options.profile && result.iterations > 0 && !(attempt->stage && state->described))
        print_choices(solve, result.iterations);
    return judge(&iteration, &result);
}
