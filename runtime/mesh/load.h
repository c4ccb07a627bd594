/* Reads a mesh file with the reader that its extension, in either case, calls for. */
#ifndef SIM_MESH_LOAD_H
#define SIM_MESH_LOAD_H

#include "mesh/mesh.h"

/* Coordinates are multiplied by `scale`. `dimension` is as in MeshDraft. A failure names the file
 * and the line (in binary data, the byte). */
SimStatus sim_mesh_load(Pool *pool, const char *path, double scale, int dimension,
                        const Mesh **mesh);

#endif
