/* Chooses the approach, and changes it if it fails. */
#include "base/memory.h"
#include "solver/approaches.h"

#include <math.h>

/* Up to here factors cost next to nothing. */
enum { SMALL_SIZE = 10000 };

/* A factorisation needs up to so many times the room of its result. */
static const double WORKING_ROOM = 1.7;

/* Iterations for a digit. Multigrid gives up at the pace at which factors would have won. */
static const double LEAST_PATIENCE = 12, MOST_PATIENCE = 300, USUAL_DIGITS = 10;

Solver sim_solver(Context *context) {
    return (Solver){context, .memory.pool.context = context, .split.pool.context = context,
                    .reason = "as before the checkpoint"};
}

void sim_solver_release(Solver *solver) {
    sim_drop_factors(solver);
    sim_direct_destroy(&solver->direct);
    sim_split_release(&solver->split);
}

#define GIVE_REASON(solver, ...) snprintf((solver)->reason, SIM_REASON_SIZE, __VA_ARGS__)

static void follow_wish(Solver *solver) {
    SolverMemory *memory = &solver->memory;
    const bool small = memory->size <= SMALL_SIZE;
    if (memory->wish == SIM_SOLVER_ITERATIVE)
        memory->approach = APPROACH_MULTIGRID;
    else if (memory->wish == SIM_SOLVER_DIRECT || small)
        memory->approach = small ? APPROACH_EXACT : APPROACH_FACTORS;
    memory->patience = MOST_PATIENCE;
    GIVE_REASON(solver, "%s",
                memory->wish == SIM_SOLVER_AUTOMATIC ? "the system is small"
                                                     : "the program asks for it");
}

bool sim_solver_begin(Solver *solver, const char *name, SimSolverWish wish, Index size,
                      Outlook outlook) {
    SolverMemory *memory = &solver->memory;
    solver->name = name;
    solver->outlook = outlook;
    solver->effort = (Effort){0};
    solver->set_ups = 0;
    const bool goes_on =
        memory->size == size && memory->wish == wish && memory->approach != APPROACH_OPEN;
    if (!goes_on) {
        sim_solver_release(solver);
        *memory = (SolverMemory){.wish = wish, .size = size, .pool = memory->pool};
        follow_wish(solver);
    }
    /* A restarted run would have no factors to reuse, and must give the same bits. */
    solver->may_reuse = memory->factored.size > 0;
    return goes_on;
}

bool sim_solver_may_iterate(const Solver *solver) {
    return solver->memory.approach == APPROACH_OPEN ||
           solver->memory.approach == APPROACH_MULTIGRID;
}

bool sim_solver_may_be_rough(const Solver *solver) {
    return solver->memory.approach != APPROACH_EXACT;
}

bool sim_solver_gains_by_guess(const Solver *solver) {
    const Approach approach = solver->memory.approach;
    return approach == APPROACH_MULTIGRID ||
           (approach == APPROACH_FACTORS && solver->outlook.varies);
}

/* Takes multigrid if factors of these costs do not fit, or are too slow. */
static bool prefers_multigrid(Solver *solver, const Outlook *outlook, DirectCosts costs,
                              const char *qualifier) {
    const Prices multigrid = sim_price_multigrid(solver->system, outlook),
                 factors = sim_price_factors(solver->system, outlook, costs);
    const double room = WORKING_ROOM * costs.factor_bytes;
    if (room > (double)sim_available_memory()) {
        GIVE_REASON(solver, "factors would need %s %.0f MB, which are not available", qualifier,
                    room / (1 << 20));
        return true;
    }
    GIVE_REASON(solver, "factors promised %s %.2g s and %.0f MB, and multigrid %.2g s", qualifier,
                factors.total, costs.factor_bytes / (1 << 20), multigrid.total);
    const double pace = factors.total / (outlook->solves * USUAL_DIGITS * multigrid.iteration);
    solver->memory.patience = fmax(LEAST_PATIENCE, fmin(pace, MOST_PATIENCE));
    return factors.total > multigrid.total;
}

/* Leaves either new factors, or multigrid as it was. */
static SimStatus choose(Solver *solver, const Outlook *outlook) {
    const Unstored *unstored = solver->system->unstored;
    DirectCosts least;
    solver->memory.approach = APPROACH_MULTIGRID;
    SIM_TRY(sim_least_direct_costs(solver->context, solver->system, &least));
    if (prefers_multigrid(solver, outlook, least, "at least"))
        return SIM_OK;
    SIM_TRY(sim_analyse_system(solver));
    if (prefers_multigrid(solver, outlook, sim_direct_costs(solver->direct), "about")) {
        sim_drop_factors(solver);
        sim_direct_destroy(&solver->direct);
        if (unstored)
            unstored->unstore(unstored->action.self);
        return SIM_OK;
    }
    sim_split_release(&solver->split);
    solver->memory.approach = APPROACH_FACTORS;
    return sim_factorise_system(solver);
}

