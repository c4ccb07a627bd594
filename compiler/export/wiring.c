/* Tells the adapter which numbers of a host's struct each kernel takes, and where its results go.
 */
#include "export/exporter.h"
#include "kernel/points.h"

/* How a member can lie in the cell of one side. */
typedef struct Turns {
    LIST(Part) members, turns;
    LIST(SimPlacement) placements;
} Turns;

typedef struct Wiring {
    Exporter *exporter;
    const Layout *layout;
    Turns sides[SIM_MAX_SIDES];
    Map orders; /* from an Array to its table in the image */
} Wiring;

typedef LIST(SimPiece) Pieces;

static const Element *geometry_of(const Wiring *wiring, int side) {
    const Setting *setting = wiring->layout->setting;
    return make_element(wiring->exporter->arena, setting->shapes[side],
                        (SimElement){SIM_LAGRANGE, setting->mesh->degree});
}

/* The lead has each of its parts in the one direction of its table, and other sides in any. */
static Turns turns_of(const Wiring *wiring, int side) {
    Arena *arena = wiring->exporter->arena;
    const Setting *setting = wiring->layout->setting;
    const ReferenceCell *cell = sim_cell(setting->shapes[side]),
                        *own = sim_cell(setting->shapes[0]);
    const int directions = side == wiring->layout->lead ? 1 : own->symmetry_count;
    const Element *geometry = geometry_of(wiring, side);
    Turns all = {0};
    for (int i = 0; i < cell->part_count[own->dimension] * directions; i++) {
        const Part direction = sim_cell_symmetry(setting->shapes[0], i % directions);
        Part member = cell->parts[own->dimension][i / directions], turn = {0};
        SimPlacement placement = {.part = -1};
        if (member.shape == setting->shapes[0]) {
            member = sim_part_compose(&member, &direction);
            placement.part = sim_cell_align(setting->shapes[side], &member, &turn);
            for (int v = 0; v < own->vertex_count; v++)
                placement.vertices[v] = geometry->vertex_nodes[member.vertices[v]];
        }
        PUSH(arena, all.members, member);
        PUSH(arena, all.turns, turn);
        PUSH(arena, all.placements, placement);
    }
    return all;
}

static void describe_side(Wiring *wiring, int side, SimExportSide *description) {
    Image *image = wiring->exporter->image;
    const Array *coordinates = find_array(wiring->layout, SIM_INPUT_COORDINATES, NULL, side);
    description->coordinates = coordinates ? coordinates->offset : -1;
    const SimShape shape = wiring->layout->setting->shapes[side];
    description->may_twist = coordinates && wiring->layout->setting->mesh->degree == 1 &&
                             (shape == SIM_QUADRILATERAL || shape == SIM_HEXAHEDRON);
    description->vertices.count = sim_cell(shape)->vertex_count;
    image_link_copy(image, &description->vertices.items, geometry_of(wiring, side)->vertex_nodes,
                    description->vertices.count, sizeof(int));
    if (side == 0)
        return;
    const Turns turns = wiring->sides[side] = turns_of(wiring, side);
    description->placement_count = turns.placements.count;
    image_link_copy(image, &description->placements, turns.placements.items, turns.placements.count,
                    sizeof(SimPlacement));
}

/* For each placement, the element's nodes on the relabelled cell, or else on the member alone. */
static const int *orders_of(Wiring *wiring, const Element *element, int side, int count,
                            bool on_member) {
    const Turns *turns = &wiring->sides[side];
    int *orders = IMAGE_NEW(wiring->exporter->image, int, turns->placements.count *count);
    for (ptrdiff_t i = 0; i < turns->placements.count; i++)
        if (turns->placements.items[i].part >= 0)
            sim_element_trace(element,
                              on_member ? &turns->members.items[i] : &turns->turns.items[i],
                              orders + i * count);
    return orders;
}

/* Its `orders` is a pointer into the image, which has yet to be linked. */
static SimPiece piece_of(Wiring *wiring, const Array *array, int host, int kernel) {
    Arena *arena = wiring->exporter->arena;
    SimPiece piece = {host, kernel, array->nodes, array->components, array->side, NULL};
    if (array->side == 0 || array->nodes == 1)
        return piece;
    if (!map_get(&wiring->orders, array)) {
        const Element *element =
            array->field ? make_element(arena, wiring->layout->setting->shapes[array->side],
                                        field_element(array->field))
                         : geometry_of(wiring, array->side);
        map_put(arena, &wiring->orders, array,
                orders_of(wiring, element, array->side, array->nodes, false));
    }
    piece.orders = map_get(&wiring->orders, array);
    return piece;
}

