#include "element/lagrange.h"

#include "element/gauss.h"

#include <string.h>

enum {
    MAX_LINE_NODES = SIM_MAX_DEGREE + 1,
    MAX_SIMPLEX_NODES = MAX_LINE_NODES * (MAX_LINE_NODES + 1) * (MAX_LINE_NODES + 2) / 6
};

static int triangle_count(int degree) {
    return (degree + 1) * (degree + 2) / 2;
}

static int tetrahedron_count(int degree) {
    return triangle_count(degree) * (degree + 3) / 3;
}

/* The number of a lattice point. */
static int lattice_number(SimShape shape, int degree, const int at[3]) {
    switch (shape) {
    case SIM_TRIANGLE:
    case SIM_PRISM:
        return at[0] + triangle_count(degree) * (at[2] + 1) - triangle_count(degree - at[1]);
    case SIM_TETRAHEDRON:
        return at[0] + triangle_count(degree - at[2]) - triangle_count(degree - at[2] - at[1]) +
               tetrahedron_count(degree) - tetrahedron_count(degree - at[2]);
    default:
        return at[0] + (degree + 1) * (at[1] + (degree + 1) * at[2]);
    }
}

/* Steps to the next lattice point, x fastest. False after the last. */
static bool lattice_advance(const ReferenceCell *cell, int degree, int at[3]) {
    for (int f = 0; f < cell->factor_count; f++) {
        const int dimension = sim_cell(cell->factors[f])->dimension;
        int sum = 0;
        for (int k = 0; k < dimension; k++)
            sum += at[k];
        for (int k = 0; k < dimension; k++) {
            if (sum < degree) {
                at[k]++;
                return true;
            }
            sum -= at[k];
            at[k] = 0;
        }
        at += dimension;
    }
    return false;
}

static int vertex_node(SimShape shape, int degree, int vertex) {
    const int *at = sim_cell(shape)->vertices[vertex];
    return lattice_number(shape, degree, (int[3]){degree * at[0], degree * at[1], degree * at[2]});
}

int sim_element_node_count(SimShape shape, int degree) {
    return vertex_node(shape, degree, sim_cell(shape)->vertex_count - 1) + 1;
}

int sim_lagrange_trace(const Element *element, const Part *part, int *nodes) {
    const ReferenceCell *cell = sim_cell(element->shape);
    const ReferenceCell *own = sim_cell(part->shape);
    const int degree = element->degree;
    const int *origin = cell->vertices[part->vertices[0]];
    int in_part[3] = {0};
    int count = 0;
    do {
        int at[3] = {degree * origin[0], degree * origin[1], degree * origin[2]};
        for (int axis = 0; axis < own->dimension; axis++) {
            const int *end = cell->vertices[part->vertices[own->axis_vertices[axis]]];
            for (int k = 0; k < 3; k++)
                at[k] += in_part[axis] * (end[k] - origin[k]);
        }
        nodes[count++] = lattice_number(element->shape, degree, at);
    } while (lattice_advance(own, degree, in_part));
    return count;
}

/* On evenly spaced points, a simplex's basis function is a product of one of Silvester's
 * polynomials for each barycentric coordinate. Number n vanishes at 0, 1/degree, ...,
 * (n - 1)/degree and is 1 at n/degree. */
typedef struct Silvester {
    double values[MAX_LINE_NODES][MAX_LINE_NODES]; /* [derivative][n] */
} Silvester;

static void tabulate_silvester(int degree, double x, int highest_order, Silvester *table) {
    for (int order = 0; order <= highest_order; order++) {
        double *row = table->values[order];
        row[0] = order == 0;
        for (int n = 0; n < degree; n++) {
            const double carried = order == 0 ? 0 : order * degree * table->values[order - 1][n];
            row[n + 1] = (row[n] * (degree * x - n) + carried) / (n + 1);
        }
    }
}

static int binomial(int n, int k) {
    int result = 1;
    for (int i = 1; i <= k; i++)
        result = result * (n - k + i) / i;
    return result;
}

/* Steps through all orders up to `limit` along each axis. False after the last. */
static bool orders_advance(int dimension, const int *limit, int *orders) {
    for (int k = 0; k < dimension; k++) {
        if (orders[k]++ < limit[k])
            return true;
        orders[k] = 0;
    }
    return false;
}

static void tabulate_even(const Element *simplex, const double *point, const int *derivative,
                          double *values) {
    const int dimension = sim_cell(simplex->shape)->dimension;
    memset(values, 0, (size_t)simplex->node_count * sizeof *values);
    int order = 0;
    double remainder = 1;
    for (int k = 0; k < dimension; k++) {
        order += SIM_MIN(derivative[k], MAX_LINE_NODES);
        remainder -= point[k];
    }
    if (order > simplex->degree)
        return;
    Silvester along[3];
    Silvester across;
    for (int k = 0; k < dimension; k++)
        tabulate_silvester(simplex->degree, point[k], derivative[k], &along[k]);
    tabulate_silvester(simplex->degree, remainder, order, &across);

    /* Leibniz's rule: each derivative falls on its own axis's polynomial or on the remainder's. */
    int own[3] = {0};
    do {
        const int left = order - own[0] - own[1] - own[2];
        int multiple = left % 2 ? -1 : 1;
        for (int k = 0; k < dimension; k++)
            multiple *= binomial(derivative[k], own[k]);
        for (int n = 0; n < simplex->node_count; n++) {
            const int *at = simplex->lattice[n];
            double term = multiple * across.values[left][simplex->degree - at[0] - at[1] - at[2]];
            for (int k = 0; k < dimension; k++)
                term *= along[k].values[own[k]][at[k]];
            values[n] += term;
        }
    } while (orders_advance(dimension, derivative, own));
}

