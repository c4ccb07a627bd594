/* Finite element matrices on a uniform grid, made without the runtime's own elements. */
#ifndef TESTS_UNIT_MODEL_SYSTEMS_H
#define TESTS_UNIT_MODEL_SYSTEMS_H

#include "base/pool.h"
#include "direct/direct.h"

#include <math.h>
#include <stdlib.h>

typedef struct Entry {
    Index row, column;
    double value;
} Entry;

/* Repeated entries add up. A fixed unknown gets a row and a column of the identity. */
typedef struct Model {
    Pool *pool;
    Index field_start[3];
    bool *fixed;
    Entry *entries;
    size_t count, capacity;
    SparseMatrix matrix;
} Model;

static inline Model model_begin(Pool *pool, Index first_field, Index second_field) {
    const Index size = first_field + second_field;
    return (Model){.pool = pool,
                   .field_start = {0, first_field, size},
                   .fixed = sim_pool_array(pool, (size_t)size, sizeof(bool))};
}

static inline void model_add(Model *model, Index row, Index column, double value) {
    if (model->count == model->capacity) {
        model->capacity = 2 * model->capacity + 64;
        model->entries =
            sim_pool_resize(model->pool, model->entries, model->capacity, sizeof(Entry));
    }
    model->entries[model->count++] = (Entry){row, column, value};
}

static inline void model_add_spring(Model *model, Index a, Index b, double stiffness) {
    model_add(model, a, a, stiffness);
    model_add(model, b, b, stiffness);
    model_add(model, a, b, -stiffness);
    model_add(model, b, a, -stiffness);
}

