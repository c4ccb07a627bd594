/* Elements on every reference cell: where the nodes stand, and the basis that belongs to them.
 *
 * The nodes of a Lagrange element are numbered as the cell's lattice of its degree, x fastest. They
 * stand at the Gauss-Lobatto points on every edge, agree on faces that cells of different shapes
 * share, and are invariant under the cell's symmetries. On a product cell, node and basis function
 * i0 + n0*(i1 + n1*i2) are the product of those of the factors. Discontinuous and global elements
 * are the same, and at degree 0 have one node, at the centre.
 *
 * The basis of any other family is a combination of a Lagrange basis, its span.
 */
#ifndef SIM_ELEMENT_ELEMENT_H
#define SIM_ELEMENT_ELEMENT_H

#include "base/pool.h"
#include "element/cell.h"

enum { SIM_MAX_DEGREE = 8, SIM_MAX_ELEMENT_NODES = 9 * 9 * 9 };

typedef struct Element {
    SimShape shape;
    SimFamily family;
    int degree;
    int node_count;
    double (*points)[3]; /* where the nodes stand */

    /* Of an element on a lattice. */
    int (*lattice)[3]; /* divided by the degree, these are the evenly spaced points */
    int vertex_nodes[SIM_MAX_VERTICES];
    const struct Element *factors[3]; /* a simplex is its own */
    /* A simplex's basis in terms of that of the evenly spaced points, as [even function][node].
     * Null where the two are the same. */
    double *coefficients;

    /* Of any other. */
    const struct Element *span;
    double *combination; /* [node][node of the span] */
} Element;

typedef struct FamilyTraits {
    const char *name;
    int lowest_degree, highest_degree;
    bool on_lattice;
    bool shares_nodes; /* one on a vertex, an edge or a face belongs to all the cells there */
} FamilyTraits;

const FamilyTraits *sim_family(SimFamily family);

/* Whether a field has one value on a facet between two of its cells. */
bool sim_is_continuous(SimElement description);

/* The highest degree of the basis in any factor of the cell. */
int sim_polynomial_degree(SimShape shape, SimElement description);

SimStatus sim_element_describe(Pool *pool, SimShape shape, SimElement description,
                               const Element **element);

/* The same for a Lagrange element, and how many nodes that has. */
SimStatus sim_element_create(Pool *pool, SimShape shape, int degree, const Element **element);
int sim_element_node_count(SimShape shape, int degree);

/* One derivative of every basis function at a point, which may lie outside the cell.
 * `derivative` holds the order along each axis; any order is allowed. Safe on several threads. */
void sim_element_tabulate(const Element *element, const double point[3], const int derivative[3],
                          double *values);

/* The element's nodes on `part`, in an order that only their places in the part decide; returns how
 * many. On a lattice it is that of the element on the part's shape. For a symmetry of the whole
 * cell this is a permutation, or shorter if the nodes lack that symmetry. */
int sim_element_trace(const Element *element, const Part *part, int *nodes);

/* Where a node stands in the reference cell of a vertex, an edge or a face. False if not on it. */
bool sim_node_in_part(const Element *element, int node, const Part *part, double point[3]);

#endif
