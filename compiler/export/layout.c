/* The struct that a host fills in for each member of a region. */
#include "export/exporter.h"
#include "kernel/points.h"

static const SimKernelRole ROLES[] = {SIM_KERNEL_RESIDUAL, SIM_KERNEL_JACOBIAN, SIM_KERNEL_ACTION,
                                      SIM_KERNEL_VALUES};

const Array *find_array(const Layout *layout, SimInputKind kind, const void *source, int side) {
    for (int i = 0; i < layout->arrays.count; i++) {
        const Array *array = &layout->arrays.items[i];
        if (array->kind == kind && array->side == side &&
            (array->field ? (const void *)array->field : array->region) == source)
            return array;
    }
    return NULL;
}

static bool is_cell(const Setting *setting, int side) {
    return setting->side_regions[side]->dimension == setting->mesh->cell_dimension;
}

int side_for_diameter(const Layout *layout, int side) {
    const Setting *setting = layout->setting;
    if (is_cell(setting, side))
        return side;
    return !setting->beyond[side] && is_cell(setting, layout->lead) ? layout->lead : -1;
}

/* A field's own name tells which region's cell it is on. */
static const char *name_on_side(Arena *arena, const Layout *layout, const char *name,
                                const Array *array) {
    const Setting *setting = layout->setting;
    const RegionDecl *region = setting->side_regions[array->side];
    const bool is_plain =
        array->field || array->side == 0 || region == setting->side_regions[layout->lead];
    return arena_format(arena, "%s %s %s", name, is_plain ? "" : region_word(arena, region),
                        setting->beyond[array->side] ? "beyond" : "");
}

static Text remark_on_side(Arena *arena, const Layout *layout, int side) {
    const Setting *setting = layout->setting;
    Text remark = {.arena = arena};
    if (setting->side_count > 2 && side > 0)
        text_add(&remark, "of the cell of '%s' %s", region_name(setting->side_regions[side]),
                 setting->beyond[side]  ? "on the other side"
                 : side == layout->lead ? "that has the facet by its number"
                                        : "at the facet");
    return remark;
}

static void add_array(Arena *arena, Layout *layout, Array array, const char *name, Shape shape,
                      const Text *remark) {
    array.offset = add_component(arena, layout->input, name_on_side(arena, layout, name, &array),
                                 shape, remark->bytes.count > 0 ? text_of(remark) : NULL);
    PUSH(arena, layout->arrays, array);
}

static int count_nodes(Exporter *exporter, SimShape shape, SimElement element, Text *remark) {
    if (shape != SIM_POINT)
        text_join(remark, ", ", "at %s", node_table(exporter, shape, element));
    return make_element(exporter->arena, shape, element)->node_count;
}

static void add_coordinates(Exporter *exporter, Layout *layout, int side) {
    const MeshDecl *mesh = layout->setting->mesh;
    Text remark = remark_on_side(exporter->arena, layout, side);
    const int nodes = count_nodes(exporter, layout->setting->shapes[side],
                                  (SimElement){SIM_LAGRANGE, mesh->degree}, &remark);
    if (mesh->axisymmetric)
        text_add(&remark, "; the radius comes first");
    add_array(exporter->arena, layout,
              (Array){SIM_INPUT_COORDINATES, .side = side, .nodes = nodes,
                      .components = mesh->dimension, .first_row = -1},
              "coordinates", MATRIX_SHAPE(nodes, mesh->dimension), &remark);
}

static void add_part_number(Exporter *exporter, Layout *layout) {
    const Setting *setting = layout->setting;
    const int dimension = setting->side_regions[0]->dimension;
    const SimShape shape = setting->shapes[layout->lead];
    const bool is_facet = dimension == sim_cell(shape)->dimension - 1;
    layout->part_offset = add_component(
        exporter->arena, layout->input, is_facet ? "facet" : "part", SCALAR_SHAPE,
        arena_format(exporter->arena, "its row in %s", part_table(exporter, shape, dimension)));
    layout->input->components.items[layout->input->components.count - 1].is_whole = true;
}

