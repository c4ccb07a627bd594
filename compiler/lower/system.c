/* Systems of equations: their terms, their constraints, and what the solver may assume. */
#include "form/symmetry.h"
#include "lower/lowering.h"

typedef LIST(Formula *) Formulas;

/* Of a symmetric field, the entries on either side of the diagonal are one; they share equally. */
Formula *lower_assignment(Lowering *lowering, SimAssignment *assignment, Destination destination,
                          const Expr *value, const RegionDecl *region, Span span) {
    const FieldDecl *field = destination.field;
    Formula *formula = new_formula(lowering, span, region, SAMPLE_NODES);
    Dag *dag = formula->expansion.dag;
    formula->target = field;
    const Nodes given = lower_in_formula(lowering, formula, value);
    for (int i = 0; i < given.count; i++) {
        const int component = field_component(field, destination.first + i);
        int known = 0;
        while (known < formula->components.count && formula->components.items[known] != component)
            known++;
        if (known < formula->components.count) {
            const Node **mean = &formula->values.items[known];
            *mean =
                node_multiply(dag, node_constant(dag, 0.5), node_add(dag, *mean, given.items[i]));
        } else {
            PUSH(lowering->arena, formula->components, component);
            PUSH(lowering->arena, formula->values, given.items[i]);
        }
    }
    assignment->field = number_of(lowering, &lowering->fields, field);
    describe_numbers(lowering, &assignment->components, formula->components);
    assignment->value = term_of(lowering, formula);
    return formula;
}

/* Lines with the same region and rule become one kernel, and so one pass over the matrix. */
static Formulas merge_terms(Lowering *lowering, const System *system) {
    Formulas terms = {0};
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        if (line->fixed.field)
            continue;
        const FieldDecl *rule_field = rule_field_of(lowering->arena, line);
        int same = 0;
        while (same < terms.count && (terms.items[same]->region != line->region ||
                                      !has_rule(terms.items[same], line->degree, rule_field)))
            same++;
        if (same == terms.count) {
            Formula *fresh = new_formula(lowering, line->span, line->region, SAMPLE_INTEGRAL);
            fresh->degree = line->degree;
            fresh->rule_field = rule_field;
            fresh->integrand = node_constant(fresh->expansion.dag, 0);
            PUSH(lowering->arena, terms, fresh);
        }
        Formula *term = terms.items[same];
        const Addend addend = {line->span, lower_in_formula(lowering, term, line->value).items[0]};
        PUSH(lowering->arena, term->addends, addend);
        term->integrand = node_add(term->expansion.dag, term->integrand, addend.integrand);
    }
    return terms;
}

typedef struct Scan {
    Arena *arena;
    Map seen[2];
    FieldDecls tested;
    FieldDecls reduced; /* read inside a reduction, or on another mesh: the Jacobian misses that */
} Scan;

static void scan(Scan *state, const Expr *expr, bool reduced) {
    if (!expr->depends || !map_add(state->arena, &state->seen[reduced], expr))
        return;
    FieldDecls *list = reduced ? &state->reduced : expr->kind != EXPR_FIELD ? &state->tested : NULL;
    if (expr->field && list && field_position(*list, expr->field) < 0)
        PUSH(state->arena, *list, expr->field);
    for (int i = 0; i < expr->operands.count; i++)
        scan(state, expr->operands.items[i], reduced || expr->kind == EXPR_QUERY);
}

static void collect_borrowed(Arena *arena, const Line *line, FieldDecls *borrowed) {
    FieldDecls read = {0};
    collect_fields(arena, line->value, &read);
    for (int i = 0; i < read.count; i++)
        if (is_foreign(read.items[i], line->region->mesh))
            PUSH(arena, *borrowed, read.items[i]);
}

/* The unknowns stand in the order of their declarations. */
static Scan scan_lines(Arena *arena, const System *system) {
    Scan state = {.arena = arena};
    for (int i = 0; i < system->lines.count; i++) {
        scan(&state, system->lines.items[i]->value, false);
        collect_borrowed(arena, system->lines.items[i], &state.reduced);
    }
    const FieldDecl **fields = state.tested.items;
    for (int i = 1; i < state.tested.count; i++)
        for (int j = i; j > 0 && fields[j]->serial < fields[j - 1]->serial; j--) {
            const FieldDecl *earlier = fields[j - 1];
            fields[j - 1] = fields[j];
            fields[j] = earlier;
        }
    return state;
}

