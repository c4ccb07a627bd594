/* The last phase of a kernel: sums over the points against the basis functions. There are three
 * algorithms: a precomputed reference tensor, the two-stage product, and sum factorisation. */
#include "kernel/builder.h"

static bool is_matrix(Integrands integrands) {
    return !same_basis(integrands.items[0].column, (Basis){0});
}

static Contraction into_sink(const Builder *builder, const Integrand *any, Sink sink) {
    Contraction step = new_contraction(sink.view);
    step.accumulates = sink.accumulates;
    step.extents[AXIS_COMPONENT] = sink.components;
    step.extents[AXIS_ROW] = node_count_of(builder, any->row, WHOLE_CELL);
    step.extents[AXIS_COLUMN] = node_count_of(builder, any->column, WHOLE_CELL);
    return step;
}

/* The values with their points along AXIS_SUM, in groups of `count` along AXIS_POINT. */
static View summed_over(View value, int count) {
    value.strides[AXIS_SUM] = value.strides[AXIS_POINT];
    value.strides[AXIS_POINT] *= count;
    return value;
}

static View sum_of_tables(Builder *builder, View a, View b) {
    double *values = NEW_ARRAY(builder->arena, double, a.table->size);
    for (int i = 0; i < a.table->size; i++)
        values[i] = a.table->values[i] + b.table->values[i];
    a.table = table_view(builder, values, a.table->size).table;
    return a;
}

/* For values that are constant in the cell, the sums over the points are done here and now. */
static void by_reference_tensor(Builder *builder, Integrands integrands, Sink sink,
                                Contractions *steps) {
    Contraction step = into_sink(builder, integrands.items, sink);
    for (int i = 0; i < integrands.count; i++) {
        const Integrand *integrand = &integrands.items[i];
        const View tensor = pair_view(builder, integrand->row, integrand->column, WHOLE_CELL, true);
        int same = 0;
        while (same < step.products.count &&
               step.products.items[same].value.offset != integrand->value.offset)
            same++;
        if (same == step.products.count)
            PUSH(builder->arena, step.products, (Product){tensor, integrand->value});
        else
            step.products.items[same].factor =
                sum_of_tables(builder, step.products.items[same].factor, tensor);
    }
    PUSH(builder->arena, *steps, step);
}

typedef bool Alike(const Builder *builder, const Integrand *a, const Integrand *b, int detail);

/* The integrands that are like number `first`, or none if an earlier one is too. */
static Integrands group_from(Builder *builder, Integrands all, int first, Alike *alike,
                             int detail) {
    Integrands group = {0};
    for (int i = 0; i < all.count; i++) {
        if (!alike(builder, &all.items[first], &all.items[i], detail))
            continue;
        if (i < first)
            break;
        PUSH(builder->arena, group, all.items[i]);
    }
    return group;
}

static Basis basis_along(const Integrand *integrand, int axis) {
    return axis == AXIS_ROW ? integrand->row : integrand->column;
}

static bool alike_along(const Builder *builder, const Integrand *a, const Integrand *b, int axis) {
    (void)builder;
    return same_basis(basis_along(a, axis), basis_along(b, axis));
}

/* D B for the integrands that share their basis along the other axis. */
static View first_stage(Builder *builder, Integrands group, int axis, Contractions *steps) {
    const int points = builder->kernel->point_count;
    const int nodes = node_count_of(builder, basis_along(group.items, axis), WHOLE_CELL);
    View result = {.storage = STORAGE_SCRATCH, .offset = take_scratch(builder, points * nodes)};
    result.strides[AXIS_POINT] = nodes;
    result.strides[axis] = 1;
    Contraction step = new_contraction(result);
    step.extents[AXIS_POINT] = points;
    step.extents[axis] = nodes;
    for (int i = 0; i < group.count; i++)
        PUSH(builder->arena, step.products,
             (Product){basis_view(builder, basis_along(&group.items[i], axis), WHOLE_CELL, false,
                                  AXIS_POINT, axis),
                       group.items[i].value});
    PUSH(builder->arena, *steps, step);
    return result;
}

/* B'(D B), or (B' D) B if `last` is AXIS_COLUMN. A residual has only the second stage. */
static void by_two_stages(Builder *builder, Integrands integrands, Sink sink, int last,
                          Contractions *steps) {
    Contraction step = into_sink(builder, integrands.items, sink);
    step.extents[AXIS_SUM] = builder->kernel->point_count;
    for (int i = 0; i < integrands.count; i++) {
        const Integrands group = group_from(builder, integrands, i, alike_along, last);
        if (group.count == 0)
            continue;
        const View values = is_matrix(group)
                                ? first_stage(builder, group, AXIS_ROW + AXIS_COLUMN - last, steps)
                                : group.items[0].value;
        PUSH(builder->arena, step.products,
             (Product){basis_view(builder, basis_along(group.items, last), WHOLE_CELL, true,
                                  AXIS_SUM, last),
                       summed_over(values, 0)});
    }
    PUSH(builder->arena, *steps, step);
}

static bool alike_in_factor(const Builder *builder, const Integrand *a, const Integrand *b,
                            int factor) {
    return same_basis(within_factor(builder, a->row, factor),
                      within_factor(builder, b->row, factor)) &&
           same_basis(within_factor(builder, a->column, factor),
                      within_factor(builder, b->column, factor));
}

