/* Fields. A family such as `lagrange` gives a recipe, which a declaration names. */
#include "model/builtin.h"
#include "model/units.h"

enum { VALUE_VECTOR = SIM_SHAPE_COUNT, VALUE_TENSOR, VALUE_SYMMETRIC, MAX_COUNT = 256 };

static bool check_value_shape(Checker *checker, const Expr *shape, Span span, FieldDecl *field) {
    const int dimension = field->region->mesh->dimension, value = symbol_value(shape);
    int count = dimension;
    if (shape->type == TYPE_TENSOR) {
        if (!constant_integer(checker, shape, span, "the number of components", 1, MAX_COUNT,
                              &count))
            return false;
    } else if (value < VALUE_VECTOR) {
        fail(checker, span, "a field's shape is vector, tensor, symmetric or a count, not %s",
             describe(checker, shape));
        return false;
    }
    field->shape = value > VALUE_VECTOR ? MATRIX_SHAPE(count, count) : VECTOR_SHAPE(count);
    field->symmetric = value == VALUE_SYMMETRIC;
    field->components = field->symmetric ? count * (count + 1) / 2 : shape_size(field->shape);
    return true;
}

static const Expr *check_lagrange(Checker *checker, const Call *call) {
    enum { REGION, DEGREE, SHAPE, UNIT };
    FieldDecl *field = NEW(checker->arena, FieldDecl);
    *field = (FieldDecl){.region = call->values[REGION]->region, .components = 1};
    if (!check_field_unit(checker, call->syntax[UNIT], field))
        return unknown_expr(checker, call->span, ON_ERROR);
    if (field->region->is_points)
        return fail(checker, call->syntax[REGION]->span, "a field cannot live on points");
    if (!constant_integer(checker, call->values[DEGREE], call->syntax[DEGREE]->span, "the degree",
                          1, SIM_MAX_DEGREE, &field->degree) ||
        (call->values[SHAPE] &&
         !check_value_shape(checker, call->values[SHAPE], call->syntax[SHAPE]->span, field)))
        return unknown_expr(checker, call->span, ON_ERROR);
    return new_object(checker, TYPE_NEW_FIELD, call->span, field);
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
    field->serial = checker->expr_count;
    Expr *value = new_leaf(checker, EXPR_FIELD, field->shape, statement->name_span, ON_PLACE);
    value->field = field;
    value->mesh = field->region->mesh;
    return value;
}

const Builtin FIELD_BUILTINS[] = {{"lagrange",
                                   check_lagrange,
                                   0,
                                   {REQUIRED("region", WANT_REGION), REQUIRED("degree", WANT_ANY),
                                    OPTIONAL("shape", WANT_ANY), OPTIONAL("unit", WANT_SYNTAX)}},
                                  {"vector", check_symbol, VALUE_VECTOR, {{0}}},
                                  {"tensor", check_symbol, VALUE_TENSOR, {{0}}},
                                  {"symmetric", check_symbol, VALUE_SYMMETRIC, {{0}}},
                                  {0}};
