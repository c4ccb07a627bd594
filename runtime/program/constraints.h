/* The `fix` lines of a system. The equation of a fixed unknown u becomes u - g = 0. */
#ifndef SIM_PROGRAM_CONSTRAINTS_H
#define SIM_PROGRAM_CONSTRAINTS_H

#include "program/run.h"

/* The arrays run over the system's unknowns. */
typedef struct Constraints {
    SimRun *run;
    const SimSystem *system;
    const BlockMatrix *matrix;
    int *line;  /* the last `fix` that holds it, from 1; 0 if it is free */
    bool *held; /* fixed at a value that does not depend on the unknowns */
    double *values;
    int *shares; /* how many cells the value is the mean of */
    const Assembler *
        *couplings; /* for each line whose value depends on the unknowns: its Jacobian */
} Constraints;

/* The system's terms and lines must be fresh. */
SimStatus sim_constraints_create(SimRun *run, Pool *pool, const SimSystem *system,
                                 const BlockMatrix *matrix, Constraints *constraints);

/* Evaluates the lines again that may depend on the unknowns, and replaces the fixed rows. The
 * reductions that they read must be fresh. */
SimStatus sim_constrain_residual(const Constraints *constraints, const double *x, double *residual);

/* The assembled matrix with its fixed rows replaced. */
SimStatus sim_constrain_jacobian(const Constraints *constraints, Pool *pool,
                                 SparseMatrix *jacobian);

/* Words the failure of the first line whose value, or derivative, is not finite. */
SimStatus sim_constraints_diagnose(const Constraints *constraints, SimKernelRole role);

#endif
