/* How a compiled program describes its meshes to the runtime. */
#ifndef SIMMESH_H
#define SIMMESH_H

#include "simgeometry.h"

typedef enum SimMeshKind { SIM_MESH_GRID, SIM_MESH_FILE, SIM_MESH_GEOMETRY } SimMeshKind;

/* The arguments of each kind, counted from the mesh's first slot. */
enum { SIM_GRID_LOWER = 0, SIM_GRID_UPPER = 3, SIM_GRID_DIVISIONS = 6, SIM_GRID_GRADING = 9 };
enum { SIM_LOAD_NAME = 0, SIM_LOAD_SCALE = 1 };

struct SimMesh {
    SimPlace place;
    SimMeshKind kind;
    SimRoutine *prepare; /* computes the arguments; the mesh is made again when one changes */
    int slot, argument_count;
    SimShape cell;       /* that the program asks for; SIM_POINT for none */
    int given_dimension; /* of the space, if the program states it; else 0 */
    const SimGeometry *geometry;
    /* What the kernels were generated for. */
    int dimension, cell_dimension, degree;
    unsigned shapes;
    bool axisymmetric;
};

#endif
