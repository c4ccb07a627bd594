/* Regions made from other regions of the same mesh.
 *
 * Two members are the same entity if they have the same vertices, from whichever cell they are
 * seen. Where both operands hold an entity, the first one's member is kept. The edges of a
 * surface run anticlockwise round the member that they are seen from: in a plane mesh as the eye
 * has it, and in space about that member's normal.
 */
#ifndef SIM_MESH_REGION_H
#define SIM_MESH_REGION_H

#include "mesh/mesh.h"

/* The facets that only one member has, seen from that member's cell. */
SimStatus sim_region_boundary(Pool *pool, const Region *region, Region *result);

/* The facets that several members share, seen from the first. */
SimStatus sim_region_interior(Pool *pool, const Region *region, Region *result);

/* The facets between a member of `a` and a member of `b` that is not in `a`, seen from `a`. */
SimStatus sim_region_interface(Pool *pool, const Region *a, const Region *b, Region *result);

/* The boundary facets that lie on one side of the mesh's bounding box, to rounding. */
SimStatus sim_region_box_side(Pool *pool, const Mesh *mesh, int axis, bool upper, Region *result);

SimStatus sim_region_union(Pool *pool, const Region *a, const Region *b, Region *result);
SimStatus sim_region_difference(Pool *pool, const Region *a, const Region *b, Region *result);
SimStatus sim_region_filter(Pool *pool, const Region *region, const bool *keep, Region *result);

#endif
