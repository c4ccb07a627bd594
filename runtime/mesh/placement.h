/* Decides what becomes of each element of a draft: a cell of the mesh, or a part of one.
 *
 * The nodes are ranked along a space-filling curve, and a cell comes with the last of its vertices.
 * So cells are as near to their neighbours as nodes are, and one that is repeated meets its twin.
 */
#ifndef SIM_MESH_PLACEMENT_H
#define SIM_MESH_PLACEMENT_H

#include "mesh/survey.h"

/* The first two cells that have an entity as a part. */
typedef struct Sides {
    Index cells[2];
    uint8_t parts[2];
    uint8_t count; /* 0 for a point that belongs to no cell */
} Sides;

/* Consecutive cells of one shape. */
typedef struct CellRun {
    SimShape shape;
    Index first, end;
} CellRun;

typedef struct Placement {
    const Survey *survey;
    Index *ranks; /* of the used nodes */
    Index cell_count, highest_count;
    int degree; /* the highest of any cell */
    int run_count;
    CellRun runs[SIM_SHAPE_COUNT];
    Index *sources; /* for each cell of the mesh, in order, its element of the draft */
    /* For an element of the highest dimension its cell, and for any other its place in `sides`;
     * repeated ones agree. Points have one only among lines. Null if nothing needs them. */
    Index *entities;
    Index entity_count;
    Sides *sides;
} Placement;

SimStatus sim_place_elements(Pool *pool, const Survey *survey, Placement *placement);

#endif
