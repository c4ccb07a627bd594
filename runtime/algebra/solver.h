/* The one interface to linear solvers: create, refresh with a matrix, solve. */
#ifndef SIM_ALGEBRA_SOLVER_H
#define SIM_ALGEBRA_SOLVER_H

#include "algebra/sparse.h"

typedef struct LinearSystem {
    const SparseMatrix *matrix; /* finite, and stored whole even if symmetric; its size may be 0 */
    bool symmetric;             /* whether it is definite is for the solver to find out */
    /* Field f has the unknowns from field_start[f] up to field_start[f + 1]. Fields may differ in
     * scale by any factor, in their rows and in their columns. */
    int field_count;
    const Index *field_start;
} LinearSystem;

typedef struct Solver Solver;

SimStatus sim_solver_create(Context *context, Solver **solver);
void sim_solver_destroy(Solver **solver);

/* Prepares to solve with this matrix, which the caller may then free. The ordering and symbolic
 * analysis are kept while the pattern stays the same. A singular matrix is no failure here: see
 * sim_solver_null_vector. */
SimStatus sim_solver_refresh(Solver *solver, const LinearSystem *system);

/* Null, unless the matrix is singular to working precision (its condition number after scaling
 * exceeds about 1e14). Then a vector, in the caller's unknowns, that the matrix takes to nearly
 * zero; sim_solver_solve must not be called. Its largest entry is 1; divide it by the column scales
 * before comparing fields. */
const double *sim_solver_null_vector(const Solver *solver);

/* The positive factors r and c that bring the entries r[i]*A[i][j]*c[j] to the order of 1, so that
 * r[i]*b[i], and x[j]/c[j], can be compared across fields. Valid until the next refresh. */
const double *sim_solver_row_scales(const Solver *solver);
const double *sim_solver_column_scales(const Solver *solver);

/* The two vectors may be the same. */
SimStatus sim_solver_solve(Solver *solver, const double *right_side, double *solution);

/* The method in use, for --profile: "Cholesky (CHOLMOD)". */
const char *sim_solver_name(const Solver *solver);

#endif
