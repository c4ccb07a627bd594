/* Reductions, which make one value of a formula that varies in space. */
#include "model/axisymmetric.h"
#include "model/builtin.h"
#include "model/rule.h"

static const Expr *check_formula(Checker *checker, const Syntax *syntax, const MeshDecl *mesh) {
    const Expr *value = as_tensor(checker, check_on(checker, syntax, mesh), syntax->span);
    return as_untested(checker, value, syntax->span);
}

static const Expr *reduce(Checker *checker, const Call *call, SimQueryKind kind, int rule,
                          const Expr *formula) {
    const RegionDecl *region = call->values[1]->region;
    Query query = {.kind = kind, .region = region, .degree = rule};
    query.materials = material_regions(checker, region->mesh);
    return new_query(checker, query, formula->shape, call->span, formula, NULL);
}

static const Expr *check_reduction(Checker *checker, const Call *call) {
    const RegionDecl *region = call->values[1]->region;
    const SimQueryKind kind = (SimQueryKind)call->builtin->variant;
    const Expr *formula = check_formula(checker, call->syntax[0], region->mesh);
    /* A name's node stands where it was declared, but the fault of a complex extreme lies here. */
    if (formula->is_complex && kind != SIM_QUERY_INTEGRAL)
        formula = EXPR_OF(checker, EXPR_NAMED, formula->shape, call->syntax[0]->span, formula);
    int rule = -1;
    if (!check_rule(checker, call->syntax[2], call->syntax[3], &rule))
        return unknown_expr(checker, call->span, ON_ERROR);
    return reduce(checker, call, kind, rule,
                  kind == SIM_QUERY_INTEGRAL ? over_rings(checker, formula, region, rule)
                                             : formula);
}

static const Expr *check_mean(Checker *checker, const Call *call) {
    const Span span = call->span;
    const RegionDecl *region = call->values[1]->region;
    const Expr *formula = check_formula(checker, call->syntax[0], region->mesh);
    int rule = -1;
    if (!check_rule(checker, call->syntax[2], call->syntax[3], &rule))
        return unknown_expr(checker, span, ON_ERROR);
    const Expr *weight = weight_in_mean(checker, region, rule, span);
    const Expr *total = reduce(checker, call, SIM_QUERY_INTEGRAL, rule,
                               APPLY(checker, OP_MULTIPLY, span, weight, formula));
    const Expr *measure = reduce(checker, call, SIM_QUERY_INTEGRAL, rule, weight);
    const char *empty = arena_format(checker->arena, "the region '%s' is empty", region->label);
    measure = APPLY(checker, OP_SELECT, span, measure, measure,
                    invalid_expr(checker, empty, SCALAR_SHAPE, span));
    return APPLY(checker, OP_DIVIDE, span, total, measure);
}

static const Expr *check_at(Checker *checker, const Call *call) {
    const Expr *probe = check_on(checker, call->syntax[0], NULL);
    const Expr *place = call->values[1];
    if (is_excused(probe))
        return probe;
    const RegionDecl *cells =
        infer_cells(checker, probe, shape_size(place->shape), call->syntax[0]->span);
    if (!cells)
        return unknown_expr(checker, call->span, ON_ERROR);
    const Expr *formula = check_formula(checker, call->syntax[0], cells->mesh);
    const Query query = {
        .kind = SIM_QUERY_AT, .region = cells, .materials = material_regions(checker, cells->mesh)};
    return new_query(checker, query, formula->shape, call->span, formula,
                     as_position(checker, place, cells->mesh, call->syntax[1]->span));
}

static const Expr *check_dofs(Checker *checker, const Call *call) {
    const Query query = {.kind = SIM_QUERY_DOFS, .field = call->values[0]->field};
    return new_query(checker, query, SCALAR_SHAPE, call->span, NULL, NULL);
}

static const Expr *check_reaction(Checker *checker, const Call *call) {
    const FieldDecl *field = call->values[0]->field;
    const RegionDecl *region = call->values[1]->region;
    if (!field_mesh(field))
        return fail(checker, call->syntax[0]->span,
                    "'%s' is global, so it is fixed nowhere and has no reaction", field->name);
    if (region->mesh != field->region->mesh)
        return fail(checker, call->syntax[1]->span, "'%s' lives on the mesh '%s', not on '%s'",
                    field->name, field->region->mesh->name, region->mesh->name);
    const bool of_amplitude = call->values[0]->is_complex;
    const Query query = {
        .kind = SIM_QUERY_REACTION,
        .region = region,
        .field =
            of_amplitude ? field_view(checker->arena, field, SIM_COPY_REACTION_AMPLITUDE) : field};
    Expr *reaction = new_query(checker, query, field->shape, call->span, NULL, NULL);
    reaction->is_complex = of_amplitude;
    return reaction;
}

#define FORMULA_ON_REGION REQUIRED("e", WANT_SYNTAX), REQUIRED("region", WANT_REGION)
#define RULE OPTIONAL("degree", WANT_ANY), ONE_OF("rule", "nodal")

const Builtin REDUCTION_BUILTINS[] = {
    {"integral", check_reduction, SIM_QUERY_INTEGRAL, {FORMULA_ON_REGION, RULE}},
    {"mean", check_mean, SIM_QUERY_INTEGRAL, {FORMULA_ON_REGION, RULE}},
    {"nodal", check_symbol, 0, {{0}}},
    {"maximum", check_reduction, SIM_QUERY_MAXIMUM, {FORMULA_ON_REGION}},
    {"minimum", check_reduction, SIM_QUERY_MINIMUM, {FORMULA_ON_REGION}},
    {"at", check_at, 0, {REQUIRED("e", WANT_SYNTAX), REQUIRED("position", WANT_UNIFORM)}},
    {"dofs", check_dofs, 0, {REQUIRED("u", WANT_ANY_FIELD)}},
    {"reaction",
     check_reaction,
     0,
     {REQUIRED("u", WANT_ANY_FIELD), REQUIRED("region", WANT_REGION)}},
    {0}};