/* Sums over the points of the factors up to `factor`, for integrands that agree in the later ones.
 * Without a sink, the result is a temporary that has the later factors' points along AXIS_POINT. */
static View by_factors(Builder *builder, Integrands integrands, int factor, int components,
                       const Sink *sink, Contractions *steps) {
    const Integrand *any = integrands.items;
    Contraction step = new_contraction(sink ? sink->view : (View){.storage = STORAGE_SCRATCH});
    step.extents[AXIS_SUM] = points_of(builder, factor)->count;
    step.extents[AXIS_COMPONENT] = components;
    for (int f = factor + 1; f < builder->setting->points.factor_count; f++)
        step.extents[AXIS_POINT] *= points_of(builder, f)->count;
    int *strides = step.result.strides;
    for (int f = 0; f <= factor; f++) {
        step.extents[AXIS_ROW + f] = node_count_of(builder, any->row, f);
        step.extents[AXIS_COLUMN + f] = node_count_of(builder, any->column, f);
        for (int axis = AXIS_ROW + f; sink && f > 0 && axis < AXIS_COUNT; axis += 3)
            strides[axis] = strides[axis - 1] * step.extents[axis - 1];
    }
    if (sink) {
        step.accumulates = sink->accumulates;
    } else {
        int size = 1;
        for (int axis = AXIS_COUNT - 1; axis > AXIS_SUM; axis--) {
            strides[axis] = step.extents[axis] > 1 || axis == AXIS_POINT ? size : 0;
            size *= step.extents[axis];
        }
        step.result.offset = take_scratch(builder, size);
    }
    for (int i = 0; i < integrands.count; i++) {
        const Integrands group = group_from(builder, integrands, i, alike_in_factor, factor);
        if (group.count == 0)
            continue;
        const Integrand *first = group.items;
        const View table =
            is_matrix(group)
                ? pair_view(builder, first->row, first->column, factor, false)
                : basis_view(builder, first->row, factor, true, AXIS_SUM, AXIS_ROW + factor);
        const View values = factor > 0
                                ? by_factors(builder, group, factor - 1, components, NULL, steps)
                                : first->value;
        PUSH(builder->arena, step.products,
             (Product){table, summed_over(values, step.extents[AXIS_SUM])});
    }
    PUSH(builder->arena, *steps, step);
    return step.result;
}

typedef enum Algorithm { ROWS_LAST, COLUMNS_LAST, FACTORISED, ALGORITHM_COUNT } Algorithm;

static bool applies(const Builder *builder, Algorithm algorithm, Integrands integrands) {
    if (algorithm == FACTORISED)
        return can_factorise(builder, integrands.items[0].row) &&
               can_factorise(builder, integrands.items[0].column);
    return algorithm == ROWS_LAST || is_matrix(integrands);
}

static void lay_out(Builder *builder, Algorithm algorithm, Integrands integrands, Sink sink,
                    Contractions *steps) {
    if (algorithm == FACTORISED)
        by_factors(builder, integrands, builder->setting->points.factor_count - 1, sink.components,
                   &sink, steps);
    else
        by_two_stages(builder, integrands, sink, algorithm == ROWS_LAST ? AXIS_ROW : AXIS_COLUMN,
                      steps);
}

static Algorithm cheapest(Builder *builder, Integrands integrands, Sink sink) {
    const int used = builder->scratch_used, size = builder->kernel->scratch_size;
    Algorithm best = ROWS_LAST;
    double least = 0;
    for (Algorithm algorithm = ROWS_LAST; algorithm < ALGORITHM_COUNT; algorithm++) {
        if (!applies(builder, algorithm, integrands))
            continue;
        Contractions trial = {0};
        lay_out(builder, algorithm, integrands, sink, &trial);
        builder->scratch_used = used;
        builder->kernel->scratch_size = size;
        if (algorithm == ROWS_LAST || cost_of(trial) < least) {
            best = algorithm;
            least = cost_of(trial);
        }
    }
    return best;
}

void integrate(Builder *builder, Integrands integrands, Sink sink, Contractions *steps) {
    Integrands constant = {0}, varying = {0};
    for (int i = 0; i < integrands.count; i++) {
        const Integrand integrand = integrands.items[i];
        if (is_matrix(integrands) && !builder->setting->points.given &&
            !integrand.value.strides[AXIS_POINT])
            PUSH(builder->arena, constant, integrand);
        else
            PUSH(builder->arena, varying, integrand);
    }
    if (varying.count > 0) {
        const Algorithm algorithm = cheapest(builder, varying, sink);
        lay_out(builder, algorithm, varying, sink, steps);
        builder->kernel->methods |= 1U << (algorithm == FACTORISED ? METHOD_FACTORISED
                                           : is_matrix(varying)    ? METHOD_TWO_STAGES
                                                                   : METHOD_SUMS);
        sink.accumulates = true;
    }
    if (constant.count > 0) {
        by_reference_tensor(builder, constant, sink, steps);
        builder->kernel->methods |= 1U << METHOD_REFERENCE_TENSOR;
    }
}
