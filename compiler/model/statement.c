/* Blocks, and which statement may stand where. In a program, statements become actions. In a
 * function or an equation they are carried out here, at compile time. */
#include "model/checker.h"

#include <string.h>

Action *add_action(Checker *checker, ActionKind kind, Span span) {
    Action *action = NEW(checker->arena, Action);
    *action = (Action){.kind = kind, .span = span, .degree = -1};
    PUSH(checker->arena, *checker->at.actions, action);
    return action;
}

static bool locate_components(Checker *checker, const Expr *expr, Span span,
                              Destination *destination) {
    expr = without_names(expr);
    if (expr->kind == EXPR_FIELD || expr->kind == EXPR_VARIABLE) {
        *destination = (Destination){expr->field, expr->variable, 0, expr->shape};
        return true;
    }
    if (expr->kind != EXPR_INDEX)
        return false;
    int index = 0;
    if (!locate_components(checker, expr->operands.items[0], span, destination))
        return false;
    constant_integer(checker, expr->operands.items[1], span, "this index", 0,
                     destination->shape.extents[0] - 1, &index);
    destination->shape = expr->shape;
    destination->first += index * shape_size(expr->shape);
    return true;
}

bool check_destination(Checker *checker, const Syntax *syntax, Destination *destination) {
    const Expr *target = check_on(checker, syntax, NULL);
    if (is_unknown(target) && (target->depends & (ON_PLACE | ON_ERROR)) != ON_PLACE)
        return false;
    if (locate_components(checker, target, syntax->span, destination) &&
        !(without_names(target)->kind == EXPR_VARIABLE && (target->depends & ON_COUNTER)))
        return true;
    const Binding *binding = syntax->kind == SYNTAX_NAME ? find_name(checker, syntax->text) : NULL;
    const char *hint = checker->at.mode == MODE_EQUATION
                           ? "'fix' holds a field, or a component such as u[0]"
                           : "'set' changes a param, a var, a field, or a component of one";
    if (binding)
        fail_with_hint(checker, syntax->span, hint,
                       "'%s' comes from a '%s', and cannot be given a value", binding->name,
                       binding->keyword);
    else
        fail_with_hint(checker, syntax->span, hint, "this cannot be given a value");
    return false;
}

static void check_set(Checker *checker, const Statement *statement) {
    const Span span = statement->value->span;
    Destination destination;
    if (!check_destination(checker, statement->target, &destination))
        return;
    const Expr *value = NULL;
    if (destination.field) {
        value = check_on(checker, statement->value, destination.field->region->mesh);
        value = as_untested(checker, as_shape(checker, value, destination.shape, span), span);
    } else {
        value = check_expr(checker, statement->value);
        value = destination.variable->is_text ? as_type(checker, value, TYPE_TEXT, span)
                                              : as_shape(checker, value, destination.shape, span);
        value = as_uniform(checker, value, span);
    }
    Action *action = add_action(checker, ACTION_SET, span);
    action->destination = destination;
    action->value = value;
}

/* In a function or an equation, `set` makes the name of a `var` stand for a new formula. */
static void check_rebinding(Checker *checker, const Statement *statement) {
    const Syntax *target = statement->target;
    Binding *old = target->kind == SYNTAX_NAME ? find_name(checker, target->text) : NULL;
    if (!old || old->kind != BINDING_FORMULA || strcmp(old->keyword, "var") != 0) {
        fail(checker, target->span, "here 'set' can change only a 'var' of this %s",
             checker->at.mode == MODE_FUNCTION ? "function" : "equation");
        return;
    }
    Binding *binding = bind_name(checker, BINDING_FORMULA, old->name, old->span, old->keyword);
    binding->formula = statement->value;
    binding->original = old->original ? old->original : old;
    value_of(checker, binding, target->span);
}

