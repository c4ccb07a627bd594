/* Supplies the nodes that first-order and serendipity cells lack in a mesh of the second order. */
#ifndef SIM_MESH_COMPLETE_H
#define SIM_MESH_COMPLETE_H

#include "mesh/mesh.h"

typedef struct NodePositions {
    Index count;
    double (*coordinates)[3];
} NodePositions;

/* Replaces each -1 in mesh->cell_nodes, which refer to `nodes`, by the node that a neighbour has
 * there, or else by a new one that leaves the cell's map as it was. If there are new ones, `nodes`
 * becomes a longer copy in `pool`. */
SimStatus sim_complete_cells(Pool *pool, Mesh *mesh, NodePositions *nodes);

#endif
