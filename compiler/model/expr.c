/* Builds nodes of the typed tree, and works out what each inherits from its operands. */
#include "model/checker.h"
#include "model/units.h"

#include <string.h>

static bool is_sum(const Expr *expr) {
    return expr->kind == EXPR_TUPLE ||
           (expr->kind == EXPR_APPLY &&
            (expr->operation == OP_ADD || expr->operation == OP_SUBTRACT));
}

static bool is_choice(const Expr *expr) {
    return expr->kind == EXPR_APPLY && expr->operation == OP_SELECT;
}

/* Whether the node is zero if this operand is. Sums and choices need several to be. */
static bool is_linear_in(const Expr *expr, int operand) {
    switch (expr->kind) {
    case EXPR_APPLY:
        return expr->operation == OP_MULTIPLY || expr->operation == OP_NEGATE ||
               (expr->operation == OP_DIVIDE && operand == 0);
    case EXPR_CONTRACT:
    case EXPR_CROSS:
        return true;
    case EXPR_DETERMINANT:
    case EXPR_INVERSE:
    case EXPR_QUERY:
    case EXPR_OTHER:
        return false;
    default:
        return operand == 0;
    }
}

/* A weak form must be linear in its test functions: each summand has one as a factor. */
static void trace_linearity(Checker *checker, Expr *expr) {
    const bool adds = is_sum(expr) || is_choice(expr);
    int tested = 0;
    bool nonlinear = false, all_zero = true;
    for (int i = 0; i < expr->operands.count; i++) {
        const Expr *operand = expr->operands.items[i];
        const bool summand = adds && !(is_choice(expr) && i == 0);
        const bool factor = !adds && is_linear_in(expr, i);
        all_zero &= !summand || operand->is_zero;
        expr->is_zero |= factor && operand->is_zero;
        if (operand->depends & ON_TEST)
            nonlinear |= !summand && (!factor || ++tested > 1);
        if (!expr->untested && (summand || (operand->depends & ON_TEST)))
            expr->untested = operand->untested;
    }
    expr->is_zero |= adds && all_zero;
    expr->is_zero &= expr->kind != EXPR_DIFF; /* what is zero at one value may yet have a slope */
    if (expr->is_zero)
        expr->untested = NULL;
    else if (!(expr->depends & ON_TEST))
        expr->untested = expr;
    if (nonlinear && expr->kind != EXPR_OTHER)
        *expr = *fail_with_hint(checker, expr->span,
                                "each term must have exactly one test function, as a factor",
                                "this is not linear in the test function");
}

static Expr *allocate(Checker *checker, Expr contents) {
    checker->expr_count++;
    contents.focus = with_caller(checker, contents.focus);
    return arena_copy(checker->arena, &contents, 1, sizeof contents);
}

static void inherit(Expr *expr, const Expr *operand) {
    expr->depends |= operand->depends;
    expr->is_complex |= operand->is_complex;
    expr->depth = SIM_MAX(expr->depth, operand->depth + 1);
    if (!expr->mesh)
        expr->mesh = operand->mesh;
}

static Expr *new_node(Checker *checker, Expr contents, int count, const Expr *const *operands) {
    Expr *expr = allocate(checker, contents);
    expr->operands.items = arena_copy(checker->arena, operands, (size_t)count, sizeof(void *));
    expr->operands.count = expr->operands.capacity = count;
    for (int i = 0; i < count; i++)
        inherit(expr, operands[i]);
    trace_linearity(checker, expr);
    infer_unit(checker, expr);
    if (expr->depth > MAX_DEPTH)
        *expr = *fail(checker, expr->span, "this formula is nested more than %d deep", MAX_DEPTH);
    return expr;
}

Expr *new_expr(Checker *checker, ExprKind kind, Shape shape, Span span, int count,
               const Expr *const *operands) {
    const Expr *unknown = unknown_among(checker, span, count, operands);
    if (unknown)
        return allocate(checker, *unknown);
    return new_node(checker, (Expr){.kind = kind, .shape = shape, .span = span, .focus = span},
                    count, operands);
}

