/* Meshes that Gmsh makes or reads. In a build without Gmsh, each call fails and names the package.
 */
#ifndef SIM_GEOMETRY_GENERATE_H
#define SIM_GEOMETRY_GENERATE_H

#include "mesh/draft.h"
#include "simmesh.h"

/* Some facets that are to be meshed like others, of which they are a translate. */
typedef struct Period {
    const char *parts[2]; /* their names; or null, for the two sides of the bounding box */
    int axis;             /* across which those sides lie */
} Period;

/* All that a mesh is generated from. */
typedef struct Blueprint {
    const SimMesh *mesh;
    SimRun *run; /* for the routine that gives the size */
    double *slots;
    const char *const *paths; /* of the figures that are files */
    int period_count;
    const Period *periods;
} Blueprint;

/* Each part that has cells becomes a group, and so do the physical groups of a script. A failure
 * gives the place of the figure or part at fault, or null. */
SimStatus sim_generate(Pool *pool, const Blueprint *blueprint, MeshDraft *draft,
                       const SimPlace **blamed);

/* Reads a mesh in any of Gmsh's formats, or meshes a script or a CAD file as Gmsh would. */
SimStatus sim_gmsh_import(Pool *pool, const char *path, MeshDraft *draft);

/* The dimensions of the highest shapes in a CAD file, and of the space that they need. */
SimStatus sim_survey_cad_file(Context *context, const char *path, int *dimension, int *space);

#endif
