/* Kernels whose result is a vector: values at points, integrals and residuals. The slopes
 * of a residual by a borrowed value are like one too, but are not summed over the points. */
#include "kernel/builder.h"

Kernel *kernel_for_values(Dag *dag, const Setting *setting, Nodes values, bool summed) {
    Builder *builder = builder_start(dag, setting, summed ? "integral" : "values");
    const int points = setting->points.all.count;
    summed &= !setting->points.given;
    const Storage storage = summed ? STORAGE_SCRATCH : STORAGE_OUTPUTS;
    const int offset = (summed ? take_scratch : take_output)(builder, values.count * points);
    const Node *scale = summed ? pull_back_measure(&builder->pullback) : node_constant(dag, 1);
    for (int i = 0; i < values.count; i++)
        add_store(builder,
                  node_multiply(dag, scale, pull_back(&builder->pullback, values.items[i])),
                  storage, offset + i * points, 1);
    builder->kernel->output_points = summed ? 1 : points;
    if (summed) {
        Contraction sum = new_contraction((View){.storage = STORAGE_OUTPUTS,
                                                 .offset = take_output(builder, values.count),
                                                 .strides[AXIS_COMPONENT] = 1});
        sum.extents[AXIS_SUM] = points;
        sum.extents[AXIS_COMPONENT] = values.count;
        Product product = {table_view(builder, setting->points.all.weights, points),
                           {.storage = storage,
                            .offset = offset,
                            .strides = {[AXIS_SUM] = 1, [AXIS_COMPONENT] = points}}};
        product.factor.strides[AXIS_SUM] = 1;
        PUSH(dag->arena, sum.products, product);
        Contractions steps = {0};
        PUSH(dag->arena, steps, sum);
        add_round(builder, steps, 0, 0);
    }
    return builder_finish(builder);
}

Flux *flux_for(Builder *builder, Fluxes *fluxes, Basis basis, int components) {
    for (int i = 0; i < fluxes->count; i++)
        if (same_basis(fluxes->items[i].basis, basis))
            return &fluxes->items[i];
    const Flux flux = {basis, NEW_ARRAY(builder->arena, const Node *, components)};
    for (int c = 0; c < components; c++)
        flux.values[c] = node_constant(builder->dag, 0);
    PUSH(builder->arena, *fluxes, flux);
    return &fluxes->items[fluxes->count - 1];
}

static Fluxes fluxes_of(Builder *builder, Coefficients residual, const FieldDecl *field, int side) {
    Dag *dag = builder->dag;
    Fluxes fluxes = {0};
    for (int i = 0; i < residual.count; i++) {
        const Terminal *test = residual.items[i].test->terminal;
        if (test->field != field || side_of_terminal(builder->setting, test) != side)
            continue;
        const Node *value = node_multiply(dag, pull_back_measure(&builder->pullback),
                                          pull_back(&builder->pullback, residual.items[i].value));
        const Combination parts = pull_back_linear(&builder->pullback, residual.items[i].test);
        for (int k = 0; k < parts.count; k++) {
            const Basis basis = basis_of(field, side, parts.items[k].derivative);
            const Node **sum =
                &flux_for(builder, &fluxes, basis, field->components)->values[test->component];
            *sum = node_add_product(dag, *sum, parts.items[k].factor, value);
        }
    }
    return fluxes;
}

static Integrands store_fluxes(Builder *builder, Fluxes fluxes, int components) {
    const int points = builder->kernel->point_count;
    Integrands integrands = {0};
    for (int i = 0; i < fluxes.count; i++) {
        const View value = {.storage = STORAGE_SCRATCH,
                            .offset = take_scratch(builder, components * points),
                            .strides = {[AXIS_POINT] = 1, [AXIS_COMPONENT] = points}};
        for (int c = 0; c < components; c++)
            add_store(builder, fluxes.items[i].values[c], STORAGE_SCRATCH,
                      value.offset + c * points, 1);
        PUSH(builder->arena, integrands, (Integrand){.row = fluxes.items[i].basis, .value = value});
    }
    return integrands;
}

