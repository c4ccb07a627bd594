/* Lagrange elements on every reference cell.
 *
 * Nodes are numbered as the cell's lattice of that degree, x fastest. They stand at the
 * Gauss-Lobatto points on every edge, agree on faces that cells of different shapes share, and
 * are invariant under the cell's symmetries. On a product cell, node and basis function
 * i0 + n0*(i1 + n1*i2) are the product of those of the factors.
 */
#ifndef SIM_ELEMENT_ELEMENT_H
#define SIM_ELEMENT_ELEMENT_H

#include "base/pool.h"
#include "element/cell.h"

enum { SIM_MAX_DEGREE = 8, SIM_MAX_ELEMENT_NODES = 9 * 9 * 9 };

typedef struct Element {
    SimShape shape;
    int degree; /* 1 to SIM_MAX_DEGREE */
    int node_count;
    int (*lattice)[3];   /* divided by the degree, these are the evenly spaced points */
    double (*points)[3]; /* where the nodes stand */
    int vertex_nodes[SIM_MAX_VERTICES];

    const struct Element *factors[3]; /* a simplex is its own */
    /* A simplex's basis in terms of that of the evenly spaced points, as [even function][node].
     * Null where the two are the same. */
    double *coefficients;
} Element;

int sim_element_node_count(SimShape shape, int degree);

SimStatus sim_element_create(Pool *pool, SimShape shape, int degree, const Element **element);

/* One derivative of every basis function at a point, which may lie outside the cell.
 * `derivative` holds the order along each axis; any order is allowed. Safe on several threads. */
void sim_element_tabulate(const Element *element, const double point[3], const int derivative[3],
                          double *values);

/* The element's nodes on `part`, in the order of the element of the same degree on the part's
 * shape; returns how many. For a symmetry of the whole cell this is a permutation. */
int sim_element_trace(const Element *element, const Part *part, int *nodes);

#endif
