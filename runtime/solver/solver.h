/* Solves a run of related linear systems, by the means that suit them: begin, refresh, solve.
 *
 * A small system is factorised each time, and solved to rounding. A large one gets factors or
 * multigrid, whichever promises to be faster, and is solved as accurately as is asked. Factors then
 * go on serving as a preconditioner while the matrix changes.
 */
#ifndef SIM_SOLVER_SOLVER_H
#define SIM_SOLVER_SOLVER_H

#include "simsolve.h"
#include "solver/choice.h"
#include "solver/converge.h"
#include "solver/split.h"

/* Checkpoints hold these by number. */
typedef enum Approach {
    APPROACH_OPEN,
    APPROACH_EXACT,
    APPROACH_FACTORS,
    APPROACH_MULTIGRID,
    APPROACH_COUNT
} Approach;

/* All that a solver's answers owe to earlier systems. Nothing in it can make one wrong. */
typedef struct SolverMemory {
    Approach approach;
    SimSolverWish wish; /* and the size, that it was chosen for */
    Index size;
    double patience; /* how many iterations multigrid may take for a digit */
    /* With factors, the iterations that new ones would have saved; with multigrid, the solves that
     * one matrix has had. */
    double waste;
    /* The matrix that was factorised, if the factors are to outlast a solve; else its size is 0. */
    SparseMatrix factored;
    Pool pool;          /* holds it */
    uint64_t signature; /* of the matrix that `waste` counts for */
} SolverMemory;

enum { SIM_REASON_SIZE = 200 };

/* It starts as sim_solver(context), and must not move once it is used. */
typedef struct Solver {
    Context *context;
    SolverMemory memory;
    const char *name;
    Outlook outlook;
    const LinearSystem *system;

    DirectSolver *direct;
    bool has_factors;
    bool may_reuse; /* for another matrix */
    bool stale;     /* they are not of the present one */
    Split split;

    char reason[SIM_REASON_SIZE];
    Effort effort; /* since it began */
    int set_ups;
} Solver;

Solver sim_solver(Context *context);
void sim_solver_release(Solver *solver);

/* Comes before the systems of each solve of Newton's. `name` is for messages. False if it has
 * dropped the last system, and so must be refreshed. */
bool sim_solver_begin(Solver *solver, const char *name, SimSolverWish wish, Index size,
                      Outlook outlook);

/* False if an unstored system would only have to be stored. */
bool sim_solver_may_iterate(const Solver *solver);

/* False if it solves to rounding, whatever is asked. */
bool sim_solver_may_be_rough(const Solver *solver);

/* Whether a start near the solution saves enough to be worth seeking. */
bool sim_solver_gains_by_guess(const Solver *solver);

/* The system must stay as it is until the last solve with it. A singular one is no failure here. */
SimStatus sim_solver_refresh(Solver *solver, const LinearSystem *system);

/* Improves x. `certain` tells whether its error is known to be within the accuracy. If it fails
 * because the system turns out singular, there is a null vector. */
SimStatus sim_solver_solve(Solver *solver, const Accuracy *accuracy, const double *right_side,
                           double *x, bool *certain);

/* As for a DirectSolver. They may change in a solve. */
const double *sim_solver_null_vector(const Solver *solver);
const double *sim_solver_row_scales(const Solver *solver);
const double *sim_solver_column_scales(const Solver *solver);

/* The methods, after a refresh. */
void sim_solver_name(const Solver *solver, FILE *stream);

/* For --profile: those, and then a line on why they were chosen and what they took. */
void sim_solver_describe(const Solver *solver, FILE *stream);

#endif
