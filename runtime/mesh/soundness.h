/* Refuses cells on which no integral could be trusted. */
#ifndef SIM_MESH_SOUNDNESS_H
#define SIM_MESH_SOUNDNESS_H

#include "mesh/mesh.h"

/* Names the first cell that is flat (thinner than rounding can resolve), tangled (its Jacobian
 * changes sign) or collapsed (it has a vertex twice). Only interior points are looked at, so a map
 * may be singular at a vertex, as that of a quarter-point cell is. */
SimStatus sim_mesh_check_cells(Context *context, const Mesh *mesh);

#endif
