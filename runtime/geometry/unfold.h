/* Mends cells that have folded over as their sides were curved. Gmsh's own optimiser is not used:
 * it is slow, and gives another mesh in each run. */
#ifndef SIM_GEOMETRY_UNFOLD_H
#define SIM_GEOMETRY_UNFOLD_H

#include "mesh/draft.h"

/* Straightens each such cell in steps, until it is sound. If they are more than the share
 * `tolerated` of all cells, nothing is changed and `mended` is false. */
SimStatus sim_unfold_cells(Context *context, MeshDraft *draft, double tolerated, bool *mended);

#endif
