/* What the families of fields mean to the passes after the checker. */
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
