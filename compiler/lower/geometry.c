/* Describes a geometry. All that its mesh depends on is stored among the mesh's arguments: the
 * numbers of the figures, and the slots that the size reads. */
#include "form/walk.h"
#include "lower/lowering.h"
#include "model/figure.h"

static int size_of_all(Exprs values) {
    int size = 0;
    for (int i = 0; i < values.count; i++)
        size += shape_size(values.items[i]->shape);
    return size;
}

static void store_all(Lowering *lowering, Exprs values, Span span, int *slot, Steps *steps) {
    for (int i = 0; i < values.count; i++) {
        store_value(lowering, values.items[i], span, *slot, steps);
        *slot += shape_size(values.items[i]->shape);
    }
}

static void describe_figure(Lowering *lowering, Numbering *figures, const Figure *figure,
                            SimFigure *description) {
    Numbers operands = {0};
    for (int i = 0; i < figure->operands.count; i++)
        PUSH(lowering->arena, operands, number_of(lowering, figures, figure->operands.items[i]));
    describe_numbers(lowering, &description->operands, operands);
    describe_place(lowering, &description->place, figure->span);
    description->kind = figure->kind;
    description->dimension = figure->dimension;
    description->structured = figure->structured;
    description->length_count = size_of_all(figure->lengths);
}

/* Numbers the figures, and returns how many slots they need. */
static int describe_parts(Lowering *lowering, const GeometryDecl *geometry, Numbering *figures,
                          SimGeometry *description) {
    SimPart *parts = IMAGE_NEW(lowering->image, SimPart, geometry->parts.count);
    image_link(lowering->image, &description->parts, parts);
    description->part_count = geometry->parts.count;
    for (int i = 0; i < geometry->parts.count; i++) {
        const GeometryPart *part = &geometry->parts.items[i];
        describe_place(lowering, &parts[i].place, part->span);
        image_link_text(lowering->image, &parts[i].name, part->name);
        parts[i].figure = number_of(lowering, figures, part->figure);
    }
    int slots = 0;
    for (int i = 0; i < figures->items.count; i++) {
        const Figure *figure = figures->items.items[i];
        for (int j = 0; j < figure->operands.count; j++)
            number_of(lowering, figures, figure->operands.items[j]);
        slots += size_of_all(figure->lengths) + size_of_all(figure->others);
    }
    return slots;
}

static const Node *position_rule(Walk *walk, const Node *node) {
    const Terminal *terminal = node->terminal;
    if (!terminal || terminal->kind != TERMINAL_POSITION || terminal->order > 0)
        return NULL;
    return node_leaf(walk->dag, NODE_SLOT, NULL, walk->index + terminal->component);
}

/* Returns the slots that the size reads. Its reductions are computed once, in `prepare`. */
static Nodes describe_size(Lowering *lowering, const MeshDecl *mesh, Steps *prepare,
                           SimGeometry *description) {
    Dag *dag = dag_create(lowering->arena);
    Expansion expansion = {.dag = dag, .mesh = mesh};
    const Node *size = lower_value(lowering, &expansion, mesh->size, prepare).items[0];
    describe_place(lowering, &description->size_place, mesh->size_span);
    description->size_slot = take_slots(lowering, 4);
    description->size_varies = size->has & HAS_TERMINAL;
    Walk to_slots = {
        .dag = dag, .has = HAS_TERMINAL, .rule = position_rule, .index = description->size_slot};
    Routine *routine = new_routine(lowering, "cell_size");
    image_link_code(lowering->image, &description->size, routine);
    Step *store = add_step(lowering, &routine->steps, STEP_STORE);
    store->slot = description->size_slot + 3;
    PUSH(lowering->arena, store->values, substitute(&to_slots, size));
    if (store->values.items[0]->has & HAS_TERMINAL)
        report(lowering->diagnostics, SEVERITY_ERROR, mesh->size_span,
               "a size may depend on X, but not on fields, cells or normals");

    const Nodes under = nodes_under(lowering->arena, &size, 1, HAS_SLOT);
    Nodes slots = {0};
    for (int i = 0; i < under.count; i++)
        if (under.items[i]->kind == NODE_SLOT)
            PUSH(lowering->arena, slots, under.items[i]);
    return slots;
}

void describe_geometry(Lowering *lowering, const MeshDecl *mesh, Steps *prepare,
                       SimMesh *description) {
    SimGeometry *geometry = IMAGE_NEW(lowering->image, SimGeometry, 1);
    image_link(lowering->image, &description->geometry, geometry);
    Numbering figures = {0};
    const Nodes read = mesh->size ? describe_size(lowering, mesh, prepare, geometry) : (Nodes){0};
    description->argument_count =
        read.count + describe_parts(lowering, mesh->geometry, &figures, geometry);
    description->slot = take_slots(lowering, description->argument_count);
    Step *copy = add_step(lowering, prepare, STEP_STORE);
    copy->values = read;
    copy->slot = description->slot;

    geometry->figure_count = figures.items.count;
    SimFigure *list = IMAGE_NEW(lowering->image, SimFigure, geometry->figure_count);
    image_link(lowering->image, &geometry->figures, list);
    int slot = description->slot + read.count;
    for (int i = 0; i < geometry->figure_count; i++) {
        const Figure *figure = figures.items.items[i];
        describe_figure(lowering, &figures, figure, &list[i]);
        list[i].slot = slot;
        store_all(lowering, figure->lengths, figure->span, &slot, prepare);
        store_all(lowering, figure->others, figure->span, &slot, prepare);
    }
}
