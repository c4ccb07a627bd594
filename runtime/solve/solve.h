/* What the analyses share: a system bound to the run as it now is, and ways to solve one. */
#ifndef SIM_SOLVE_SOLVE_H
#define SIM_SOLVE_SOLVE_H

#include "analysis/scheme.h"
#include "solve/constraints.h"

/* Valid while the run is pinned. */
typedef struct Solve {
    SimRun *run;
    const SimSystem *system;
    SystemState *state;
    const BlockMatrix *matrix;
    Index size;
    Constraints *constraints; /* null until `sim_solve_constrain` */
} Solve;

/* system.c */

/* Keeps meshes and regions as they first turn out, until the scope is left. */
typedef struct Pin {
    SimRun *run;
} Pin;

Pin sim_pin(SimRun *run);
void sim_unpin(const Pin *pin);
#define SIM_PIN(run) const Pin pin __attribute__((cleanup(sim_unpin), unused)) = sim_pin(run)

SimStatus sim_solve_open(SimRun *run, int number, Solve *solve);

/* Evaluates the `fix` lines. */
SimStatus sim_solve_constrain(Solve *solve);

/* Computes again the reductions that the lines read. */
SimStatus sim_refresh_reductions(const Solve *solve);

/* Between a vector of the system's unknowns and one copy of their fields. */
SimStatus sim_gather_copy(const Solve *solve, int copy, double *vector);
SimStatus sim_scatter_copy(const Solve *solve, int copy, const double *vector);

/* Gives the matrix its parts, which are null until then. Filling it does so too. */
SimStatus sim_prepare_jacobian(const Solve *solve);

/* Fails if a term reads a field where it does not live. */
SimStatus sim_forbid_gaps(const Solve *solve);

/* The residual is left in the system's state. */
SimStatus sim_fill_residual(const Solve *solve, int rounding);
SimStatus sim_fill_jacobian(const Solve *solve);

/* Notes whether the kept terms and factors still serve: they do while all that they read is the
 * same. */
void sim_review_jacobian(const Solve *solve);

/* After a review: as `sim_fill_jacobian`, but for the terms that are kept. */
SimStatus sim_update_jacobian(const Solve *solve);

/* Of the derivatives by the unknowns, their rates and their accelerations, in the Jacobian. */
void sim_set_weights(SimRun *run, double value, double rate, double acceleration);

/* Words why the residual or the Jacobian is not finite. */
SimStatus sim_diagnose(const Solve *solve, SimKernelRole role);

/* Whether an analysis has found its modes, on the meshes that its unknowns now have. It stands here
 * so that a program without modes need not load ARPACK. */
bool sim_has_spectrum(const SimRun *run, const SimAnalysis *analysis);

/* jacobian.c: both fail if the Jacobian is not finite. */

/* The filled Jacobian in the reduced unknowns, with `diagonal` on the rows of those that are bound
 * but not held. It may be the system's own matrix, changed in place. */
SimStatus sim_reduced_jacobian(const Solve *solve, Pool *pool, double diagonal,
                               Linearisation *jacobian);

/* After a review: the Jacobian for Newton's method, stored only if its solver needs that. */
SimStatus sim_linearise(const Solve *solve, Pool *pool, Linearisation *jacobian);

/* attempt.c */

/* One try at the equations: the steady ones, or those at the end of a time step. */
typedef struct Attempt {
    SimRun *run;
    const SimAnalysis *analysis;
    const char *advice; /* for the user, if Newton's method does not converge */
    double tolerance;
    int max_iterations;
    const Stage *stage; /* or null */
    bool by_changes;    /* the step is so short that its changes would be lost beside the values */
    FILE *progress;     /* or null */
    int iterations;
    bool may_retry; /* after a failure: a shorter step might succeed */
} Attempt;

/* An argument that must be a whole number from 1 on. */
SimStatus sim_read_count(SimRun *run, const char *name, double value, int *count);

SimStatus sim_attempt_start(SimRun *run, const SimAnalysis *analysis, Attempt *attempt);

/* A field's values, or their changes, as the attempt iterates on them. Writing them moves the rates
 * too. */
SimStatus sim_read_unknown(const Attempt *attempt, int field, double *values);
SimStatus sim_write_unknown(const Attempt *attempt, int field, const double *values);

/* Newton's method on one system. */
SimStatus sim_solve_system(Attempt *attempt, int number);

/* preview.c */

/* In place of a solve, once the solver has begun. */
SimStatus sim_preview_solver(const Solve *solve, const SimAnalysis *analysis);

/* guess.c */

/* Moves a field's values on to the end of the time step, and then sets `moved`. It leaves them if
 * they are no longer those of the last step. */
SimStatus sim_extrapolate(SimRun *run, int field, double *values, bool *moved);

/* singular.c */

/* Words what the null vector of the system's solver says about the cause. */
SimStatus sim_explain_singular(SimRun *run, const SimSystem *system, const SystemState *state);

/* local.c */

/* Solves for the local unknowns, from the values `start`, which has those of all their fields in
 * turn. */
SimStatus sim_solve_locals(const Solve *solve, const Attempt *attempt, const double *start,
                           bool *converged);
SimStatus sim_keep_locals(const Solve *solve, Pool *pool, const double **start);

/* Words why that did not converge. */
SimStatus sim_explain_locals(const Solve *solve);

/* coupling.c */

SimStatus sim_solve_coupling(Attempt *attempt, const SimCoupling *coupling);

/* history.c */

/* Copies within a field. */
SimStatus sim_move_copy(SimRun *run, int field, int to, int from);

/* Gives a field the rates that go with its values. `changes`, unless null, are the values less the
 * old ones, to full precision. */
SimStatus sim_follow_stage(SimRun *run, const Stage *stage, int field, const double *changes);

/* The same once the step has been accepted. */
SimStatus sim_close_stage(SimRun *run, const Stage *stage, int field);

/* Makes a field's copies one step older. The values of age 1 are taken from the copy `latest`. */
SimStatus sim_age_field(SimRun *run, int field, int latest, int highest_order);

/* Makes a field's past like its present. */
SimStatus sim_forget_past(SimRun *run, int field);

/* The same, with rates of 0. Only the copies that exist are touched. */
SimStatus sim_bring_to_rest(SimRun *run, int field);

/* pace.c: steps of a fixed size that are cut where they fail, and grow back. */

typedef struct Stride {
    double to, size;
    bool whole; /* it ends one of the fixed steps */
} Stride;

typedef struct Pacing {
    double start, end, step;
    double *slots; /* of the analysis */
    double sliver; /* a remainder below this share of a step is joined to the last one */
} Pacing;

Stride sim_next_stride(const Pacing *pacing, double now);
void sim_take_stride(const Pacing *pacing, Stride stride);

/* False if the stride is already too short to cut. */
bool sim_cut_stride(const Pacing *pacing, Stride stride);

/* Counts a result and tells the block about it; or notes that there are no more. */
void sim_give_result(SimRun *run, const SimAnalysis *analysis, int count_slot, double frame);
SimStatus sim_end_analysis(SimRun *run, const SimAnalysis *analysis);

/* On a terminal, shows how far the analysis is and how long the rest may take. */
void sim_show_progress(SimRun *run, const SimAnalysis *analysis, const char *quantity, double value,
                       double share);

/* transient.c: the step that is given, or else its default. */
double sim_nominal_step(const SimRun *run, const SimAnalysis *analysis);

/* harmonic.c */
void sim_set_frequency(SimRun *run, double frequency);

static inline double *sim_slots_of(const SimRun *run, const SimAnalysis *analysis) {
    return run->scene.slots + analysis->slot;
}

#endif
