/* The lines of an equation that hold at nodes: `fix`, `tie` and `pointwise`. */
#include "model/axisymmetric.h"
#include "model/solving.h"
#include "model/units.h"

static bool holds_field_on(Checker *checker, const Statement *statement, const FieldDecl *field,
                           const RegionDecl *region, Span region_span) {
    const char *keyword = span_text(checker->arena, statement->keyword);
    if (!field)
        fail(checker, statement->target->span, "'%s' holds a field, and this is not one", keyword);
    else if (!field_mesh(field))
        fail_with_hint(
            checker, statement->target->span, "give it a line such as 'pointwise g: g = 1'",
            "'%s' is global, so it has no nodes to %s on a region", field->name, keyword);
    else if (field->region->mesh != region->mesh)
        fail(checker, region_span, "'%s' lives on the mesh '%s', not on '%s'", field->name,
             field->region->mesh->name, region->mesh->name);
    else
        return true;
    return false;
}

static const Expr *check_fixed_value(Checker *checker, const Syntax *syntax,
                                     const RegionDecl *region) {
    return as_untested(checker, check_on(checker, syntax, region ? region->mesh : NULL),
                       syntax->span);
}

static bool names_vector_field(Checker *checker, const Syntax *syntax) {
    const Expr *value = origin_of(checker, check_on(checker, syntax, NULL));
    return value->kind == EXPR_FIELD && value->shape.rank == 1 && field_mesh(value->field);
}

/* dot(u, d) = g becomes the normal equations outer(d, d) u = g d, for a unit d. Those of several
 * facets can be averaged at a node. */
static void check_directed_fix(Checker *checker, const Statement *statement,
                               const RegionDecl *region) {
    const Syntax *target = statement->target, *factors[2] = {0};
    const Span span = target->span;
    if (!match_arguments(checker, "dot", target->arguments, 2, (const char *const[]){"a", "b"},
                         factors) ||
        !region)
        return;
    const Expr *product = check_on(checker, target, region->mesh);
    if (is_unknown(product))
        return;
    const int own = !names_vector_field(checker, factors[0]);
    Line line = {.kind = LINE_FIX, .span = statement->span};
    if (!names_vector_field(checker, factors[own])) {
        fail_with_hint(checker, span, "write fix dot(u, normal) = 0",
                       "one factor must be a field of vectors");
        return;
    }
    if (!check_destination(checker, factors[own], &line.fixed) ||
        !holds_field_on(checker, statement, line.fixed.field, region, statement->region->span))
        return;
    if (line.fixed.shape.extents[0] > 3) {
        fail(checker, span, "a vector that is fixed in a direction has at most 3 components");
        return;
    }
    const Expr *direction = fit_to_destination(
        checker, check_fixed_value(checker, factors[1 - own], region), line.fixed);
    direction = as_shape(checker, direction, line.fixed.shape, factors[1 - own]->span);
    const Span value_span = statement->value->span;
    const Expr *value =
        as_scalar(checker, check_fixed_value(checker, statement->value, region), value_span);
    value = as_unit(checker, value, unit_of(product), value_span);
    const Expr *dual = APPLY(checker, OP_DIVIDE, factors[1 - own]->span, direction,
                             make_contract(checker, direction, direction, 1, span));
    line.value = APPLY(checker, OP_MULTIPLY, span, value, dual);
    line.projection = make_contract(checker, direction, dual, 0, span);
    add_line(checker, line, region);
}

void check_fix(Checker *checker, const Statement *statement) {
    Line line = {.kind = LINE_FIX, .span = statement->span};
    const Span span = statement->value->span;
    const RegionDecl *region = check_line_region(checker, statement->region);
    if (calls_builtin(checker, statement->target, "dot")) {
        check_directed_fix(checker, statement, region);
        return;
    }
    const bool located = check_destination(checker, statement->target, &line.fixed);
    const Expr *value = check_fixed_value(checker, statement->value, region);
    if (!region || !located ||
        !holds_field_on(checker, statement, line.fixed.field, region, statement->region->span))
        return;
    value =
        as_shape(checker, fit_to_destination(checker, value, line.fixed), line.fixed.shape, span);
    line.value = as_assigned(checker, value, line.fixed, span);
    add_line(checker, line, region);
}

void check_tie(Checker *checker, const Statement *statement) {
    Line line = {.kind = LINE_TIE, .span = statement->span};
    const Syntax *const sides[] = {statement->region, statement->value};
    const RegionDecl *regions[2];
    bool sound = check_destination(checker, statement->target, &line.fixed);
    for (int i = 0; i < 2; i++) {
        regions[i] = as_region(checker, check_expr(checker, sides[i]), sides[i]->span)->region;
        sound = sound && regions[i] &&
                holds_field_on(checker, statement, line.fixed.field, regions[i], sides[i]->span);
    }
    if (!sound)
        return;
    if (!sim_is_continuous(field_element(line.fixed.field)) &&
        line.fixed.field->family != SIM_CROUZEIX_RAVIART)
        fail(checker, statement->target->span,
             "'%s' is not continuous between cells, so it cannot be tied across a boundary",
             line.fixed.field->name);
    else if (regions[0] == regions[1] || regions[0]->dimension != regions[1]->dimension)
        fail(checker, sides[1]->span, "'%s' is not a translate of '%s'", regions[0]->label,
             regions[1]->label);
    line.image = regions[1];
    add_line(checker, line, regions[0]);
}

const Expr *tested_pointwise(Checker *checker, const Expr *value, const FieldDecl *field,
                             Span span) {
    Expr *test = new_leaf(checker, EXPR_TEST, field->shape, span, ON_PLACE | ON_TEST);
    test->field = field;
    return make_contract(checker, value, test, field->shape.rank, span);
}

static const Expr *check_pointwise_side(Checker *checker, const Syntax *syntax,
                                        const FieldDecl *field) {
    const MeshDecl *mesh = field ? field_mesh(field) : NULL;
    const Expr *side = as_untested(checker, check_on(checker, syntax, mesh), syntax->span);
    if (!field)
        return side;
    const Destination whole = {.field = field, .shape = field->shape};
    side = as_shape(checker, fit_to_destination(checker, side, whole), field->shape, syntax->span);
    return mesh ? side : as_uniform(checker, side, syntax->span);
}

void check_pointwise(Checker *checker, const Statement *statement) {
    const Syntax name = {.kind = SYNTAX_NAME,
                         .text = statement->name,
                         .span = statement->name_span,
                         .focus = statement->name_span};
    const Expr *unknown = origin_of(checker, check_on(checker, &name, NULL));
    const FieldDecl *field = unknown->kind == EXPR_FIELD ? unknown->field : NULL;
    if (!field && !is_excused(unknown))
        fail_with_hint(checker, name.span, "'pointwise' names the field that its line determines",
                       "'%s' is not a field", name.text);
    const Expr *left = check_pointwise_side(checker, statement->target, field);
    const Expr *right = check_pointwise_side(checker, statement->value, field);
    if (!field)
        return;
    const Span span = statement->span;
    const Line line = {.kind = LINE_POINTWISE,
                       .span = span,
                       .degree = -1,
                       .fixed = {.field = field, .shape = field->shape},
                       .value = tested_pointwise(
                           checker, APPLY(checker, OP_SUBTRACT, span, left, right), field, span)};
    add_line(checker, line, field->region);
}
