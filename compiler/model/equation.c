/* Equations, and their `over` lines. */
#include "model/axisymmetric.h"
#include "model/rule.h"
#include "model/solving.h"
#include "model/units.h"

void add_line(Checker *checker, Line line, const RegionDecl *region) {
    if (region->is_mixed) {
        add_line(checker, line, region->left);
        add_line(checker, line, region->right);
        return;
    }
    line.region = region;
    if (line.kind == LINE_OVER)
        line.value = over_rings(checker, line.value, region, line.degree);
    check_line_unit(checker, *checker->at.lines, &line, line.span);
    add_by_rule(checker, line, checker->at.lines);
}

const RegionDecl *check_line_region(Checker *checker, const Syntax *syntax) {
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

const char *const OVER_OPTIONS[] = {"degree", "rule"};

void check_over(Checker *checker, const Statement *statement) {
    const Syntax *options[SIM_COUNT_OF(OVER_OPTIONS)] = {0};
    Line line = {.span = statement->span, .degree = -1};
    const RegionDecl *region = check_line_region(checker, statement->region);
    match_arguments(checker, "over", statement->options, SIM_COUNT_OF(OVER_OPTIONS), OVER_OPTIONS,
                    options);
    check_rule(checker, options[0], options[1], &line.degree);
    const Expr *left = check_side(checker, statement->target, region);
    const Expr *right = check_side(checker, statement->value, region);
    if (!region)
        return;
    line.value = APPLY(checker, OP_SUBTRACT, statement->span, left, right);
    add_line(checker, line, region);
}

static void check_lines(Checker *checker, Closure *closure) {
    closure->lines = (Lines){0};
    const bool called = closure->call.source != NULL;
    if (called && !enter_call(checker, closure->call))
        return;
    check_body(checker, closure, closure->scope, &closure->lines);
    checker->calls.count -= called;
    closure->material_count = checker->materials.count;
    closure->amplitudes = checker->amplitudes;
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
    if (!closure->checked || closure->material_count != checker->materials.count ||
        closure->amplitudes != checker->amplitudes)
        check_lines(checker, closure);
    closure->used |= !checker->at.tentative;
    const Lines earlier = *lines;
    for (int i = 0; i < closure->lines.count && within_budget(checker, span); i++) {
        check_line_unit(checker, earlier, closure->lines.items[i], span);
        PUSH(checker->arena, *lines, closure->lines.items[i]);
    }
}
