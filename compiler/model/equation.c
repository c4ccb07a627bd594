/* Equations, their lines, and the analyses that solve them. */
#include "model/axisymmetric.h"
#include "model/builtin.h"
#include "model/rule.h"
#include "model/units.h"

#include <string.h>

static const double DEFAULT_TOLERANCE = 1e-10, DEFAULT_MAX_ITERATIONS = 100;

/* A union of different dimensions becomes one line for each. */
static void add_line(Checker *checker, Line line, const RegionDecl *region) {
    if (region->is_mixed) {
        add_line(checker, line, region->left);
        add_line(checker, line, region->right);
        return;
    }
    line.region = region;
    if (!line.fixed.field)
        line.value = over_rings(checker, line.value, region);
    check_line_unit(checker, *checker->at.lines, &line, line.span);
    add_by_rule(checker, line, checker->at.lines);
}

static const RegionDecl *check_region(Checker *checker, const Syntax *syntax) {
    return as_type(checker, check_expr(checker, syntax), TYPE_REGION, syntax->span)->region;
}

static const Syntax *untested_summand(Checker *checker, const Syntax *sum, const MeshDecl *mesh) {
    while (sum->kind == SYNTAX_BINARY &&
           (sum->operation == OPERATOR_ADD || sum->operation == OPERATOR_SUBTRACT))
        sum = check_on(checker, sum->left, mesh)->untested ? sum->left : sum->right;
    return sum;
}

static const Expr *report_untested(Checker *checker, const Expr *term, Span summand) {
    /* A name's node stands where it was declared, so the summand that uses it is shown for it. */
    const bool within = term->span.source == summand.source && term->span.start >= summand.start &&
                        term->span.end <= summand.end;
    const char *name =
        term->kind == EXPR_NAMED ? term->name : span_text(checker->arena, term->span);
    return fail_with_hint(checker, within ? term->span : summand,
                          "every term of a weak form is multiplied by a test function, test(u)",
                          "the term '%s' has no test function",
                          term->variable ? term->variable->name : name);
}

static const Expr *check_side(Checker *checker, const Syntax *syntax, const RegionDecl *region) {
    const Expr *side = check_on(checker, syntax, region ? region->mesh : NULL);
    side = as_tensor(checker, side, syntax->span);
    if (!region || is_unknown(side))
        return side;
    if (!fit(checker, side, SCALAR_SHAPE))
        return fail_with_hint(
            checker, syntax->span, "contract it with the test function: dot(a, b) or inner(A, B)",
            "each side of an equation must be a scalar, but this is %s", describe(checker, side));
    if (side->untested)
        return report_untested(checker, side->untested,
                               untested_summand(checker, syntax, region->mesh)->span);
    return fit(checker, side, SCALAR_SHAPE);
}

void check_over(Checker *checker, const Statement *statement) {
    static const char *const OPTIONS[] = {"degree", "rule"};
    const Syntax *options[SIM_COUNT_OF(OPTIONS)] = {0};
    Line line = {.span = statement->span, .degree = -1};
    const RegionDecl *region = check_region(checker, statement->region);
    match_arguments(checker, "over", statement->options, SIM_COUNT_OF(OPTIONS), OPTIONS, options);
    check_rule(checker, options[0], options[1], &line.degree);
    const Expr *left = check_side(checker, statement->target, region);
    const Expr *right = check_side(checker, statement->value, region);
    if (!region)
        return;
    line.value = APPLY(checker, OP_SUBTRACT, statement->span, left, right);
    add_line(checker, line, region);
}

void check_fix(Checker *checker, const Statement *statement) {
    Line line = {.span = statement->span};
    const Span span = statement->value->span;
    const RegionDecl *region = check_region(checker, statement->region);
    const bool located = check_destination(checker, statement->target, &line.fixed);
    const Expr *value = check_on(checker, statement->value, region ? region->mesh : NULL);
    if (!region || !located)
        return;
    const FieldDecl *field = line.fixed.field;
    if (!field) {
        fail(checker, statement->target->span, "'fix' holds a field, and this is not one");
    } else if (!field_mesh(field)) {
        fail_with_hint(checker, statement->target->span,
                       "give it a line such as 'pointwise g: g = 1'",
                       "'%s' is global, so it has no nodes to fix on a region", field->name);
    } else if (field->region->mesh != region->mesh) {
        fail(checker, statement->region->span, "'%s' lives on the mesh '%s', not on '%s'",
             field->name, field->region->mesh->name, region->mesh->name);
    } else {
        line.value = as_untested(
            checker,
            as_shape(checker, fit_to_field(checker, value, line.fixed), line.fixed.shape, span),
            span);
        line.value = as_assigned(checker, line.value, line.fixed, span);
        add_line(checker, line, region);
    }
}

static void check_lines(Checker *checker, Closure *closure) {
    closure->lines = (Lines){0};
    const bool called = closure->call.source != NULL;
    if (called && !enter_call(checker, closure->call))
        return;
    check_body(checker, closure, closure->scope, &closure->lines);
    checker->calls.count -= called;
    closure->material_count = checker->materials.count;
    closure->checked = !checker->at.tentative && checker->diagnostics->error_count == 0;
}

