/* Meshes of an interval, a rectangle or a box. */
#ifndef SIM_MESH_GRID_H
#define SIM_MESH_GRID_H

#include "mesh/draft.h"

/* The numbers are as the user gave them: they are judged here. */
typedef struct Grid {
    /* Sets the dimension. Triangles are cut from lower left to upper right, prisms stand on those
     * along z, and six tetrahedra lie round the main diagonal. */
    SimShape shape;
    double lower[3], upper[3];
    double divisions[3];
    double grading[3]; /* the last cell's length over the first's, in geometric progression */
} Grid;

SimStatus sim_grid_draft(Pool *pool, const Grid *grid, MeshDraft *draft);
SimStatus sim_grid_create(Pool *pool, const Grid *grid, const Mesh **mesh);

#endif
