/* The unit of a node, from those of its operands.
 *
 * A weak form is linear in its test functions, so it falls apart into the terms that test each
 * field. Each such part has a unit of its own, found by the same rules as any other.
 */
#include "model/units.h"

#include <math.h>

/* A factor such as π, 6.28 or 0.159 may be there to turn radians into cycles, or back. */
static Unit number_unit(const Expr *number) {
    static const double TURNS[] = {M_PI, 2 * M_PI, M_1_PI, M_1_PI / 2}, ROUNDING = 2e-3;
    Unit unit = number->unit;
    for (size_t i = 0; i < SIM_COUNT_OF(TURNS) && unit.counts == COUNTS_UNSTATED; i++)
        if (fabs(number->number / TURNS[i] - 1) < ROUNDING)
            unit.counts = COUNTS_EITHER;
    return unit;
}

Unit unit_of(const Expr *expr) {
    if (expr->variable)
        return expr->variable->unit;
    switch (expr->kind) {
    case EXPR_NUMBER:
        return number_unit(expr);
    case EXPR_FIELD:
        return expr->field->unit;
    case EXPR_POSITION:
    case EXPR_LUMPED_RADIUS:
    case EXPR_CELL_SIZE:
        return METRES;
    case EXPR_CELL_METRIC:
        return sim_unit_power(METRES, -2);
    case EXPR_INVALID:
        return ANY_UNIT;
    default:
        return expr->unit;
    }
}

TestedUnits tested_units(Checker *checker, const Expr *expr) {
    TestedUnits units = expr->tested_units;
    if (expr->kind == EXPR_TEST)
        PUSH(checker->arena, units, (TestedUnit){expr->field, NO_UNIT});
    return units;
}

/* The terms of a node that test one field; with no field, all of a node that tests none. */
typedef struct Terms {
    Checker *checker;
    const Expr *node;
    const FieldDecl *tested;
    const Expr *failure;
} Terms;

static Unit summand_unit(const Terms *terms, int operand) {
    const Expr *expr = terms->node->operands.items[operand];
    if (!terms->tested)
        return unit_of(expr);
    const TestedUnits units = tested_units(terms->checker, expr);
    for (int i = 0; i < units.count; i++)
        if (units.items[i].field == terms->tested)
            return units.items[i].unit;
    return ANY_UNIT;
}

static Unit factor_unit(const Terms *terms, int operand) {
    const Expr *expr = terms->node->operands.items[operand];
    return expr->depends & ON_TEST ? summand_unit(terms, operand) : unit_of(expr);
}

static void report_difference(Terms *terms, const char *things, int first, int second) {
    Checker *checker = terms->checker;
    const Expr *const *operands = terms->node->operands.items;
    const Unit a = summand_unit(terms, first), b = summand_unit(terms, second);
    if (terms->tested)
        things = arena_format(checker->arena, "terms that test '%s'", terms->tested->name);
    terms->failure = fail_with_hint(
        checker, terms->node->span,
        unit_hint(checker, operands[first], operands[second], sim_unit_quotient(a, b)),
        "the units of the %s differ: the first %s, and the second %s", things,
        describe_unit(checker, a), describe_unit(checker, b));
}

static int freedom(Unit unit) {
    return unit.is_open ? 1 : unit.is_free ? 2 : 0;
}

/* The unit that the operands from `first` on must share. */
static Unit common_unit(Terms *terms, int first, const char *things) {
    for (int i = first + 1; i < terms->node->operands.count && !terms->failure; i++)
        if (freedom(summand_unit(terms, first)) > freedom(summand_unit(terms, i)))
            first = i;
        else if (!sim_units_fit(summand_unit(terms, first), summand_unit(terms, i)))
            report_difference(terms, things, first, i);
    return summand_unit(terms, first);
}

static void forbid_unit(Terms *terms, int operand, const char *what, const char *hint) {
    const Unit unit = factor_unit(terms, operand);
    if (!sim_units_fit(unit, NO_UNIT))
        terms->failure = fail_with_hint(terms->checker, terms->node->span, hint,
                                        "%s must have no unit, but it %s", what,
                                        describe_unit(terms->checker, unit));
}

static Unit power_unit(Terms *terms) {
    const Unit base = factor_unit(terms, 0);
    double exponent = 0;
    forbid_unit(terms, 1, "an exponent", "a unit belongs to the number before it: write 10^3*[m]");
    if (sim_units_fit(base, NO_UNIT) || terms->failure)
        return base;
    if (known_number(terms->checker, terms->node->operands.items[1], &exponent) &&
        isfinite(exponent))
        return sim_unit_power(base, exponent);
    forbid_unit(terms, 0, "the base of a power that is not known at compile time",
                "make the exponent a 'const', or divide the base by a value in its unit");
    return NO_UNIT;
}

static bool has_lone_unit(const Terms *terms, int operand) {
    const Expr *origin = origin_of(terms->checker, terms->node->operands.items[operand]);
    return origin->kind == EXPR_NUMBER && origin->name;
}

/* Data without a unit are in kN once they are multiplied by [kN]. */
static Unit product_unit(const Terms *terms) {
    Unit unit = sim_unit_product(factor_unit(terms, 0), factor_unit(terms, 1));
    if (unit.is_open && (has_lone_unit(terms, 0) || has_lone_unit(terms, 1)))
        unit.is_open = unit.is_free = false;
    return unit;
}

