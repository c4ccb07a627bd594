/* Meshes. `grid` and `load` give a recipe, which a declaration names. */
#include "base/input_file.h"
#include "geometry/load.h"
#include "model/geometry.h"
#include "model/units.h"

#include <string.h>

unsigned shapes_within(SimShape shape) {
    const ReferenceCell *cell = sim_cell(shape);
    unsigned shapes = 0;
    for (int dimension = 0; dimension <= cell->dimension; dimension++)
        for (int part = 0; part < cell->part_count[dimension]; part++)
            shapes |= 1U << cell->parts[dimension][part].shape;
    return shapes;
}

static void add_argument(Checker *checker, MeshDecl *mesh, int slot, const Expr *value) {
    PUSH(checker->arena, mesh->arguments, ((MeshArgument){value, slot}));
}

static const Expr *recipe_of(Checker *checker, const MeshDecl *mesh, Span span) {
    Exprs values = {0};
    for (int i = 0; i < mesh->arguments.count; i++)
        PUSH(checker->arena, values, mesh->arguments.items[i].value);
    const Expr *unknown = unknown_among(checker, span, values.count, values.items);
    return unknown ? unknown : new_object(checker, TYPE_NEW_MESH, span, mesh);
}

const Expr *per_axis(Checker *checker, const Call *call, int argument, int dimension) {
    const Expr *value =
        call->values[argument] ? call->values[argument] : number_expr(checker, 1, call->span);
    const Span span = call->syntax[argument] ? call->syntax[argument]->span : call->span;
    value = as_unit(checker, value, NO_UNIT, span);
    if (value->type != TYPE_TENSOR || value->shape.rank > 0)
        return as_shape(checker, value, VECTOR_SHAPE(dimension), span);
    Exprs items = {0};
    for (int i = 0; i < dimension; i++)
        PUSH(checker->arena, items, value);
    return make_tuple(checker, items, span);
}

static const Expr *corner(Checker *checker, const Call *call, int argument, int dimension) {
    const Span span = call->syntax[argument]->span;
    return as_shape(checker, as_unit(checker, call->values[argument], METRES, span),
                    VECTOR_SHAPE(dimension), span);
}

bool check_cell_shape(Checker *checker, const Expr *value, int dimension, const char *what,
                      Span span, SimShape *shape) {
    static const char *const CHOICES[] = {"none", "line", "triangle or quadrilateral",
                                          "tetrahedron, hexahedron or prism"};
    for (*shape = SIM_LINE; value->type == TYPE_SYMBOL && *shape < SIM_SHAPE_COUNT; ++*shape)
        if (sim_cell(*shape)->dimension == dimension &&
            strcmp(sim_cell(*shape)->name, value->name) == 0)
            return true;
    fail(checker, span, "the cell of a %dD %s is %s, not %s", dimension, what, CHOICES[dimension],
         describe(checker, value));
    return false;
}

static const Expr *check_grid(Checker *checker, const Call *call) {
    enum { LOWER, UPPER, DIVISIONS, CELL, GRADING };
    static const SimShape BOXES[] = {SIM_POINT, SIM_LINE, SIM_QUADRILATERAL, SIM_HEXAHEDRON};
    const int dimension =
        SIM_MAX(shape_size(call->values[LOWER]->shape), shape_size(call->values[UPPER]->shape));
    if (dimension > 3)
        return fail(checker, call->span, "a grid's corners have 1, 2 or 3 coordinates");
    SimShape shape = BOXES[dimension];
    if (call->values[CELL] && !check_cell_shape(checker, call->values[CELL], dimension, "grid",
                                                call->syntax[CELL]->span, &shape))
        return unknown_expr(checker, call->span, ON_ERROR);
    MeshDecl *mesh = NEW(checker->arena, MeshDecl);
    *mesh = (MeshDecl){.kind = SIM_MESH_GRID,
                       .dimension = dimension,
                       .cell_dimension = dimension,
                       .degree = 1,
                       .shapes = shapes_within(shape),
                       .cell = shape};
    add_argument(checker, mesh, SIM_GRID_LOWER, corner(checker, call, LOWER, dimension));
    add_argument(checker, mesh, SIM_GRID_UPPER, corner(checker, call, UPPER, dimension));
    add_argument(checker, mesh, SIM_GRID_DIVISIONS, per_axis(checker, call, DIVISIONS, dimension));
    add_argument(checker, mesh, SIM_GRID_GRADING, per_axis(checker, call, GRADING, dimension));
    return recipe_of(checker, mesh, call->span);
}

/* The length that is 1 in a file, or its number of metres. */
static const Expr *as_file_scale(Checker *checker, const Expr *scale, Span span) {
    scale = as_scalar(checker, scale, span);
    return sim_units_fit(unit_of(scale), NO_UNIT) ? scale : as_unit(checker, scale, METRES, span);
}

static const Expr *check_load(Checker *checker, const Call *call) {
    enum { NAME, SCALE, DIMENSION };
    MeshDecl *mesh = NEW(checker->arena, MeshDecl);
    mesh->kind = SIM_MESH_FILE;
    mesh->states_scale = call->values[SCALE] != NULL;
    mesh->span = call->syntax[NAME]->span;
    add_argument(checker, mesh, SIM_LOAD_NAME,
                 as_type(checker, call->values[NAME], TYPE_TEXT, mesh->span));
    add_argument(checker, mesh, SIM_LOAD_SCALE,
                 call->values[SCALE]
                     ? as_file_scale(checker, call->values[SCALE], call->syntax[SCALE]->span)
                     : number_expr(checker, 1, call->span));
    if (call->values[DIMENSION] &&
        !constant_integer(checker, call->values[DIMENSION], call->syntax[DIMENSION]->span,
                          "the dimension", 1, 3, &mesh->given_dimension))
        return unknown_expr(checker, call->span, ON_ERROR);
    return recipe_of(checker, mesh, call->span);
}

