/* The space of an element on a region: which nodes each member has.
 *
 * A field's values are stored as [node][component]. Nodes are numbered in the order in which the
 * members first use them, so they share the cells' locality. On all cells of a mesh, the space of
 * degree 1 of a straight mesh numbers its nodes as the mesh does.
 */
#ifndef SIM_SPACE_SPACE_H
#define SIM_SPACE_SPACE_H

#include "mesh/mesh.h"

typedef struct Space {
    const Region *region; /* must outlive the space */
    SimFamily family;
    int degree;
    const Element *elements[SIM_SHAPE_COUNT]; /* for the members' shapes */
    Index node_count;
    size_t *member_start; /* region->count + 1 offsets into member_nodes */
    Index *member_nodes;  /* in the element's order, for the member as sim_member_vertices has it */
} Space;

SimStatus sim_space_describe(Pool *pool, const Region *region, SimElement element,
                             const Space **space);

/* The same for a Lagrange element. */
SimStatus sim_space_create(Pool *pool, const Region *region, int degree, const Space **space);

/* Where each node stands. Unused coordinates are 0. */
SimStatus sim_space_positions(Pool *pool, const Space *space, double (**positions)[3]);

/* Interpolates a field into a space on another mesh or region. A node outside the old region takes
 * the value at the nearest point of it. One of a discontinuous space that stands where the old
 * field jumps takes the value on its own member's side. */
SimStatus sim_space_transfer(Context *context, const Space *from, const double *from_values,
                             const Space *to, double *to_values, int components);

#endif
