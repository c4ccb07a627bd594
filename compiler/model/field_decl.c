#include "model/field_decl.h"
#include "model/model.h"

SimElement field_element(const FieldDecl *field) {
    const bool follows = field->degree < 0;
    return (SimElement){field->family, follows ? 2 * SIM_MAX(field->region->mesh->field_degree, 1)
                                               : field->degree};
}

static const RegionDecl *unit_cell(Arena *arena) {
    static const Expr ZERO = {.kind = EXPR_NUMBER}, ONE = {.kind = EXPR_NUMBER, .number = 1};
    MeshDecl *mesh = NEW(arena, MeshDecl);
    *mesh = (MeshDecl){.name = "the whole model",
                       .kind = SIM_MESH_GRID,
                       .dimension = 1,
                       .cell_dimension = 1,
                       .degree = 1,
                       .shapes = 1U << SIM_POINT | 1U << SIM_LINE,
                       .cell = SIM_LINE};
    PUSH(arena, mesh->arguments, (MeshArgument){&ZERO, SIM_GRID_LOWER});
    PUSH(arena, mesh->arguments, (MeshArgument){&ONE, SIM_GRID_UPPER});
    PUSH(arena, mesh->arguments, (MeshArgument){&ONE, SIM_GRID_DIVISIONS});
    PUSH(arena, mesh->arguments, (MeshArgument){&ONE, SIM_GRID_GRADING});
    RegionDecl *cell = NEW(arena, RegionDecl);
    *cell = (RegionDecl){
        .kind = SIM_REGION_CELLS, .mesh = mesh, .label = mesh->name, .dimension = 1, .cells = cell};
    return cell;
}

FieldDecl *new_global(Arena *arena, const char *name, Shape shape) {
    FieldDecl *field = NEW(arena, FieldDecl);
    *field = (FieldDecl){.name = name,
                         .family = SIM_GLOBAL,
                         .region = unit_cell(arena),
                         .shape = shape,
                         .components = shape_size(shape)};
    return field;
}

const MeshDecl *field_mesh(const FieldDecl *field) {
    return field->family == SIM_GLOBAL ? NULL : field->region->mesh;
}

static const char *view_name(Arena *arena, const char *name, int copy) {
    if (copy >= SIM_COPY_AMPLITUDE)
        return name;
    for (int order = 0; order < sim_copy_order(copy); order++)
        name = arena_format(arena, "dt(%s)", name);
    for (int age = 0; age < sim_copy_age(copy); age++)
        name = arena_format(arena, "old(%s)", name);
    return name;
}

const FieldDecl *field_view(Arena *arena, const FieldDecl *field, int copy) {
    FieldDecl *base = (FieldDecl *)base_field(field); /* whose views are made on demand */
    if (copy == SIM_COPY_VALUE)
        return base;
    if (!base->views[copy]) {
        FieldDecl *view = arena_copy(arena, base, 1, sizeof *base);
        view->name = view_name(arena, base->name, copy);
        if (copy < SIM_COPY_AMPLITUDE)
            view->unit =
                sim_unit_product(base->unit, sim_unit_power(SECONDS, -sim_copy_order(copy)));
        view->base = base;
        view->copy = copy;
        base->views[copy] = view;
    }
    return base->views[copy];
}

int field_component(const FieldDecl *field, int index) {
    if (!field->symmetric)
        return index;
    const int size = field->shape.extents[0];
    const int row = SIM_MIN(index / size, index % size);
    const int column = SIM_MAX(index / size, index % size);
    return row * size - row * (row + 1) / 2 + column;
}