static bool has_multigrid(const Solver *solver) {
    return solver->memory.approach == APPROACH_MULTIGRID;
}

static bool counts_solves(const Solver *solver) {
    return has_multigrid(solver) && solver->memory.wish == SIM_SOLVER_AUTOMATIC &&
           !solver->outlook.varies;
}

SimStatus sim_solver_refresh(Solver *solver, const LinearSystem *system) {
    SolverMemory *memory = &solver->memory;
    solver->system = system;
    if (memory->approach == APPROACH_OPEN)
        SIM_TRY(choose(solver, &solver->outlook));
    else if (!has_multigrid(solver))
        return sim_refresh_factors(solver);
    if (counts_solves(solver)) {
        const uint64_t signature = sim_system_signature(solver->context, system);
        memory->waste = signature == memory->signature ? memory->waste : 0;
        memory->signature = signature;
    }
    return has_multigrid(solver) ? sim_refresh_multigrid(solver) : SIM_OK;
}

/* A loop may solve with one matrix far more often than was foreseen. Each time that the count has
 * doubled, as many solves are taken to lie ahead. */
static SimStatus reconsider(Solver *solver) {
    const double solves = ++solver->memory.waste;
    const bool is_due = solves > 2 * solver->outlook.solves && frexp(solves, &(int){0}) == 0.5;
    return is_due ? choose(solver, &(Outlook){.solves = solves}) : SIM_OK;
}

static SimStatus give_up_multigrid(Solver *solver, double iterations) {
    char cause[SIM_REASON_SIZE / 2] = "does not apply";
    if (iterations > 0)
        snprintf(cause, sizeof cause, "stalled after %.0f iterations", iterations);
    if (solver->memory.wish == SIM_SOLVER_ITERATIVE)
        return SIM_FAIL(solver->context, SIM_SOLVE_FAILED,
                        "the iterative solver of '%s' %s\nhint: it suits diffusion, elasticity and "
                        "viscous flow, but not waves, strong advection or a singular system; "
                        "without 'solver = iterative' the direct solver takes over",
                        solver->name, cause);
    sim_warn(solver->context,
             "the iterative solver of '%s' %s, so the direct one takes over; 'solver = direct' "
             "saves the attempt",
             solver->name, cause);
    GIVE_REASON(solver, "multigrid %s", cause);
    sim_split_release(&solver->split);
    solver->set_ups = 0;
    solver->memory.approach = APPROACH_FACTORS;
    return sim_refresh_factors(solver);
}

SimStatus sim_solver_solve(Solver *solver, const Accuracy *accuracy, const double *right_side,
                           double *x, bool *certain) {
    if (counts_solves(solver) && !accuracy->rough)
        SIM_TRY(reconsider(solver));
    if (has_multigrid(solver)) {
        const double before = solver->effort.iterations;
        Outcome outcome;
        SIM_TRY(sim_solve_by_multigrid(solver, accuracy, right_side, x, &outcome));
        *certain = outcome == OUTCOME_ACCURATE;
        if (outcome != OUTCOME_STALLED)
            return SIM_OK;
        SIM_TRY(give_up_multigrid(solver, solver->effort.iterations - before));
    }
    return sim_solve_by_factors(solver, accuracy, right_side, x, certain);
}

const double *sim_solver_null_vector(const Solver *solver) {
    if (has_multigrid(solver))
        return solver->split.null_vector;
    return solver->direct ? sim_direct_null_vector(solver->direct) : NULL;
}

const double *sim_solver_row_scales(const Solver *solver) {
    return has_multigrid(solver) ? solver->split.row_scales : sim_direct_row_scales(solver->direct);
}

const double *sim_solver_column_scales(const Solver *solver) {
    return has_multigrid(solver) ? solver->split.column_scales
                                 : sim_direct_column_scales(solver->direct);
}

void sim_solver_name(const Solver *solver, FILE *stream) {
    if (has_multigrid(solver))
        sim_describe_multigrid(solver, stream);
    else
        fputs(sim_direct_name(solver->direct), stream);
}

void sim_solver_describe(const Solver *solver, FILE *stream) {
    sim_solver_name(solver, stream);
    fprintf(stream, "\n  chosen because %s; %d %s%s", solver->reason, solver->set_ups,
            has_multigrid(solver) ? "set-up" : "factorisation", solver->set_ups == 1 ? "" : "s");
    if (solver->effort.iterations > 0)
        fprintf(stream, ", %.0f Krylov iterations for %.1f digits", solver->effort.iterations,
                solver->effort.digits);
    fputc('\n', stream);
}
