/* What the pattern of a matrix tells about its factors.
 *
 * Unknowns are eliminated in groups, each in a small dense matrix: its front. A front's rows and
 * columns are its pivots and then its boundary, the later unknowns that they touch. What it leaves
 * on the boundary is added to its parent.
 */
#ifndef SIM_DIRECT_FRONT_TREE_H
#define SIM_DIRECT_FRONT_TREE_H

#include "algebra/sparse.h"
#include "base/pool.h"

typedef struct Front {
    Index first, pivots; /* a range of steps, which may be empty */
    Index size;          /* the pivots and the boundary */
    Index parent;        /* -1 at a root */
    Index subtree_start; /* the fronts from there up to this one are its descendants */
    size_t boundary;     /* where its lists start */
} Front;

typedef struct FrontTree {
    Index size;
    Index *unknowns; /* that each step eliminates */
    Index *steps;    /* at which each unknown is eliminated */
    Index front_count;
    Front *fronts;
    Index *boundary_steps; /* rising within a front */
    Index *rows_in_parent; /* of the same unknowns */
    double entries;        /* of one triangular factor */
    double operations;     /* of a Cholesky factorisation; LU takes twice as many */
} FrontTree;

/* The matrix must have a symmetric pattern. The tree depends on that, on which diagonal entries are
 * zero, and on nothing else. */
SimStatus sim_front_tree(Pool *pool, const SparseMatrix *matrix, FrontTree *tree);

/* Its share of the tree's. */
static inline double sim_front_entries(const Front *front) {
    return front->pivots * (front->size - (front->pivots - 1) / 2.0);
}

static inline Index sim_boundary_size(const Front *front) {
    return front->size - front->pivots;
}

/* Visits the children from the last to the first. */
#define SIM_FOR_CHILDREN(child, tree, parent)                                                      \
    for (Index child = (parent)-1; (child) >= (tree)->fronts[parent].subtree_start;                \
         (child) = (tree)->fronts[child].subtree_start - 1)

#endif
