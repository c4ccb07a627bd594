/* Tables of basis functions at a kernel's points. */
#include "kernel/builder.h"
#include "kernel/points.h"

#include <math.h>
#include <string.h>

Basis basis_of(const FieldDecl *field, int side, const int derivative[3]) {
    return (Basis){side, field_element(field),
                   .derivative = {derivative[0], derivative[1], derivative[2]}};
}

bool same_basis(Basis a, Basis b) {
    return memcmp(&a, &b, sizeof a) == 0;
}

static SimShape shape_of(const Builder *builder, Basis basis, int factor) {
    const SimShape shape = builder->setting->shapes[basis.side];
    return factor == WHOLE_CELL ? shape : sim_cell(shape)->factors[factor];
}

static const Element *element_of(const Builder *builder, Basis basis, int factor) {
    const SimShape shape = shape_of(builder, basis, factor);
    for (int i = 0; i < builder->elements->count; i++) {
        const Element *known = builder->elements->items[i];
        if (known->shape == shape && known->family == basis.element.family &&
            known->degree == basis.element.degree)
            return known;
    }
    const Element *element = make_element(builder->arena, shape, basis.element);
    PUSH(builder->arena, *builder->elements, element);
    return element;
}

int node_count_of(const Builder *builder, Basis basis, int factor) {
    return basis.element.degree == 0 ? 1 : element_of(builder, basis, factor)->node_count;
}

FieldSides sides_of_field(const Builder *builder, const FieldDecl *field) {
    const int second = side_in(builder->setting, field->region, true);
    FieldSides all = {.count = second ? 2 : 1,
                      .sides = {side_of_field(builder->setting, field), second}};
    for (int i = 0; i < all.count; i++) {
        all.first_nodes[i] = all.node_count;
        all.node_count +=
            node_count_of(builder, basis_of(field, all.sides[i], (const int[3]){0}), WHOLE_CELL);
    }
    return all;
}

const Quadrature *points_of(const Builder *builder, int factor) {
    const Points *points = &builder->setting->points;
    return factor == WHOLE_CELL ? &points->all : &points->factors[factor];
}

/* Rules of neighbouring degrees may be the same, so the number of nodes tells elements apart. */
bool is_sampled_at_nodes(const Builder *builder, Basis basis) {
    const Points *points = &builder->setting->points;
    return points->element && points->side == basis.side &&
           points->element->family == basis.element.family &&
           points->element->node_count == node_count_of(builder, basis, WHOLE_CELL) &&
           same_basis(basis, (Basis){.side = basis.side, .element = basis.element});
}

bool can_factorise(const Builder *builder, Basis basis) {
    return basis.side == 0 && builder->setting->points.factor_count > 1 &&
           sim_family(basis.element.family)->on_lattice;
}

Basis within_factor(const Builder *builder, Basis basis, int factor) {
    if (factor == WHOLE_CELL)
        return basis;
    Basis part = {basis.side, basis.element, .paired = basis.paired};
    int first = 0;
    for (int f = 0; f < factor; f++)
        first += sim_cell(shape_of(builder, basis, f))->dimension;
    for (int k = 0; k < sim_cell(shape_of(builder, basis, factor))->dimension; k++) {
        part.derivative[k] = basis.derivative[first + k];
        part.partner[k] = basis.partner[first + k];
    }
    return part;
}

/* Removes rounding from what should be whole numbers, so that zeros and ones cost nothing. */
static double tidy(double value, double scale) {
    return fabs(value - round(value)) <= 1e-14 * scale ? round(value) + 0.0 : value;
}

static void multiply_by_partner(const Element *element, const double point[3], Basis basis,
                                double *values) {
    double partner[SIM_MAX_ELEMENT_NODES];
    sim_element_tabulate(element, point, basis.partner, partner);
    for (int i = 0; i < element->node_count; i++)
        values[i] *= partner[i];
}

