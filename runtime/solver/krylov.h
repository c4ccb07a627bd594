/* Krylov methods. Each reduces a residual by a given factor, in the norm that is natural to it. */
#ifndef SIM_SOLVER_KRYLOV_H
#define SIM_SOLVER_KRYLOV_H

#include "algebra/operator.h"
#include "base/pool.h"

typedef struct Krylov {
    Context *context;
    Index size;
    Operator matrix, preconditioner;
    const double *weights; /* positive; GMRES minimises the length of weights[i] * residual[i] */
    double reduction;
    int max_iterations;
} Krylov;

typedef struct KrylovResult {
    int iterations;
    double reduction; /* that was reached; NaN if the operators prove not to be of its kind */
} KrylovResult;

typedef struct KrylovMethod {
    const char *name;
    /* Adds a correction to x. `preconditioned` is the preconditioner's image of `residual`, and
     * both are overwritten. It stops short if at its present pace it would need far more than the
     * iterations allowed. */
    SimStatus (*reduce)(const Krylov *krylov, double *residual, double *preconditioned, double *x,
                        KrylovResult *result);
} KrylovMethod;

/* For symmetric operators that are both definite, of the same sign. The preconditioner may vary
 * slightly. */
extern const KrylovMethod sim_conjugate_gradients;

/* For a symmetric matrix, and a preconditioner that is symmetric and positive definite. */
extern const KrylovMethod sim_minres;

/* For any, and a preconditioner that may vary. It restarts, and keeps two vectors an iteration. */
extern const KrylovMethod sim_gmres;
enum { SIM_GMRES_RESTART = 80 };

/* Counts an iteration that has reached this reduction, and tells whether to take another. */
bool sim_krylov_goes_on(const Krylov *krylov, double reduction, KrylovResult *result);

#endif
