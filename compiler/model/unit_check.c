/* Holds a value to the unit that its place needs, and words the mismatch. */
#include "model/builtin.h"
#include "model/units.h"
#include "support/map.h"

const char *unit_label(Checker *checker, Unit unit) {
    if (!checker->checks_units || sim_units_fit(unit, NO_UNIT))
        return NULL;
    const UnitText text = sim_unit_text(unit);
    return arena_format(checker->arena, "%s", text.text);
}

const char *describe_unit(Checker *checker, Unit unit) {
    const char *label = unit_label(checker, unit);
    return label ? arena_format(checker->arena, "is in %s", label) : "has no unit";
}

static const char *hint_for_field(Checker *checker, const FieldDecl *field) {
    return arena_format(
        checker->arena,
        "the field '%s' has no unit; its declaration can give one, as in unit = [K]", field->name);
}

const char *unit_hint(Checker *checker, const Expr *a, const Expr *b, Unit ratio) {
    const UnitText general = sim_mismatch_hint(ratio);
    if (sim_units_fit(ratio, NO_UNIT))
        return arena_format(checker->arena, "%s", general.text);
    FieldDecls fields = {0};
    collect_fields(checker->arena, a, &fields);
    if (b)
        collect_fields(checker->arena, b, &fields);
    for (int i = 0; i < fields.count; i++)
        if (!fields.items[i]->states_unit)
            return hint_for_field(checker, fields.items[i]);
    const Expr *plain = b && sim_units_fit(unit_of(b), NO_UNIT) ? b : a;
    if (sim_units_fit(unit_of(plain), NO_UNIT) && !(plain->depends & ON_PLACE))
        return "once a program writes a unit, every quantity but 0 needs one, as in 2 [mm]";
    return arena_format(checker->arena, "%s", general.text);
}

static bool fits(const Checker *checker, const Expr *expr, Unit unit) {
    return !checker->checks_units || expr->type != TYPE_TENSOR ||
           sim_units_fit(unit_of(expr), unit);
}

const Expr *as_unit(Checker *checker, const Expr *expr, Unit unit, Span span) {
    if (fits(checker, expr, unit))
        return expr;
    const char *wanted = unit_label(checker, unit), *found = describe_unit(checker, unit_of(expr));
    if (!wanted)
        return fail(checker, span, "expected a value without a unit, but this %s", found);
    return fail_with_hint(checker, span,
                          unit_hint(checker, expr, NULL, sim_unit_quotient(unit_of(expr), unit)),
                          "expected a value in the unit %s, but this %s", wanted, found);
}

const Expr *as_common_unit(Checker *checker, const Expr *expr, Unit *unit, Span span) {
    if (unit->is_free && expr->type == TYPE_TENSOR)
        *unit = unit_of(expr);
    return as_unit(checker, expr, *unit, span);
}

/* A value that fitted any unit, with the unit that it has now that its variables may have theirs.
 */
static const Expr *inferred_again(Checker *checker, const Expr *expr, Map *done) {
    if (expr->variable || !(expr->depends & ON_RUN) || !unit_of(expr).is_free)
        return expr;
    const Expr *known = map_get(done, expr);
    if (known)
        return known;
    Expr *copy = arena_copy(checker->arena, expr, 1, sizeof *expr);
    copy->operands = (Exprs){0};
    bool may_differ = false;
    for (int i = 0; i < expr->operands.count; i++) {
        const Expr *old = expr->operands.items[i], *operand = inferred_again(checker, old, done);
        may_differ |= operand != old || old->variable;
        PUSH(checker->arena, copy->operands, operand);
    }
    if (may_differ)
        infer_unit(checker, copy);
    if (may_differ && copy->kind == EXPR_QUERY)
        infer_query_unit(checker, copy);
    map_put(checker->arena, done, expr, may_differ ? copy : expr);
    return may_differ ? copy : expr;
}

/* A variable has got its unit, and so may those that were set from it. */
static void pass_units_on(Checker *checker) {
    const Unsettleds waiting = checker->unsettled;
    checker->unsettled = (Unsettleds){0};
    checker->units_settled++;
    for (int i = 0; i < waiting.count; i++) {
        const Unsettled it = waiting.items[i];
        as_assigned(checker, inferred_again(checker, it.value, &(Map){0}),
                    (Destination){.variable = it.variable}, it.span);
    }
}

const Expr *as_assigned(Checker *checker, const Expr *expr, Destination destination, Span span) {
    const FieldDecl *field = destination.field;
    Variable *variable = (Variable *)destination.variable;
    const Unit unit = field ? field->unit : variable->unit;
    if (!field && checker->checks_units && expr->type == TYPE_TENSOR) {
        variable->unit = unit.is_free ? unit_of(expr) : unit;
        if (unit_of(expr).is_free && (expr->depends & ON_RUN))
            PUSH(checker->arena, checker->unsettled, (Unsettled){variable, expr, span});
        else if (unit.is_free && !variable->unit.is_free)
            pass_units_on(checker);
    }
    if (fits(checker, expr, unit))
        return expr;
    const char *hint = field && !field->states_unit
                           ? hint_for_field(checker, field)
                           : unit_hint(checker, expr, NULL, sim_unit_quotient(unit_of(expr), unit));
    return fail_with_hint(checker, span, hint, "the units differ: '%s' %s, and this value %s",
                          field ? field->name : variable->name, describe_unit(checker, unit),
                          describe_unit(checker, unit_of(expr)));
}

Expr *quantity_expr(Checker *checker, double number, Unit unit, Span span) {
    Expr *quantity = number_expr(checker, number, span);
    quantity->unit = unit;
    return quantity;
}

const Expr *with_unit(Checker *checker, const Expr *expr, Unit unit) {
    if (!checker->checks_units || expr->type != TYPE_TENSOR)
        return expr;
    Expr *same = APPLY(checker, OP_MULTIPLY, expr->span, number_expr(checker, 1, expr->span), expr);
    same->unit = unit;
    return same;
}

/* Units do not differ from mesh to mesh, so a formula that waits for one may be tried on any. */
static const Expr *check_unit_of(Checker *checker, const Call *call) {
    const Syntax *syntax = call->syntax[0];
    const Expr *value = check_on(checker, syntax, NULL);
    if (is_unknown(value) && !is_excused(value)) {
        const MeshDecl *mesh = value->mesh ? value->mesh : checker->at.mesh;
        const RegionDecl *cells = mesh ? NULL : infer_cells(checker, value, 0, syntax->span);
        if (!mesh && !cells)
            return unknown_expr(checker, call->span, ON_ERROR);
        value = check_on(checker, syntax, mesh ? mesh : cells->mesh);
    }
    value = as_tensor(checker, value, syntax->span);
    return is_unknown(value) ? value : quantity_expr(checker, 1, unit_of(value), call->span);
}

const Builtin UNIT_BUILTINS[] = {{"unit_of", check_unit_of, 0, {REQUIRED("e", WANT_SYNTAX)}}, {0}};
