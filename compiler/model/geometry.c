/* A `geometry`, and the mesh that `generate` will make of it. Its names and shapes of cell follow
 * from the text, so that Gmsh need not run until the program does. */
#include "model/geometry.h"
#include "base/spelling.h"
#include "model/units.h"

#include <string.h>

/* A position is a part too, and keeps its value for the lines below it. */
static const Expr *check_part(Checker *checker, const Argument *part) {
    const Span span = part->value->span;
    const Expr *value = check_on(checker, part->value, NULL);
    const Expr *figure = NULL;
    if (value->type != TYPE_TENSOR && !is_unknown(value))
        value = figure = as_figure(checker, value, span);
    else if (value->shape.rank == 1 || is_unknown(value))
        figure = point_figure(checker, as_uniform(checker, value, span), span);
    else
        figure = fail_with_hint(checker, span, "name it with 'let' or 'param', above the geometry",
                                "a part is a shape or a position, but this is %s",
                                describe(checker, value));
    forbid_second_declaration(checker, part->name, part->name_span);
    bind_name(checker, BINDING_VALUE, part->name, part->name_span, "part")->value = value;
    return figure;
}

const Expr *check_geometry_block(Checker *checker, const Statement *statement) {
    GeometryDecl *geometry = NEW(checker->arena, GeometryDecl);
    geometry->name = statement->name;
    const Position outside = checker->at;
    checker->at.block_start = checker->at.scope;
    const Expr *unknown = NULL;
    for (int i = 0; i < statement->arguments.count; i++) {
        const Argument *part = &statement->arguments.items[i];
        const Expr *value = check_part(checker, part);
        const Figure *figure = value->object;
        if (!is_unknown(value) && figure->script && statement->arguments.count > 1)
            value = fail_with_hint(checker, part->value->span,
                                   "Gmsh can save its shapes as a .brep or .step file",
                                   "a .geo file must be the only part of its geometry");
        unknown = is_unknown(value) ? value : unknown;
        PUSH(checker->arena, geometry->parts, (GeometryPart){part->name, part->name_span, figure});
    }
    checker->at = outside;
    if (statement->arguments.count == 0)
        return fail(checker, statement->name_span, "a geometry needs at least one part");
    return unknown ? unknown : new_object(checker, TYPE_GEOMETRY, statement->name_span, geometry);
}

const Expr *geometry_member(Checker *checker, const Expr *geometry, const Syntax *syntax) {
    const GeometryDecl *owner = geometry->object;
    Spelling spelling = {.written = syntax->text};
    for (int i = 0; i < owner->parts.count; i++) {
        if (strcmp(owner->parts.items[i].name, syntax->text) == 0)
            return new_object(checker, TYPE_FIGURE, syntax->span, owner->parts.items[i].figure);
        sim_spelling_offer(&spelling, owner->parts.items[i].name);
    }
    return fail_with_hint(checker, syntax->focus, did_you_mean(checker, spelling.best),
                          "the geometry '%s' has no part '%s'", owner->name, syntax->text);
}

static void list_groups(Checker *checker, MeshDecl *mesh) {
    const GeometryDecl *geometry = mesh->geometry;
    const MeshDecl *script = geometry->parts.items[0].figure->script;
    const int own = script ? script->group_count : 0;
    mesh->groups = NEW_ARRAY(checker->arena, Group, own + geometry->parts.count);
    int number = 0;
    for (int i = 0; i < own; i++) {
        mesh->groups[mesh->group_count++] = script->groups[i];
        number = SIM_MAX(number, script->groups[i].number);
    }
    for (int i = 0; i < geometry->parts.count; i++) {
        const GeometryPart *part = &geometry->parts.items[i];
        if (part->name)
            mesh->groups[mesh->group_count++] =
                (Group){.name = part->name,
                        .number = ++number,
                        .region.dimension = part->figure->dimension};
    }
}

static MeshDecl *begin_mesh(Checker *checker, const GeometryDecl *geometry) {
    const MeshDecl *script = geometry->parts.items[0].figure->script;
    MeshDecl *mesh = NEW(checker->arena, MeshDecl);
    *mesh = (MeshDecl){.name = geometry->name,
                       .kind = SIM_MESH_GEOMETRY,
                       .geometry = geometry,
                       .degree = script ? script->degree : 1,
                       .shapes = script ? script->shapes : 0};
    for (int i = 0; i < geometry->parts.count; i++) {
        mesh->dimension = SIM_MAX(mesh->dimension, geometry->parts.items[i].figure->space);
        mesh->cell_dimension =
            SIM_MAX(mesh->cell_dimension, geometry->parts.items[i].figure->dimension);
    }
    list_groups(checker, mesh);
    return mesh;
}

/* What a geometry's parts allow of its cells. */
typedef struct Filling {
    unsigned natural;   /* the shapes that the highest parts would have by themselves */
    bool has_structure; /* some part has divisions or layers */
    bool has_free;      /* some highest part has neither */
    bool has_sized;     /* the size decides the cells of some highest part, or its base's */
    bool has_mapped_solid;
} Filling;

