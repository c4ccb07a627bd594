/* Interpolates a dataset on a fine lattice in a cell, so that high degrees look smooth.
 *
 * The lattice is that of a square or a cube, x fastest. A simplex is that shape with some sides
 * collapsed, so one walk serves all cells.
 */
#ifndef SIM_PLOT_STENCIL_H
#define SIM_PLOT_STENCIL_H

#include "output/dataset.h"

typedef struct Stencil {
    const Element *element;
    int point_count;
    double *weights; /* [point][node] */
} Stencil;

/* Start from its first three members. Each shape's stencil is made when it is first needed. */
typedef struct Stencils {
    Pool *pool;
    int degree, divisions;
    Stencil of_shape[SIM_SHAPE_COUNT];
} Stencils;

SimStatus sim_stencil_for(Stencils *stencils, SimShape shape, const Stencil **stencil);

/* One component, of `stride`, at a point of the lattice. `nodes` are the cell's dataset points. */
static inline double sim_stencil_value(const Stencil *stencil, int point, const Index *nodes,
                                       const double *values, size_t stride) {
    const int count = stencil->element->node_count;
    const double *weights = stencil->weights + (size_t)point * (size_t)count;
    /* Summing differences keeps a constant exact, and a mesh far from the origin sharp. */
    const double base = values[(size_t)nodes[0] * stride];
    double sum = 0;
    for (int i = 1; i < count; i++)
        sum += weights[i] * (values[(size_t)nodes[i] * stride] - base);
    return base + sum;
}

/* How finely to divide each of `count` cells to have about `budget` pieces in all. Above 1, it is
 * a multiple of the degree, so that the lattice meets the nodes. */
int sim_divisions_for(int degree, int dimension, double count, double budget);

#endif