static Unit operation_unit(Terms *terms) {
    const Operation operation = terms->node->operation;
    switch (operation) {
    case OP_ADD:
    case OP_SUBTRACT:
        return common_unit(terms, 0, "terms");
    case OP_SELECT:
        return common_unit(terms, 1, "alternatives");
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
    case OP_ATAN2:
        common_unit(terms, 0, "values that are compared");
        return NO_UNIT;
    case OP_MULTIPLY:
    case OP_CHAIN:
        return product_unit(terms);
    case OP_DIVIDE:
        return sim_unit_quotient(factor_unit(terms, 0), factor_unit(terms, 1));
    case OP_NEGATE:
    case OP_ABS:
        return factor_unit(terms, 0);
    case OP_SQRT:
    case OP_NORM_ROOT:
        return sim_unit_power(factor_unit(terms, 0), 0.5);
    case OP_POWER:
        return power_unit(terms);
    case OP_IS_FINITE:
        return NO_UNIT;
    default:
        if (!sim_units_fit(factor_unit(terms, 0), NO_UNIT))
            forbid_unit(terms, 0,
                        arena_format(terms->checker->arena, "the argument of '%s'",
                                     operation_info(operation)->name),
                        "divide it by a value in that unit");
        return NO_UNIT;
    }
}

/* A bare 0 that is picked from a tuple is still bare: (0, 5 [N]) may be a time and a force. */
static Unit component_unit(const Terms *terms) {
    const Expr *origin = origin_of(terms->checker, terms->node);
    return !terms->tested && unit_of(origin).is_free ? ANY_UNIT : factor_unit(terms, 0);
}

static Unit terms_unit(Terms *terms) {
    const Expr *node = terms->node;
    switch (node->kind) {
    case EXPR_APPLY:
        return operation_unit(terms);
    case EXPR_TUPLE:
        return common_unit(terms, 0, "components");
    case EXPR_INDEX:
        return component_unit(terms);
    case EXPR_CONTRACT:
    case EXPR_CROSS:
        return sim_unit_product(factor_unit(terms, 0), factor_unit(terms, 1));
    case EXPR_DETERMINANT:
        return sim_unit_power(factor_unit(terms, 0), node->operands.items[0]->shape.extents[0]);
    case EXPR_INVERSE:
        return sim_unit_power(factor_unit(terms, 0), -1);
    case EXPR_GRAD:
        return sim_unit_quotient(factor_unit(terms, 0), METRES);
    case EXPR_RATE:
        return sim_unit_quotient(factor_unit(terms, 0), SECONDS);
    case EXPR_DIFF:
    case EXPR_VARIATION:
        return sim_unit_quotient(factor_unit(terms, 0), factor_unit(terms, 1));
    default:
        return factor_unit(terms, 0);
    }
}

static void add_tested(Checker *checker, TestedUnits *units, const FieldDecl *field) {
    for (int i = 0; i < units->count; i++)
        if (units->items[i].field == field)
            return;
    PUSH(checker->arena, *units, (TestedUnit){field, ANY_UNIT});
}

static TestedUnits fields_tested_by(Checker *checker, const Expr *node) {
    TestedUnits units = {0};
    if (node->kind == EXPR_VARIATION)
        add_tested(checker, &units, node->operands.items[1]->field);
    for (int i = 0; i < node->operands.count; i++) {
        const TestedUnits more = tested_units(checker, node->operands.items[i]);
        for (int j = 0; j < more.count; j++)
            add_tested(checker, &units, more.items[j].field);
    }
    return units;
}

void infer_unit(Checker *checker, Expr *expr) {
    if (!checker->checks_units || expr->kind == EXPR_OTHER || expr->operands.count == 0)
        return;
    const TestedUnits units = fields_tested_by(checker, expr);
    Terms terms = {.checker = checker, .node = expr};
    for (int i = 0; i < units.count && !terms.failure; i++) {
        terms.tested = units.items[i].field;
        units.items[i].unit = terms_unit(&terms);
    }
    expr->tested_units = units;
    expr->unit = units.count > 0 ? units.items[0].unit : terms_unit(&terms);
    if (terms.failure)
        *expr = *terms.failure;
}

void infer_query_unit(Checker *checker, Expr *expr) {
    const Query *query = expr->query;
    if (query->kind == SIM_QUERY_INTEGRAL)
        expr->unit = sim_unit_product(expr->unit, measure_unit(query->region));
    else if (query->kind == SIM_QUERY_REACTION)
        expr->unit = reaction_unit(checker, query->field);
    else if (query->kind == SIM_QUERY_JOIN)
        expr->unit = NO_UNIT;
}

bool units_agree(const Checker *checker, Exprs items) {
    Unit common = ANY_UNIT;
    for (int i = 0; checker->checks_units && i < items.count; i++) {
        const Unit unit = items.items[i]->depends & ON_TEST ? ANY_UNIT : unit_of(items.items[i]);
        if (!sim_units_fit(common, unit))
            return false;
        common = common.is_free ? unit : common;
    }
    return true;
}
