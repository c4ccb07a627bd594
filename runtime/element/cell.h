/* Reference cells.
 *
 * Every cell is a product of unit simplices, its factors: a quadrilateral is line x line, a prism
 * is triangle x line. Vertices, nodes and integration points are all listed with x fastest, then
 * y, then z. So a quadrilateral's vertices are (0,0), (1,0), (0,1), (1,1), not a walk round it.
 */
#ifndef SIM_ELEMENT_CELL_H
#define SIM_ELEMENT_CELL_H

#include "base/context.h"
#include "simkernel.h"

enum { SIM_MAX_VERTICES = 8, SIM_MAX_PARTS = 12 /* of one dimension */ };

/* A vertex, edge or face of a cell, or the cell itself, in some orientation: the cell's vertices
 * that play the vertices of `shape`, in order. It defines an affine map from the reference cell
 * of `shape` into the cell. */
typedef struct Part {
    SimShape shape;
    uint8_t vertices[SIM_MAX_VERTICES];
} Part;

typedef struct ReferenceCell {
    const char *name, *plural; /* "hexahedron", "hexahedra" */
    int dimension;
    int vertex_count;
    int vertices[SIM_MAX_VERTICES][3];
    int axis_vertices[3]; /* the vertex at the end of each axis */
    int symmetry_count;
    int factor_count; /* 0 for a point */
    SimShape factors[3];
    int part_count[4]; /* by dimension; the one part of the cell's own dimension is the identity */
    const Part *parts[4];
} ReferenceCell;

extern const ReferenceCell sim_reference_cells[SIM_SHAPE_COUNT];

/* Facets face outwards: a polygon's edges run anticlockwise, and faces obey the right-hand rule. */
static inline const ReferenceCell *sim_cell(SimShape shape) {
    return &sim_reference_cells[shape];
}

/* The symmetries are numbered from 0, the identity, to symmetry_count - 1. */
Part sim_cell_symmetry(SimShape cell, int number);

/* A part of `outer`, in terms of the cell that `outer` is a part of. */
Part sim_part_compose(const Part *outer, const Part *inner);

/* Maps a point of the part's reference cell into `cell`. Unused coordinates are 0. */
void sim_part_point(SimShape cell, const Part *part, const double in_part[3], double in_cell[3]);

/* A vector, not of unit length, that points out of `cell` through a facet. */
void sim_facet_normal(SimShape cell, int facet, double normal[3]);

void sim_cell_centre(SimShape cell, double centre[3]);

/* Moves a point that lies outside onto the cell's boundary, though not always to the nearest place.
 * Returns the greatest change of a coordinate. */
double sim_cell_clamp(SimShape cell, double point[3]);

/* Parts that a symmetry of the cell maps onto each other form a class, which its first part
 * represents. Only a prism has several classes in one dimension: two of edges, and three of faces,
 * because no symmetry exchanges the two axes of a quadrilateral face. */
bool sim_part_represents(SimShape cell, int dimension, int part);

/* Finds a symmetry `turn` of the cell that brings a representative onto `target`, in its
 * orientation: turn->vertices[representative.vertices[k]] == target->vertices[k]. Returns the
 * representative's number, or -1 if `target` is no part of the cell. Relabelling a cell by `turn`
 * lets one kernel, with one set of tables, serve every facet of a class. */
int sim_cell_align(SimShape cell, const Part *target, Part *turn);

#endif
