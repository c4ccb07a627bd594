/* Calls: of a function, which is inlined, and of an equation, which is given its arguments. */
#include "base/spelling.h"
#include "model/builtin.h"
#include "model/geometry.h"

#include <string.h>

static int position_of(Checker *checker, const char *callee, const Argument *argument, int count,
                       const char *const *names) {
    Spelling spelling = {.written = argument->name};
    const char *all = NULL;
    for (int i = 0; i < count; i++) {
        if (strcmp(names[i], argument->name) == 0)
            return i;
        sim_spelling_offer(&spelling, names[i]);
        all = arena_format(checker->arena, "%s %s",
                           all ? arena_format(checker->arena, "%s,", all) : "it takes", names[i]);
    }
    fail_with_hint(checker, argument->name_span,
                   spelling.best ? did_you_mean(checker, spelling.best) : all,
                   "'%s' has no argument '%s'", callee, argument->name);
    return -1;
}

bool match_arguments(Checker *checker, const char *callee, Arguments arguments, int count,
                     const char *const *names, const Syntax **matched) {
    int next = 0;
    for (int i = 0; i < arguments.count; i++) {
        const Argument *argument = &arguments.items[i];
        const int position =
            argument->name ? position_of(checker, callee, argument, count, names) : next++;
        if (position < 0)
            return false;
        if (position >= count) {
            fail(checker, argument->value->span, "'%s' takes %s argument%s", callee,
                 count ? arena_format(checker->arena, "at most %d", count) : "no",
                 count == 1 ? "" : "s");
            return false;
        }
        if (matched[position]) {
            fail(checker, argument->value->span, "the argument '%s' of '%s' is given twice",
                 names[position], callee);
            return false;
        }
        matched[position] = argument->value;
    }
    return true;
}

const Expr *missing_argument(Checker *checker, const char *callee, const char *name, Span span) {
    return fail(checker, span, "'%s' needs its argument '%s'", callee, name);
}

/* Makes the scope of the callee's body; false after a report. */
static bool bind_arguments(Checker *checker, const Closure *callee, const Syntax *call,
                           Binding **scope) {
    const Arguments parameters = callee->statement->arguments;
    const char **names = NEW_ARRAY(checker->arena, const char *, parameters.count);
    const Syntax **given = NEW_ARRAY(checker->arena, const Syntax *, parameters.count);
    for (int i = 0; i < parameters.count; i++)
        names[i] = parameters.items[i].name;
    if (!match_arguments(checker, callee->statement->name, call->arguments, parameters.count, names,
                         given))
        return false;

    Binding *caller = checker->at.scope;
    checker->at.scope = callee->scope;
    bool bound = true;
    for (int i = 0; bound && i < parameters.count; i++) {
        const Argument *parameter = &parameters.items[i];
        Binding *binding =
            bind_name(checker, BINDING_FORMULA, names[i], parameter->name_span, "argument");
        binding->formula = given[i] ? given[i] : parameter->value;
        binding->scope = given[i] ? caller : binding->scope;
        const Expr *value = binding->formula ? first_value_of(checker, binding, call->span)
                                             : missing_argument(checker, callee->statement->name,
                                                                names[i], call->span);
        bound = !(value->depends & ON_ERROR);
    }
    *scope = checker->at.scope;
    checker->at.scope = caller;
    return bound;
}

bool enter_call(Checker *checker, Span span) {
    if (checker->calls.count < MAX_CALL_DEPTH) {
        PUSH(checker->arena, checker->calls, span);
        return true;
    }
    fail_for_certain(checker, span, "a recursion must end on a condition known at compile time",
                     "calls are nested more than %d deep", MAX_CALL_DEPTH);
    checker->exhausted |= checker->diagnostics == checker->program_diagnostics;
    return false;
}

Flow check_body(Checker *checker, Closure *closure, Binding *scope, Lines *lines) {
    const Position outside = checker->at;
    const bool is_function = closure->statement->kind == STATEMENT_FUNCTION;
    checker->at = (Position){.scope = scope,
                             .block_start = scope,
                             .mesh = is_function ? outside.mesh : NULL,
                             .mode = is_function ? MODE_FUNCTION : MODE_EQUATION,
                             .lines = lines,
                             .module = closure->module,
                             .material = outside.material,
                             .blocks = 1,
                             .tentative = outside.tentative};
    closure->active++;
    const Flow flow = check_statements(checker, closure->statement->body);
    closure->active--;
    checker->at = outside;
    return flow;
}

