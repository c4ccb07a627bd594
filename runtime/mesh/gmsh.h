/* Reads Gmsh's .msh format, in versions 2.2 and 4.1, text or binary. */
#ifndef SIM_MESH_GMSH_H
#define SIM_MESH_GMSH_H

#include "base/input_file.h"
#include "mesh/draft.h"

/* Physical groups become the draft's groups. One that holds an entity with a negative sign gets
 * that entity's elements reversed. Elements that only part two partitions are left out. */
SimStatus sim_gmsh_read(Pool *pool, const InputFile *file, MeshDraft *draft);

#endif
