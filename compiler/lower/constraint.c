/* Values at the nodes of a field: `set`, and the `fix` and `tie` lines of a system. */
#include "form/complex.h"
#include "lower/system.h"

#include <assert.h>

static Numbers stored_components(Arena *arena, Destination destination) {
    Numbers components = {0};
    for (int i = 0; i < shape_size(destination.shape); i++) {
        const int component = field_component(destination.field, destination.first + i);
        if (PLACE_IN(components, component) < 0)
            PUSH(arena, components, component);
    }
    return components;
}

/* Of a symmetric field, the entries on either side of the diagonal are one; they share equally. */
static void take_values(Lowering *lowering, Formula *formula, Destination destination, Nodes given,
                        SimAssignment *assignment) {
    Dag *dag = formula->expansion.dag;
    formula->target = destination.field;
    formula->components = stored_components(lowering->arena, destination);
    for (int i = 0; i < given.count; i++) {
        const int place = PLACE_IN(formula->components,
                                   field_component(destination.field, destination.first + i));
        if (place == formula->values.count)
            PUSH(lowering->arena, formula->values, given.items[i]);
        else
            formula->values.items[place] =
                node_multiply(dag, node_constant(dag, 0.5),
                              node_add(dag, formula->values.items[place], given.items[i]));
    }
    assignment->field = number_of(lowering, &lowering->fields, destination.field);
    describe_numbers(lowering, &assignment->components, formula->components);
}

void lower_assignment(Lowering *lowering, SimAssignment *assignment, Destination destination,
                      const Expr *value, Span span) {
    Formula *formula = new_formula(lowering, span, destination.field->region, SAMPLE_NODES);
    take_values(lowering, formula, destination, lower_in_formula(lowering, formula, value),
                assignment);
    assignment->value = term_of(lowering, formula);
}

/* At the nodes, test functions are 1 or 0. So the Jacobian of g*test(u) holds the derivatives of
 * each node's value of g. */
static Coefficients tested_values(Dag *dag, const Formula *fix, Nodes values) {
    assert(fix->components.count > 0);
    Coefficients tested = {0};
    for (int i = 0; i < values.count; i++) {
        const Terminal test = {.kind = TERMINAL_TEST,
                               .field = fix->target,
                               .component = fix->components.items[i % fix->components.count]};
        PUSH(dag->arena, tested,
             (Coefficient){.test = node_terminal(dag, test), .value = values.items[i]});
    }
    return tested;
}

static void add_projection(SystemBuilder *builder, Formula *fix, const Line *line) {
    Lowering *lowering = builder->lowering;
    Dag *dag = fix->expansion.dag;
    const Nodes projection = lower_in_formula(lowering, fix, line->projection);
    if (linearise(dag, tested_values(dag, fix, projection), builder->use.system->unknowns, false)
            .count > 0) {
        Diagnostic *entry = report(lowering->diagnostics, SEVERITY_ERROR, line->span,
                                   "the direction of a 'fix' cannot depend on the unknowns");
        add_hint(
            lowering->diagnostics, entry,
            "take it from the last step with old(...), or hold the condition with a multiplier");
    }
    for (int i = 0; i < projection.count; i++)
        PUSH(lowering->arena, fix->values, projection.items[i]);
}

static void describe_fix(SystemBuilder *builder, const Line *line, SimAssignment *assignment) {
    Formula *fix = new_system_formula(builder, line, SAMPLE_NODES);
    Dag *dag = fix->expansion.dag;
    Timing *timing = &fix->expansion.timing;
    if (*timing != TIMING_STEADY && *timing != TIMING_HARMONIC) /* it holds at the end of a step */
        *timing = TIMING_CHAIN;
    take_values(
        builder->lowering, fix, line->fixed,
        settle_values(builder, fix, expand_in_time(&fix->expansion, line->value), line->span),
        assignment);
    const Coefficients values = tested_values(dag, fix, fix->values);
    fix->jacobian = weighted_jacobian(builder, dag, values, builder->unknowns);
    note_jacobian(builder, fix->jacobian);
    assignment->coupled = fix->jacobian.count > 0;
    assignment->directed = line->projection != NULL;
    builder->description->symmetric &= !assignment->coupled;
    builder->description->linear &= is_affine(dag, values, builder->use.system->unknowns) &&
                                    linearise(dag, values, builder->locals, false).count == 0;
    if (line->projection)
        add_projection(builder, fix, line);
    assignment->value = term_of(builder->lowering, fix);
}

static void describe_tie(Lowering *lowering, const Line *line, SimTie *tie) {
    describe_place(lowering, &tie->place, line->span);
    tie->field = number_of(lowering, &lowering->fields, line->fixed.field);
    describe_numbers(lowering, &tie->components, stored_components(lowering->arena, line->fixed));
    tie->from = number_of(lowering, &lowering->regions, line->region);
    tie->to = number_of(lowering, &lowering->regions, line->image);
}

static bool acts_on_unknown(const SystemBuilder *builder, const Line *line) {
    Diagnostics *diagnostics = builder->lowering->diagnostics;
    const FieldDecl *field = line->fixed.field;
    const char *verb = line->kind == LINE_FIX ? "fixed" : "tied";
    if (has_field(builder->locals, field)) {
        report(diagnostics, SEVERITY_ERROR, line->span,
               "'%s' is %s, but its 'pointwise' line determines it everywhere", field->name, verb);
        return false;
    }
    if (has_field(builder->unknowns, field))
        return true;
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, line->span, "'%s' is %s, but is not an unknown of '%s'",
               field->name, verb, builder->use.system->name);
    add_hint(diagnostics, entry,
             "an unknown has a term with test(%s); other fields get values from 'set'",
             field->name);
    return false;
}

void describe_constraints(SystemBuilder *builder) {
    Image *image = builder->lowering->image;
    SimSystem *description = builder->description;
    const Lines lines = builder->use.system->lines;
    SimAssignment *fixes = IMAGE_NEW(image, SimAssignment, lines.count);
    SimTie *ties = IMAGE_NEW(image, SimTie, lines.count);
    image_link(image, &description->fixes, fixes);
    image_link(image, &description->ties, ties);
    for (int i = 0; i < lines.count; i++) {
        const Line *line = lines.items[i];
        if (line->kind == LINE_FIX && acts_on_unknown(builder, line))
            describe_fix(builder, line, &fixes[description->fix_count++]);
        else if (line->kind == LINE_TIE && acts_on_unknown(builder, line))
            describe_tie(builder->lowering, line, &ties[description->tie_count++]);
    }
}
