/* `if`, `for` and `while`: settled at compile time where they can or must be. */
#include "model/checker.h"

Binding loop_variable(const Statement *loop, const Expr *value) {
    return (Binding){.name = loop->name, .span = loop->name_span, .keyword = "for", .value = value};
}

/* Checks a block whose actions go into a list of their own. */
static void check_into(Checker *checker, Actions *actions, Block block) {
    const Position outside = checker->at;
    checker->at.actions = actions;
    checker->at.conditional = true;
    check_block(checker, block, NULL);
    checker->at = outside;
}

static const Expr *check_condition(Checker *checker, const Syntax *syntax) {
    return as_scalar(checker, check_expr(checker, syntax), syntax->span);
}

/* What a function or an equation does when it cannot tell which statements to carry out. */
static Flow give_up(Checker *checker, const Statement *statement, const Expr *reason) {
    const Position outside = checker->at;
    checker->at.tentative = true;
    checker->at.loops++;
    const Binding variable = loop_variable(statement, reason);
    check_block(checker, statement->body, statement->kind == STATEMENT_FOR ? &variable : NULL);
    check_block(checker, statement->otherwise, NULL);
    checker->at = outside;
    checker->returned = reason;
    return outside.mode == MODE_FUNCTION && !outside.tentative ? FLOW_RETURN : FLOW_ON;
}

/* The value, if it is merely not known yet; otherwise the failure. */
static const Expr *not_constant(Checker *checker, const Statement *statement, const Expr *value) {
    if (is_unknown(value))
        return value;
    if (value->type == TYPE_RANGE && !value->depends)
        return fail(checker, statement->value->span, "this range is too long to unroll");
    const bool is_if = statement->kind == STATEMENT_IF;
    return fail_with_hint(checker, statement->value->span,
                          is_if ? "choose at run time with the formula 'if c then a else b'" : NULL,
                          "in a function or an equation, '%s' needs values known at compile time",
                          is_if ? "if" : "for");
}

Flow check_if(Checker *checker, const Statement *statement) {
    const Expr *condition = check_condition(checker, statement->value);
    bool truth = false;
    if (known_truth(checker, condition, &truth))
        return check_block(checker, truth ? statement->body : statement->otherwise, NULL);
    if (checker->at.mode == MODE_EQUATION)
        condition = as_uniform(checker, condition, statement->value->span);
    if (checker->at.mode != MODE_PROGRAM)
        return give_up(checker, statement, not_constant(checker, statement, condition));
    Action *action = add_action(checker, ACTION_IF, statement->value->span);
    action->value = as_uniform(checker, condition, statement->value->span);
    check_into(checker, &action->body, statement->body);
    check_into(checker, &action->otherwise, statement->otherwise);
    return FLOW_ON;
}

void enter_loop(Checker *checker, Span span) {
    checker->at.actions = &add_action(checker, ACTION_LOOP, span)->body;
    checker->at.loops++;
}

void break_unless(Checker *checker, const Expr *condition, Span span) {
    Action *test = add_action(checker, ACTION_IF, span);
    test->value = condition;
    Actions *outside = checker->at.actions;
    checker->at.actions = &test->otherwise;
    add_action(checker, ACTION_BREAK, span);
    checker->at.actions = outside;
}

void add_pause(Checker *checker, const Statement *statement, const Analysis *analysis) {
    if (checker->at.mode == MODE_PROGRAM && !checker->at.assembled)
        add_action(checker, ACTION_PAUSE, statement->keyword)->analysis = analysis;
}

void check_while(Checker *checker, const Statement *statement) {
    const Position outside = checker->at;
    const Span span = statement->value->span;
    enter_loop(checker, span);
    add_pause(checker, statement, NULL);
    break_unless(checker, as_uniform(checker, check_condition(checker, statement->value), span),
                 span);
    check_block(checker, statement->body, NULL);
    checker->at = outside;
}

/* An item that waits for a mesh can be named only by its formula. */
static const Syntax *formula_of_item(Checker *checker, const Syntax *tuple, int number) {
    if (tuple->kind == SYNTAX_TUPLE)
        return tuple->arguments.items[number].value;
    Syntax *index = NEW(checker->arena, Syntax), *item = NEW(checker->arena, Syntax);
    *index = (Syntax){.kind = SYNTAX_NUMBER, .span = tuple->span, .number = number};
    *item = (Syntax){.kind = SYNTAX_INDEX, .span = tuple->span, .left = tuple};
    PUSH(checker->arena, item->arguments, (Argument){.value = index});
    return item;
}

