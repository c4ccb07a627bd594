/* Blocks, and which statement may stand where. In a program, statements become actions. In a
 * function or an equation they are carried out here, at compile time. */
#include "model/axisymmetric.h"
#include "model/checker.h"
#include "model/mention.h"
#include "model/units.h"

#include <string.h>

Action *add_action(Checker *checker, ActionKind kind, Span span) {
    Action *action = NEW(checker->arena, Action);
    *action = (Action){.kind = kind, .span = span};
    PUSH(checker->arena, *checker->at.actions, action);
    return action;
}

static bool locate_components(Checker *checker, const Expr *expr, Span span,
                              Destination *destination) {
    expr = origin_of(checker, expr);
    if (expr->kind == EXPR_FIELD || expr->variable) {
        *destination = (Destination){expr->field, expr->variable, 0, expr->shape};
        return true;
    }
    if (expr->kind == EXPR_RATE && checker->at.mode != MODE_EQUATION) {
        if (!locate_components(checker, expr->operands.items[0], span, destination) ||
            !destination->field || destination->field->base)
            return false;
        destination->field = field_view(checker->arena, destination->field, sim_copy(1, 0));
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

/* The declaration that `a`, `a[1]` or `module.a` starts from; null for any other form. */
static const Binding *declaration_of(Checker *checker, const Syntax *syntax) {
    if (syntax->kind == SYNTAX_INDEX)
        return declaration_of(checker, syntax->left);
    if (syntax->kind == SYNTAX_NAME)
        return find_name(checker, syntax->text);
    const Expr *owner = syntax->kind == SYNTAX_MEMBER ? check_expr(checker, syntax->left) : NULL;
    if (!owner || owner->type != TYPE_MODULE)
        return NULL;
    return find_in(((const Module *)owner->object)->scope, NULL, syntax->text);
}

bool calls_builtin(Checker *checker, const Syntax *syntax, const char *name) {
    return syntax->kind == SYNTAX_CALL && syntax->left->kind == SYNTAX_NAME &&
           find_name(checker, syntax->left->text) == find_in(checker->builtins, NULL, name);
}

/* A field is changed under any name, but a variable only under its own: `let b = a` and the
 * variable of a loop name a value. */
static bool may_change(const Destination *destination, const Binding *declaration) {
    return destination->field ||
           (declaration &&
            (is_changeable(declaration) ||
             (!declaration->span.source && destination->variable->slot == SIM_SLOT_TIME)));
}

bool check_destination(Checker *checker, const Syntax *syntax, Destination *destination) {
    const bool fixes = checker->at.mode == MODE_EQUATION;
    const Expr *target = check_on(checker, syntax, NULL);
    if (is_excused(target))
        return false;
    const Binding *binding = declaration_of(checker, syntax);
    if (locate_components(checker, target, syntax->span, destination) &&
        (fixes || may_change(destination, binding)))
        return true;
    const char *hint =
        fixes ? "'fix' holds a field, or a component such as u[0]"
              : "'set' changes a param, a var, a field, its rate dt(u), or a component of one";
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
    if (destination.field && field_mesh(destination.field)) {
        value = check_on(checker, statement->value, destination.field->region->mesh);
        value = fit_to_destination(checker, value, destination);
        value = as_untested(checker, as_shape(checker, value, destination.shape, span), span);
    } else {
        value = fit_to_destination(checker, check_expr(checker, statement->value), destination);
        value = destination.variable && destination.variable->is_text
                    ? as_type(checker, value, TYPE_TEXT, span)
                    : as_shape(checker, value, destination.shape, span);
        value = as_uniform(checker, value, span);
    }
    const Binding *binding = declaration_of(checker, statement->target);
    if (value->is_complex && destination.variable && !destination.variable->is_complex &&
        strcmp(binding->keyword, "var") == 0)
        PUSH(checker->arena, *checker->complex_vars, destination.variable->declaration);
    add_change(checker, destination, as_assigned(checker, value, destination, span), span);
}

void add_change(Checker *checker, Destination destination, const Expr *value, Span span) {
    const Variable *follower =
        destination.variable && destination.variable->followed ? destination.variable : NULL;
    if (follower &&
        !shape_equal(destination.shape, follower->shape)) /* the other components stay */
        add_assignment(checker, follower, follower->followed, span)->kind = ACTION_DEFAULT;
    if (destination.variable)
        PUSH(checker->arena, checker->model->changed, destination.variable);
    Action *action = add_action(checker, ACTION_SET, span);
    action->destination = destination;
    action->value = value;
    if (follower)
        add_assignment(checker, follower->given, number_expr(checker, 1, span), span);
}

/* In a function or an equation, `set` makes the name of a `var` stand for a new formula. */
static void check_rebinding(Checker *checker, const Statement *statement) {
    const Syntax *target = statement->target;
    const Binding *end = checker->at.mode == MODE_FUNCTION ? checker->at.block_start : NULL;
    Binding *old =
        target->kind == SYNTAX_NAME ? find_in(checker->at.scope, end, target->text) : NULL;
    if (!old || old->kind != BINDING_FORMULA || strcmp(old->keyword, "var") != 0) {
        fail_for_certain(checker, target->span, NULL,
                         "here 'set' can change only a whole 'var' of this %s",
                         checker->at.mode == MODE_FUNCTION ? "function" : "equation");
        return;
    }
    Binding *binding = bind_name(checker, BINDING_FORMULA, old->name, old->span, old->keyword);
    binding->formula = statement->value;
    binding->original = old->original ? old->original : old;
    first_value_of(checker, binding, target->span);
}

/* Where a statement belongs; null if it may stand here. */
static const char *proper_place(const Position *at, const Statement *statement) {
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
    case STATEMENT_BROKEN:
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
    return home;
}

static Flow check_statement(Checker *checker, const Statement *statement) {
    const bool in_program = checker->at.mode == MODE_PROGRAM;
    checker->at.statement = statement;
    switch (statement->kind) {
    case STATEMENT_IF:
        return check_if(checker, statement);
    case STATEMENT_FOR:
        return check_for(checker, statement);
    case STATEMENT_BROKEN:
        return check_broken_statement(checker, statement);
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
    case STATEMENT_RECORD:
    case STATEMENT_PLOT:
        check_file_output(checker, statement);
        break;
    case STATEMENT_CHECK:
        check_check(checker, statement);
        break;
    case STATEMENT_POINTWISE:
        check_pointwise(checker, statement);
        break;
    case STATEMENT_TIE:
        check_tie(checker, statement);
        break;
    default:
        check_declaration(checker, statement);
    }
    return FLOW_ON;
}

Flow check_statements(Checker *checker, Block block) {
    const bool is_loose = has_loose_brace(block);
    for (int i = 1; i < block.count && !is_loose; i++)
        if (block.items[i - 1]->kind == STATEMENT_RETURN ||
            block.items[i - 1]->kind == STATEMENT_BREAK)
            fail_for_certain(checker, block.items[i]->keyword, NULL, "this is never reached");
    Flow flow = FLOW_ON;
    for (int i = 0; i < block.count && flow == FLOW_ON; i++) {
        const Statement *statement = block.items[i];
        if (!within_budget(checker, statement->span))
            break;
        const Position before = checker->at;
        const char *home = proper_place(&before, statement);
        if (is_loose && (home || has_lost_its_block(block, i)))
            declare_as_broken(checker, statement);
        else if (!home)
            flow = check_statement(checker, statement);
        else
            fail_for_certain(checker, statement->keyword, NULL, "'%s' belongs %s",
                             span_text(checker->arena, statement->keyword), home);
        note_statement(checker, statement, &before);
    }
    return flow;
}

void close_scope(Checker *checker, Binding *outer) {
    Binding *inner = checker->at.scope;
    checker->at.scope = outer;
    for (; inner != outer; inner = inner->previous) {
        const Binding *visible = inner->original ? find_in(outer, NULL, inner->name) : NULL;
        if (!visible || (visible != inner->original && visible->original != inner->original) ||
            find_in(checker->at.scope, outer, inner->name))
            continue;
        Binding *kept = bind_name(checker, inner->kind, inner->name, inner->span, inner->keyword);
        kept->original = inner->original;
        kept->holder = inner->holder ? inner->holder : inner;
    }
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
    close_scope(checker, outside.scope);
    checker->at.blocks = outside.blocks;
    checker->at.block_start = outside.block_start;
    return flow;
}
