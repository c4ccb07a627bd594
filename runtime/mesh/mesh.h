/* A mesh, whatever it came from, and the regions on it. Neither changes once it is made. */
#ifndef SIM_MESH_MESH_H
#define SIM_MESH_MESH_H

#include "element/element.h"

enum { SIM_MAX_CELL_NODES = 27 };

typedef struct Mesh Mesh;

/* A cell, or one of its faces, edges or vertices. A facet's normal points out of `cell`. */
typedef struct Member {
    Index cell;
    uint8_t part;  /* among the cell's parts of the region's dimension */
    bool reversed; /* a line that runs against the part's own direction; never a whole cell */
} Member;

/* A set of members of one dimension, in rising order of cell, each entity once. */
typedef struct Region {
    const Mesh *mesh;
    int dimension;
    Index count;
    Member *members;
} Region;

/* A physical group. A name or a number may occur once in each dimension. */
typedef struct Group {
    const char *name; /* empty if it has none */
    int number;
    Region region;
    /* Where the points of a group of dimension 0 are. They are members too if the cells are lines;
     * with cells of two or three dimensions, region.count is 0. */
    Index position_count;
    double (*positions)[3];
} Group;

struct Mesh {
    int dimension;      /* of the space */
    int cell_dimension; /* of the highest cells */
    int degree;         /* of every cell's map: 1 or 2 */
    const Element *geometry[SIM_SHAPE_COUNT];

    Index node_count;    /* numbered in the order in which the cells first use them */
    double *coordinates; /* [node][dimension] */
    int64_t *node_ids;   /* the file's own numbers; 0 for a node that was added */
    double lower[3], upper[3];

    /* First the `cells.count` cells of the highest dimension, by shape and then along a
     * space-filling curve. Then loose cells: lines and surfaces that are part of no higher cell. */
    Index cell_count;
    unsigned shapes; /* bit s is set if a cell has shape s */
    uint8_t *cell_shapes;
    size_t *cell_start; /* cell_count + 1 offsets into cell_nodes */
    Index *cell_nodes;  /* in the order of geometry[shape] */
    /* The file's own numbers, as low and high words. Pages that stay 0 take no memory. */
    uint32_t *cell_ids[2];
    Region cells;

    int group_count;
    Group *groups;
};

static inline int64_t sim_cell_id(const Mesh *mesh, Index cell) {
    return (int64_t)((uint64_t)mesh->cell_ids[1][cell] << 32 | mesh->cell_ids[0][cell]);
}

/* Unused coordinates are 0. */
static inline void sim_node_position(const Mesh *mesh, Index node, double position[3]) {
    const double *stored = mesh->coordinates + (size_t)node * (size_t)mesh->dimension;
    position[0] = stored[0];
    position[1] = mesh->dimension > 1 ? stored[1] : 0;
    position[2] = mesh->dimension > 2 ? stored[2] : 0;
}

/* The mean of some nodes, with weights that sum to 1. A coordinate is exact where one node has all
 * the weight, or where all that have any agree on it. */
void sim_blend_nodes(const Mesh *mesh, int count, const Index *nodes, const double *weights,
                     double position[3]);

/* The member as a part of its cell, in the member's own direction. */
static inline Part sim_member_part(const Region *region, Index member) {
    const Member *own = &region->members[member];
    const ReferenceCell *cell = sim_cell(region->mesh->cell_shapes[own->cell]);
    const Part *part = &cell->parts[region->dimension][own->part];
    return own->reversed ? (Part){SIM_LINE, {part->vertices[1], part->vertices[0]}} : *part;
}

static inline SimShape sim_member_shape(const Region *region, Index member) {
    const Member *own = &region->members[member];
    return sim_cell(region->mesh->cell_shapes[own->cell])
        ->parts[region->dimension][own->part]
        .shape;
}

/* The member's mesh nodes, in the order of geometry[its shape]; returns how many. */
int sim_member_nodes(const Region *region, Index member, Index nodes[SIM_MAX_CELL_NODES]);

static inline int sim_member_vertices(const Region *region, Index member,
                                      Index vertices[SIM_MAX_VERTICES]) {
    const Mesh *mesh = region->mesh;
    const Member own = region->members[member];
    const SimShape shape = mesh->cell_shapes[own.cell];
    const int *vertex_nodes = mesh->geometry[shape]->vertex_nodes;
    const Index *of_cell = mesh->cell_nodes + mesh->cell_start[own.cell];
    const Part *part = &sim_cell(shape)->parts[region->dimension][own.part];
    const int count = sim_cell(part->shape)->vertex_count;
    for (int v = 0; v < count; v++)
        vertices[v] = of_cell[vertex_nodes[part->vertices[v ^ own.reversed]]];
    return count;
}

/* Where a point of the member's reference cell lies in space. Unused coordinates are 0. */
void sim_member_position(const Region *region, Index member, const double reference[3],
                         double position[3]);

/* The greatest distance between two of its vertices. */
double sim_member_diameter(const Region *region, Index member);

/* Bit s is set if a member has shape s. */
unsigned sim_region_shapes(const Region *region);

#endif