/* A member that lies in a cell takes its coordinates from there. */
static SimPiece coordinates_piece(Wiring *wiring, int side, int kernel) {
    const int lead = wiring->layout->lead;
    const Array *array =
        find_array(wiring->layout, SIM_INPUT_COORDINATES, NULL, side ? side : lead);
    if (side > 0 || lead == 0)
        return piece_of(wiring, array, array->offset, kernel);
    const int nodes = geometry_of(wiring, 0)->node_count;
    return (SimPiece){
        array->offset,     kernel, nodes,
        array->components, lead,   orders_of(wiring, geometry_of(wiring, lead), lead, nodes, true)};
}

/* A field's nodes on the first side, then those on the second. */
static Pieces field_pieces(Wiring *wiring, const FieldDecl *field, bool in_rows, int kernel) {
    Pieces pieces = {0};
    for (int i = 0; i < wiring->layout->arrays.count; i++) {
        const Array *array = &wiring->layout->arrays.items[i];
        if (array->field != field)
            continue;
        PUSH(wiring->exporter->arena, pieces,
             piece_of(wiring, array, in_rows ? array->first_row : array->offset, kernel));
        kernel += array->nodes * array->components;
    }
    return pieces;
}

static void append(Arena *arena, Pieces *pieces, Pieces more) {
    for (int i = 0; i < more.count; i++)
        PUSH(arena, *pieces, more.items[i]);
}

static void place_piece(Image *image, SimPiece *place, SimPiece piece) {
    image_link(image, &place->orders, piece.orders);
    piece.orders = NULL;
    *place = piece;
}

static void describe_pieces(Image *image, Pieces pieces, SimPieces *description) {
    SimPiece *items = IMAGE_NEW(image, SimPiece, pieces.count);
    description->count = pieces.count;
    image_link(image, &description->items, items);
    for (int i = 0; i < pieces.count; i++)
        place_piece(image, &items[i], pieces.items[i]);
}

static void describe_inputs(Wiring *wiring, const Kernel *kernel, SimExportKernel *description) {
    Arena *arena = wiring->exporter->arena;
    Pieces inputs = {0}, directions = {0}, diameters = {0};
    for (int i = 0; i < kernel->inputs.count; i++) {
        const KernelInput *own = &kernel->inputs.items[i];
        const SimInput input = own->input;
        const Array *datum = find_array(wiring->layout, input.kind, own->region, input.side);
        const bool is_direction = input.kind == SIM_INPUT_DIRECTION;
        if (own->field)
            append(arena, is_direction ? &directions : &inputs,
                   field_pieces(wiring, own->field, is_direction, input.offset));
        else if (input.kind == SIM_INPUT_COORDINATES)
            PUSH(arena, inputs, coordinates_piece(wiring, input.side, input.offset));
        else if (datum)
            PUSH(arena, inputs, piece_of(wiring, datum, datum->offset, input.offset));
        else
            PUSH(arena, diameters,
                 (SimPiece){.kernel = input.offset,
                            .side = side_for_diameter(wiring->layout, input.side)});
    }
    describe_pieces(wiring->exporter->image, inputs, &description->inputs);
    describe_pieces(wiring->exporter->image, directions, &description->directions);
    describe_pieces(wiring->exporter->image, diameters, &description->diameters);
}

static void describe_vector(Wiring *wiring, const Kernel *kernel, SimExportKernel *description) {
    Pieces outputs = {0};
    for (int i = 0; i < kernel->blocks.count; i++)
        append(wiring->exporter->arena, &outputs,
               field_pieces(wiring, kernel->blocks.items[i].row, true,
                            kernel->blocks.items[i].offset));
    if (kernel->output_points > 0)
        PUSH(wiring->exporter->arena, outputs,
             (SimPiece){.nodes = 1, .components = kernel->output_size});
    describe_pieces(wiring->exporter->image, outputs, &description->outputs);
}

