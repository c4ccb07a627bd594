/* Reads a mesh file with the reader that its extension, in either case, calls for. */
#ifndef SIM_GEOMETRY_LOAD_H
#define SIM_GEOMETRY_LOAD_H

#include "mesh/draft.h"

typedef enum FileKind {
    SIM_FILE_UNKNOWN,
    SIM_FILE_MSH,  /* which is read without Gmsh */
    SIM_FILE_MESH, /* in another format */
    /* These hold shapes. */
    SIM_FILE_SCRIPT,
    SIM_FILE_CAD,
    SIM_FILE_CAD_IN_MILLIMETRES /* as Gmsh reads it, whatever unit it states */
} FileKind;

FileKind sim_file_kind(const char *path);

/* Coordinates are multiplied by `scale`. `dimension` is as in MeshDraft. A failure names the file
 * and the line (in binary data, the byte). */
SimStatus sim_draft_load(Pool *pool, const char *path, double scale, int dimension,
                         MeshDraft *draft);
SimStatus sim_mesh_load(Pool *pool, const char *path, double scale, int dimension,
                        const Mesh **mesh);

#endif
