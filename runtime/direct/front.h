/* The dense matrix of one front, and its factorisation L D W' without pivoting.
 *
 * It is held as two lower triangles, the second being the transpose of the upper part; a symmetric
 * one has only the first. A triangle is cut into strips of eight rows, and a strip holds its
 * columns one after the other. So all arithmetic is on whole vectors that lie side by side, however
 * small the front is. Rows of zeros fill up the last strip of the pivots, and that of the boundary.
 */
#ifndef SIM_DIRECT_FRONT_H
#define SIM_DIRECT_FRONT_H

#include "direct/front_tree.h"

enum { STRIP = 8 };
typedef double Column __attribute__((vector_size(STRIP * sizeof(double))));

typedef struct FrontShape {
    Index pivots, pivot_strips, strips;
} FrontShape;

typedef struct DenseFront {
    FrontShape shape;
    int halves;
    /* The columns of the pivots. They become L and W, with their diagonal tiles inverted. */
    Column *panels[2];
    Column *updates[2];  /* the other columns, which go to the parent */
    double *reciprocals; /* of D */
} DenseFront;

static inline Index sim_strips_for(Index rows) {
    return (rows + STRIP - 1) / STRIP;
}

static inline FrontShape sim_front_shape(const Front *front) {
    const Index pivot_strips = sim_strips_for(front->pivots);
    return (FrontShape){front->pivots, pivot_strips,
                        pivot_strips + sim_strips_for(sim_boundary_size(front))};
}

/* Where a row of the front stands, after the filling. */
static inline Index sim_padded_row(FrontShape shape, Index row) {
    return row < shape.pivots ? row : row - shape.pivots + STRIP * shape.pivot_strips;
}

/* These count the columns before a strip, and so give the whole size for the one after the last. */

static inline size_t sim_triangle_offset(Index strip) {
    return STRIP / 2 * (size_t)strip * (size_t)(strip + 1);
}

static inline size_t sim_panel_offset(FrontShape shape, Index strip) {
    const Index narrow = SIM_MAX(SIM_MIN(strip, shape.pivot_strips - 1), 0);
    return sim_triangle_offset(narrow) + (size_t)(strip - narrow) * (size_t)shape.pivots;
}

static inline size_t sim_update_size(FrontShape shape) {
    return sim_triangle_offset(shape.strips - shape.pivot_strips);
}

/* How many columns of workspace each half needs. */
size_t sim_elimination_room(FrontShape shape);

/* The result does not depend on the threads. A pivot of zero leaves entries that are not finite. */
void sim_eliminate_front(const DenseFront *front, Column *workspace, int threads);

#endif