static void describe_matrix(Wiring *wiring, const Kernel *kernel, SimExportKernel *description) {
    Image *image = wiring->exporter->image;
    SimPiecePair *pairs = IMAGE_NEW(image, SimPiecePair, 4 * kernel->blocks.count);
    image_link(image, &description->pairs, pairs);
    for (int i = 0; i < kernel->blocks.count; i++) {
        const KernelBlock *block = &kernel->blocks.items[i];
        const Pieces rows = field_pieces(wiring, block->row, true, 0),
                     columns = field_pieces(wiring, block->column, true, 0);
        int columns_in_all = 0;
        for (int k = 0; k < columns.count; k++)
            columns_in_all += columns.items[k].nodes * columns.items[k].components;
        for (int k = 0; k < rows.count * columns.count; k++) {
            SimPiece row = rows.items[k / columns.count], column = columns.items[k % columns.count];
            row.kernel =
                block->offset + row.kernel * columns_in_all + column.kernel * row.components;
            column.kernel = columns_in_all * row.components;
            place_piece(image, &pairs[description->pair_count].row, row);
            place_piece(image, &pairs[description->pair_count++].column, column);
        }
    }
}

static void describe_kernel(Wiring *wiring, const Kernel *kernel, SimExportRole role,
                            SimExportKernel *description) {
    Exporter *exporter = wiring->exporter;
    if (!kernel)
        return;
    PUSH(exporter->arena, exporter->result->kernels, kernel);
    image_link_code(exporter->image, &description->function, kernel);
    description->input_size = kernel->input_size;
    description->output_size = kernel->output_size;
    description->scratch_size = kernel->scratch_size;
    describe_inputs(wiring, kernel, description);
    if (role == SIM_EXPORT_JACOBIAN)
        describe_matrix(wiring, kernel, description);
    else if (role != SIM_EXPORT_UPDATE)
        describe_vector(wiring, kernel, description);
}

static void describe_variant(Wiring *wiring, const Variant *variant,
                             SimExportVariant *description) {
    const bool updates = wiring->layout->formula->updated.count > 0;
    Kernel *const *own = variant->kernels;
    const Kernel *kernels[SIM_EXPORT_ROLES] = {own[SIM_KERNEL_RESIDUAL], own[SIM_KERNEL_JACOBIAN],
                                               own[SIM_KERNEL_ACTION]};
    if (own[SIM_KERNEL_VALUES])
        kernels[updates ? SIM_EXPORT_UPDATE : SIM_EXPORT_RESIDUAL] = own[SIM_KERNEL_VALUES];
    for (int side = 0; side < variant->setting.side_count; side++)
        description->parts[side] = variant->setting.parts[side];
    for (SimExportRole role = 0; role < SIM_EXPORT_ROLES; role++)
        describe_kernel(wiring, kernels[role], role, &description->kernels[role]);
}

static void describe_internals(Image *image, const Layout *layout, SimExportTerm *term) {
    const FieldDecls fields = layout->formula->updated;
    SimInternal *internals = IMAGE_NEW(image, SimInternal, fields.count);
    image_link(image, &term->internals, internals);
    term->internal_count = fields.count;
    term->point_count = layout->setting->points.all.count;
    term->updates_at_once = layout->formula->updates_at_once;
    for (int i = 0; i < fields.count; i++) {
        internals[i].components = fields.items[i]->components;
        for (int order = 0; order <= SIM_MAX_ORDER; order++) {
            const Array *array =
                find_array(layout, SIM_INPUT_FIELD,
                           field_view(image->arena, fields.items[i], sim_copy(order, 0)), 0);
            internals[i].offsets[order] = array ? array->offset : -1;
        }
    }
}

SimExportTerm *describe_term(Exporter *exporter, const Layout *layout) {
    Image *image = exporter->image;
    const Setting *setting = layout->setting;
    Wiring wiring = {.exporter = exporter, .layout = layout};
    SimExportTerm *term = IMAGE_NEW(image, SimExportTerm, 1);
    *term = (SimExportTerm){.input_size = layout->input->size,
                            .row_count = layout->row_count,
                            .dimension = setting->mesh->dimension,
                            .vertex_count = sim_cell(setting->shapes[0])->vertex_count,
                            .side_count = setting->side_count,
                            .lead = layout->lead,
                            .part_offset = layout->part_offset,
                            .variant_count = layout->variants.count};
    image_link(image, &term->library, exporter->library);
    for (int side = 0; side < setting->side_count; side++)
        describe_side(&wiring, side, &term->sides[side]);
    SimExportVariant *variants = IMAGE_NEW(image, SimExportVariant, layout->variants.count);
    image_link(image, &term->variants, variants);
    for (int i = 0; i < layout->variants.count; i++)
        describe_variant(&wiring, layout->variants.items[i], &variants[i]);
    describe_internals(image, layout, term);
    return term;
}
