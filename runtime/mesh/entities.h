/* Recognises an edge, a face or a cell by its vertices, in whatever order they come.
 *
 * Entities hang from their lowest vertex, so a walk over neighbouring cells stays in the cache.
 * Those of one vertex form a digital search tree, which stays shallow where thousands meet.
 */
#ifndef SIM_MESH_ENTITIES_H
#define SIM_MESH_ENTITIES_H

#include "base/pool.h"
#include "element/cell.h"

typedef struct EntityTable {
    Index count;    /* entities are numbered from 0 as they are added */
    int width;      /* the most vertices that one may have */
    Index *roots;   /* by node; a link is an entity's number plus 1, or 0 */
    Index *entries; /* for each entity two links, then its other vertices in rising order, or -1 */
} EntityTable;

/* For at most `capacity` entities whose shapes are among the bits of `shapes`. Room that is never
 * used costs no memory, so a generous bound will do. */
SimStatus sim_entities_create(Pool *pool, Index node_count, unsigned shapes, size_t capacity,
                              EntityTable *table);

/* The entity's number. It is new if that is the table's former count. */
Index sim_entities_add(EntityTable *table, const Index *vertices, int count);

/* The entity's number, or -1. Safe on several threads. */
Index sim_entities_find(const EntityTable *table, const Index *vertices, int count);

/* The shapes of the parts of one dimension of any of `shapes`, both as sets of bits. */
unsigned sim_part_shapes(unsigned shapes, int dimension);

/* The most parts of one dimension that any of `shapes` has. */
int sim_most_parts(unsigned shapes, int dimension);

/* Picks a part's vertices from those of its cell; returns how many. */
int sim_part_vertices(const Part *part, const Index *of_cell, Index vertices[SIM_MAX_VERTICES]);

#endif
