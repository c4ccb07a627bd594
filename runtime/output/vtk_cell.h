/* VTK's cell types, and the order in which they list their points. */
#ifndef SIM_OUTPUT_VTK_CELL_H
#define SIM_OUTPUT_VTK_CELL_H

#include "element/element.h"

/* The last version that meshio reads. VTK takes it to mean the older order of the edges of a
 * Lagrange hexahedron, which is therefore the one used here. */
#define SIM_VTU_VERSION "1.0"

typedef struct VtkCell {
    uint8_t type;
    /* The element's node for each of VTK's points, such that VTK finds a positive volume: for a
     * cell with the orientation of the reference cell, and for a mirrored one. */
    int *nodes[2];
} VtkCell;

/* A linear type at degree 1, a classic quadratic one where VTK's is sound, else a Lagrange one. */
SimStatus sim_vtk_cell(Pool *pool, const Element *element, VtkCell *cell);

#endif
