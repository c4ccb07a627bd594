/* One level of a multigrid, scaled so that its diagonal is 1. That takes out the units, which
 * single precision could not span. */
#ifndef SIM_SOLVER_LEVEL_H
#define SIM_SOLVER_LEVEL_H

#include "direct/direct.h"
#include "solver/linear_system.h"
#include "solver/single_rows.h"

typedef struct Level {
    Context *context;
    Index size;
    double sign;    /* that makes the diagonal positive */
    double *scales; /* 1 over the root of its size; 0 for an unknown that takes no part */
    SingleRows matrix;
    const Unstored *unstored; /* stands for `matrix`, unless null */
    double radius;            /* a bound on the eigenvalues */
    int sweeps;               /* the degree of the smoother */

    struct Level *coarser; /* or null */
    int visits;            /* to it, in one cycle */
    SingleRows up, down;
    DirectSolver *direct; /* solves on the coarsest level, unless smoothing does */

    float *right_side, *x, *change, *image;
    double *wide[2]; /* for `unstored` and `direct` */
} Level;

/* Sets the radius, from a few steps of Lanczos's method. */
SimStatus sim_estimate_radius(Level *level);

/* Improves x for the right side, or first sets it to 0. */
SimStatus sim_cycle(Level *level, bool from_zero);

#endif
