/* The first phase of a kernel: from the nodal values of fields and coordinates to the points. */
#include "kernel/builder.h"
#include "kernel/points.h"

/* Nodal values on their way to the points. After `stages` factors of the cell they are
 * [component][nodes of the other factors][points of those factors]. */
typedef struct Interpolant {
    int input;   /* its offset, which tells fields apart */
    Basis basis; /* with the derivatives along those factors alone */
    int stages;  /* or WHOLE_CELL */
    int offset;
} Interpolant;

typedef struct Interpolator {
    Builder *builder;
    LIST(Interpolant) made;
} Interpolator;

typedef struct Nodal {
    int input, components;
} Nodal;

static const Interpolant *find(const Interpolator *state, Interpolant wanted) {
    for (int i = 0; i < state->made.count; i++) {
        const Interpolant *known = &state->made.items[i];
        if (known->input == wanted.input && known->stages == wanted.stages &&
            same_basis(known->basis, wanted.basis))
            return known;
    }
    return NULL;
}

static View nodal_view(Nodal nodal) {
    return (View){.storage = STORAGE_INPUTS,
                  .offset = nodal.input,
                  .strides = {[AXIS_SUM] = nodal.components, [AXIS_COMPONENT] = 1}};
}

static int interpolate_directly(Interpolator *state, Nodal nodal, Basis basis, int points) {
    Builder *builder = state->builder;
    Interpolant result = {nodal.input, basis, WHOLE_CELL, 0};
    const Interpolant *known = find(state, result);
    if (known)
        return known->offset;
    result.offset = take_scratch(builder, nodal.components * points);
    Contraction step =
        new_contraction((View){.storage = STORAGE_SCRATCH,
                               .offset = result.offset,
                               .strides = {[AXIS_POINT] = 1, [AXIS_COMPONENT] = points}});
    step.extents[AXIS_SUM] = node_count_of(builder, basis, WHOLE_CELL);
    step.extents[AXIS_POINT] = points;
    step.extents[AXIS_COMPONENT] = nodal.components;
    PUSH(builder->arena, step.products,
         (Product){basis_view(builder, basis, WHOLE_CELL, false, AXIS_POINT, AXIS_SUM),
                   nodal_view(nodal)});
    PUSH(builder->arena, builder->kernel->to_points, step);
    PUSH(builder->arena, state->made, result);
    return result.offset;
}

/* Sum factorisation: one factor of the cell at a time, sharing the early stages among derivatives.
 */
static int interpolate_in_stages(Interpolator *state, Nodal nodal, Basis basis, int stages) {
    Builder *builder = state->builder;
    const ReferenceCell *cell = sim_cell(builder->setting->shapes[0]);
    const int factor = stages - 1;
    int done = 1, rest = 1;
    for (int f = 0; f < factor; f++)
        done *= points_of(builder, f)->count;
    for (int f = stages, axis = cell->dimension; f < cell->factor_count; f++) {
        rest *= node_count_of(builder, basis, f);
        basis.derivative[--axis] = 0; /* every factor after the first is a line */
    }
    Interpolant result = {nodal.input, basis, stages, 0};
    const Interpolant *known = find(state, result);
    if (known)
        return known->offset;

    const int nodes = node_count_of(builder, basis, factor),
              points = points_of(builder, factor)->count;
    View from = nodal_view(nodal);
    from.strides[AXIS_COLUMN] = nodes * nodal.components;
    if (factor > 0)
        from = (View){.storage = STORAGE_SCRATCH,
                      .offset = interpolate_in_stages(state, nodal, basis, factor),
                      .strides = {[AXIS_ROW] = 1,
                                  [AXIS_SUM] = done,
                                  [AXIS_COLUMN] = done * nodes,
                                  [AXIS_COMPONENT] = done * nodes * rest}};
    result.offset = take_scratch(builder, nodal.components * rest * points * done);
    Contraction step =
        new_contraction((View){.storage = STORAGE_SCRATCH,
                               .offset = result.offset,
                               .strides = {[AXIS_ROW] = 1,
                                           [AXIS_POINT] = done,
                                           [AXIS_COLUMN] = done * points,
                                           [AXIS_COMPONENT] = done * points * rest}});
    step.extents[AXIS_SUM] = nodes;
    step.extents[AXIS_ROW] = done;
    step.extents[AXIS_POINT] = points;
    step.extents[AXIS_COLUMN] = rest;
    step.extents[AXIS_COMPONENT] = nodal.components;
    PUSH(builder->arena, step.products,
         (Product){basis_view(builder, basis, factor, false, AXIS_POINT, AXIS_SUM), from});
    PUSH(builder->arena, builder->kernel->to_points, step);
    PUSH(builder->arena, state->made, result);
    return result.offset;
}

