/* Solves by factorisation: create, refresh with a matrix, solve. */
#ifndef SIM_DIRECT_DIRECT_H
#define SIM_DIRECT_DIRECT_H

#include "algebra/sparse.h"

typedef struct SparseSystem {
    const SparseMatrix *matrix; /* finite, and stored whole even if symmetric; its size may be 0 */
    bool symmetric;             /* whether it is definite is for the solver to find out */
    /* Field f has the unknowns from field_start[f] up to field_start[f + 1]. Fields may differ in
     * scale by any factor, in their rows and in their columns. */
    int field_count;
    const Index *field_start;
} SparseSystem;

typedef struct DirectSolver DirectSolver;

SimStatus sim_direct_create(Context *context, DirectSolver **solver);
void sim_direct_destroy(DirectSolver **solver);

/* Prepares to solve with this matrix, which the caller may then free. The ordering and symbolic
 * analysis are kept while the pattern stays the same. A singular matrix is no failure here: see
 * sim_direct_null_vector. */
SimStatus sim_direct_refresh(DirectSolver *solver, const SparseSystem *system);

/* The two halves of a refresh. The first is much the cheaper, and tells the costs of the second. */
SimStatus sim_direct_analyse(DirectSolver *solver, const SparseSystem *system);
SimStatus sim_direct_factorise(DirectSolver *solver);

/* Null, unless the matrix is singular to working precision (its condition number after scaling
 * exceeds about 1e14). Then a vector, in the caller's unknowns, that the matrix takes to nearly
 * zero; sim_direct_solve must not be called. Its largest entry is 1; divide it by the column scales
 * before comparing fields. */
const double *sim_direct_null_vector(const DirectSolver *solver);

/* The positive factors r and c that bring the entries r[i]*A[i][j]*c[j] to the order of 1, so that
 * r[i]*b[i], and x[j]/c[j], can be compared across fields. Valid until the next refresh. */
const double *sim_direct_row_scales(const DirectSolver *solver);
const double *sim_direct_column_scales(const DirectSolver *solver);

/* The two vectors may be the same. */
SimStatus sim_direct_solve(DirectSolver *solver, const double *right_side, double *solution);

/* One pass through the factors, for a preconditioner: it allocates nothing, and neither refines nor
 * checks its answer. The two vectors may be the same. */
SimStatus sim_direct_apply(DirectSolver *solver, const double *right_side, double *solution);

/* For an answer of sim_direct_apply: about the largest error that each field may have. The first
 * call after a refresh tries the factors on a known solution. */
SimStatus sim_direct_bound_errors(DirectSolver *solver, int field_count, const Index *field_start,
                                  const double *solution, double *errors);

/* Of the present factors. These are counts, so a choice that rests on them is reproducible. */
typedef struct DirectCosts {
    double factor_operations; /* additions and multiplications that made them */
    double factor_entries;    /* that one pass reads; a symmetric factor is read twice */
    double factor_bytes;
} DirectCosts;

DirectCosts sim_direct_costs(const DirectSolver *solver);

/* The method in use, for --profile: "Cholesky". */
const char *sim_direct_name(const DirectSolver *solver);

#endif
