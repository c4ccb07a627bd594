/* Whether factors or multigrid will be the faster. The times are estimated from counts alone, so
 * that the choice is the same in every run and on any number of threads. */
#ifndef SIM_SOLVER_CHOICE_H
#define SIM_SOLVER_CHOICE_H

#include "direct/direct.h"
#include "solver/linear_system.h"

/* What lies ahead of a solver, as far as its caller knows. */
typedef struct Outlook {
    double solves; /* to the full accuracy */
    bool varies;   /* the matrix changes between them */
    bool lasts;    /* they are steps, so that factors may serve beyond one solve of Newton's */
} Outlook;

/* In seconds, on a machine like that of docs/performance.md. */
typedef struct Prices {
    double set_up;    /* for one matrix */
    double iteration; /* or one pass through the factors, with a product */
    double total;     /* for the whole outlook */
} Prices;

Prices sim_price_multigrid(const LinearSystem *system, const Outlook *outlook);
Prices sim_price_factors(const LinearSystem *system, const Outlook *outlook, DirectCosts costs);

/* About the least that factors can cost, from how many unknowns cut the mesh in two. It takes far
 * less time than their analysis. */
SimStatus sim_least_direct_costs(Context *context, const LinearSystem *system, DirectCosts *costs);

#endif