static void describe_terms(Lowering *lowering, const System *system, FieldDecls unknowns,
                           SimSystem *description) {
    const Formulas formulas = merge_terms(lowering, system);
    SimTerm *terms = IMAGE_NEW(lowering->image, SimTerm, formulas.count);
    image_link(lowering->image, &description->terms, terms);
    description->term_count = formulas.count;
    for (int i = 0; i < formulas.count; i++) {
        Formula *term = formulas.items[i];
        Dag *dag = term->expansion.dag;
        term->residual = split_by_test(dag, term->integrand);
        term->jacobian = linearise(dag, term->residual, unknowns);
        term->symmetric = is_symmetric(dag, term->jacobian);
        description->linear &= is_affine(dag, term->residual, unknowns);
        description->symmetric &= term->symmetric;
        terms[i] = term_of(lowering, term);
    }
}

/* At the nodes, test functions are 1 or 0. So the Jacobian of g*test(u) holds the derivatives of
 * each node's value of g. */
static void couple_fix(Lowering *lowering, Formula *fix, FieldDecls unknowns,
                       SimAssignment *assignment, SimSystem *description) {
    Dag *dag = fix->expansion.dag;
    Coefficients values = {0};
    for (int i = 0; i < fix->values.count; i++) {
        const Terminal test = {
            .kind = TERMINAL_TEST, .field = fix->target, .component = fix->components.items[i]};
        PUSH(lowering->arena, values,
             (Coefficient){.test = node_terminal(dag, test), .value = fix->values.items[i]});
    }
    fix->jacobian = linearise(dag, values, unknowns);
    assignment->coupled = fix->jacobian.count > 0;
    description->linear &= is_affine(dag, values, unknowns);
    description->symmetric &= !assignment->coupled;
}

static void describe_fixes(Lowering *lowering, const System *system, FieldDecls unknowns,
                           SimSystem *description) {
    SimAssignment *fixes = IMAGE_NEW(lowering->image, SimAssignment, system->lines.count);
    image_link(lowering->image, &description->fixes, fixes);
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        if (!line->fixed.field)
            continue;
        if (field_position(unknowns, line->fixed.field) < 0) {
            Diagnostic *entry = report(lowering->diagnostics, SEVERITY_ERROR, line->span,
                                       "'%s' is fixed, but is not an unknown of '%s'",
                                       line->fixed.field->name, system->name);
            add_hint(lowering->diagnostics, entry,
                     "an unknown has a term with test(%s); other fields get values from 'set'",
                     line->fixed.field->name);
        }
        SimAssignment *assignment = &fixes[description->fix_count++];
        couple_fix(lowering,
                   lower_assignment(lowering, assignment, line->fixed, line->value, line->region,
                                    line->span),
                   unknowns, assignment, description);
    }
}

void describe_system(Lowering *lowering, const System *system, SimSystem *description) {
    const Scan found = scan_lines(lowering->arena, system);
    if (found.tested.count == 0) {
        Diagnostic *entry = report(lowering->diagnostics, SEVERITY_ERROR, system->span,
                                   "'%s' has no unknown", system->name);
        add_hint(lowering->diagnostics, entry, "it needs an 'over' line with a test function");
        return;
    }
    image_link_text(lowering->image, &description->name, system->name);
    description->symmetric = true;
    Numbers unknowns = {0};
    for (int i = 0; i < found.tested.count; i++) {
        PUSH(lowering->arena, unknowns,
             number_of(lowering, &lowering->fields, found.tested.items[i]));
        description->lags |= field_position(found.reduced, found.tested.items[i]) >= 0;
    }
    description->linear = !description->lags;
    describe_numbers(lowering, &description->unknowns, unknowns);
    describe_terms(lowering, system, found.tested, description);
    describe_fixes(lowering, system, found.tested, description);
}
