/* Puts figures together, and makes other values into them. */
#include "geometry/load.h"
#include "model/geometry.h"
#include "model/units.h"

enum { MOST_FIGURES = 20000 };

static Span span_of(const Call *call, int argument) {
    return call->syntax[argument] ? call->syntax[argument]->span : call->span;
}

const Expr *padded_vector(Checker *checker, const Expr *vector, double filler) {
    Exprs items = {0};
    if (is_unknown(vector))
        return vector;
    if (!items_of(checker, vector, &items))
        PUSH(checker->arena, items, vector);
    while (items.count < 3)
        PUSH(checker->arena, items, number_expr(checker, filler, vector->span));
    return make_tuple(checker, items, vector->span);
}

static const Expr *as_coordinates(Checker *checker, Figure *figure, const Expr *value, Unit unit,
                                  int least, Span span) {
    static const char *const COUNTS[] = {"", "1, 2 or 3", "2 or 3", "3"};
    value = as_unit(checker, as_tensor(checker, value, span), unit, span);
    const bool fits_any = is_unknown(value) || (value->is_zero && value->shape.rank == 0);
    const int count = shape_size(value->shape);
    if (!fits_any && (value->shape.rank > 1 || count < least || count > 3))
        return fail(checker, span, "expected %s coordinates, but this is %s", COUNTS[least],
                    describe(checker, value));
    figure->space = SIM_MAX(figure->space, fits_any ? least : count);
    return padded_vector(checker, value, 0);
}

void add_position(Checker *checker, Figure *figure, const Expr *value, int least, Span span) {
    value = value ? value : number_expr(checker, 0, span);
    PUSH(checker->arena, figure->lengths,
         as_coordinates(checker, figure, value, METRES, least, span));
}

void add_place(Checker *checker, Figure *figure, const Call *call, int argument, int least) {
    add_position(checker, figure, call->values[argument], least, span_of(call, argument));
}

static const Expr *scalar_in(Checker *checker, const Call *call, int argument, Unit unit,
                             double otherwise) {
    const Span span = span_of(call, argument);
    if (!call->values[argument])
        return number_expr(checker, otherwise, span);
    return as_unit(checker, as_scalar(checker, call->values[argument], span), unit, span);
}

void add_length(Checker *checker, Figure *figure, const Call *call, int argument) {
    PUSH(checker->arena, figure->lengths, scalar_in(checker, call, argument, METRES, 0));
}

void add_number(Checker *checker, Figure *figure, const Call *call, int argument,
                double otherwise) {
    PUSH(checker->arena, figure->others, scalar_in(checker, call, argument, NO_UNIT, otherwise));
}

/* Only the direction counts, so any unit will do. */
void add_direction(Checker *checker, Figure *figure, const Call *call, int argument, int axis) {
    const Expr *value = call->values[argument];
    if (value)
        PUSH(checker->arena, figure->others,
             as_coordinates(checker, figure, value, unit_of(value), 2, span_of(call, argument)));
    for (int k = 0; !value && k < 3; k++)
        PUSH(checker->arena, figure->others, number_expr(checker, k == axis, call->span));
}

bool add_operand(Checker *checker, Figure *figure, const Expr *value, Span span) {
    value = as_figure(checker, value, span);
    if (is_unknown(value))
        return false;
    const Figure *operand = value->object;
    const bool is_swept = figure->kind == SIM_FIGURE_EXTRUDE || figure->kind == SIM_FIGURE_REVOLVE;
    if (operand->script) {
        fail_with_hint(checker, span, "Gmsh can save its shapes as a .brep or .step file",
                       "a .geo file is meshed as it is, and cannot be made into another shape");
        return false;
    }
    if (operand->structured && !(is_swept && figure->structured && operand->dimension < 3)) {
        fail_with_hint(
            checker, span,
            "make it the last step, as in mapped(translate(...), ...) or "
            "extrude(a - b, ..., layers = 4)",
            "a shape with divisions or layers can only be a part, or be swept in layers");
        return false;
    }
    PUSH(checker->arena, figure->operands, operand);
    figure->space = SIM_MAX(figure->space, operand->space);
    figure->weight = SIM_MIN(figure->weight + operand->weight, MOST_FIGURES);
    return true;
}

