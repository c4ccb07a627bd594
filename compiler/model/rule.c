#include "model/rule.h"

#include "element/quadrature.h"

#include <string.h>

bool check_rule(Checker *checker, const Syntax *degree, const Syntax *rule, int *result) {
    *result = -1;
    if (!rule)
        return !degree || constant_integer(checker, check_on(checker, degree, NULL), degree->span,
                                           "the degree", 0, SIM_MAX_QUADRATURE_DEGREE, result);
    const Expr *value = check_word(checker, rule, "rule", "nodal");
    if (is_excused(value))
        return false;
    if (value->type != TYPE_SYMBOL || strcmp(value->name, "nodal") != 0)
        fail_with_hint(checker, rule->span, "any other rule is chosen with 'degree ='",
                       "the only named rule is 'nodal'");
    else if (degree)
        fail(checker, degree->span, "the nodes decide the points of 'rule = nodal', not a degree");
    else
        *result = RULE_NODAL;
    return *result == RULE_NODAL;
}

void add_by_rule(Checker *checker, Line line, Lines *lines) {
    Arena *arena = checker->arena;
    const FieldDecls tested =
        line.degree == RULE_NODAL ? fields_tested(arena, line.value) : (FieldDecls){0};
    if (tested.count == 0)
        PUSH(arena, *lines, arena_copy(arena, &line, 1, sizeof line));
    for (int i = 0; i < tested.count; i++) {
        Line *own = arena_copy(arena, &line, 1, sizeof line);
        Expr *terms = EXPR_OF(checker, EXPR_TESTED, line.value->shape, line.span, line.value);
        terms->field = tested.items[i];
        own->value = terms;
        own->lumped = field_mesh(terms->field) ? terms->field : NULL;
        PUSH(arena, *lines, own);
    }
}
