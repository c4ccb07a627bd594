/* Turns the elements of a draft's groups into members of the mesh. */
#ifndef SIM_MESH_GROUPS_H
#define SIM_MESH_GROUPS_H

#include "mesh/placement.h"

/* The mesh must be finished but for its groups. */
SimStatus sim_place_groups(Pool *pool, const Placement *placement, Mesh *mesh);

#endif