const Expr *finish_figure(Checker *checker, Figure figure) {
    static const SimShape SIMPLICES[] = {SIM_POINT, SIM_LINE, SIM_TRIANGLE, SIM_TETRAHEDRON};
    const Span span = figure.span;
    const Expr *unknown = unknown_among(checker, span, figure.lengths.count, figure.lengths.items);
    if (!unknown)
        unknown = unknown_among(checker, span, figure.others.count, figure.others.items);
    if (unknown)
        return unknown;
    if (++figure.weight > MOST_FIGURES)
        return fail(checker, span, "a shape may be made of at most %d others", MOST_FIGURES);
    figure.space = SIM_MAX(figure.space, figure.dimension);
    if (!figure.structured)
        figure.cell = SIMPLICES[figure.dimension];
    return new_object(checker, TYPE_FIGURE, span,
                      arena_copy(checker->arena, &figure, 1, sizeof figure));
}

static bool survey(Checker *checker, const char *path, Figure *figure) {
    const FileQuestion question = {.path = path, .of_shapes = true};
    FileFacts facts;
    if (!learn_file_facts(checker, question, figure->span, &facts))
        return false;
    figure->dimension = facts.cell_dimension;
    figure->space = facts.dimension;
    PUSH(checker->arena, checker->model->inputs,
         arena_format(checker->arena, "shapes %d %d", figure->dimension, figure->space));
    return true;
}

static bool read_script(Checker *checker, const MeshDecl *file, Figure *figure) {
    MeshDecl *script = arena_copy(checker->arena, file, 1, sizeof *file);
    const bool read = read_facts(checker, script);
    figure->kind = SIM_FIGURE_SCRIPT;
    figure->script = script;
    figure->dimension = script->cell_dimension;
    figure->space = script->dimension;
    return read;
}

static const Expr *file_figure(Checker *checker, const MeshDecl *file) {
    const Expr *name = file->arguments.items[SIM_LOAD_NAME].value;
    const Expr *scale = file->arguments.items[SIM_LOAD_SCALE].value;
    Figure figure = {.kind = SIM_FIGURE_CAD_FILE, .span = file->span};
    const char *path = path_at_start(checker, name, file->span);
    const FileKind kind = path ? sim_file_kind(path) : SIM_FILE_CAD;
    if (kind < SIM_FILE_SCRIPT)
        return fail_with_hint(checker, file->span, "a mesh file is used as: mesh m = load(...)",
                              "shapes come from a STEP, IGES, BREP or .geo file, not '%s'", path);
    if (!path || !(kind == SIM_FILE_SCRIPT ? read_script(checker, file, &figure)
                                           : survey(checker, path, &figure)))
        return unknown_expr(checker, file->span, ON_ERROR);
    if (kind == SIM_FILE_CAD_IN_MILLIMETRES && checker->checks_units && !file->states_scale)
        scale = number_expr(checker, 1e-3, file->span);
    figure.space = SIM_MAX(figure.space, file->given_dimension);
    PUSH(checker->arena, figure.others, name);
    PUSH(checker->arena, figure.others, scale);
    return finish_figure(checker, figure);
}

bool may_be_figure(const Expr *value) {
    return value->type == TYPE_FIGURE || (value->type == TYPE_NEW_MESH &&
                                          ((const MeshDecl *)value->object)->kind == SIM_MESH_FILE);
}

const Expr *as_figure(Checker *checker, const Expr *value, Span span) {
    if (value->type == TYPE_FIGURE || is_excused(value))
        return value;
    if (may_be_figure(value))
        return file_figure(checker, value->object);
    if (value->type == TYPE_LIST)
        return unite_figures(checker, value->operands, span);
    const char *hint = value->type == TYPE_TEXT       ? "a file is read with load(\"name\")"
                       : value->type == TYPE_GEOMETRY ? "pick one of its parts, as in G.name"
                                                      : NULL;
    return fail_with_hint(checker, span, hint,
                          "expected a shape, such as disk(centre, r), but this is %s",
                          describe(checker, value));
}