static const Expr *inline_function(Checker *checker, Closure *function, Binding *scope, Span span) {
    /* While a condition is unknown, a recursion would have no end. */
    if (function->active > 0 && checker->at.tentative)
        return unknown_expr(checker, span, 0);
    if (!enter_call(checker, span))
        return unknown_expr(checker, span, ON_ERROR);
    const Expr *result = check_body(checker, function, scope, NULL) == FLOW_RETURN
                             ? checker->returned
                             : fail(checker, function->statement->name_span,
                                    "'%s' ends without a 'return'", function->statement->name);
    checker->calls.count--;
    return result;
}

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_meaning(const Syntax *a, Binding *a_scope, const Syntax *b, Binding *b_scope) {
    if (!a || !b)
        return a == b;
    bool same = a->kind == b->kind && a->number == b->number && a->operation == b->operation &&
                a->arguments.count == b->arguments.count && same_text(a->text, b->text) &&
                (a->kind != SYNTAX_NAME ||
                 find_in(a_scope, NULL, a->text) == find_in(b_scope, NULL, b->text)) &&
                same_meaning(a->condition, a_scope, b->condition, b_scope) &&
                same_meaning(a->left, a_scope, b->left, b_scope) &&
                same_meaning(a->right, a_scope, b->right, b_scope);
    for (int i = 0; same && i < a->arguments.count; i++)
        same = same_text(a->arguments.items[i].name, b->arguments.items[i].name) &&
               same_meaning(a->arguments.items[i].value, a_scope, b->arguments.items[i].value,
                            b_scope);
    return same;
}

/* Of two calls whose arguments are bound from the scope `end` on. A default is the same formula in
 * both, and can only read arguments that are the same too. */
static bool same_arguments(const Binding *a, const Binding *b, const Binding *end) {
    for (; a != end; a = a->previous, b = b->previous) {
        const bool both_default =
            a->scope == a->previous && b->scope == b->previous && a->formula == b->formula;
        if (!both_default && !same_meaning(a->formula, a->scope, b->formula, b->scope))
            return false;
    }
    return true;
}

const Expr *check_call(Checker *checker, const Syntax *syntax) {
    const Expr *callee = check_expr(checker, syntax->left);
    if (callee->type == TYPE_BUILTIN)
        return call_builtin(checker, callee->object, syntax->span, syntax->arguments);
    if (figure_called(callee))
        return call_builtin(checker, figure_called(callee), syntax->span, syntax->arguments);
    if (is_excused(callee))
        return callee;
    Closure *closure = (Closure *)callee->object;
    if ((callee->type != TYPE_FUNCTION && callee->type != TYPE_EQUATION) || !closure ||
        closure->call.source) {
        const char *hint = callee->kind == EXPR_FIELD ? "its value at a point is at(u, position)"
                                                      : "to multiply, write '*'";
        return fail_with_hint(checker, syntax->left->span, hint, "'%s' is %s, not a function",
                              span_text(checker->arena, syntax->left->span),
                              describe(checker, callee));
    }
    Binding *scope = NULL;
    if (!bind_arguments(checker, closure, syntax, &scope))
        return unknown_expr(checker, syntax->span, ON_ERROR);
    if (callee->type == TYPE_FUNCTION)
        return inline_function(checker, closure, scope, syntax->span);
    /* The same call again is the same equation, so that the fields that it declares keep their
     * values. */
    for (int i = 0; i < closure->instances.count; i++)
        if (same_arguments(closure->instances.items[i]->scope, scope, closure->scope))
            return new_object(checker, TYPE_EQUATION, syntax->span, closure->instances.items[i]);
    Closure *bound = NEW(checker->arena, Closure);
    if (!checker->at.tentative && checker->diagnostics == checker->program_diagnostics)
        PUSH(checker->arena, closure->instances, bound);
    *bound = (Closure){.statement = closure->statement,
                       .scope = scope,
                       .module = closure->module,
                       .call = syntax->span};
    return new_object(checker, TYPE_EQUATION, syntax->span, bound);
}

void check_ahead(Checker *checker, Closure *closure) {
    const Position outside = checker->at;
    checker->at.block_start = checker->at.scope = closure->scope;
    checker->at.tentative = true;
    const Arguments parameters = closure->statement->arguments;
    for (int i = 0; i < parameters.count; i++) {
        const Argument *parameter = &parameters.items[i];
        if (parameter->value)
            check_expr(checker, parameter->value);
        forbid_second_declaration(checker, parameter->name, parameter->name_span);
        bind_name(checker, BINDING_VALUE, parameter->name, parameter->name_span, "argument")
            ->value = unknown_expr(checker, parameter->name_span, 0);
    }
    check_body(checker, closure, checker->at.scope, &(Lines){0});
    checker->at = outside;
}
