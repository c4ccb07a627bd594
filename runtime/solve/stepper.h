/* What the files of the analysis `transient` share. */
#ifndef SIM_SOLVE_STEPPER_H
#define SIM_SOLVE_STEPPER_H

#include "solve/solve.h"

typedef struct Stepper {
    SimRun *run;
    const SimAnalysis *analysis;
    double *slots; /* of the program */
    double *own;   /* of the analysis */
    Attempt attempt;
    int highest_order; /* of the rates that are kept */
    Stage stage, for_prescribed;
    /* The unknowns, and then the other fields whose rates or earlier values the equations read. */
    int *fields;
    int unknown_count, field_count;
    uint64_t inputs;   /* a hash of the params, variables and other data that the equations read */
    bool nudges;       /* Newton's method starts beside any value of 0, where a root has no slope */
    bool inconsistent; /* no consistent rates were found to start from */
} Stepper;

/* stepper.c */

SimStatus sim_stepper_start(Pool *pool, SimRun *run, const SimAnalysis *analysis, Stepper *stepper);

/* Brings all the stepper's fields up to date. */
SimStatus sim_refresh_stepped(const Stepper *stepper);

/* Whether some rates follow from constraints, and not from the equations of motion. */
bool sim_is_constrained(const Stepper *stepper);

/* Whether the earlier steps lead up to the present state, and so may be built on. Ask once
 * for each step. */
bool sim_review_history(const Stepper *stepper);

/* Makes the present the last step. */
SimStatus sim_open_step(const Stepper *stepper);

/* Solves the equations at a time, with these formulas for the rates. */
SimStatus sim_solve_stage(Stepper *stepper, Stage stage, double time, double size);

/* Tries a step from the last, with the analysis's scheme. It may be tried again with another
 * stride.
 */
SimStatus sim_try_step(Stepper *stepper, Stride stride);

SimStatus sim_close_step(const Stepper *stepper, Stride stride);

/* start.c */

/* Begins anew from the present values and rates, and makes the rates consistent if the scheme needs
 * them. */
SimStatus sim_restart_history(Stepper *stepper);

/* step_control.c */

Stride sim_adapted_stride(const Stepper *stepper);

/* Whether a step that has been solved is accurate enough. Either way it chooses the next to try. */
SimStatus sim_judge_accuracy(const Stepper *stepper, Stride stride, bool *accepted);

/* False if the stride is already too short to cut. */
bool sim_cut_adapted_stride(const Stepper *stepper, Stride stride);

#endif
