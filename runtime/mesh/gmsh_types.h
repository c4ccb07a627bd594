/* Gmsh's element types, and where their nodes stand among ours. */
#ifndef SIM_MESH_GMSH_TYPES_H
#define SIM_MESH_GMSH_TYPES_H

#include "mesh/mesh.h"

/* The types that are supported all have numbers below this. */
enum { SIM_GMSH_TYPE_LIMIT = 20 };

typedef struct GmshType {
    SimShape shape;
    int degree;
    int node_count; /* in the file; 0 if the type is not supported */
    int slot_count; /* of the complete element, which a serendipity one does not fill */
    /* The slot of each of the file's nodes: as it is, and with the element reversed. */
    uint8_t slots[2][SIM_MAX_CELL_NODES];
} GmshType;

/* Fills in the supported types of a zeroed table. */
SimStatus sim_gmsh_types(Context *context, GmshType types[SIM_GMSH_TYPE_LIMIT]);

/* What the elements of a type that is not supported are, and how to avoid them. */
const char *sim_gmsh_refusal(int type);

#endif