static const Tabulation *tabulate(Builder *builder, Basis basis, int factor) {
    basis = within_factor(builder, basis, factor);
    for (int i = 0; i < builder->tabulations.count; i++) {
        const Tabulation *known = builder->tabulations.items[i];
        if (known->factor == factor && same_basis(known->basis, basis))
            return known;
    }
    const Setting *setting = builder->setting;
    const SimShape shape = shape_of(builder, basis, factor);
    const Element *element = element_of(builder, basis, factor);
    const Quadrature *points = points_of(builder, factor);
    const int nodes = element->node_count;
    double *values = NEW_ARRAY(builder->arena, double, (size_t)points->count *(size_t)nodes);
    for (ptrdiff_t q = 0; q < points->count; q++) {
        double point[3] = {points->points[q][0], points->points[q][1], points->points[q][2]};
        if (basis.side > 0) {
            const Part *parts = sim_cell(shape)->parts[sim_cell(setting->shapes[0])->dimension];
            sim_part_point(shape, &parts[setting->parts[basis.side]], points->points[q], point);
        }
        if (is_sampled_at_nodes(builder, basis))
            values[q * nodes + setting->points.nodes[q]] = 1;
        else
            sim_element_tabulate(element, point, basis.derivative, &values[q * nodes]);
        if (basis.paired)
            multiply_by_partner(element, point, basis, &values[q * nodes]);
    }
    for (int i = 0; i < points->count * nodes; i++)
        values[i] = tidy(values[i], 1);
    Tabulation *tabulation = NEW(builder->arena, Tabulation);
    *tabulation = (Tabulation){basis, factor, points->count, nodes, values};
    PUSH(builder->arena, builder->tabulations, tabulation);
    return tabulation;
}

View table_view(Builder *builder, const double *values, int size) {
    for (int i = 0; i < builder->tables.count; i++) {
        const Table *known = builder->tables.items[i];
        bool same = known->size == size;
        for (int k = 0; same && k < size && known->values != values; k++)
            same = known->values[k] == values[k];
        if (same)
            return (View){.table = known};
    }
    Table *table = NEW(builder->arena, Table);
    *table = (Table){size, values};
    PUSH(builder->arena, builder->tables, table);
    return (View){.table = table};
}

static View given_basis(Builder *builder, Basis basis) {
    KernelInput input = {
        .input = {.kind = SIM_INPUT_BASIS, .side = basis.side, .element = basis.element}};
    memcpy(input.input.derivative, basis.derivative, sizeof basis.derivative);
    return (View){.storage = STORAGE_INPUTS,
                  .offset = take_input(builder, input, node_count_of(builder, basis, WHOLE_CELL))};
}

static View compiled_basis(Builder *builder, Basis basis, int factor, bool weighted) {
    const Tabulation *table = tabulate(builder, basis, factor);
    const int size = table->point_count * table->node_count;
    if (!weighted)
        return table_view(builder, table->values, size);
    double *values = NEW_ARRAY(builder->arena, double, size);
    for (int i = 0; i < size; i++)
        values[i] = table->values[i] * points_of(builder, factor)->weights[i / table->node_count];
    return table_view(builder, values, size);
}

View basis_view(Builder *builder, Basis basis, int factor, bool weighted, int point_axis,
                int node_axis) {
    View view = builder->setting->points.given ? given_basis(builder, basis)
                                               : compiled_basis(builder, basis, factor, weighted);
    view.strides[point_axis] = node_count_of(builder, basis, factor);
    view.strides[node_axis] = 1;
    return view;
}

View pair_view(Builder *builder, Basis row, Basis column, int factor, bool summed) {
    const Tabulation *rows = tabulate(builder, row, factor),
                     *columns = tabulate(builder, column, factor);
    const int pairs = rows->node_count * columns->node_count;
    const int size = summed ? pairs : pairs * rows->point_count;
    double *values = NEW_ARRAY(builder->arena, double, size), largest = 0;
    for (ptrdiff_t q = 0; q < rows->point_count; q++) {
        const double weight = points_of(builder, factor)->weights[q];
        const double *a = &rows->values[q * rows->node_count],
                     *b = &columns->values[q * columns->node_count];
        double *sums = summed ? values : &values[q * pairs];
        for (int i = 0; i < rows->node_count; i++)
            for (int j = 0; j < columns->node_count; j++)
                *sums++ += a[i] * b[j] * weight;
    }
    for (int i = 0; i < size; i++)
        largest = fmax(largest, fabs(values[i]));
    for (int i = 0; summed && i < size; i++)
        values[i] = tidy(values[i], largest / 10);
    View view = table_view(builder, values, size);
    const int place = SIM_MAX(factor, 0);
    view.strides[AXIS_SUM] = summed ? 0 : pairs;
    view.strides[AXIS_ROW + place] = columns->node_count;
    view.strides[AXIS_COLUMN + place] = 1;
    return view;
}
