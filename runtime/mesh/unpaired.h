/* Finds where a region's boundary is without listing its facets. */
#ifndef SIM_MESH_UNPAIRED_H
#define SIM_MESH_UNPAIRED_H

#include "mesh/mesh.h"

/* Marks, among the mesh's nodes, the vertices of the facets that an odd number of members have.
 * Each facet toggles a 64-bit signature at its vertices, so that pairs cancel. */
SimStatus sim_mark_unpaired(Pool *pool, const Region *region, bool **marked);

#endif