static Nodal take_nodal(Builder *builder, const FieldDecl *field, Basis basis) {
    if (!field) {
        const int dimension = builder->setting->mesh->dimension;
        const KernelInput input = {.input = {.kind = SIM_INPUT_COORDINATES, .side = basis.side}};
        return (Nodal){
            take_input(builder, input, dimension * node_count_of(builder, basis, WHOLE_CELL)),
            dimension};
    }
    const FieldSides all = sides_of_field(builder, field);
    const KernelInput input = {.input = {.kind = SIM_INPUT_FIELD, .side = all.sides[0]},
                               .field = field};
    const int offset = take_input(builder, input, field->components * all.node_count);
    return (Nodal){offset + field->components * all.first_nodes[basis.side != all.sides[0]],
                   field->components};
}

static View interpolate(Interpolator *state, const Terminal *terminal) {
    Builder *builder = state->builder;
    const Setting *setting = builder->setting;
    Basis basis = {.side = terminal->side, .element = element_under(setting, terminal)};
    count_derivatives(terminal, basis.derivative);
    const Nodal nodal = take_nodal(builder, terminal->field, basis);
    const int points = terminal->cellwise ? 1 : setting->points.all.count;
    if (basis.side == 0 && is_sampled_at_nodes(builder, basis))
        return (View){.storage = STORAGE_INPUTS,
                      .offset = nodal.input + terminal->component,
                      .strides[AXIS_POINT] = points > 1 ? nodal.components : 0};
    const int offset =
        points > 1 && can_factorise(builder, basis)
            ? interpolate_in_stages(state, nodal, basis, setting->points.factor_count)
            : interpolate_directly(state, nodal, basis, points);
    return (View){.storage = STORAGE_SCRATCH,
                  .offset = offset + terminal->component * points,
                  .strides[AXIS_POINT] = points > 1};
}

static View cell_datum(Builder *builder, const Terminal *terminal) {
    const KernelInput input = {
        .input = {.kind = terminal->region ? SIM_INPUT_INSIDE : SIM_INPUT_DIAMETER,
                  .side = side_of_terminal(builder->setting, terminal)},
        .region = terminal->region};
    return (View){.storage = STORAGE_INPUTS, .offset = take_input(builder, input, 1)};
}

static View borrowed_value(Builder *builder, const Terminal *terminal) {
    const KernelInput input = {
        .input = {.kind = SIM_INPUT_BORROWED, .source = terminal->component}};
    const int points = builder->setting->points.all.count;
    return (View){.storage = STORAGE_INPUTS,
                  .offset = take_input(builder, input, points),
                  .strides[AXIS_POINT] = points > 1};
}

/* The first coordinate, at the centre of each point's share of the member. */
static View lumped_radius(Builder *builder) {
    const SimShape shape = builder->setting->shapes[0];
    const Quadrature *points = &builder->setting->points.all;
    const Basis basis = {.element = {SIM_LAGRANGE, builder->setting->mesh->degree}};
    const Element *map = make_element(builder->arena, shape, basis.element);
    const int size = points->count * map->node_count;
    double *table = NEW_ARRAY(builder->arena, double, size);
    for (int i = 0; i < points->count; i++) {
        double centre[3];
        centre_of_share(shape, points, i, centre);
        sim_element_tabulate(map, centre, basis.derivative, &table[(ptrdiff_t)i * map->node_count]);
    }
    Contraction step = new_contraction((View){.storage = STORAGE_SCRATCH,
                                              .offset = take_scratch(builder, points->count),
                                              .strides[AXIS_POINT] = points->count > 1});
    step.extents[AXIS_SUM] = map->node_count;
    step.extents[AXIS_POINT] = points->count;
    Product product = {table_view(builder, table, size),
                       nodal_view(take_nodal(builder, NULL, basis))};
    product.factor.strides[AXIS_POINT] = map->node_count;
    product.factor.strides[AXIS_SUM] = 1;
    PUSH(builder->arena, step.products, product);
    PUSH(builder->arena, builder->kernel->to_points, step);
    return step.result;
}

static View view_of_terminal(Interpolator *state, const Terminal *terminal) {
    if (terminal->reference)
        return interpolate(state, terminal);
    if (terminal->kind == TERMINAL_LUMPED_RADIUS)
        return lumped_radius(state->builder);
    return (terminal->kind == TERMINAL_BORROWED ? borrowed_value : cell_datum)(state->builder,
                                                                               terminal);
}

Nodes kernel_values(Arena *arena, const Kernel *kernel) {
    Nodes values = {0};
    for (int i = 0; i < kernel->stores.count; i++)
        PUSH(arena, values, kernel->stores.items[i].value);
    return values;
}

Kernel *builder_finish(Builder *builder) {
    Kernel *kernel = builder->kernel;
    const Nodes values = kernel_values(builder->arena, kernel);
    const Nodes read = nodes_under(builder->arena, values.items, values.count, HAS_TERMINAL);
    Interpolator state = {.builder = builder};
    for (int i = 0; i < read.count; i++) {
        const Terminal *terminal = read.items[i]->terminal;
        if (!terminal)
            continue;
        const View view = view_of_terminal(&state, terminal);
        map_put(builder->arena, &kernel->terminals, read.items[i],
                arena_copy(builder->arena, &view, 1, sizeof view));
    }
    return kernel;
}