static void take_facts(Checker *checker, const FileFacts *facts, MeshDecl *mesh) {
    Arena *arena = checker->arena;
    mesh->dimension = facts->dimension;
    mesh->cell_dimension = facts->cell_dimension;
    mesh->degree = facts->degree;
    mesh->shapes = facts->shapes;
    mesh->group_count = facts->groups.count;
    mesh->groups = facts->groups.items;
    PUSH(arena, checker->model->inputs,
         arena_format(arena, "mesh %d %d %d %u", mesh->dimension, mesh->cell_dimension,
                      mesh->degree, mesh->shapes));
    for (int i = 0; i < mesh->group_count; i++) {
        const Group *group = &mesh->groups[i];
        PUSH(arena, checker->model->inputs,
             arena_format(arena, "group %d %d %s", group->number, group->region.dimension,
                          group->name));
    }
}

const char *path_at_start(Checker *checker, const Expr *name, Span span) {
    const char *text = initial_text(checker, name), *path = NULL;
    if (!text)
        fail_with_hint(checker, span, "use a text, or a param whose default is one",
                       "the compiler must read this file, so it must know its name");
    else if (sim_input_find(&checker->arena->pool, text, &checker->model->source->folder, 1,
                            &path) == SIM_OK)
        return path;
    else
        fail(checker, span, "%s", checker->arena->context.message);
    return NULL;
}

bool read_facts(Checker *checker, MeshDecl *mesh) {
    const char *path =
        path_at_start(checker, mesh->arguments.items[SIM_LOAD_NAME].value, mesh->span);
    const FileQuestion question = {.path = path, .dimension = mesh->given_dimension};
    FileFacts facts;
    if (!path || !learn_file_facts(checker, question, mesh->span, &facts))
        return false;
    take_facts(checker, &facts, mesh);
    return true;
}

/* A CAD file holds no mesh, so one is generated. */
static const Expr *meshed_if_cad(Checker *checker, const Expr *recipe) {
    const MeshDecl *file = recipe->object;
    if (recipe->type != TYPE_NEW_MESH || file->kind != SIM_MESH_FILE)
        return recipe;
    const char *name = initial_text(checker, file->arguments.items[SIM_LOAD_NAME].value);
    return name && sim_file_kind(name) >= SIM_FILE_CAD ? generate_plainly(checker, recipe) : recipe;
}

const Expr *instantiate_mesh(Checker *checker, const Expr *recipe, const Statement *statement) {
    recipe = meshed_if_cad(checker, recipe);
    if (is_excused(recipe) ||
        (recipe->type == TYPE_REGION && recipe->region == recipe->region->cells))
        return recipe;
    if (recipe->type != TYPE_NEW_MESH)
        return fail(checker, statement->value->span,
                    "a mesh comes from grid(...), load(...) or generate(...), but this is %s",
                    describe(checker, recipe));
    MeshDecl *mesh = arena_copy(checker->arena, recipe->object, 1, sizeof *mesh);
    mesh->name = statement->name;
    mesh->declaration = statement->keyword;
    mesh->serial = checker->expr_count;
    if (mesh->kind == SIM_MESH_FILE && !read_facts(checker, mesh))
        return unknown_expr(checker, statement->span, ON_ERROR);
    mesh->span = statement->value->span;
    if (mesh->axisymmetric && mesh->dimension == 3)
        return fail(checker, mesh->span, "an axisymmetric mesh is in 2D or 1D, but this is in 3D");
    return region_expr(checker, (RegionDecl){.kind = SIM_REGION_CELLS,
                                             .mesh = mesh,
                                             .label = mesh->name,
                                             .span = mesh->span,
                                             .dimension = mesh->cell_dimension});
}

const RegionDecl *infer_cells(Checker *checker, const Expr *probe, int dimension, Span span) {
    for (int i = checker->regions.count - 1; i >= 0; i--) {
        const RegionDecl *region = checker->regions.items[i];
        const bool suits = probe->mesh ? region->mesh == probe->mesh
                                       : !dimension || region->mesh->dimension == dimension;
        if (region->kind == SIM_REGION_CELLS && suits)
            return region;
    }
    fail(checker, span, "there is no mesh%s to evaluate this on",
         dimension ? arena_format(checker->arena, " in %dD", dimension) : "");
    return NULL;
}

const Builtin DOMAIN_BUILTINS[] = {
    {"grid",
     check_grid,
     0,
     {REQUIRED("lower", WANT_UNIFORM), REQUIRED("upper", WANT_UNIFORM),
      REQUIRED("divisions", WANT_UNIFORM), CELL_OPTION, OPTIONAL("grading", WANT_UNIFORM)}},
    {"load",
     check_load,
     0,
     {REQUIRED("file", WANT_UNIFORM), OPTIONAL("scale", WANT_UNIFORM),
      OPTIONAL("dimension", WANT_ANY)}},
    {"line", check_symbol, SIM_LINE, {{0}}},
    {"triangle", check_symbol, SIM_TRIANGLE, {{0}}},
    {"quadrilateral", check_symbol, SIM_QUADRILATERAL, {{0}}},
    {"tetrahedron", check_symbol, SIM_TETRAHEDRON, {{0}}},
    {"hexahedron", check_symbol, SIM_HEXAHEDRON, {{0}}},
    {"prism", check_symbol, SIM_PRISM, {{0}}},
    {0}};
