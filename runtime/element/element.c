#include "element/element.h"

#include "element/families.h"
#include "element/lagrange.h"

#include <math.h>

/* In a reference cell, far less than the distance between two nodes and far more than rounding. */
static const double SAME_PLACE = 1e-10;

const FamilyTraits *sim_family(SimFamily family) {
    static const FamilyTraits TRAITS[] = {
        [SIM_LAGRANGE] = {"Lagrange", 1, SIM_MAX_DEGREE, true, true},
        [SIM_DISCONTINUOUS] = {"discontinuous", 0, SIM_MAX_DEGREE, true, false},
        [SIM_GLOBAL] = {"global", 0, 0, true, false},
        [SIM_QUADRATURE] = {"quadrature", 0, 2 * SIM_MAX_DEGREE + 1, false, false},
        [SIM_SERENDIPITY] = {"serendipity", 1, 3, false, true},
        [SIM_CROUZEIX_RAVIART] = {"Crouzeix-Raviart", 1, 2, false, true}};
    return &TRAITS[family];
}

bool sim_is_continuous(SimElement description) {
    if (description.family == SIM_CROUZEIX_RAVIART)
        return description.degree > 1;
    return description.family == SIM_GLOBAL || sim_family(description.family)->shares_nodes;
}

int sim_polynomial_degree(SimShape shape, SimElement description) {
    const ReferenceCell *cell = sim_cell(shape);
    if (description.family == SIM_QUADRATURE)
        return description.degree / 2;
    if (description.family != SIM_CROUZEIX_RAVIART || shape == SIM_POINT)
        return description.degree;
    if (description.degree == 1)
        return cell->factor_count > 1 ? 2 : 1;
    return sim_cell(cell->factors[0])->dimension + 1; /* that of the bubble */
}

SimStatus sim_element_describe(Pool *pool, SimShape shape, SimElement description,
                               const Element **element) {
    const FamilyTraits *traits = sim_family(description.family);
    if (description.degree < traits->lowest_degree || description.degree > traits->highest_degree)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "the degree of a %s element must be %d to %d, not %d", traits->name,
                        traits->lowest_degree, traits->highest_degree, description.degree);
    Element *lagrange, *made;
    SIM_TRY(sim_lagrange_create(pool, shape, sim_polynomial_degree(shape, description), &lagrange));
    if (traits->on_lattice || shape == SIM_POINT) {
        lagrange->family = description.family;
        lagrange->degree = description.degree;
        *element = lagrange;
        return SIM_OK;
    }
    SIM_NEW(pool, made, 1);
    *made = (Element){.shape = shape,
                      .family = description.family,
                      .degree = description.degree,
                      .span = lagrange};
    *element = made;
    return made->family == SIM_QUADRATURE    ? sim_build_quadrature(pool, made)
           : made->family == SIM_SERENDIPITY ? sim_build_serendipity(pool, made)
                                             : sim_build_crouzeix_raviart(pool, made);
}

SimStatus sim_element_create(Pool *pool, SimShape shape, int degree, const Element **element) {
    return sim_element_describe(pool, shape, (SimElement){SIM_LAGRANGE, degree}, element);
}

void sim_element_tabulate(const Element *element, const double point[3], const int derivative[3],
                          double *values) {
    if (!element->span) {
        sim_lagrange_tabulate(element, point, derivative, values);
        return;
    }
    double spanning[SIM_MAX_ELEMENT_NODES];
    sim_lagrange_tabulate(element->span, point, derivative, spanning);
    const double *coefficient = element->combination;
    for (int n = 0; n < element->node_count; n++) {
        values[n] = 0;
        for (int s = 0; s < element->span->node_count; s++)
            values[n] += *coefficient++ * spanning[s];
    }
}

static bool same_place(const double a[3], const double b[3]) {
    return fabs(a[0] - b[0]) + fabs(a[1] - b[1]) + fabs(a[2] - b[2]) < SAME_PLACE;
}

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Projects the node onto the part. An axis that the part lacks stays 0. */
bool sim_node_in_part(const Element *element, int node, const Part *part, double point[3]) {
    const ReferenceCell *cell = sim_cell(element->shape), *own = sim_cell(part->shape);
    const int *origin = cell->vertices[part->vertices[0]];
    double axes[2][3] = {{0}}, offset[3], back[3];
    for (int k = 0; k < 3; k++) {
        offset[k] = element->points[node][k] - origin[k];
        for (int axis = 0; axis < SIM_MIN(own->dimension, 2); axis++)
            axes[axis][k] = cell->vertices[part->vertices[own->axis_vertices[axis]]][k] - origin[k];
    }
    const double a = fmax(dot(axes[0], axes[0]), 1), b = dot(axes[0], axes[1]),
                 c = fmax(dot(axes[1], axes[1]), 1);
    point[0] = (c * dot(axes[0], offset) - b * dot(axes[1], offset)) / (a * c - b * b);
    point[1] = (a * dot(axes[1], offset) - b * dot(axes[0], offset)) / (a * c - b * b);
    point[2] = 0;
    sim_part_point(element->shape, part, point, back);
    return same_place(back, element->points[node]);
}

static int trace_symmetry(const Element *element, const Part *turn, int *nodes) {
    int count = 0;
    for (int n = 0; n < element->node_count; n++) {
        double image[3];
        sim_part_point(element->shape, turn, element->points[n], image);
        int found = 0;
        while (found < element->node_count && !same_place(image, element->points[found]))
            found++;
        if (found < element->node_count)
            nodes[count++] = found;
    }
    return count;
}

static bool precedes(const double a[3], const double b[3]) {
    return fabs(a[1] - b[1]) < SAME_PLACE ? a[0] < b[0] : a[1] < b[1];
}

/* As on a lattice, x runs fastest. */
static int trace_part(const Element *element, const Part *part, int *nodes) {
    double places[SIM_MAX_ELEMENT_NODES][3];
    int count = 0;
    for (int n = 0; n < element->node_count; n++) {
        if (!sim_node_in_part(element, n, part, places[n]))
            continue;
        int at = count++;
        for (; at > 0 && precedes(places[n], places[nodes[at - 1]]); at--)
            nodes[at] = nodes[at - 1];
        nodes[at] = n;
    }
    return count;
}

int sim_element_trace(const Element *element, const Part *part, int *nodes) {
    if (!element->span)
        return sim_lagrange_trace(element, part, nodes);
    return (part->shape == element->shape ? trace_symmetry : trace_part)(element, part, nodes);
}