static void add_sums(Builder *builder, Integrands integrands, Sink sink) {
    Contractions steps = {0};
    integrate(builder, integrands, sink, &steps);
    add_round(builder, steps, 0, 0);
}

/* The terms of those sums, point by point. Blocks of the same structure share their code. */
static void add_terms(Builder *builder, Integrands integrands, Sink sink) {
    const int source = integrands.items[0].value.offset;
    Contraction step = new_contraction(sink.view);
    step.result.offset = 0;
    step.result.shift = SHIFT_RESULT;
    step.extents[AXIS_POINT] = builder->kernel->point_count;
    step.extents[AXIS_ROW] = node_count_of(builder, integrands.items[0].row, WHOLE_CELL);
    step.extents[AXIS_COMPONENT] = sink.components;
    for (int i = 0; i < integrands.count; i++) {
        Product product = {
            basis_view(builder, integrands.items[i].row, WHOLE_CELL, true, AXIS_POINT, AXIS_ROW),
            integrands.items[i].value};
        product.value.offset -= source;
        product.value.shift = SHIFT_SOURCE;
        PUSH(builder->arena, step.products, product);
    }
    Contractions steps = {0};
    PUSH(builder->arena, steps, step);
    add_round(builder, steps, source, sink.view.offset);
}

void add_fluxes(Builder *builder, Fluxes fluxes[2], KernelBlock block) {
    const FieldDecl *field = block.row;
    const FieldSides all = sides_of_field(builder, field);
    const int components = field->components, size = components * all.node_count;
    if (fluxes[0].count + fluxes[1].count == 0)
        return;
    const int64_t copies = block.borrowed ? builder->kernel->point_count : 1;
    block.offset = take_output(builder, (int)SIM_MIN(copies * size, MAX_KERNEL_ITEMS));
    PUSH(builder->arena, builder->kernel->blocks, block);
    for (int i = 0; i < all.count; i++) {
        if (fluxes[i].count == 0) /* a flux of zeros clears the side */
            flux_for(builder, &fluxes[i], basis_of(field, all.sides[i], (const int[3]){0}),
                     components);
        const View result = {.storage = STORAGE_OUTPUTS,
                             .offset = block.offset + components * all.first_nodes[i],
                             .strides = {[AXIS_POINT] = block.borrowed ? size : 0,
                                         [AXIS_ROW] = components,
                                         [AXIS_COMPONENT] = 1}};
        (block.borrowed ? add_terms : add_sums)(builder,
                                                store_fluxes(builder, fluxes[i], components),
                                                (Sink){.view = result, .components = components});
    }
}

static void add_block(Builder *builder, Coefficients residual, KernelBlock block) {
    const FieldSides all = sides_of_field(builder, block.row);
    Fluxes fluxes[2] = {0};
    for (int i = 0; i < all.count; i++)
        fluxes[i] = fluxes_of(builder, residual, block.row, all.sides[i]);
    add_fluxes(builder, fluxes, block);
}

void add_borrowed_blocks(Builder *builder, Coefficients jacobian) {
    const FieldDecls fields = builder->setting->fields;
    Map done = {0};
    for (int i = 0; i < jacobian.count; i++) {
        const Node *trial = jacobian.items[i].trial;
        if (trial->terminal->kind != TERMINAL_BORROWED || !map_add(builder->arena, &done, trial))
            continue;
        Coefficients slopes = {0};
        for (int k = i; k < jacobian.count; k++)
            if (jacobian.items[k].trial == trial)
                PUSH(builder->arena, slopes, jacobian.items[k]);
        for (int k = 0; k < fields.count; k++)
            add_block(builder, slopes,
                      (KernelBlock){.row = fields.items[k], .borrowed = trial->terminal});
    }
}

Kernel *kernel_for_residual(Dag *dag, const Setting *setting, Coefficients residual) {
    Builder *builder = builder_start(dag, setting, "residual");
    for (int i = 0; i < setting->fields.count; i++)
        add_block(builder, residual, (KernelBlock){.row = setting->fields.items[i]});
    return builder_finish(builder);
}
