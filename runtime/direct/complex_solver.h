/* Solves linear systems with complex entries, by means of a real DirectSolver. */
#ifndef SIM_DIRECT_COMPLEX_SOLVER_H
#define SIM_DIRECT_COMPLEX_SOLVER_H

#include "algebra/sparse.h"

/* A part that is null is zero. The patterns of the two may differ. */
typedef struct ComplexMatrix {
    const SparseMatrix *real, *imaginary;
} ComplexMatrix;

typedef struct ComplexSolver ComplexSolver;

SimStatus sim_complex_solver_create(Context *context, ComplexSolver **solver);
void sim_complex_solver_destroy(ComplexSolver **solver);

/* As sim_direct_refresh. A symmetric matrix equals its transpose, without conjugation. */
SimStatus sim_complex_solver_refresh(ComplexSolver *solver, ComplexMatrix matrix, bool symmetric,
                                     int field_count, const Index *field_start);

/* Null, unless the matrix is singular. Then the real part of a null vector whose largest entry is
 * 1, and sim_complex_solver_solve must not be called. */
const double *sim_complex_solver_null_vector(const ComplexSolver *solver);

/* As sim_direct_row_scales and sim_direct_column_scales. */
const double *sim_complex_solver_row_scales(const ComplexSolver *solver);
const double *sim_complex_solver_column_scales(const ComplexSolver *solver);

/* Replaces the right side by the solution. */
SimStatus sim_complex_solver_solve(ComplexSolver *solver, double *real, double *imaginary);

#endif
