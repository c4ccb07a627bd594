/* `print` and `check`. */
#include "model/builtin.h"
#include "model/units.h"

static Item start_item(Checker *checker, const Argument *argument) {
    const Span span = argument->value->span;
    return (Item){.name = argument->name ? argument->name : span_text(checker->arena, span),
                  .span = span};
}

void check_print(Checker *checker, const Statement *statement) {
    Action *action = add_action(checker, ACTION_PRINT, statement->span);
    for (int i = 0; i < statement->arguments.count; i++) {
        const Argument *argument = &statement->arguments.items[i];
        Item item = start_item(checker, argument);
        item.value = as_uniform(checker, check_expr(checker, argument->value), item.span);
        express_item(checker, &item, argument->unit);
        if (!argument->name && item.value->type == TYPE_TEXT &&
            argument->value->kind != SYNTAX_NAME)
            item.name = NULL;
        PUSH(checker->arena, action->items, item);
    }
}

/* The two sides are stored, so that they are computed once and can be shown. */
static void check_sides(Checker *checker, const Syntax *comparison, Action *action) {
    const Syntax *const sides[] = {comparison->left, comparison->right};
    const Expr *values[] = {check_expr(checker, sides[0]), check_expr(checker, sides[1])};
    for (int i = 0; i < 2; i++)
        if (values[i]->type == TYPE_RANGE)
            values[i] = as_tensor(checker, values[i], sides[i]->span);
    if (values[0]->type == TYPE_TENSOR && values[1]->type == TYPE_TENSOR)
        unify(checker, &values[0], &values[1]);
    for (int i = 0; i < 2 && values[0]->type != TYPE_SYMBOL; i++) {
        values[i] =
            store(checker, NULL, as_uniform(checker, values[i], sides[i]->span), sides[i]->span);
        Item side = {.span = sides[i]->span, .value = values[i]};
        express_item(checker, &side, NULL);
        PUSH(checker->arena, action->items, side);
    }
    action->value = make_binary(checker, comparison->operation, values[0], values[1],
                                comparison->span, comparison->focus);
}

/* Tensors are compared by the component that differs most, and a percentage is of the norm. */
static void apply_tolerance(Checker *checker, const Statement *statement, Action *action) {
    const Span span = statement->tolerance->span;
    const Expr *a = as_tensor(checker, action->items.items[0].value, action->items.items[0].span);
    const Expr *b = as_tensor(checker, action->items.items[1].value, action->items.items[1].span);
    const Expr *allowed = as_uniform(
        checker, as_scalar(checker, check_difference(checker, statement->tolerance), span), span);
    allowed = as_unit(checker, allowed,
                      statement->percent ? NO_UNIT : unit_of(unit_of(a).is_free ? b : a), span);
    if (statement->percent)
        allowed = APPLY(checker, OP_MULTIPLY, span, make_norm(checker, b, span),
                        APPLY(checker, OP_DIVIDE, span, allowed, number_expr(checker, 100, span)));
    const Operator operation = statement->value->operation;
    const bool greater = operation == OPERATOR_GREATER || operation == OPERATOR_GREATER_EQUAL;
    const Expr *excess = APPLY(checker, OP_SUBTRACT, span, greater ? b : a, greater ? a : b);
    if (operation == OPERATOR_EQUAL || operation == OPERATOR_NOT_EQUAL)
        excess = extreme_component(checker, true, make_modulus(checker, excess, span), span);
    action->tolerance = allowed;
    action->value = operation == OPERATOR_NOT_EQUAL
                        ? APPLY(checker, OP_LESS, span, allowed, excess)
                        : APPLY(checker, OP_LESS_EQUAL, span, excess, allowed);
}

void check_check(Checker *checker, const Statement *statement) {
    const Syntax *condition = statement->value;
    Action action = {.kind = ACTION_CHECK, .span = statement->span};
    if (is_comparison(condition))
        check_sides(checker, condition, &action);
    else
        action.value =
            as_uniform(checker, as_scalar(checker, check_expr(checker, condition), condition->span),
                       condition->span);
    if (statement->tolerance && action.items.count < 2)
        fail(checker, statement->tolerance->span, "'within' needs a comparison of numbers: a == b");
    else if (statement->tolerance && !is_unknown(action.value))
        apply_tolerance(checker, statement, &action);
    *add_action(checker, ACTION_CHECK, statement->span) = action;
}
