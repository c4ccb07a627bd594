/* Linear constraints, solved for some of their unknowns.
 *
 * Each constraint binds one unknown x[i] to free ones, its masters, and to given numbers:
 *
 *     x[i] = sum of weight * x[master] + z[i],    z[i] = sum of weight * given[source].
 *
 * With z = x for the free unknowns this is a change of variables, x = T z, after which a constraint
 * only holds one z[i] at a value. A symmetric matrix A stays so as T'AT.
 */
#ifndef SIM_ANALYSIS_ELIMINATION_H
#define SIM_ANALYSIS_ELIMINATION_H

#include "base/pool.h"

typedef struct Share {
    Index index;
    double weight;
} Share;

/* A list for each unknown. */
typedef struct Shares {
    size_t *start;
    Share *items;
} Shares;

typedef struct Elimination {
    Index size;
    bool *bound;
    Shares masters, sources;
    Shares slaves; /* the transpose of `masters` */
} Elimination;

typedef struct Eliminator Eliminator;

SimStatus sim_eliminator_create(Pool *pool, Index size, Eliminator **eliminator);

/* Adds the constraint that a weighted sum is 0. An index from `size` on stands for the given number
 * index - size. The constraint is dropped if earlier ones leave no weight of a free unknown above
 * `least`. Of equal weights, the first is bound. */
SimStatus sim_eliminate(Eliminator *eliminator, const Share *terms, int count, double least);

/* The same for a constraint that is meant for its first unknown. If earlier ones have given that a
 * value, it is dropped, unless it can pass the value on to a single other. */
SimStatus sim_bind(Eliminator *eliminator, const Share *terms, int count);

SimStatus sim_eliminator_finish(Eliminator *eliminator, Pool *pool, Elimination *elimination);

/* In place: z from x, x from z, and T' times a residual. */
void sim_to_reduced(const Elimination *elimination, double *x);
void sim_from_reduced(const Elimination *elimination, double *z);
void sim_reduce_residual(const Elimination *elimination, double *residual);

/* The weighted sum of `values` over the list of one unknown. */
double sim_sum_shares(const Shares *shares, Index unknown, const double *values);

#endif
