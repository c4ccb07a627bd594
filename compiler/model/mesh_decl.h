/* What the compiler knows of a mesh and its regions. */
#ifndef SIMC_MODEL_MESH_DECL_H
#define SIMC_MODEL_MESH_DECL_H

#include "mesh/mesh.h"
#include "simmesh.h"
#include "syntax/diagnostics.h"

/* A value that the runtime makes the mesh from, and where it goes among the mesh's slots. */
typedef struct MeshArgument {
    const struct Expr *value;
    int slot;
} MeshArgument;

typedef struct GeometryDecl GeometryDecl; /* in figure.h */

typedef struct MeshDecl {
    const char *name;
    Span span, declaration;
    int serial; /* rises in the order of the declarations */
    int dimension, cell_dimension, degree;
    unsigned shapes;  /* bit s is set if a cell, or a part of one, has shape s */
    int field_degree; /* the highest among its fields, once the whole program has been checked */
    bool axisymmetric;
    int group_count;
    Group *groups; /* their names, numbers and dimensions alone */

    SimMeshKind kind;
    LIST(MeshArgument) arguments;
    SimShape cell;
    int given_dimension;
    bool states_scale; /* of a file */
    const GeometryDecl *geometry;
    const struct Expr *size; /* of its cells, or null */
    Span size_span;
} MeshDecl;

typedef struct RegionDecl RegionDecl;
typedef LIST(const RegionDecl *) RegionDecls;

/* Regions that are built alike are the same object. */
struct RegionDecl {
    SimRegionKind kind;
    const MeshDecl *mesh;
    const RegionDecl *left, *right;
    const char *name;
    int number;
    const struct Expr *expr; /* the condition, or the position */

    const char *label;
    const char *declared_name; /* the first that a `region` of the main file gives it; or null */
    Span span;
    int dimension;
    bool is_points;
    bool is_mixed; /* a union of regions of different dimensions */
    /* The members that a facet's normal points out of; null if the region does not say. */
    const RegionDecl *behind;
    const RegionDecl *cells; /* all of the mesh */
};

static inline const char *region_name(const RegionDecl *region) {
    return region->declared_name ? region->declared_name : region->label;
}

/* The union of two regions of one mesh, dimension and kind. */
const RegionDecl *region_union(Arena *arena, const RegionDecl *a, const RegionDecl *b);

#endif