void add_lines(Checker *checker, const Expr *equation, Span span, Lines *lines) {
    equation = as_type(checker, equation, TYPE_EQUATION, span);
    if (is_unknown(equation) || !within_budget(checker, span))
        return;
    for (int i = 0; i < equation->operands.count; i++)
        add_lines(checker, equation->operands.items[i], span, lines);
    Closure *closure = (Closure *)equation->object;
    if (!closure)
        return;
    if (closure->statement->arguments.count > 0 && !closure->call.source) {
        fail(checker, span, "the equation '%s' needs its arguments", closure->statement->name);
        return;
    }
    if (!closure->checked || closure->material_count != checker->materials.count)
        check_lines(checker, closure);
    closure->used |= !checker->at.tentative;
    const Lines earlier = *lines;
    for (int i = 0; i < closure->lines.count && within_budget(checker, span); i++) {
        check_line_unit(checker, earlier, closure->lines.items[i], span);
        PUSH(checker->arena, *lines, closure->lines.items[i]);
    }
}

/* Solves of the same lines share one system, and so its kernels and its matrix. */
static const System *system_of(Checker *checker, const Expr *equation, Span span) {
    Lines lines = {0};
    add_lines(checker, equation, span, &lines);
    note_reaction_units(checker, lines);
    for (int i = 0; i < checker->systems.count; i++) {
        const Lines other = checker->systems.items[i]->lines;
        if (lines.count > 0 && other.count == lines.count &&
            memcmp(other.items, lines.items, (size_t)lines.count * sizeof(void *)) == 0)
            return checker->systems.items[i];
    }
    System *system = NEW(checker->arena, System);
    *system = (System){.name = span_text(checker->arena, span), .span = span, .lines = lines};
    PUSH(checker->arena, checker->systems, system);
    return system;
}

static const Expr *option(Checker *checker, const Call *call, int number, double otherwise) {
    return call->values[number]
               ? as_scalar(checker, call->values[number], call->syntax[number]->span)
               : number_expr(checker, otherwise, call->span);
}

static const Expr *check_analysis(Checker *checker, const Call *call) {
    enum { EQUATION, TOLERANCE, MAX_ITERATIONS, SOLVER };
    const Expr *solver = call->values[SOLVER];
    if (solver && (solver->type != TYPE_SYMBOL || strcmp(solver->name, "direct") != 0))
        return fail(checker, call->syntax[SOLVER]->span, "the only solver is 'direct'");
    Action *action = NEW(checker->arena, Action);
    *action =
        (Action){.kind = (ActionKind)call->builtin->variant,
                 .system = system_of(checker, call->values[EQUATION], call->syntax[EQUATION]->span),
                 .tolerance = option(checker, call, TOLERANCE, DEFAULT_TOLERANCE),
                 .max_iterations = option(checker, call, MAX_ITERATIONS, DEFAULT_MAX_ITERATIONS)};
    Expr *analysis = new_object(checker, TYPE_ANALYSIS, call->span, action);
    analysis->depends = ON_RUN; /* so that a `let` of it follows the materials */
    return analysis;
}

static void bind_assembled(Checker *checker, const char *name, ActionKind kind,
                           const Action *solve) {
    Expr *value = new_object(checker, TYPE_ASSEMBLED, solve->span, solve->system);
    value->count = (int)kind;
    bind_name(checker, BINDING_VALUE, name, solve->span, "solve")->value = value;
}

void check_solve(Checker *checker, const Statement *statement) {
    const Syntax *syntax = statement->value;
    const Expr *analysis = check_expr(checker, syntax);
    if (analysis->type != TYPE_ANALYSIS && !(analysis->depends & ON_ERROR))
        analysis = call_builtin(checker, &ANALYSIS_BUILTINS[0], syntax->span,
                                (Arguments){.items = &(Argument){.value = syntax}, .count = 1});
    if (is_unknown(analysis))
        return;
    Action *action = add_action(checker, ACTION_STEADY, statement->span);
    *action = *(const Action *)analysis->object;
    action->span = (Span){syntax->span.source, statement->span.start, syntax->span.end};

    Binding *outside = checker->at.scope;
    if (action->kind == ACTION_ASSEMBLY) {
        bind_assembled(checker, "jacobian", ACTION_WRITE_JACOBIAN, action);
        bind_assembled(checker, "residual", ACTION_WRITE_RESIDUAL, action);
    }
    check_block(checker, statement->body, NULL);
    checker->at.scope = outside;
}

#define ANALYSIS                                                                                   \
    {                                                                                              \
        REQUIRED("equation", WANT_EQUATION), OPTIONAL("tolerance", WANT_UNIFORM),                  \
            OPTIONAL("max_iterations", WANT_UNIFORM), OPTIONAL("solver", WANT_ANY)                 \
    }

const Builtin ANALYSIS_BUILTINS[] = {{"steady", check_analysis, ACTION_STEADY, ANALYSIS},
                                     {"assembly", check_analysis, ACTION_ASSEMBLY, ANALYSIS},
                                     {"direct", check_symbol, 0, {{0}}},
                                     {0}};
