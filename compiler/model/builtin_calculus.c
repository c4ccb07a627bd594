/* Place, test functions and derivatives. */
#include "model/axisymmetric.h"
#include "model/builtin.h"
#include "support/map.h"

static const Expr *check_geometric_quantity(Checker *checker, const Call *call) {
    const ExprKind kind = (ExprKind)call->builtin->variant;
    const MeshDecl *mesh = checker->at.mesh;
    if (!mesh)
        return unknown_expr(checker, call->span, ON_PLACE);
    const Shape shape = kind == EXPR_CELL_SIZE     ? SCALAR_SHAPE
                        : kind == EXPR_CELL_METRIC ? MATRIX_SHAPE(mesh->dimension, mesh->dimension)
                                                   : VECTOR_SHAPE(mesh->dimension);
    return new_leaf(checker, kind, shape, call->span, ON_PLACE);
}

static const Expr *check_coordinate(Checker *checker, const Call *call) {
    const MeshDecl *mesh = checker->at.mesh;
    const Span span = call->span;
    if (!mesh)
        return unknown_expr(checker, span, ON_PLACE);
    if (call->builtin->variant >= mesh->dimension)
        return fail(checker, span, "the mesh '%s' is in %dD, so it has no '%s'", mesh->name,
                    mesh->dimension, call->builtin->name);
    return make_index(
        checker, new_leaf(checker, EXPR_POSITION, VECTOR_SHAPE(mesh->dimension), span, ON_PLACE),
        number_expr(checker, call->builtin->variant, span), span);
}

static const Expr *check_test(Checker *checker, const Call *call) {
    const Expr *field = call->values[0];
    Expr *test = new_leaf(checker, EXPR_TEST, field->shape, call->span, ON_PLACE | ON_TEST);
    test->field = field->field;
    test->mesh = field->mesh;
    return test;
}

const Expr *make_gradient(Checker *checker, const Expr *a, Span span) {
    Shape shape;
    if (!shape_join(a->shape, VECTOR_SHAPE(checker->at.mesh->dimension), &shape))
        return too_large(checker, span);
    return EXPR_OF(checker, EXPR_GRAD, shape, span, a);
}

static const Expr *check_grad(Checker *checker, const Call *call) {
    const Expr *a = call->values[0];
    if (!checker->at.mesh)
        return UNKNOWN_AMONG(checker, call->span, a, unknown_expr(checker, call->span, ON_PLACE));
    if (checker->at.mesh->axisymmetric)
        return gradient_with_hoop(checker, a, call->span);
    return make_gradient(checker, a, call->span);
}

static const Expr *check_div(Checker *checker, const Call *call) {
    if (checker->at.mesh && checker->at.mesh->axisymmetric)
        return divergence_with_hoop(checker, call->values[0], call->span);
    const Expr *a = call->values[0], *gradient = check_grad(checker, call);
    if (is_unknown(gradient))
        return gradient;
    const int dimension = checker->at.mesh->dimension;
    if (a->shape.rank == 0 && (dimension == 1 || a->is_zero))
        return make_index(checker, gradient, number_expr(checker, 0, call->span), call->span);
    if (a->shape.rank == 0 || a->shape.extents[a->shape.rank - 1] != dimension)
        return fail(checker, call->span, "'div' in %dD takes a vector of %d, or rows of %d, not %s",
                    dimension, dimension, dimension, describe(checker, a));
    return make_trace(checker, gradient, call->span);
}

static const Expr *check_curl(Checker *checker, const Call *call) {
    if (checker->at.mesh && checker->at.mesh->axisymmetric)
        return curl_with_hoop(checker, call->values[0], call->span);
    const Expr *a = call->values[0], *gradient = check_grad(checker, call);
    if (is_unknown(gradient))
        return gradient;
    const int dimension = checker->at.mesh->dimension;
    const bool of_vector = dimension > 1 && shape_equal(a->shape, VECTOR_SHAPE(dimension));
    if (!of_vector && !(dimension == 2 && a->shape.rank == 0))
        return fail(checker, call->span, "%s has no 'curl' in %dD", describe(checker, a),
                    dimension);
    const Shape shape = dimension == 2 && of_vector ? SCALAR_SHAPE : VECTOR_SHAPE(dimension);
    return EXPR_OF(checker, EXPR_CURL, shape, call->span, gradient);
}

typedef struct Search {
    Arena *arena;
    const Expr *wanted;
    Map seen[2];
    bool found[2]; /* outside any reduction, and inside one */
} Search;

static void search(Search *state, const Expr *expr, bool reduced) {
    if (!map_add(state->arena, &state->seen[reduced], expr))
        return;
    state->found[reduced] |= expr == state->wanted;
    for (int i = 0; i < expr->operands.count; i++)
        search(state, expr->operands.items[i], reduced || expr->kind == EXPR_QUERY);
}

static Search search_for(Checker *checker, const Expr *wanted, const Expr *within) {
    Search state = {.arena = checker->arena, .wanted = wanted};
    search(&state, within, false);
    return state;
}

static const Expr *through_reduction(Checker *checker, const Call *call) {
    return fail(checker, call->span, "'%s' cannot see through a reduction such as integral(...)",
                call->builtin->name);
}

static bool has_identity(const Expr *expr) {
    return expr->kind == EXPR_NAMED || expr->kind == EXPR_FIELD || expr->variable;
}

