/* The `fix` and `tie` lines of a system, as an Elimination. Its given numbers are the values of the
 * `fix` lines at their nodes. The equation of a bound unknown is replaced by its constraint. */
#ifndef SIM_SOLVE_CONSTRAINTS_H
#define SIM_SOLVE_CONSTRAINTS_H

#include "analysis/elimination.h"
#include "program/evaluation.h"

typedef struct Fix {
    NodeValues nodes;    /* whose values are among the given numbers */
    Assembler *coupling; /* their Jacobian, if they depend on the unknowns */
} Fix;

/* Arrays run over the system's unknowns. */
struct Constraints {
    SimRun *run;
    const SimSystem *system;
    const BlockMatrix *matrix;
    Elimination elimination;
    bool *held;    /* bound, to given numbers that do not depend on the unknowns */
    double *fixed; /* a Fixity */
    Fix *fixes;
    double *given;
};

/* constraints.c */

/* Brings the constraints of a fresh system up to date, their values too. */
SimStatus sim_refresh_constraints(SimRun *run, const SimSystem *system, SystemState *state);

/* Evaluates the lines again, or only those that depend on the unknowns. The reductions that they
 * read must be fresh. */
SimStatus sim_evaluate_fixes(const Constraints *constraints, bool only_coupled);

/* Turns an assembled residual into that of the reduced unknowns origin + z; `origin` may be null.
 */
void sim_constrain_residual(const Constraints *constraints, const double *origin, const double *z,
                            double *residual);

/* Words the failure of the first line whose value, or derivative, is not finite. */
SimStatus sim_constraints_diagnose(const Constraints *constraints, SimKernelRole role);

/* Whether all that they do is to hold some unknowns at given values. */
bool sim_only_holds(const Constraints *constraints);

/* The unknown that is a component of a field at a node. */
Index sim_unknown_at(const Constraints *constraints, int field, Index node, int component);

/* The `fix` line that a given number belongs to. */
int sim_line_of_source(const Constraints *constraints, Index source);

/* reduced_matrix.c */

/* The assembled matrix in the reduced unknowns. The row of a bound one has `diagonal`, less the
 * derivatives of its value. */
SimStatus sim_constrain_jacobian(const Constraints *constraints, Pool *pool, double diagonal,
                                 SparseMatrix *jacobian);

/* direction.c */

/* Adds the constraints of a directed line at its node number `place`. */
SimStatus sim_fix_directions(const Constraints *constraints, int line, Index place, double least,
                             Eliminator *eliminator);

/* tie.c */

SimStatus sim_tie_nodes(const Constraints *constraints, const SimTie *tie, Eliminator *eliminator);

#endif
