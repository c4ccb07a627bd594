/* A Krylov method, preconditioned by multigrid on each field. */
#include "base/memory.h"
#include "base/profile.h"
#include "solver/approaches.h"

/* Many iterations may pass before the first digit is gained. */
static const double SPARE_DIGITS = 3;

/* Beside the set-up for a single solve they cost little, and they bring its answer near to what
 * factors would have given. */
static const double EXTRA_DIGITS = 2;

static bool has_constraint(const Split *split) {
    for (int place = 0; place < split->block_count; place++)
        if (split->blocks[place].constrains)
            return true;
    return false;
}

/* On a saddle point GMRES needs less than half the iterations of MINRES, since its preconditioner
 * may be triangular. But it needs room for them. */
static const KrylovMethod *method_for(const Split *split) {
    const LinearSystem *system = split->system;
    if (!system->symmetric)
        return &sim_gmres;
    if (split->block_count == 1)
        return &sim_conjugate_gradients;
    const size_t basis = sizeof(double[2 * SIM_GMRES_RESTART]) * sim_unknown_count(&system->matrix);
    return has_constraint(split) && basis < sim_available_memory() ? &sim_gmres : &sim_minres;
}

/* A cycle that overflows is only a stall. */
static SimStatus forgive(const Solver *solver, SimStatus status) {
    return sim_may_recover(solver->context, status) ? SIM_OK : status;
}

SimStatus sim_refresh_multigrid(Solver *solver) {
    SIM_PHASE(solver->context->profile, PHASE_PRECONDITIONER);
    solver->set_ups++;
    sim_split_release(&solver->split);
    const SimStatus status = sim_split_create(solver->system, &solver->split);
    solver->split.is_blind |= status != SIM_OK;
    return forgive(solver, status);
}

SimStatus sim_solve_by_multigrid(Solver *solver, const Accuracy *accuracy, const double *right_side,
                                 double *x, Outcome *outcome) {
    SIM_PHASE(solver->context->profile, PHASE_ITERATION);
    Split *split = &solver->split;
    const KrylovMethod *method = method_for(split);
    const Iterative iterative = {
        solver->context,
        solver->system,
        method,
        method == &sim_minres ? sim_split_definite(split) : sim_split_triangular(split),
        split->row_scales,
        split->column_scales,
        SPARE_DIGITS * solver->memory.patience,
        solver->memory.patience,
        solver->outlook.solves == 1 && !accuracy->rough ? EXTRA_DIGITS : 0};
    *outcome = OUTCOME_STALLED;
    if (split->is_blind)
        return SIM_OK;
    const SimStatus status =
        sim_converge(&iterative, accuracy, right_side, x, &solver->effort, outcome);
    *outcome = status == SIM_OK ? *outcome : OUTCOME_STALLED;
    return forgive(solver, status);
}

void sim_describe_multigrid(const Solver *solver, FILE *stream) {
    const Split *split = &solver->split;
    const Block *first = &split->blocks[0];
    const int levels = first->grid_count > 0 ? first->grids[0].level_count : 0;
    const KrylovMethod *method = solver->effort.broke_down ? &sim_gmres : method_for(split);
    fprintf(stream, "%s%s and multigrid of %d level%s%s%s",
            split->is_matrix_free ? "matrix-free " : "", method->name, levels,
            levels == 1 ? "" : "s", split->block_count > 1 ? ", field by field" : "",
            has_constraint(split) ? " with a Schur complement" : "");
}
