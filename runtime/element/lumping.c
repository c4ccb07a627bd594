#include "element/lumping.h"

#include "element/quadrature.h"

/* A weight below this is a zero with rounding. */
static const double LEAST_WEIGHT = 1e-12;

static SimStatus lump_whole(Context *context, const Element *element, const Part *part,
                            double *weights) {
    SIM_SCRATCH(scratch, context);
    int nodes[SIM_MAX_ELEMENT_NODES];
    const int count = sim_element_trace(element, part, nodes);
    Quadrature rule;
    SIM_TRY(sim_quadrature_create(&scratch, part->shape,
                                  2 * (element->span ? element->span : element)->degree, &rule));
    double integrals[SIM_MAX_ELEMENT_NODES] = {0}, squares[SIM_MAX_ELEMENT_NODES] = {0};
    double measure = 0, all_squares = 0;
    for (int q = 0; q < rule.count; q++) {
        double point[3], basis[SIM_MAX_ELEMENT_NODES];
        sim_part_point(element->shape, part, rule.points[q], point);
        sim_element_tabulate(element, point, (int[3]){0}, basis);
        measure += rule.weights[q];
        for (int i = 0; i < count; i++) {
            const double term = rule.weights[q] * basis[nodes[i]];
            integrals[i] += term;
            squares[i] += term * basis[nodes[i]];
            all_squares += term * basis[nodes[i]];
        }
    }
    bool positive = true;
    for (int i = 0; i < count; i++)
        positive &= integrals[i] > LEAST_WEIGHT;
    for (int i = 0; i < count; i++)
        weights[i] = positive ? integrals[i] : measure * squares[i] / all_squares;
    return SIM_OK;
}

SimStatus sim_element_lump(Context *context, const Element *element, const Part *part,
                           double *weights) {
    const ReferenceCell *cell = sim_cell(element->shape);
    if (element->span || part->shape != element->shape)
        return lump_whole(context, element, part, weights);
    weights[0] = 1;
    for (int f = 0, count = 1; f < cell->factor_count; count *= element->factors[f++]->node_count) {
        const Element *factor = element->factors[f];
        const ReferenceCell *simplex = sim_cell(factor->shape);
        double own[SIM_MAX_ELEMENT_NODES] = {0};
        SIM_TRY(lump_whole(context, factor, simplex->parts[simplex->dimension], own));
        /* Backwards, so that the first layer is overwritten last. */
        for (int n = count * factor->node_count - 1; n >= 0; n--)
            weights[n] = weights[n % count] * own[n / count];
    }
    return SIM_OK;
}