Expr *new_apply(Checker *checker, Operation operation, Span span, Span focus,
                const Expr *const *operands) {
    const int count = operation_info(operation)->arity;
    const Expr *unknown = unknown_among(checker, span, count, operands);
    if (unknown)
        return allocate(checker, *unknown);
    Expr contents = {.kind = EXPR_APPLY, .operation = operation, .span = span, .focus = focus};
    for (int i = 0; i < count; i++)
        if (operands[i]->shape.rank > 0)
            contents.shape = operands[i]->shape;
    Expr *expr = new_node(checker, contents, count, operands);
    expr->is_complex &= operation < OP_LESS || operation > OP_EQUAL;
    return expr;
}

Expr *new_query(Checker *checker, Query query, Shape shape, Span span, const Expr *a,
                const Expr *b) {
    const int count = a ? 1 + (b != NULL) : 0;
    Expr *expr = new_expr(checker, EXPR_QUERY, shape, span, count, (const Expr *[]){a, b});
    expr->query = arena_copy(checker->arena, &query, 1, sizeof query);
    infer_query_unit(checker, expr);
    expr->depends = (expr->depends & (ON_COUNTER | ON_ERROR | ON_HISTORY)) | ON_RUN;
    expr->is_complex =
        a && a->is_complex && (query.kind == SIM_QUERY_INTEGRAL || query.kind == SIM_QUERY_AT);
    expr->mesh = NULL;
    return expr;
}

Expr *new_leaf(Checker *checker, ExprKind kind, Shape shape, Span span, unsigned depends) {
    Expr *expr = allocate(
        checker,
        (Expr){.kind = kind, .shape = shape, .span = span, .focus = span, .depends = depends});
    expr->untested = depends & ON_TEST ? NULL : expr;
    return expr;
}

Expr *new_object(Checker *checker, Type type, Span span, const void *object) {
    return allocate(checker,
                    (Expr){.kind = EXPR_OTHER, .type = type, .span = span, .object = object});
}

Expr *number_expr(Checker *checker, double number, Span span) {
    Expr *expr = new_leaf(checker, EXPR_NUMBER, SCALAR_SHAPE, span, 0);
    expr->number = number;
    expr->is_zero = number == 0;
    expr->unit = expr->is_zero ? ANY_UNIT : NO_UNIT;
    expr->untested = expr->is_zero ? NULL : expr;
    return expr;
}

const Expr *text_expr(Checker *checker, const char *text, Span span) {
    Texts *texts = &checker->model->texts;
    int number = 0;
    while (number < texts->count && strcmp(texts->items[number], text) != 0)
        number++;
    if (number == texts->count)
        PUSH(checker->arena, *texts, text);
    Expr *expr = new_leaf(checker, EXPR_NUMBER, SCALAR_SHAPE, span, 0);
    expr->type = TYPE_TEXT;
    expr->number = number;
    return expr;
}

Expr *variable_expr(Checker *checker, const Variable *variable, Span span) {
    Expr *expr = new_leaf(checker, EXPR_VARIABLE, variable->shape, span, ON_RUN);
    expr->type = variable->is_text ? TYPE_TEXT : TYPE_TENSOR;
    expr->variable = variable;
    expr->is_complex = variable->is_complex;
    return expr;
}

const Expr *unknown_expr(Checker *checker, Span span, unsigned depends) {
    Expr *expr = new_object(checker, TYPE_UNKNOWN, span, NULL);
    expr->depends = depends;
    return expr;
}

const Expr *invalid_expr(Checker *checker, const char *message, Shape shape, Span span) {
    Expr *expr = new_leaf(checker, EXPR_INVALID, shape, span, ON_RUN);
    expr->name = message;
    return expr;
}

const Expr *unknown_among(Checker *checker, Span span, int count, const Expr *const *operands) {
    bool any = false;
    for (int i = 0; i < count; i++)
        any |= operands[i] && is_unknown(operands[i]);
    if (!any)
        return NULL;
    Expr *unknown = new_object(checker, TYPE_UNKNOWN, span, NULL);
    for (int i = 0; i < count; i++)
        if (operands[i])
            inherit(unknown, operands[i]);
    return unknown;
}