static void tabulate_simplex(const Element *simplex, const double *point, const int *derivative,
                             double *values) {
    if (!simplex->coefficients) {
        tabulate_even(simplex, point, derivative, values);
        return;
    }
    const size_t count = (size_t)simplex->node_count;
    double even[MAX_SIMPLEX_NODES];
    tabulate_even(simplex, point, derivative, even);
    memset(values, 0, count * sizeof *values);
    for (size_t e = 0; e < count; e++)
        for (size_t n = 0; n < count; n++)
            values[n] += even[e] * simplex->coefficients[e * count + n];
}

void sim_lagrange_tabulate(const Element *element, const double point[3], const int derivative[3],
                           double *values) {
    const ReferenceCell *cell = sim_cell(element->shape);
    values[0] = 1;
    for (int k = cell->dimension; k < 3; k++)
        if (derivative[k] > 0)
            values[0] = 0;
    int count = 1;
    int axis = 0;
    for (int f = 0; f < cell->factor_count; f++) {
        const Element *factor = element->factors[f];
        double own[MAX_SIMPLEX_NODES];
        tabulate_simplex(factor, point + axis, derivative + axis, own);
        /* Backwards, so that the first layer is overwritten last. */
        for (int layer = factor->node_count - 1; layer >= 0; layer--)
            for (int n = 0; n < count; n++)
                values[layer * count + n] = values[n] * own[layer];
        count *= factor->node_count;
        axis += sim_cell(factor->shape)->dimension;
    }
}

/* The construction of Blyth, Luo and Pozrikidis: take Lobatto points as barycentric coordinates,
 * and share what their sum lacks of 1 among those that are not 0. */
static void place_in_simplex(int dimension, int degree, const double *lobatto, const int *at,
                             double *point) {
    int remainder = degree;
    int sharers = 0;
    double sum = 0;
    for (int k = 0; k < dimension; k++) {
        remainder -= at[k];
        sharers += at[k] > 0;
        sum += lobatto[at[k]];
    }
    const double share = (1 - (sum + lobatto[remainder])) / (sharers + (remainder > 0));
    for (int k = 0; k < dimension; k++)
        point[k] = at[k] > 0 ? lobatto[at[k]] + share : 0;
}

static SimStatus create_nodes(Pool *pool, SimShape shape, int degree, Element **result) {
    Element *element;
    SIM_NEW(pool, element, 1);
    const int count = sim_element_node_count(shape, degree);
    *element = (Element){.shape = shape, .degree = degree, .node_count = count};
    SIM_NEW(pool, element->lattice, count);
    SIM_NEW(pool, element->points, count);

    const ReferenceCell *cell = sim_cell(shape);
    *result = element;
    if (degree == 0) {
        sim_cell_centre(shape, element->points[0]);
        return SIM_OK;
    }
    double lobatto[MAX_LINE_NODES];
    sim_gauss_lobatto(degree + 1, lobatto);
    int at[3] = {0};
    for (int n = 0; n < count; n++) {
        memcpy(element->lattice[n], at, sizeof at);
        for (int f = 0, axis = 0; f < cell->factor_count; f++) {
            const int dimension = sim_cell(cell->factors[f])->dimension;
            place_in_simplex(dimension, degree, lobatto, at + axis, element->points[n] + axis);
            axis += dimension;
        }
        lattice_advance(cell, degree, at);
    }
    for (int v = 0; v < cell->vertex_count; v++)
        element->vertex_nodes[v] = vertex_node(shape, degree, v);
    return SIM_OK;
}

/* Gauss-Jordan elimination in place. It suits a matrix that needs no pivoting. */
static void invert(size_t size, double *matrix) {
    for (size_t p = 0; p < size; p++) {
        double *pivot_row = matrix + p * size;
        const double pivot = pivot_row[p];
        pivot_row[p] = 1;
        for (size_t j = 0; j < size; j++)
            pivot_row[j] /= pivot;
        for (size_t i = 0; i < size; i++) {
            double *row = matrix + i * size;
            const double multiple = row[p];
            if (i == p || multiple == 0)
                continue;
            row[p] = 0;
            for (size_t j = 0; j < size; j++)
                row[j] -= multiple * pivot_row[j];
        }
    }
}

static SimStatus create_simplex(Pool *pool, SimShape shape, int degree, Element **result) {
    Element *simplex;
    SIM_TRY(create_nodes(pool, shape, degree, &simplex));
    simplex->factors[0] = simplex;
    *result = simplex;
    if (degree <= 2)
        return SIM_OK;
    /* Each node lies near its evenly spaced twin, so this Vandermonde matrix has sound pivots. */
    const size_t count = (size_t)simplex->node_count;
    SIM_NEW(pool, simplex->coefficients, count * count);
    for (size_t n = 0; n < count; n++)
        tabulate_even(simplex, simplex->points[n], (int[3]){0}, simplex->coefficients + n * count);
    invert(count, simplex->coefficients);
    return SIM_OK;
}

SimStatus sim_lagrange_create(Pool *pool, SimShape shape, int degree, Element **element) {
    const ReferenceCell *cell = sim_cell(shape);
    if (cell->factor_count == 1)
        return create_simplex(pool, shape, degree, element);
    SIM_TRY(create_nodes(pool, shape, degree, element));
    for (int f = 0; f < cell->factor_count; f++) {
        Element *factor;
        SIM_TRY(create_simplex(pool, cell->factors[f], degree, &factor));
        (*element)->factors[f] = factor;
    }
    return SIM_OK;
}
