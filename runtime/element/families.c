/* A family is given by as many polynomials as nodes, and by what each node measures of a function.
 * The basis is the combination of the polynomials in which each node measures 1 of its own function
 * and 0 of the others. */
#include "element/families.h"

#include "element/quadrature.h"

#include <math.h>
#include <string.h>

static const int VALUE[3] = {0};

/* Both are [node][node of the span]: the values of a polynomial at the span's nodes, and what a
 * node measures of the span's basis. */
typedef struct Definition {
    double *polynomials, *measures;
} Definition;

static double *row_of(const Element *element, double *matrix, int node) {
    return matrix + (size_t)node * (size_t)element->span->node_count;
}

static SimStatus start(Pool *pool, Pool *scratch, Element *element, int most_nodes,
                       Definition *definition) {
    SIM_NEW(pool, element->points, most_nodes);
    SIM_NEW(pool, definition->polynomials, most_nodes * element->span->node_count);
    SIM_NEW(scratch, definition->measures, most_nodes * element->span->node_count);
    return SIM_OK;
}

/* Adds a node that measures the value at its place, and returns the row for its polynomial. */
static double *add_node(Element *element, const Definition *definition, const double point[3]) {
    const int node = element->node_count++;
    memcpy(element->points[node], point, sizeof *element->points);
    sim_element_tabulate(element->span, point, VALUE, row_of(element, definition->measures, node));
    return row_of(element, definition->polynomials, node);
}

static void swap_rows(double *matrix, size_t width, size_t a, size_t b) {
    for (size_t j = 0; j < width; j++) {
        const double kept = matrix[a * width + j];
        matrix[a * width + j] = matrix[b * width + j];
        matrix[b * width + j] = kept;
    }
}

static void subtract_row(double *matrix, size_t width, size_t from, double multiple, size_t row) {
    for (size_t j = 0; j < width; j++)
        matrix[from * width + j] -= multiple * matrix[row * width + j];
}

/* Overwrites `right`, which has rows of `width`, with the solution. Gauss-Jordan elimination. */
static void solve(size_t size, double *matrix, size_t width, double *right) {
    for (size_t p = 0; p < size; p++) {
        size_t best = p;
        for (size_t i = p + 1; i < size; i++)
            best = fabs(matrix[i * size + p]) > fabs(matrix[best * size + p]) ? i : best;
        swap_rows(matrix, size, p, best);
        swap_rows(right, width, p, best);
        for (size_t i = 0; i < size; i++) {
            const double multiple = matrix[i * size + p] / matrix[p * size + p];
            if (i == p || multiple == 0)
                continue;
            subtract_row(matrix, size, i, multiple, p);
            subtract_row(right, width, i, multiple, p);
        }
    }
    for (size_t i = 0; i < size * width; i++)
        right[i] /= matrix[i / width * (size + 1)];
}

static SimStatus find_basis(Pool *scratch, Element *element, const Definition *definition) {
    const size_t count = (size_t)element->node_count, width = (size_t)element->span->node_count;
    double *measured; /* [polynomial][node] */
    SIM_NEW(scratch, measured, count * count);
    for (size_t i = 0; i < count * count; i++)
        for (size_t s = 0; s < width; s++)
            measured[i] += definition->polynomials[i / count * width + s] *
                           definition->measures[i % count * width + s];
    solve(count, measured, width, definition->polynomials);
    element->combination = definition->polynomials;
    return SIM_OK;
}

/* The basis is the projection onto the span, with integrals taken by the rule. So it keeps the
 * integral, and interpolates if there are no more points than polynomials. */
SimStatus sim_build_quadrature(Pool *pool, Element *element) {
    SIM_SCRATCH(scratch, pool->context);
    Quadrature rule;
    SIM_TRY(sim_quadrature_create(pool, element->shape, element->degree, &rule));
    const size_t count = (size_t)rule.count, width = (size_t)element->span->node_count;
    double *mass, *moments, basis[SIM_MAX_ELEMENT_NODES];
    SIM_NEW(&scratch, mass, width * width);
    SIM_NEW(&scratch, moments, width * count);
    for (size_t q = 0; q < count; q++) {
        sim_element_tabulate(element->span, rule.points[q], VALUE, basis);
        for (size_t i = 0; i < width; i++) {
            moments[i * count + q] = rule.weights[q] * basis[i];
            for (size_t j = 0; j < width; j++)
                mass[i * width + j] += moments[i * count + q] * basis[j];
        }
    }
    solve(width, mass, count, moments);
    element->node_count = rule.count;
    element->points = rule.points;
    SIM_NEW(pool, element->combination, count * width);
    for (size_t i = 0; i < count * width; i++)
        element->combination[i] = moments[i % width * count + i / width];
    return SIM_OK;
}

/* Takes a lattice point as the powers of a monomial, and counts the factors of the cell in which
 * that is not linear. */
static int find_powers(const Element *lattice, int node, int powers[3]) {
    const ReferenceCell *cell = sim_cell(lattice->shape);
    int nonlinear_factors = 0;
    for (int f = 0, first = 0; f < cell->factor_count; f++) {
        const int end = first + sim_cell(cell->factors[f])->dimension;
        int sum = 0;
        for (; first < end; first++)
            sum += powers[first] = lattice->lattice[node][first];
        nonlinear_factors += sum > 1;
    }
    return nonlinear_factors;
}

/* In how many factors of the cell a lattice point is not at a vertex. */
static int count_inner_factors(const Element *lattice, int node) {
    const ReferenceCell *cell = sim_cell(lattice->shape);
    int count = 0;
    for (int f = 0, axis = 0; f < cell->factor_count; f++) {
        bool inner = false;
        for (int k = 0; k < sim_cell(cell->factors[f])->dimension; k++)
            inner |= lattice->lattice[node][axis++] % lattice->degree != 0;
        count += inner;
    }
    return count;
}

