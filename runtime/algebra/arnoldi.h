/* The eigenvalues of greatest size of a real operator, by ARPACK's restarted Arnoldi method. */
#ifndef SIM_ALGEBRA_ARNOLDI_H
#define SIM_ALGEBRA_ARNOLDI_H

#include "base/pool.h"

typedef struct Arnoldi {
    /* The operator's norm should be of the order of 1. */
    SimStatus (*apply)(void *self, const double *vector, double *image);
    void *self;
    Index size;
    const double *start;
    int wanted, dimension; /* wanted + 2 <= dimension <= size */
    int max_restarts;
    double tolerance; /* on residuals, relative to their eigenvalues */
} Arnoldi;

typedef struct InvariantSpace {
    int count;       /* of the eigenvalues that converged; a conjugate pair is not split */
    double *vectors; /* [count][size], orthonormal */
    bool complete;   /* all that were wanted converged, or the operator is zero */
    double largest;  /* the size of the greatest eigenvalue */
} InvariantSpace;

/* False in a build without ARPACK, where sim_arnoldi fails and names the package. */
bool sim_has_arnoldi(void);

SimStatus sim_arnoldi(Pool *pool, const Arnoldi *problem, InvariantSpace *space);

#endif
