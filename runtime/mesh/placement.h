/* Decides what becomes of each element of a draft: a cell of the mesh, or a part of one. */
#ifndef SIM_MESH_PLACEMENT_H
#define SIM_MESH_PLACEMENT_H

#include "mesh/draft.h"

/* The first two cells that have an entity as a part. */
typedef struct Sides {
    Index cells[2];
    uint8_t parts[2];
    uint8_t count; /* 0 for a point that belongs to no cell */
} Sides;

typedef struct Placement {
    const MeshDraft *draft;
    const Element *elements[2][SIM_SHAPE_COUNT]; /* of degrees 1 and 2 */
    int dimension, cell_dimension;

    Index cell_count, highest_count;
    Index *sources; /* for each cell of the mesh, in order, its element of the draft */
    /* By element; repeated ones agree. Points have one only among lines. Null if there are no
     * groups to need them. */
    Index *entities;
    Index entity_count;
    Sides *sides; /* by entity */
} Placement;

/* Fills in the second half of `placement` from the first. */
SimStatus sim_place_elements(Pool *pool, Placement *placement);

/* An element's vertices, as the draft numbers them; returns how many. */
int sim_draft_vertices(const Placement *placement, Index element, Index vertices[SIM_MAX_VERTICES]);

/* Gives the finished mesh the draft's groups. */
SimStatus sim_place_groups(Pool *pool, const Placement *placement, Mesh *mesh);

#endif
