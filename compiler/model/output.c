/* `print`, `check` and `write`. */
#include "model/builtin.h"

#include <string.h>
#include <strings.h>

static Item start_item(Checker *checker, const Argument *argument) {
    if (argument->unit)
        unsupported(checker, argument->unit->span, "units");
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
            store(checker, "side", as_uniform(checker, values[i], sides[i]->span), sides[i]->span);
        PUSH(checker->arena, action->items, (Item){.span = sides[i]->span, .value = values[i]});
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
        checker, as_scalar(checker, check_expr(checker, statement->tolerance), span), span);
    if (statement->percent)
        allowed = APPLY(checker, OP_MULTIPLY, span, make_norm(checker, b, span),
                        APPLY(checker, OP_DIVIDE, span, allowed, number_expr(checker, 100, span)));
    const Operator operation = statement->value->operation;
    const bool greater = operation == OPERATOR_GREATER || operation == OPERATOR_GREATER_EQUAL;
    const Expr *excess = APPLY(checker, OP_SUBTRACT, span, greater ? b : a, greater ? a : b);
    if (operation == OPERATOR_EQUAL || operation == OPERATOR_NOT_EQUAL)
        excess = extreme_component(checker, true, APPLY(checker, OP_ABS, span, excess), span);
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

static void check_extension(Checker *checker, const Action *action, Span span) {
    const char *name = known_text(checker, action->value);
    const char *extension = name && strrchr(name, '.') ? strrchr(name, '.') : "";
    if (!name)
        return;
    if (strcasecmp(extension, ".pvd") == 0)
        unsupported(checker, span, "a series in a .pvd file");
    else if (action->kind != ACTION_WRITE && strcasecmp(extension, ".mtx") != 0)
        fail(checker, span, "a Jacobian or a residual is written to a .mtx file");
    else if (action->kind == ACTION_WRITE && strcasecmp(extension, ".vtu") != 0 &&
             strcasecmp(extension, ".csv") != 0)
        fail_with_hint(checker, span,
                       "a .mtx file takes 'jacobian' or 'residual', in the block of "
                       "solve assembly(...)",
                       "fields are written to a .vtu or a .csv file");
}

/* All that the items' fields live on. An item without fields is known on the whole mesh. */
static const RegionDecl *region_of_items(Checker *checker, const Action *action,
                                         const RegionDecl *cells) {
    const RegionDecl *region = NULL;
    for (int i = 0; i < action->items.count; i++) {
        const Item *item = &action->items.items[i];
        FieldDecls fields = {0};
        collect_fields(checker->arena, item->value, &fields);
        const RegionDecl *own = home_of_fields(fields, NULL);
        if (own && region && own->dimension != region->dimension)
            fail_with_hint(checker, item->span,
                           "write them to two files, or choose with region = ...",
                           "'%s' lives on a region of another dimension than what comes before it",
                           item->name);
        else if (own)
            region = region ? region_union(checker->arena, region, own) : own;
    }
    return region ? region : cells;
}

static void check_written_fields(Checker *checker, const Statement *statement, const Expr *probe,
                                 Action *action) {
    static const char *const OPTIONS[] = {"region", "degree", "every"};
    const Syntax *options[SIM_COUNT_OF(OPTIONS)] = {0};
    match_arguments(checker, "write", statement->options, SIM_COUNT_OF(OPTIONS), OPTIONS, options);
    if (options[1])
        constant_integer(checker, check_expr(checker, options[1]), options[1]->span, "the degree",
                         1, SIM_MAX_DEGREE, &action->degree);
    if (options[2])
        unsupported(checker, options[2]->span, "'every'");
    const RegionDecl *region =
        options[0] ? as_region(checker, check_expr(checker, options[0]), options[0]->span)->region
                   : infer_cells(checker, probe, 0, statement->span);
    if (!region)
        return;
    if (region->is_points)
        fail(checker, statement->span, "values at points are printed: print at(u, position)");
    for (int i = 0; i < statement->arguments.count; i++) {
        Item item = start_item(checker, &statement->arguments.items[i]);
        item.value = check_on(checker, statement->arguments.items[i].value, region->mesh);
        item.value = as_untested(checker, as_tensor(checker, item.value, item.span), item.span);
        for (int j = 0; j < i; j++)
            if (strcmp(action->items.items[j].name, item.name) == 0)
                fail(checker, item.span, "'%s' is written twice", item.name);
        PUSH(checker->arena, action->items, item);
    }
    action->region = options[0] ? region : region_of_items(checker, action, region);
    action->materials = material_regions(checker, region->mesh);
}

void check_write(Checker *checker, const Statement *statement) {
    const Span span = statement->target->span;
    Action *action = add_action(checker, ACTION_WRITE, statement->span);
    action->value = as_uniform(
        checker, as_type(checker, check_expr(checker, statement->target), TYPE_TEXT, span), span);
    const Expr *probe = NULL;
    for (int i = 0; i < statement->arguments.count; i++) {
        const Expr *item = check_expr(checker, statement->arguments.items[i].value);
        if (!probe || (!probe->mesh && item->mesh))
            probe = item;
        if (item->depends & ON_ERROR)
            return;
    }
    if (probe && probe->type == TYPE_ASSEMBLED && statement->arguments.count == 1) {
        action->kind = (ActionKind)probe->count;
        action->system = probe->object;
        match_arguments(checker, "write", statement->options, 0, NULL, NULL);
    } else {
        check_written_fields(checker, statement, probe, action);
    }
    check_extension(checker, action, span);
}
