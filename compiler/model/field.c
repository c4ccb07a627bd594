/* Fields. A family such as `lagrange` gives a recipe, which a declaration names. */
#include "model/axisymmetric.h"
#include "model/builtin.h"
#include "model/units.h"

enum { VALUE_VECTOR = SIM_SHAPE_COUNT, VALUE_TENSOR, VALUE_SYMMETRIC, MAX_COUNT = 256 };

/* The field's mesh or, for a global, the latest; null if there is none. */
static const MeshDecl *sizing_mesh(const Checker *checker, const FieldDecl *field) {
    if (field_mesh(field))
        return field_mesh(field);
    for (int i = checker->regions.count - 1; i >= 0; i--)
        if (checker->regions.items[i]->kind == SIM_REGION_CELLS)
            return checker->regions.items[i]->mesh;
    return NULL;
}

static bool check_value_shape(Checker *checker, const Expr *shape, Span span, FieldDecl *field) {
    const int value = symbol_value(shape);
    const MeshDecl *mesh = sizing_mesh(checker, field);
    int count = !mesh ? 0 : value > VALUE_VECTOR ? tensor_size(mesh) : mesh->dimension;
    if (shape->type == TYPE_TENSOR) {
        if (!constant_integer(checker, shape, span, "the number of components", 1, MAX_COUNT,
                              &count))
            return false;
    } else if (value < VALUE_VECTOR) {
        fail(checker, span, "a field's shape is vector, tensor, symmetric or a count, not %s",
             describe(checker, shape));
        return false;
    } else if (count == 0) {
        fail_with_hint(checker, span, "give the number of components, as in global(3)",
                       "no mesh has been declared, so nothing says what size this has");
        return false;
    }
    field->shape = value > VALUE_VECTOR ? MATRIX_SHAPE(count, count) : VECTOR_SHAPE(count);
    field->symmetric = value == VALUE_SYMMETRIC;
    field->components = field->symmetric ? count * (count + 1) / 2 : shape_size(field->shape);
    return true;
}

static bool check_degree(Checker *checker, const Call *call, FieldDecl *field) {
    const FamilyTraits *traits = sim_family(field->family);
    const int place = parameter_place(call, "degree");
    field->degree = field->family == SIM_QUADRATURE ? -1 : traits->lowest_degree;
    return !call->values[place] ||
           constant_integer(checker, call->values[place], call->syntax[place]->span, "the degree",
                            traits->lowest_degree, traits->highest_degree, &field->degree);
}

/* In crouzeix_raviart(m, vector), the shape stands where the degree would. */
static Call with_shape_in_place(const Call *given) {
    Call call = *given;
    const int degree = parameter_place(given, "degree"), shape = parameter_place(given, "shape");
    if (call.builtin->parameters[degree].optional && call.values[degree] && !call.values[shape] &&
        symbol_value(call.values[degree]) >= VALUE_VECTOR) {
        call.values[shape] = call.values[degree];
        call.syntax[shape] = call.syntax[degree];
        call.values[degree] = NULL;
    }
    return call;
}

static const Expr *check_family(Checker *checker, const Call *given) {
    const Call call = with_shape_in_place(given);
    const int region = parameter_place(&call, "region"), shape = parameter_place(&call, "shape"),
              unit = parameter_place(&call, "unit");
    FieldDecl *field = NEW(checker->arena, FieldDecl);
    *field = (FieldDecl){.family = (SimFamily)call.builtin->variant, .components = 1};
    if (field->family == SIM_GLOBAL)
        field = new_global(checker->arena, NULL, SCALAR_SHAPE);
    else
        field->region = call.values[region]->region;
    if (!check_field_unit(checker, call.syntax[unit], field))
        return unknown_expr(checker, call.span, ON_ERROR);
    if (field->region->is_points)
        return fail(checker, call.syntax[region]->span, "a field cannot live on points");
    if (!check_degree(checker, &call, field) ||
        (call.values[shape] &&
         !check_value_shape(checker, call.values[shape], call.syntax[shape]->span, field)))
        return unknown_expr(checker, call.span, ON_ERROR);
    return new_object(checker, TYPE_NEW_FIELD, call.span, field);
}

const Expr *instantiate_field(Checker *checker, const Expr *recipe, const Statement *statement) {
    if (is_excused(recipe))
        return recipe;
    if (recipe->type != TYPE_NEW_FIELD)
        return fail_with_hint(checker, statement->value->span, "a formula is named with 'let'",
                              "a field comes from lagrange(region, degree), but this is %s",
                              describe(checker, recipe));
    FieldDecl *field = arena_copy(checker->arena, recipe->object, 1, sizeof *field);
    field->name = statement->name;
    field->declaration = statement->keyword;
    field->serial = checker->expr_count;
    MeshDecl *mesh = (MeshDecl *)field_mesh(field);
    if (mesh && field->family != SIM_QUADRATURE && !checker->at.tentative)
        mesh->field_degree = SIM_MAX(mesh->field_degree, field->degree);
    Expr *value =
        new_leaf(checker, EXPR_FIELD, field->shape, statement->name_span, mesh ? ON_PLACE : ON_RUN);
    value->field = field;
    value->mesh = mesh;
    return value;
}

static const Expr *check_degree_of(Checker *checker, const Call *call) {
    return number_expr(checker, field_element(call->values[0]->field).degree, call->span);
}

#define REGION REQUIRED("region", WANT_REGION)
#define DEGREE REQUIRED("degree", WANT_ANY)
#define SHAPE ONE_OF("shape", "vector, tensor, symmetric or a count")
#define UNIT OPTIONAL("unit", WANT_SYNTAX)

const Builtin FIELD_BUILTINS[] = {
    {"lagrange", check_family, SIM_LAGRANGE, {REGION, DEGREE, SHAPE, UNIT}},
    {"discontinuous", check_family, SIM_DISCONTINUOUS, {REGION, DEGREE, SHAPE, UNIT}},
    {"serendipity", check_family, SIM_SERENDIPITY, {REGION, DEGREE, SHAPE, UNIT}},
    {"crouzeix_raviart",
     check_family,
     SIM_CROUZEIX_RAVIART,
     {REGION, OPTIONAL("degree", WANT_ANY), SHAPE, UNIT}},
    {"quadrature",
     check_family,
     SIM_QUADRATURE,
     {REGION, SHAPE, OPTIONAL("degree", WANT_ANY), UNIT}},
    {"global", check_family, SIM_GLOBAL, {SHAPE, UNIT}},
    {"degree_of", check_degree_of, 0, {REQUIRED("u", WANT_ANY_FIELD)}},
    {"vector", check_symbol, VALUE_VECTOR, {{0}}},
    {"tensor", check_symbol, VALUE_TENSOR, {{0}}},
    {"symmetric", check_symbol, VALUE_SYMMETRIC, {{0}}},
    {0}};
