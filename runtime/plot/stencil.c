#include "plot/stencil.h"

#include <math.h>

/* The factor of an evenly spaced Lagrange function for one barycentric coordinate. */
static double barycentric_factor(int degree, int index, double coordinate) {
    double product = 1;
    for (int k = 0; k < index; k++)
        product *= (degree * coordinate - k) / (k + 1);
    return product;
}

/* Within a simplex, each coordinate of the cube takes its share of what the earlier ones left. */
static double basis_value(const Element *element, int node, const double in_cube[3]) {
    const ReferenceCell *cell = sim_cell(element->shape);
    double value = 1;
    for (int factor = 0, axis = 0; factor < cell->factor_count; factor++) {
        double rest = 1;
        int rest_index = element->degree;
        for (int i = 0; i < sim_cell(cell->factors[factor])->dimension && axis < 3; i++, axis++) {
            value *= barycentric_factor(element->degree, element->lattice[node][axis],
                                        rest * in_cube[axis]);
            rest *= 1 - in_cube[axis];
            rest_index -= element->lattice[node][axis];
        }
        value *= barycentric_factor(element->degree, rest_index, rest);
    }
    return value;
}

SimStatus sim_stencil_for(Stencils *stencils, SimShape shape, const Stencil **stencil) {
    Stencil *own = &stencils->of_shape[shape];
    *stencil = own;
    if (own->weights)
        return SIM_OK;
    const int side = stencils->divisions + 1;
    SIM_TRY(sim_element_create(stencils->pool, shape, stencils->degree, &own->element));
    own->point_count = (int)lround(pow(side, sim_cell(shape)->dimension));
    SIM_NEW(stencils->pool, own->weights,
            (size_t)own->point_count * (size_t)own->element->node_count);
    double *weight = own->weights;
    for (int point = 0; point < own->point_count; point++) {
        double in_cube[3];
        for (int axis = 0, rest = point; axis < 3; axis++, rest /= side)
            in_cube[axis] = (double)(rest % side) / stencils->divisions;
        for (int node = 0; node < own->element->node_count; node++)
            *weight++ = basis_value(own->element, node, in_cube);
    }
    return SIM_OK;
}

int sim_divisions_for(int degree, int dimension, double count, double budget) {
    const double finest = dimension < 3 ? 64 : 16;
    const double wanted = fmin(pow(budget / fmax(count, 1), 1.0 / fmax(dimension, 1)), finest);
    return wanted <= 1 ? 1 : degree * (int)ceil(wanted / degree);
}