static void add_field_on(Exporter *exporter, Layout *layout, const FieldDecl *field, int side,
                         bool is_unknown) {
    Arena *arena = exporter->arena;
    Text remark = remark_on_side(arena, layout, side);
    Array array = {SIM_INPUT_FIELD,
                   field,
                   .side = side,
                   .nodes = 1,
                   .components = field->components,
                   .first_row = is_unknown ? layout->row_count : -1};
    Shape shape = field->symmetric ? VECTOR_SHAPE(field->components) : field->shape;
    if (field->family != SIM_GLOBAL) {
        array.nodes =
            count_nodes(exporter, layout->setting->shapes[side], field_element(field), &remark);
        shape = field->shape.rank > 0 ? MATRIX_SHAPE(array.nodes, field->components)
                                      : VECTOR_SHAPE(array.nodes);
    }
    if (field->family != SIM_GLOBAL && side == 0 && layout->lead)
        text_add(&remark, " on the facet, with its vertices in the order of that table of facets");
    if (field->shape.rank > 1 && (field->symmetric || field->family != SIM_GLOBAL))
        text_join(&remark, ", ", "%s row by row", field->symmetric ? "the upper triangle" : "");
    if (unit_remark(arena, field->unit))
        text_join(&remark, ", ", "%s", unit_remark(arena, field->unit));
    if (has_field(layout->formula->updated, base_field(field)) && field->copy <= SIM_MAX_ORDER)
        text_join(&remark, "; ", "update changes it");
    layout->row_count += is_unknown ? array.nodes * array.components : 0;
    add_array(arena, layout, array, field->name, shape, &remark);
}

static void add_field(Exporter *exporter, Layout *layout, const FieldDecl *field, bool is_unknown) {
    const int second = side_in(layout->setting, field->region, true);
    add_field_on(exporter, layout, field, side_of_field(layout->setting, field), is_unknown);
    if (second)
        add_field_on(exporter, layout, field, second, is_unknown);
}

/* A field comes with its rates and its earlier values, in the order of the declarations. */
static void add_fields(Exporter *exporter, Layout *layout, FieldDecls unknowns) {
    const FieldDecls read = layout->setting->fields;
    FieldDecls bases = {0};
    for (int i = 0; i < read.count; i++)
        insert_field(exporter->arena, &bases, base_field(read.items[i]));
    for (int i = 0; i < bases.count; i++) {
        const FieldDecl *base = bases.items[i];
        if (has_field(read, base))
            add_field(exporter, layout, base, has_field(unknowns, base));
        for (int copy = SIM_COPY_VALUE + 1; copy < SIM_COPY_VIEWS; copy++)
            if (has_field(read, base->views[copy]))
                add_field(exporter, layout, base->views[copy], false);
    }
}

static void add_datum(Arena *arena, Layout *layout, const KernelInput *input) {
    const SimInputKind kind = input->input.kind;
    const int side = input->input.side;
    if ((kind != SIM_INPUT_INSIDE &&
         (kind != SIM_INPUT_DIAMETER || side_for_diameter(layout, side) >= 0)) ||
        find_array(layout, kind, input->region, side))
        return;
    Text remark = remark_on_side(arena, layout, side);
    const char *name = "cell_size";
    if (input->region) {
        const char *region = region_name(input->region);
        name = arena_format(arena, "in_%s", region_word(arena, input->region));
        text_join(&remark, ": ", "1 in '%s', else 0", region);
    } else {
        text_join(&remark, ": ", "the greatest distance between two vertices of the cell");
    }
    const Array array = {kind,           NULL, input->region, side, .nodes = 1, .components = 1,
                         .first_row = -1};
    add_array(arena, layout, array, name, SCALAR_SHAPE, &remark);
}

static void add_data(Arena *arena, Layout *layout) {
    for (int v = 0; v < layout->variants.count; v++)
        for (size_t r = 0; r < SIM_COUNT_OF(ROLES); r++) {
            const Kernel *kernel = layout->variants.items[v]->kernels[ROLES[r]];
            for (int i = 0; kernel && i < kernel->inputs.count; i++)
                add_datum(arena, layout, &kernel->inputs.items[i]);
        }
}

Layout lay_out_input(Exporter *exporter, const Formula *formula, Variants variants,
                     FieldDecls unknowns, const char *stem) {
    const Setting *setting = &variants.items[0]->setting;
    Layout layout = {formula, variants, setting, .input = NEW(exporter->arena, Record)};
    layout.input->name = symbol_for(exporter, stem, "Input");
    if (setting->side_count > 1)
        layout.lead = setting->cell_side ? setting->cell_side : 1;
    if (!is_nowhere(formula))
        add_coordinates(exporter, &layout, layout.lead);
    if (layout.lead)
        add_part_number(exporter, &layout);
    for (int side = 1; side < setting->side_count; side++)
        if (side != layout.lead)
            add_coordinates(exporter, &layout, side);
    add_fields(exporter, &layout, unknowns);
    add_data(exporter->arena, &layout);
    return layout;
}
