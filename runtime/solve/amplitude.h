/* What the analyses share that find complex amplitudes about the present state. */
#ifndef SIM_SOLVE_AMPLITUDE_H
#define SIM_SOLVE_AMPLITUDE_H

#include "direct/complex_solver.h"
#include "solve/solve.h"

/* The real and the imaginary part of a vector of a system's unknowns. */
typedef struct Amplitudes {
    double *parts[2];
} Amplitudes;

/* A Jacobian in the reduced unknowns. It must not be moved. */
typedef struct ComplexJacobian {
    SparseMatrix cores[2], lifted[2]; /* of each part, as in a Linearisation */
    ComplexMatrix matrix;             /* of the cores */
} ComplexJacobian;

SimStatus sim_amplitudes_create(Pool *pool, const Solve *solve, Amplitudes *amplitudes);

/* With the weights as they are, and `diagonal` on the rows of bound unknowns. */
SimStatus sim_complex_jacobian(const Solve *solve, Pool *pool, double diagonal,
                               ComplexJacobian *jacobian);

/* One part of the residual of the fields as they are: as it is assembled, and with the constraints.
 */
SimStatus sim_complex_residual(const Solve *solve, int part, double *assembled,
                               double *constrained);

/* Replaces a constrained residual by the change of the unknowns that cancels it. If the Jacobian is
 * singular it only says so. */
SimStatus sim_respond(const Solve *solve, const ComplexJacobian *jacobian, Amplitudes residual,
                      bool *singular);

/* Whether the program asks for the reaction of any amplitude. */
bool sim_reads_complex_reactions(const SimRun *run);

/* Adds (factor[0] + i factor[1]) J x to `reactions`, on the rows that are fixed. */
SimStatus sim_add_reactions(const Solve *solve, const double factor[2], Amplitudes x,
                            Amplitudes reactions);

/* Gives both parts to the fields' copies from `copy` on. */
SimStatus sim_scatter_amplitudes(const Solve *solve, int copy, Amplitudes amplitudes);

#endif