static const Expr *check_diff(Checker *checker, const Call *call) {
    const Expr *function = call->values[0], *variable = call->values[1];
    const Span span = call->syntax[1]->span;
    if (!has_identity(variable) || (variable->depends & ON_TEST))
        return fail_with_hint(checker, span,
                              "name it with 'let' and use that name in the formula; for a "
                              "derivative in space, use grad(...)",
                              "'diff' differentiates by a let, an argument, a param or a field");
    if (shape_is_unsized(variable->shape))
        return fail_with_hint(checker, span, "write the matrix out: ((1, 0), (0, 1))",
                              "nothing here says what size this multiple of 'I' has");
    /* An argument that only passes a name on stands for that name in formulas from outside. */
    Search state = search_for(checker, variable, function);
    while (!state.found[false] && variable->kind == EXPR_NAMED &&
           has_identity(variable->operands.items[0])) {
        variable = variable->operands.items[0];
        state = search_for(checker, variable, function);
    }
    if (state.found[true])
        return through_reduction(checker, call);
    /* A function may well be given a law that is constant. */
    if (!state.found[false] && checker->at.mode != MODE_FUNCTION && !checker->at.tentative)
        report(checker->diagnostics, SEVERITY_WARNING, call->span,
               "this is 0, because the formula is not written in terms of '%s'",
               span_text(checker->arena, span));
    Shape shape;
    if (!shape_join(function->shape, variable->shape, &shape))
        return too_large(checker, call->span);
    return EXPR_OF(checker, EXPR_DIFF, shape, call->span, function, variable);
}

static const Expr *check_variation(Checker *checker, const Call *call) {
    const Expr *function = call->values[0], *field = call->values[1];
    if (function->depends & ON_TEST)
        return fail(checker, call->syntax[0]->span, "this already has a test function");
    if (search_for(checker, field, function).found[true])
        return through_reduction(checker, call);
    Expr *variation =
        EXPR_OF(checker, EXPR_VARIATION, function->shape, call->span, function, field);
    variation->field = field->field;
    variation->depends |= ON_TEST;
    variation->untested = NULL;
    return variation;
}

static const Expr *check_frozen(Checker *checker, const Call *call) {
    return EXPR_OF(checker, EXPR_FROZEN, call->values[0]->shape, call->span, call->values[0]);
}

static const Expr *on_side(Checker *checker, const Call *call, int side) {
    const Expr *a = call->values[0];
    Expr *value = EXPR_OF(checker, EXPR_SIDE, a->shape, call->span, a);
    value->count = side;
    return value;
}

static const Expr *check_across(Checker *checker, const Call *call) {
    const Operation operation = (Operation)call->builtin->variant;
    const Span span = call->span;
    const Expr *both =
        APPLY(checker, operation, span, on_side(checker, call, 0), on_side(checker, call, 1));
    return operation == OP_ADD
               ? APPLY(checker, OP_MULTIPLY, span, number_expr(checker, 0.5, span), both)
               : both;
}

/* Also a component or a derivative of one. */
static bool is_test_function(const Expr *expr) {
    while (expr->operands.count == 1 || expr->kind == EXPR_INDEX)
        expr = expr->operands.items[0];
    return expr->kind == EXPR_TEST;
}

static const Expr *check_history(Checker *checker, const Call *call) {
    const Expr *a = call->values[0];
    if (is_test_function(a))
        return fail_with_hint(
            checker, call->span,
            arena_format(checker->arena, "apply it to the field, as in %s(u)*test(u)",
                         call->builtin->name),
            "a test function does not change in time, so it has no '%s'", call->builtin->name);
    Expr *value = EXPR_OF(checker, (ExprKind)call->builtin->variant, a->shape, call->span, a);
    value->depends |= value->kind == EXPR_RATE || a->depends ? ON_RUN | ON_HISTORY : 0;
    return value;
}

#define ONE                                                                                        \
    { REQUIRED("e", WANT_SIZED) }

const Builtin CALCULUS_BUILTINS[] = {
    {"X", check_geometric_quantity, EXPR_POSITION, {{0}}},
    {"normal", check_geometric_quantity, EXPR_NORMAL, {{0}}},
    {"tangent", check_geometric_quantity, EXPR_TANGENT, {{0}}},
    {"cell_size", check_geometric_quantity, EXPR_CELL_SIZE, {{0}}},
    {"cell_metric", check_geometric_quantity, EXPR_CELL_METRIC, {{0}}},
    {"x", check_coordinate, 0, {{0}}},
    {"y", check_coordinate, 1, {{0}}},
    {"z", check_coordinate, 2, {{0}}},
    {"test", check_test, 0, {REQUIRED("u", WANT_FIELD)}},
    {"grad", check_grad, 0, ONE},
    {"div", check_div, 0, ONE},
    {"curl", check_curl, 0, ONE},
    {"diff", check_diff, 0, {REQUIRED("e", WANT_SIZED), REQUIRED("by", WANT_TENSOR)}},
    {"variation", check_variation, 0, {REQUIRED("e", WANT_SIZED), REQUIRED("u", WANT_FIELD)}},
    {"jump", check_across, OP_SUBTRACT, ONE},
    {"avg", check_across, OP_ADD, ONE},
    {"frozen", check_frozen, 0, {REQUIRED("e", WANT_TENSOR)}},
    {"dt", check_history, EXPR_RATE, {REQUIRED("e", WANT_TENSOR)}},
    {"old", check_history, EXPR_OLD, {REQUIRED("e", WANT_TENSOR)}},
    {0}};
