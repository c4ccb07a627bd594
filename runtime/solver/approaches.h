/* The two ways of a Solver. */
#ifndef SIM_SOLVER_APPROACHES_H
#define SIM_SOLVER_APPROACHES_H

#include "solver/solver.h"

/* by_factors.c */

/* Stores the system if need be, and gives it to the direct solver. */
SimStatus sim_analyse_system(Solver *solver);

/* After that. */
SimStatus sim_factorise_system(Solver *solver);

/* Makes new factors, unless the old ones may serve. */
SimStatus sim_refresh_factors(Solver *solver);

SimStatus sim_solve_by_factors(Solver *solver, const Accuracy *accuracy, const double *right_side,
                               double *x, bool *certain);

void sim_drop_factors(Solver *solver);

/* by_multigrid.c */

SimStatus sim_refresh_multigrid(Solver *solver);
SimStatus sim_solve_by_multigrid(Solver *solver, const Accuracy *accuracy, const double *right_side,
                                 double *x, Outcome *outcome);
void sim_describe_multigrid(const Solver *solver, FILE *stream);

#endif