/* Whether a statement may stand here; if not, says where it belongs. */
static bool is_in_place(Checker *checker, const Statement *statement) {
    const Position *at = &checker->at;
    const char *home = NULL;
    switch (statement->kind) {
    case STATEMENT_CONST:
    case STATEMENT_LET:
    case STATEMENT_VAR:
    case STATEMENT_REGION:
    case STATEMENT_FUNCTION:
    case STATEMENT_SET:
    case STATEMENT_FOR:
    case STATEMENT_IF:
        break;
    case STATEMENT_BREAK:
        home = at->loops > 0 ? NULL : "in a loop";
        break;
    case STATEMENT_RETURN:
        home = at->mode == MODE_FUNCTION ? NULL : "in a function";
        break;
    case STATEMENT_OVER:
    case STATEMENT_POINTWISE:
    case STATEMENT_FIX:
    case STATEMENT_TIE:
    case STATEMENT_USE:
        home = at->mode == MODE_EQUATION ? NULL : "in an equation";
        break;
    case STATEMENT_FIELD:
        home = at->mode != MODE_FUNCTION ? NULL : "outside functions";
        break;
    case STATEMENT_MATERIAL:
        home = at->mode == MODE_PROGRAM && at->loops == 0 && !at->conditional
                   ? NULL
                   : "outside loops, equations, functions and run-time conditions";
        break;
    default:
        home = at->mode == MODE_PROGRAM ? NULL : "outside equations and functions";
    }
    if (home)
        fail(checker, statement->keyword, "'%s' belongs %s",
             span_text(checker->arena, statement->keyword), home);
    return !home;
}

static Flow check_statement(Checker *checker, const Statement *statement) {
    const bool in_program = checker->at.mode == MODE_PROGRAM;
    switch (statement->kind) {
    case STATEMENT_IF:
        return check_if(checker, statement);
    case STATEMENT_FOR:
        return check_for(checker, statement);
    case STATEMENT_RETURN:
        checker->returned = check_expr(checker, statement->value);
        return FLOW_RETURN;
    case STATEMENT_BREAK:
        if (!in_program)
            return FLOW_BREAK;
        add_action(checker, ACTION_BREAK, statement->span);
        break;
    case STATEMENT_SET:
        (in_program ? check_set : check_rebinding)(checker, statement);
        break;
    case STATEMENT_USE:
        add_lines(checker, check_expr(checker, statement->value), statement->value->span,
                  checker->at.lines);
        break;
    case STATEMENT_IMPORT:
        check_import(checker, statement);
        break;
    case STATEMENT_MATERIAL:
        check_material(checker, statement);
        break;
    case STATEMENT_OVER:
        check_over(checker, statement);
        break;
    case STATEMENT_FIX:
        check_fix(checker, statement);
        break;
    case STATEMENT_SOLVE:
        check_solve(checker, statement);
        break;
    case STATEMENT_WHILE:
        check_while(checker, statement);
        break;
    case STATEMENT_PRINT:
        check_print(checker, statement);
        break;
    case STATEMENT_WRITE:
        check_write(checker, statement);
        break;
    case STATEMENT_CHECK:
        check_check(checker, statement);
        break;
    case STATEMENT_POINTWISE:
    case STATEMENT_TIE:
    case STATEMENT_RECORD:
    case STATEMENT_PLOT:
        unsupported(
            checker, statement->keyword,
            arena_format(checker->arena, "'%s'", span_text(checker->arena, statement->keyword)));
        break;
    default:
        check_declaration(checker, statement);
    }
    return FLOW_ON;
}

Flow check_statements(Checker *checker, Block block) {
    Flow flow = FLOW_ON;
    for (int i = 0; i < block.count && flow == FLOW_ON; i++)
        if (within_budget(checker, block.items[i]->span) && is_in_place(checker, block.items[i]))
            flow = check_statement(checker, block.items[i]);
    return flow;
}

/* A block's names end with it, but not the values that it gave to a `var` from outside. */
static void keep_rebindings(Checker *checker, const Binding *inner, const Binding *outer) {
    if (inner == outer)
        return;
    keep_rebindings(checker, inner->previous, outer);
    const Binding *visible = inner->original ? find_in(checker->at.scope, NULL, inner->name) : NULL;
    if (!visible || (visible != inner->original && visible->original != inner->original))
        return;
    Binding *kept = arena_copy(checker->arena, inner, 1, sizeof *inner);
    kept->previous = checker->at.scope;
    kept->instances.items = arena_copy(checker->arena, inner->instances.items,
                                       (size_t)inner->instances.count, sizeof(Instance));
    kept->instances.capacity = inner->instances.count;
    checker->at.scope = kept;
}

Flow check_block(Checker *checker, Block block, const Binding *first) {
    const Position outside = checker->at;
    checker->at.blocks++;
    /* In a function no name may hide another, lest `let sum = sum + term` seem to accumulate. */
    if (outside.mode != MODE_FUNCTION)
        checker->at.block_start = outside.scope;
    if (first) {
        checker->at.scope = arena_copy(checker->arena, first, 1, sizeof *first);
        checker->at.scope->previous = outside.scope;
    }
    const Flow flow = check_statements(checker, block);
    const Binding *inner = checker->at.scope;
    checker->at = outside;
    keep_rebindings(checker, inner, outside.scope);
    return flow;
}