static double monomial(const double point[3], const int powers[3]) {
    return pow(point[0] - 0.5, powers[0]) * pow(point[1] - 0.5, powers[1]) *
           pow(point[2] - 0.5, powers[2]);
}

/* Of the Lagrange element, it keeps the nodes that are off the vertices in at most one factor of
 * the cell, and the monomials that are nonlinear in at most one. */
SimStatus sim_build_serendipity(Pool *pool, Element *element) {
    SIM_SCRATCH(scratch, pool->context);
    const Element *span = element->span;
    Definition definition;
    SIM_TRY(start(pool, &scratch, element, span->node_count, &definition));
    double *value = definition.polynomials;
    for (int n = 0; n < span->node_count; n++) {
        int powers[3] = {0};
        if (count_inner_factors(span, n) <= 1)
            add_node(element, &definition, span->points[n]);
        if (find_powers(span, n, powers) <= 1)
            for (int s = 0; s < span->node_count; s++)
                *value++ = monomial(span->points[s], powers);
    }
    return find_basis(&scratch, element, &definition);
}

static void find_centre(SimShape shape, const Part *part, double centre[3]) {
    double own[3];
    sim_cell_centre(part->shape, own);
    sim_part_point(shape, part, own, centre);
}

/* 1, the coordinates, and then on a product cell the differences of their squares. */
static double rotated_linear(const ReferenceCell *cell, int number, const double point[3]) {
    if (number <= cell->dimension)
        return number == 0 ? 1 : point[number - 1];
    const int axis = 2 * cell->dimension - number;
    const double own = point[axis] - 0.5, other = point[axis - 1] - 0.5;
    return own * own - (cell->factors[0] == SIM_LINE ? other * other : 0);
}

static SimStatus measure_mean(Pool *scratch, const Element *span, const Part *facet, double *row) {
    Quadrature rule;
    SIM_TRY(sim_quadrature_create(scratch, facet->shape, span->degree, &rule));
    double size = 0, point[3], basis[SIM_MAX_ELEMENT_NODES];
    for (int q = 0; q < rule.count; q++)
        size += rule.weights[q];
    memset(row, 0, (size_t)span->node_count * sizeof *row);
    for (int q = 0; q < rule.count; q++) {
        sim_part_point(span->shape, facet, rule.points[q], point);
        sim_element_tabulate(span, point, VALUE, basis);
        for (int s = 0; s < span->node_count; s++)
            row[s] += rule.weights[q] / size * basis[s];
    }
    return SIM_OK;
}

/* A node for each facet, which measures the mean over it. On product cells this is the element of
 * Rannacher and Turek. */
static SimStatus define_nonconforming(Pool *scratch, Element *element,
                                      const Definition *definition) {
    const ReferenceCell *cell = sim_cell(element->shape);
    for (int f = 0; f < cell->part_count[cell->dimension - 1]; f++) {
        const Part *facet = &cell->parts[cell->dimension - 1][f];
        double centre[3];
        find_centre(element->shape, facet, centre);
        double *values = add_node(element, definition, centre);
        for (int s = 0; s < element->span->node_count; s++)
            values[s] = rotated_linear(cell, f, element->span->points[s]);
        SIM_TRY(
            measure_mean(scratch, element->span, facet, row_of(element, definition->measures, f)));
    }
    return SIM_OK;
}

/* A multiple of the distance from a facet. */
static double depth_behind(SimShape shape, int facet, const double point[3]) {
    const ReferenceCell *cell = sim_cell(shape);
    const int *corner = cell->vertices[cell->parts[cell->dimension - 1][facet].vertices[0]];
    double normal[3], depth = 0;
    sim_facet_normal(shape, facet, normal);
    for (int k = 0; k < cell->dimension; k++)
        depth += normal[k] * (corner[k] - point[k]);
    return depth;
}

/* It vanishes on every facet that does not hold `centre`. */
static double bubble(SimShape shape, const double centre[3], const double point[3]) {
    const ReferenceCell *cell = sim_cell(shape);
    double value = 1;
    for (int f = 0; f < cell->part_count[cell->dimension - 1]; f++) {
        const double depth = depth_behind(shape, f, centre);
        value *= depth > 0.1 ? depth_behind(shape, f, point) / depth : 1;
    }
    return value;
}

/* A node and a bubble for each vertex, edge and face, and for the cell. */
static void define_enriched(Element *element, const Definition *definition) {
    const ReferenceCell *cell = sim_cell(element->shape);
    for (int dimension = 0; dimension <= cell->dimension; dimension++)
        for (int p = 0; p < cell->part_count[dimension]; p++) {
            double centre[3];
            find_centre(element->shape, &cell->parts[dimension][p], centre);
            double *values = add_node(element, definition, centre);
            for (int s = 0; s < element->span->node_count; s++)
                values[s] = bubble(element->shape, centre, element->span->points[s]);
        }
}

SimStatus sim_build_crouzeix_raviart(Pool *pool, Element *element) {
    enum { MOST_PARTS = 27 };
    SIM_SCRATCH(scratch, pool->context);
    Definition definition;
    SIM_TRY(start(pool, &scratch, element, MOST_PARTS, &definition));
    if (element->degree == 1)
        SIM_TRY(define_nonconforming(&scratch, element, &definition));
    else
        define_enriched(element, &definition);
    return find_basis(&scratch, element, &definition);
}
