/* Refuses cells on which no integral could be trusted. */
#ifndef SIM_MESH_SOUNDNESS_H
#define SIM_MESH_SOUNDNESS_H

#include "mesh/mesh.h"

/* Names the first cell that is flat (thinner than rounding can resolve), tangled (its Jacobian
 * changes sign) or collapsed (it has a vertex twice). That is judged at interior points. A map
 * may be singular at a vertex, as that of a quarter-point cell is; if it folds there, that is a
 * warning. */
SimStatus sim_mesh_check_cells(Context *context, const Mesh *mesh);

/* The cells for which that would fail or warn. `cells` has room for all. */
SimStatus sim_mesh_list_flaws(Context *context, const Mesh *mesh, Index *cells, Index *count);

#endif
