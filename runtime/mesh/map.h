/* The map from a member's reference cell into space, and the small algebra that goes with it. */
#ifndef SIM_MESH_MAP_H
#define SIM_MESH_MAP_H

#include "mesh/mesh.h"

/* Nodes are held relative to the first, so that a mesh far from the origin loses no digits. */
typedef struct MemberMap {
    const Element *element;
    double origin[3];
    double nodes[SIM_MAX_CELL_NODES][3];
} MemberMap;

/* The map's first derivatives at a point. */
typedef struct Frame {
    int dimension;
    double tangents[3][3]; /* [reference axis] */
} Frame;

static inline double sim_dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

void sim_member_map(const Region *region, Index member, MemberMap *map);

/* The sum of the relative nodes times `weights`. */
void sim_map_combine(const MemberMap *map, const double *weights, double sum[3]);

/* One derivative of the map, as in sim_element_tabulate. The value is relative to the origin. */
void sim_map_derivative(const MemberMap *map, const double point[3], const int derivative[3],
                        double value[3]);

void sim_map_frame(const MemberMap *map, const double point[3], Frame *frame);

/* A line's tangent, a surface's normal, or (0, 0, determinant) for a volume. Its length is the
 * ratio of measures. */
void sim_frame_orientation(const Frame *frame, double orientation[3]);

/* The gradients of the reference coordinates. They are not finite where the map is singular. */
void sim_frame_invert(const Frame *frame, double gradients[3][3]);

/* Whether a cell that fills the space is the mirror image of its reference cell. */
bool sim_cell_is_mirrored(const Mesh *mesh, Index cell);

#endif
