#include "mesh/map.h"

#include <string.h>

static void cross(const double a[3], const double b[3], double product[3]) {
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

void sim_member_map(const Region *region, Index member, MemberMap *map) {
    const Mesh *mesh = region->mesh;
    Index nodes[SIM_MAX_CELL_NODES];
    sim_member_nodes(region, member, nodes);
    map->element = mesh->geometry[sim_member_shape(region, member)];
    sim_node_position(mesh, nodes[0], map->origin);
    for (int n = 0; n < map->element->node_count; n++) {
        double position[3];
        sim_node_position(mesh, nodes[n], position);
        for (int k = 0; k < 3; k++)
            map->nodes[n][k] = position[k] - map->origin[k];
    }
}

void sim_map_combine(const MemberMap *map, const double *weights, double sum[3]) {
    double x = 0;
    double y = 0;
    double z = 0;
    for (int n = 0; n < map->element->node_count; n++) {
        x += weights[n] * map->nodes[n][0];
        y += weights[n] * map->nodes[n][1];
        z += weights[n] * map->nodes[n][2];
    }
    sum[0] = x;
    sum[1] = y;
    sum[2] = z;
}

void sim_map_derivative(const MemberMap *map, const double point[3], const int derivative[3],
                        double value[3]) {
    double weights[SIM_MAX_CELL_NODES];
    sim_element_tabulate(map->element, point, derivative, weights);
    sim_map_combine(map, weights, value);
}

void sim_map_frame(const MemberMap *map, const double point[3], Frame *frame) {
    *frame = (Frame){.dimension = sim_cell(map->element->shape)->dimension};
    for (int a = 0; a < frame->dimension; a++)
        sim_map_derivative(map, point, (int[3]){a == 0, a == 1, a == 2}, frame->tangents[a]);
}

void sim_frame_orientation(const Frame *frame, double orientation[3]) {
    if (frame->dimension == 1) {
        memcpy(orientation, frame->tangents[0], sizeof frame->tangents[0]);
        return;
    }
    cross(frame->tangents[0], frame->tangents[1], orientation);
    if (frame->dimension == 3) {
        orientation[2] = sim_dot(orientation, frame->tangents[2]);
        orientation[0] = orientation[1] = 0;
    }
}

/* Cross products keep the accuracy that the normal equations would lose in a thin cell. */
void sim_frame_invert(const Frame *frame, double gradients[3][3]) {
    const double *first = frame->tangents[0];
    const double *second = frame->tangents[1];
    if (frame->dimension == 1) {
        memcpy(gradients[0], first, sizeof gradients[0]);
    } else {
        cross(first, second, gradients[2]);
        const double *third = frame->dimension == 3 ? frame->tangents[2] : gradients[2];
        cross(second, third, gradients[0]);
        cross(third, first, gradients[1]);
    }
    const double scale = 1 / sim_dot(gradients[0], first);
    for (int a = 0; a < frame->dimension; a++)
        for (int k = 0; k < 3; k++)
            gradients[a][k] *= scale;
}

bool sim_cell_is_mirrored(const Mesh *mesh, Index cell) {
    if (mesh->cell_dimension < mesh->dimension || cell >= mesh->cells.count)
        return false;
    MemberMap map;
    sim_member_map(&mesh->cells, cell, &map);
    double centre[3];
    sim_cell_centre(map.element->shape, centre);
    Frame frame;
    sim_map_frame(&map, centre, &frame);
    double orientation[3];
    sim_frame_orientation(&frame, orientation);
    return orientation[mesh->dimension == 1 ? 0 : 2] < 0;
}