static Flow unroll(Checker *checker, const Statement *statement, Exprs items) {
    const int errors = checker->diagnostics->error_count;
    const Position outside = checker->at;
    const bool in_program = outside.mode == MODE_PROGRAM;
    if (in_program)
        enter_loop(checker, statement->span); /* of one round, for `break` to leave */
    checker->at.loops = outside.loops + 1;
    Flow flow = FLOW_ON;
    for (int i = 0; i < items.count && flow == FLOW_ON; i++) {
        Binding variable = loop_variable(statement, items.items[i]);
        if (is_unknown(variable.value) && !is_excused(variable.value)) {
            variable.kind = BINDING_FORMULA;
            variable.formula = formula_of_item(checker, statement->value, i);
            variable.scope = outside.scope;
        }
        add_pause(checker, statement, NULL);
        flow = check_block(checker, statement->body, &variable);
        close_scope(checker, outside.scope);
        if (checker->diagnostics->error_count > errors && outside.mode != MODE_FUNCTION)
            break; /* the other rounds would repeat it; a function has yet to find its `return` */
    }
    if (in_program)
        add_action(checker, ACTION_BREAK, statement->span);
    checker->at.actions = outside.actions;
    checker->at.loops = outside.loops;
    return flow == FLOW_RETURN ? flow : FLOW_ON;
}

/* The sequence is evaluated once, before the first round. */
static void add_counted_loop(Checker *checker, const Statement *statement, const Expr *sequence) {
    const Position outside = checker->at;
    const Span span = statement->value->span;
    const bool is_range = sequence->type == TYPE_RANGE;
    const Expr *first = is_range ? sequence->operands.items[0] : number_expr(checker, 0, span);
    const Expr *last = is_range ? store(checker, "(last)", sequence->operands.items[1], span)
                                : number_expr(checker, sequence->shape.extents[0] - 1, span);
    const Expr *stored = is_range ? NULL : store(checker, "(items)", sequence, span);
    const Expr *counter = store(checker, "(counter)", first, span);

    enter_loop(checker, span);
    break_unless(checker, APPLY(checker, OP_LESS_EQUAL, span, counter, last), span);
    add_pause(checker, statement, NULL);
    Expr *item = store(checker, statement->name,
                       is_range ? counter : make_index(checker, stored, counter, span), span);
    item->depends |= ON_COUNTER;
    add_assignment(checker, counter->variable,
                   APPLY(checker, OP_ADD, span, counter, number_expr(checker, 1, span)), span);
    const Binding variable = loop_variable(statement, item);
    check_block(checker, statement->body, &variable);
    checker->at = outside;
}

/* A loop that runs in the program shares its kernels between rounds, so that is tried first. If
 * the body needs the variable as a constant (a degree, say), the attempt is thrown away. */
static bool try_counted_loop(Checker *checker, const Statement *statement, const Expr *sequence) {
    Diagnostics *kept = checker->diagnostics, attempted = {.arena = checker->arena};
    const int action_count = checker->at.actions->count, region_count = checker->regions.count;
    const bool unroll_wanted = checker->unroll_wanted;
    checker->diagnostics = &attempted;
    checker->unroll_wanted = false;
    add_counted_loop(checker, statement, sequence);
    checker->diagnostics = kept;
    const bool worked = attempted.error_count == 0 && !checker->unroll_wanted;
    checker->unroll_wanted = unroll_wanted;
    if (!worked) {
        checker->at.actions->count = action_count;
        checker->regions.count = region_count;
        checker->attempt++;
        return false;
    }
    for (int i = 0; i < attempted.entries.count; i++)
        PUSH(checker->arena, kept->entries, attempted.entries.items[i]);
    return true;
}

static bool is_in_parentheses(Span span) {
    return span.source && span.source->text[span.start] == '(';
}

/* `(a)` serves as the tuple of one, but a bare `for i in n` was meant otherwise. */
static const Expr *only_item(Checker *checker, const Expr *value, Span span) {
    if (is_in_parentheses(span) || is_in_parentheses(value->span))
        return value;
    return fail_with_hint(checker, span, "count with range(1, n); a tuple of one is (a,)",
                          "'for' runs over a tuple or a range, but this is %s",
                          describe(checker, value));
}

Flow check_for(Checker *checker, const Statement *statement) {
    const bool in_program = checker->at.mode == MODE_PROGRAM;
    const Expr *sequence = check_expr(checker, statement->value);
    if (is_unknown(sequence) && !is_list(sequence) && checker->at.mode != MODE_FUNCTION)
        sequence = as_uniform(checker, sequence, statement->value->span);
    const bool countable = sequence->type == TYPE_RANGE ||
                           (sequence->type == TYPE_TENSOR && sequence->shape.extents[0] > 0 &&
                            !(sequence->depends & ON_PLACE));
    Exprs items;
    if (!items_of(checker, sequence, &items)) {
        if (sequence->type != TYPE_RANGE && !is_unknown(sequence))
            PUSH(checker->arena, items, only_item(checker, sequence, statement->value->span));
        else if (!in_program)
            return give_up(checker, statement, not_constant(checker, statement, sequence));
    }
    if (in_program && countable) {
        const bool can_unroll =
            !sequence->depends && items.count > 0 && items.count <= MAX_UNROLLED;
        if (!can_unroll)
            add_counted_loop(checker, statement, sequence);
        if (!can_unroll || try_counted_loop(checker, statement, sequence))
            return FLOW_ON;
    }
    return unroll(checker, statement, items);
}