static inline int compare_entries(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

static inline SparseSystem model_system(Model *model, bool symmetric) {
    const Index size = model->field_start[2];
    for (Index i = 0; i < size; i++)
        if (model->fixed[i])
            model_add(model, i, i, 0);
    if (model->count)
        qsort(model->entries, model->count, sizeof(Entry), compare_entries);
    SparseMatrix *matrix = &model->matrix;
    *matrix = (SparseMatrix){size, sim_pool_array(model->pool, (size_t)size + 1, sizeof(size_t)),
                             sim_pool_array(model->pool, model->count, sizeof(Index)),
                             sim_pool_array(model->pool, model->count, sizeof(double))};
    size_t stored = 0;
    for (size_t k = 0; k < model->count; k++) {
        const Entry *entry = &model->entries[k];
        if (k == 0 || compare_entries(entry - 1, entry) != 0) {
            matrix->columns[stored++] = entry->column;
            matrix->row_start[entry->row + 1]++;
        }
        if (model->fixed[entry->row] || model->fixed[entry->column])
            matrix->values[stored - 1] = entry->row == entry->column;
        else
            matrix->values[stored - 1] += entry->value;
    }
    for (Index i = 0; i < size; i++)
        matrix->row_start[i + 1] += matrix->row_start[i];
    return (SparseSystem){matrix, symmetric, 2, model->field_start};
}

/* A net of springs, of an uneven stiffness near 1 that is `contrast` times as great on the left. */
static inline Model laplacian(Pool *pool, Index width, Index height, double contrast) {
    Model model = model_begin(pool, width * height, 0);
    for (Index i = 0; i < width * height; i++) {
        const double stiffness = (1 + 0.3 * sin(i)) * (i % width < width / 2 ? contrast : 1);
        if (i % width + 1 < width)
            model_add_spring(&model, i, i + 1, stiffness);
        if (i / width + 1 < height)
            model_add_spring(&model, i, i + width, stiffness);
    }
    return model;
}

/* Bars along the edges and diagonals of unit squares. Node (x, y) is number x*height + y. */
static inline Model truss(Pool *pool, Index length, Index height) {
    static const int bars[][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    Model model = model_begin(pool, 2 * length * height, 0);
    for (Index node = 0; node < length * height; node++)
        for (int b = 0; b < 4; b++) {
            const int *bar = bars[b];
            const Index x = node / height + bar[0], y = node % height + bar[1];
            if (x >= length || y < 0 || y >= height)
                continue;
            const Index ends[] = {node, x * height + y};
            const double stiffness = 2.1e11 / pow(hypot(bar[0], bar[1]), 3);
            for (int i = 0; i < 4; i++)
                for (int j = 0; j < 4; j++)
                    model_add(&model, 2 * ends[i / 2] + i % 2, 2 * ends[j / 2] + j % 2,
                              (i / 2 == j / 2 ? 1 : -1) * stiffness * bar[i % 2] * bar[j % 2]);
        }
    return model;
}

/* Stokes flow in a box of cells^dimension Taylor-Hood cells, with no slip on every wall. */
typedef struct Stokes {
    int dimension;
    Index cells;
    double viscosity, contrast;  /* the contrast applies in the first half of the cells */
    double gradient, divergence; /* multiply the two blocks that couple the fields */
    double compressibility;
} Stokes;

/* Integrals on the unit interval, of quadratic (Q) and linear (L) bases and their derivatives. */
static const double Q_Q[3][3] = {
    {4. / 30, 2. / 30, -1. / 30}, {2. / 30, 16. / 30, 2. / 30}, {-1. / 30, 2. / 30, 4. / 30}};
static const double DQ_DQ[3][3] = {
    {7. / 3, -8. / 3, 1. / 3}, {-8. / 3, 16. / 3, -8. / 3}, {1. / 3, -8. / 3, 7. / 3}};
static const double Q_L[3][3] = {{1. / 6, 0}, {1. / 3, 1. / 3}, {0, 1. / 6}};
static const double DQ_L[3][3] = {{-5. / 6, -1. / 6}, {2. / 3, -2. / 3}, {1. / 6, 5. / 6}};

static inline Index power(Index base, int exponent) {
    return exponent ? base * power(base, exponent - 1) : 1;
}

static inline Index digit(Index number, Index base, int place) {
    return number / power(base, place) % base;
}

static inline Index stokes_node(const Stokes *stokes, Index cell, int degree, int local) {
    Index node = 0;
    for (int d = 0; d < stokes->dimension; d++)
        node += (degree * digit(cell, stokes->cells, d) + digit(local, degree + 1, d)) *
                power(degree * stokes->cells + 1, d);
    return node;
}

/* Quadratic function i against function j of `degree`, differentiated along `axis`. */
static inline double stokes_integral(int dimension, int axis, int i, int degree, int j) {
    const double(*along)[3] = degree == 2 ? DQ_DQ : DQ_L, (*across)[3] = degree == 2 ? Q_Q : Q_L;
    double product = 1;
    for (int d = 0; d < dimension; d++)
        product *= (d == axis ? along : across)[digit(i, 3, d)][digit(j, degree + 1, d)];
    return product;
}

static inline void add_stokes_cell(Model *model, const Stokes *stokes, Index cell) {
    const int n = stokes->dimension;
    const double viscosity =
        stokes->viscosity * (2 * cell < power(stokes->cells, n) ? stokes->contrast : 1);
    for (int i = 0; i < power(3, n); i++) {
        const Index u = n * stokes_node(stokes, cell, 2, i);
        for (int j = 0; j < power(3, n); j++) {
            double value = 0;
            for (int axis = 0; axis < n; axis++)
                value += viscosity * stokes_integral(n, axis, i, 2, j);
            for (int axis = 0; axis < n; axis++)
                model_add(model, u + axis, n * stokes_node(stokes, cell, 2, j) + axis, value);
        }
        for (int j = 0; j < power(2, n); j++)
            for (int axis = 0; axis < n; axis++) {
                const Index p = model->field_start[1] + stokes_node(stokes, cell, 1, j);
                const double value = stokes_integral(n, axis, i, 1, j);
                model_add(model, u + axis, p, stokes->gradient * value);
                model_add(model, p, u + axis, stokes->divergence * value);
            }
    }
}

static inline Model stokes_flow(Pool *pool, Stokes stokes) {
    const int n = stokes.dimension;
    const Index side = 2 * stokes.cells + 1;
    Model model = model_begin(pool, n * power(side, n), power(stokes.cells + 1, n));
    for (Index cell = 0; cell < power(stokes.cells, n); cell++)
        add_stokes_cell(&model, &stokes, cell);
    for (Index u = 0; u < model.field_start[1]; u++)
        for (int d = 0; d < n; d++)
            model.fixed[u] |= digit(u / n, side, d) % (side - 1) == 0;
    if (stokes.compressibility != 0)
        for (Index p = model.field_start[1]; p < model.field_start[2]; p++)
            model_add(&model, p, p, -stokes.compressibility);
    return model;
}

#endif