static Filling survey_parts(const MeshDecl *mesh) {
    Filling filling = {0};
    for (int i = 0; i < mesh->geometry->parts.count; i++) {
        const Figure *figure = mesh->geometry->parts.items[i].figure;
        filling.has_structure |= figure->structured;
        if (figure->dimension < mesh->cell_dimension)
            continue;
        filling.natural |= shapes_within(figure->cell);
        filling.has_free |= !figure->structured;
        filling.has_sized |= !figure->counted;
        filling.has_mapped_solid |= figure->kind == SIM_FIGURE_MAPPED && figure->dimension == 3;
    }
    return filling;
}

/* Why the parts cannot be filled with the cell that is asked for; or null. */
static const char *objection(SimShape cell, Filling filling) {
    if (cell == SIM_PRISM && (filling.has_free || filling.has_mapped_solid))
        return "prisms come from layers, as in extrude(shape, height, layers = 4), in every solid";
    if (cell == SIM_HEXAHEDRON && filling.has_free && filling.has_structure)
        return "for hexahedra, either every solid is mapped or has layers, or no part is or has";
    return NULL;
}

/* Tetrahedra could meet the other solids only through pyramids. And where triangles are paired into
 * quadrilaterals, a few may be left. */
static void settle_shapes(MeshDecl *mesh, Filling filling) {
    if (mesh->cell == SIM_POINT && mesh->cell_dimension == 3 && filling.has_free && !mesh->shapes)
        mesh->cell = SIM_TETRAHEDRON;
    mesh->shapes |= mesh->cell == SIM_POINT ? filling.natural : shapes_within(mesh->cell);
    if (filling.has_structure && filling.has_sized && mesh->cell == SIM_QUADRILATERAL)
        mesh->shapes |= shapes_within(SIM_TRIANGLE);
    if (filling.has_structure && filling.has_sized && mesh->cell == SIM_HEXAHEDRON)
        mesh->shapes |= shapes_within(SIM_PRISM);
}

static const Expr *finish_mesh(Checker *checker, MeshDecl *mesh, Span span) {
    if (mesh->cell_dimension == 0)
        return fail(checker, span, "this geometry has only points, so there is nothing to mesh");
    settle_shapes(mesh, survey_parts(mesh));
    return new_object(checker, TYPE_NEW_MESH, span, mesh);
}

static const GeometryDecl *geometry_of(Checker *checker, const Expr *figure, Span span) {
    GeometryDecl *geometry = NEW(checker->arena, GeometryDecl);
    geometry->name = span_text(checker->arena, span);
    PUSH(checker->arena, geometry->parts, (GeometryPart){NULL, span, figure->object});
    return geometry;
}

const Expr *generate_plainly(Checker *checker, const Expr *file) {
    const Expr *figure = as_figure(checker, file, file->span);
    if (is_unknown(figure))
        return figure;
    MeshDecl *mesh = begin_mesh(checker, geometry_of(checker, figure, file->span));
    mesh->axisymmetric = ((const MeshDecl *)file->object)->axisymmetric;
    return finish_mesh(checker, mesh, file->span);
}

static bool check_cell(Checker *checker, MeshDecl *mesh, const Expr *value, Span span) {
    if (!check_cell_shape(checker, value, mesh->cell_dimension, "mesh", span, &mesh->cell))
        return false;
    const char *reason = objection(mesh->cell, survey_parts(mesh));
    if (reason)
        fail(checker, span, "%s", reason);
    return !reason;
}

static const Expr *check_size(Checker *checker, const MeshDecl *mesh, const Syntax *syntax) {
    const Span span = syntax->span;
    const Expr *size = as_scalar(checker, check_on(checker, syntax, mesh), span);
    return as_unit(checker, as_untested(checker, size, span), METRES, span);
}

static const Expr *check_generate(Checker *checker, const Call *call) {
    enum { GEOMETRY, SIZE, ORDER, CELL };
    const Span span = call->syntax[GEOMETRY]->span;
    const Expr *given = call->values[GEOMETRY];
    if (given->type != TYPE_GEOMETRY)
        given = as_figure(checker, given, span);
    if (is_unknown(given))
        return given;
    MeshDecl *mesh = begin_mesh(
        checker, given->type == TYPE_GEOMETRY ? given->object : geometry_of(checker, given, span));
    if ((call->values[ORDER] &&
         !constant_integer(checker, call->values[ORDER], call->syntax[ORDER]->span,
                           "the order of the cells", 1, 2, &mesh->degree)) ||
        (call->values[CELL] &&
         !check_cell(checker, mesh, call->values[CELL], call->syntax[CELL]->span)))
        return unknown_expr(checker, call->span, ON_ERROR);
    if (call->syntax[SIZE]) {
        mesh->size = check_size(checker, mesh, call->syntax[SIZE]);
        mesh->size_span = call->syntax[SIZE]->span;
        if (is_unknown(mesh->size))
            return mesh->size;
    }
    return finish_mesh(checker, mesh, call->span);
}

const Builtin GEOMETRY_BUILTINS[] = {
    {"generate",
     check_generate,
     0,
     {REQUIRED("geometry", WANT_ANY), OPTIONAL("size", WANT_SYNTAX), OPTIONAL("order", WANT_ANY),
      CELL_OPTION}},
    {0}};
