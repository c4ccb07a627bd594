/* Gives a solver the Jacobian of a system: as a matrix in the reduced unknowns, or as an action. */
#include "solve/solve.h"

/* Lives as long as the Linearisation. */
typedef struct Action {
    Solve solve;
    Pool *pool;
    Linearisation *jacobian;
    Unstored unstored;
    Linearisation without_matrix;
} Action;

static SimStatus describe_core(const Solve *solve, Pool *pool, Linearisation *jacobian) {
    const Space **spaces;
    SIM_NEW(pool, spaces, solve->matrix->field_count);
    for (int place = 0; place < solve->matrix->field_count; place++)
        spaces[place] = sim_assembler_space(solve->state->assembler, place);
    *jacobian = (Linearisation){
        .core = {*solve->matrix, NULL, solve->constraints->held, spaces, solve->system->symmetric}};
    return SIM_OK;
}

static SimStatus require_finite(const Solve *solve, const Linearisation *jacobian) {
    SIM_TRY(sim_forbid_gaps(solve));
    return sim_linearisation_is_finite(&solve->run->context, jacobian)
               ? SIM_OK
               : sim_diagnose(solve, SIM_KERNEL_JACOBIAN);
}

SimStatus sim_reduced_jacobian(const Solve *solve, Pool *pool, double diagonal,
                               Linearisation *jacobian) {
    SIM_PHASE(&solve->run->profile, PHASE_CONSTRAINTS);
    SIM_SCRATCH(scratch, pool->context);
    SIM_TRY(describe_core(solve, pool, jacobian));
    if (!sim_only_holds(solve->constraints)) {
        SparseMatrix reduced;
        SIM_TRY(sim_constrain_jacobian(solve->constraints, &scratch, diagonal, &reduced));
        SIM_TRY(
            sim_block_matrix_from_sparse(pool, &reduced, solve->matrix, &jacobian->core.matrix));
    }
    SIM_TRY(sim_set_held_apart(pool, jacobian));
    return require_finite(solve, jacobian);
}

static SimStatus assemble(const Solve *solve, Pool *pool, Linearisation *jacobian) {
    SIM_TRY(sim_update_jacobian(solve));
    return sim_reduced_jacobian(solve, pool, 1, jacobian);
}

static SimStatus store(void *self) {
    const Action *action = self;
    return assemble(&action->solve, action->pool, action->jacobian);
}

static void unstore(void *self) {
    const Action *action = self;
    *action->jacobian = action->without_matrix;
}

static SimStatus act(void *self, const double *x, double *image) {
    const Action *action = self;
    sim_apply_jacobian(action->solve.state->assembler, x, image);
    sim_copy_held(action->pool->context, &action->jacobian->core, 0, x, image);
    return SIM_OK;
}

static SimStatus prepare_coarse(const Solve *solve) {
    SIM_PHASE(&solve->run->profile, PHASE_PATTERN);
    SystemState *state = solve->state;
    return state->coarse_assembler ? SIM_OK
                                   : sim_coarse_assembler_create(&state->pool, state->assembler,
                                                                 &state->coarse_assembler);
}

static SimStatus leave_unstored(const Solve *solve, Pool *pool, Linearisation *jacobian) {
    SIM_TRY(prepare_coarse(solve));
    SIM_PHASE(&solve->run->profile, PHASE_JACOBIAN);
    const Assembler *coarse = solve->state->coarse_assembler;
    Action *action;
    double *diagonal;
    SIM_NEW(pool, action, 1);
    SIM_NEW(pool, diagonal, solve->size);
    SIM_TRY(describe_core(solve, pool, jacobian));
    sim_assemble_jacobian(coarse);
    sim_assemble_diagonal(solve->state->assembler, diagonal);
    sim_copy_held(pool->context, &jacobian->core, 0, diagonal, diagonal);
    jacobian->whole = (Operator){action, act};
    const BlockRows coarse_matrix = sim_matrix_part(sim_assembler_matrix(coarse), 0, 0);
    *action = (Action){*solve, pool, jacobian,
                       .unstored = {jacobian->whole, diagonal, coarse_matrix, store, unstore}};
    jacobian->core.unstored = &action->unstored;
    action->without_matrix = *jacobian;
    return require_finite(solve, jacobian);
}

SimStatus sim_linearise(const Solve *solve, Pool *pool, Linearisation *jacobian) {
    const bool can_act = solve->matrix->field_count == 1 &&
                         sim_action_gains(solve->state->assembler) &&
                         sim_only_holds(solve->constraints);
    return can_act && sim_solver_may_iterate(&solve->state->solver)
               ? leave_unstored(solve, pool, jacobian)
               : assemble(solve, pool, jacobian);
}
