#include "mesh/mesh.h"

#include "mesh/entities.h"

#include <math.h>

void sim_blend_nodes(const Mesh *mesh, int count, const Index *nodes, const double *weights,
                     double position[3]) {
    int heaviest = 0;
    for (int n = 1; n < count; n++)
        if (weights[n] > weights[heaviest])
            heaviest = n;
    double anchor[3];
    sim_node_position(mesh, nodes[heaviest], anchor);
    double offset[3] = {0};
    for (int n = 0; n < count; n++) {
        double node[3];
        sim_node_position(mesh, nodes[n], node);
        for (int k = 0; k < 3; k++)
            offset[k] += weights[n] * (node[k] - anchor[k]);
    }
    for (int k = 0; k < 3; k++)
        position[k] = anchor[k] + offset[k];
}

int sim_member_nodes(const Region *region, Index member, Index nodes[SIM_MAX_CELL_NODES]) {
    const Mesh *mesh = region->mesh;
    if (mesh->degree == 1)
        return sim_member_vertices(region, member, nodes);
    const Index cell = region->members[member].cell;
    const Element *element = mesh->geometry[mesh->cell_shapes[cell]];
    const Index *of_cell = mesh->cell_nodes + mesh->cell_start[cell];
    const Part part = sim_member_part(region, member);
    if (part.shape == element->shape) {
        for (int n = 0; n < element->node_count; n++)
            nodes[n] = of_cell[n];
        return element->node_count;
    }
    int trace[SIM_MAX_CELL_NODES];
    const int count = sim_element_trace(element, &part, trace);
    for (int n = 0; n < count; n++)
        nodes[n] = of_cell[trace[n]];
    return count;
}

void sim_member_position(const Region *region, Index member, const double reference[3],
                         double position[3]) {
    const Element *element = region->mesh->geometry[sim_member_shape(region, member)];
    double weights[SIM_MAX_CELL_NODES];
    sim_element_tabulate(element, reference, (int[3]){0}, weights);
    Index nodes[SIM_MAX_CELL_NODES] = {0};
    const int count = sim_member_nodes(region, member, nodes);
    sim_blend_nodes(region->mesh, count, nodes, weights, position);
}

double sim_member_diameter(const Region *region, Index member) {
    Index vertices[SIM_MAX_VERTICES];
    const int count = sim_member_vertices(region, member, vertices);
    double positions[SIM_MAX_VERTICES][3];
    double greatest = 0;
    for (int v = 0; v < count; v++) {
        sim_node_position(region->mesh, vertices[v], positions[v]);
        for (int w = 0; w < v; w++) {
            double square = 0;
            for (int k = 0; k < 3; k++)
                square += (positions[v][k] - positions[w][k]) * (positions[v][k] - positions[w][k]);
            greatest = SIM_MAX(greatest, square);
        }
    }
    return sqrt(greatest);
}

unsigned sim_region_shapes(const Region *region) {
    const unsigned possible = sim_part_shapes(region->mesh->shapes, region->dimension);
    unsigned shapes = 0;
    for (Index m = 0; m < region->count && shapes != possible; m++)
        shapes |= 1U << sim_member_shape(region, m);
    return shapes;
}
