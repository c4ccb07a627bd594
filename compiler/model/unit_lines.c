/* The integrated terms that test one field are added up, so they share a unit, whichever lines and
 * equations they stand in. It is also the unit of the field's reactions. */
#include "model/units.h"

Unit measure_unit(const RegionDecl *region) {
    return sim_unit_power(METRES, region->dimension);
}

static TestedUnits integrated_units(Checker *checker, const Line *line) {
    TestedUnits integrated = {0};
    const bool at_node = line->kind == LINE_POINTWISE;
    if (!checker->checks_units || !line->value || (at_node && field_mesh(line->fixed.field)))
        return integrated;
    const TestedUnits units = tested_units(checker, line->value);
    for (int i = 0; i < units.count; i++) {
        const Unit unit =
            sim_unit_product(units.items[i].unit, at_node ? NO_UNIT : measure_unit(line->region));
        if (!unit.is_free)
            PUSH(checker->arena, integrated, (TestedUnit){units.items[i].field, unit});
    }
    return integrated;
}

static TestedUnit *find_tested(TestedUnits units, const FieldDecl *field) {
    for (int i = 0; i < units.count; i++)
        if (units.items[i].field == field)
            return &units.items[i];
    return NULL;
}

typedef struct Integral {
    const Line *line;
    Unit unit;
} Integral;

/* The first of the lines that has a unit for the field; no line if there is none. */
static Integral first_integral(Checker *checker, Lines lines, const FieldDecl *field) {
    for (int i = 0; i < lines.count; i++) {
        const TestedUnit *found = find_tested(integrated_units(checker, lines.items[i]), field);
        if (found)
            return (Integral){lines.items[i], found->unit};
    }
    return (Integral){0};
}

static void note_integral(Checker *checker, Diagnostic *entry, Integral integral) {
    const RegionDecl *region = integral.line->region;
    if (integral.line->kind == LINE_POINTWISE) {
        add_note(checker->diagnostics, entry, integral.line->span, "this line %s",
                 describe_unit(checker, integral.unit));
        return;
    }
    const Unit integrand = sim_unit_quotient(integral.unit, measure_unit(region));
    add_note(checker->diagnostics, entry, integral.line->span,
             "this integrand %s, so its integral over '%s' %s", describe_unit(checker, integrand),
             region->label, describe_unit(checker, integral.unit));
}

static void report_integrals(Checker *checker, const FieldDecl *field, Integral earlier,
                             Integral later, Span span) {
    Diagnostics *diagnostics = checker->diagnostics;
    const int reported = diagnostics->entries.count;
    fail_with_hint(checker, span,
                   unit_hint(checker, later.line->value, earlier.line->value,
                             sim_unit_quotient(later.unit, earlier.unit)),
                   "the units of the integrals that test '%s' differ: the first %s, and the "
                   "second %s",
                   field->name, describe_unit(checker, earlier.unit),
                   describe_unit(checker, later.unit));
    if (diagnostics->entries.count == reported)
        return;
    note_integral(checker, diagnostics->entries.items[reported], earlier);
    note_integral(checker, diagnostics->entries.items[reported], later);
}

void check_line_unit(Checker *checker, Lines earlier, const Line *line, Span span) {
    const TestedUnits units = integrated_units(checker, line);
    for (int i = 0; i < units.count; i++) {
        const TestedUnit own = units.items[i];
        const Integral first = first_integral(checker, earlier, own.field);
        if (first.line && !sim_units_fit(first.unit, own.unit))
            report_integrals(checker, own.field, first, (Integral){line, own.unit}, span);
    }
}

void note_reaction_units(Checker *checker, Lines lines) {
    for (int i = 0; i < lines.count; i++) {
        const TestedUnits units = integrated_units(checker, lines.items[i]);
        for (int j = 0; j < units.count; j++) {
            TestedUnit *known = find_tested(checker->reaction_units, units.items[j].field);
            checker->units_settled += !known;
            if (known)
                *known = units.items[j];
            else
                PUSH(checker->arena, checker->reaction_units, units.items[j]);
        }
    }
}

Unit reaction_unit(const Checker *checker, const FieldDecl *field) {
    const TestedUnit *known = find_tested(checker->reaction_units, base_field(field));
    return known ? known->unit : ANY_UNIT;
}
