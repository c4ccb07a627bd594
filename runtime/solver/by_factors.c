/* Factors, and their reuse. Iterating with old ones wastes more and more as the matrix moves on. If
 * that grows steadily, the mean cost is least when they are renewed as soon as the waste has added
 * up to their price. */
#include "base/profile.h"
#include "solver/approaches.h"

static bool reuses(const Solver *solver) {
    return solver->memory.approach == APPROACH_FACTORS && solver->outlook.varies;
}

void sim_drop_factors(Solver *solver) {
    solver->has_factors = solver->stale = false;
    solver->memory.factored = (SparseMatrix){0};
    sim_pool_release(&solver->memory.pool);
}

static SimStatus analyse(Solver *solver, const SparseMatrix *matrix) {
    const LinearSystem *system = solver->system;
    if (!solver->direct)
        SIM_TRY(sim_direct_create(solver->context, &solver->direct));
    return sim_direct_analyse(solver->direct,
                              &(SparseSystem){matrix, system->symmetric, system->matrix.field_count,
                                              system->matrix.field_start});
}

SimStatus sim_analyse_system(Solver *solver) {
    const LinearSystem *system = solver->system;
    SolverMemory *memory = &solver->memory;
    if (system->unstored)
        SIM_TRY(system->unstored->store(system->unstored->action.self));
    SIM_PHASE(solver->context->profile, PHASE_ORDERING);
    sim_drop_factors(solver);
    SparseMatrix matrix;
    SIM_TRY(sim_block_matrix_to_sparse(&memory->pool, &system->matrix, system->held, 1, &matrix));
    SIM_TRY(analyse(solver, &matrix));
    if (solver->outlook.varies && solver->outlook.lasts && memory->approach != APPROACH_EXACT)
        memory->factored = matrix;
    else
        sim_pool_release(&memory->pool);
    return SIM_OK;
}

static SimStatus factorise(Solver *solver) {
    SIM_PHASE(solver->context->profile, PHASE_FACTORISATION);
    solver->set_ups++;
    const SimStatus status = sim_direct_factorise(solver->direct);
    solver->has_factors = status == SIM_OK && !sim_direct_null_vector(solver->direct);
    if (!solver->has_factors)
        sim_drop_factors(solver);
    return status;
}

SimStatus sim_factorise_system(Solver *solver) {
    solver->memory.waste = 0;
    solver->may_reuse = true;
    if (reuses(solver))
        solver->memory.signature = sim_system_signature(solver->context, solver->system);
    return factorise(solver);
}

static SimStatus renew_factors(Solver *solver) {
    SIM_TRY(sim_analyse_system(solver));
    return sim_factorise_system(solver);
}

/* In iterations. */
static double price_of_factors(const Solver *solver) {
    const Prices prices =
        sim_price_factors(solver->system, &solver->outlook, sim_direct_costs(solver->direct));
    return prices.set_up / prices.iteration;
}

SimStatus sim_refresh_factors(Solver *solver) {
    const SolverMemory *memory = &solver->memory;
    if (reuses(solver) && !solver->has_factors && memory->factored.size > 0) { /* as restored */
        SIM_TRY(analyse(solver, &memory->factored));
        SIM_TRY(factorise(solver));
    }
    if (!reuses(solver) || !solver->has_factors || !solver->may_reuse)
        return renew_factors(solver);
    solver->stale = sim_system_signature(solver->context, solver->system) != memory->signature;
    return SIM_OK;
}

static SimStatus apply_factors(void *self, const double *right_side, double *x) {
    return sim_direct_apply(self, right_side, x);
}

static SimStatus iterate(Solver *solver, const Accuracy *accuracy, const double *right_side,
                         double *x, Outcome *outcome) {
    SIM_PHASE(solver->context->profile, PHASE_ITERATION);
    const Iterative iterative = {solver->context,
                                 solver->system,
                                 &sim_gmres,
                                 {solver->direct, apply_factors},
                                 sim_direct_row_scales(solver->direct),
                                 sim_direct_column_scales(solver->direct),
                                 .spare_iterations = price_of_factors(solver) / 2};
    const double before = solver->effort.iterations;
    SIM_TRY(sim_converge(&iterative, accuracy, right_side, x, &solver->effort, outcome));
    solver->memory.waste += solver->effort.iterations - before - 1;
    return SIM_OK;
}

/* One pass is enough if the error that the factors made on a known solution is small enough. */
static SimStatus is_certain(const Solver *solver, const Accuracy *accuracy, const double *x,
                            bool *certain) {
    SIM_SCRATCH(scratch, solver->context);
    const BlockMatrix *layout = &solver->system->matrix;
    double *errors;
    SIM_NEW(&scratch, errors, layout->field_count);
    SIM_TRY(sim_direct_bound_errors(solver->direct, layout->field_count, layout->field_start, x,
                                    errors));
    *certain = true;
    for (int field = 0; field < layout->field_count; field++)
        *certain &= errors[field] <=
                    sim_allowed_error(accuracy, field,
                                      sim_field_peak(solver->context, layout, field, NULL, x));
    return SIM_OK;
}

SimStatus sim_solve_by_factors(Solver *solver, const Accuracy *accuracy, const double *right_side,
                               double *x, bool *certain) {
    Outcome outcome = OUTCOME_STALLED;
    /* Later in a solve of Newton's, little is left for new factors to save. */
    const bool is_due = solver->effort.iterations == 0 && solver->stale &&
                        solver->memory.waste > price_of_factors(solver);
    if (solver->stale && !is_due)
        SIM_TRY(iterate(solver, accuracy, right_side, x, &outcome));
    *certain = outcome == OUTCOME_ACCURATE;
    if (outcome != OUTCOME_STALLED)
        return SIM_OK;
    if (solver->stale)
        SIM_TRY(renew_factors(solver));
    SIM_PHASE(solver->context->profile, PHASE_SOLUTION);
    if (solver->has_factors && solver->memory.approach == APPROACH_FACTORS) {
        SIM_TRY(sim_direct_apply(solver->direct, right_side, x));
        SIM_TRY(is_certain(solver, accuracy, x, certain));
    }
    const SimStatus status = *certain ? SIM_OK : sim_direct_solve(solver->direct, right_side, x);
    if (status != SIM_OK)
        sim_drop_factors(solver);
    return status;
}
