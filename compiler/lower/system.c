/* Systems of equations: their terms, and what the solver may assume. */
#include "lower/system.h"
#include "form/complex.h"
#include "form/symmetry.h"
#include "form/time.h"

int number_of_system(Lowering *lowering, SystemUse use) {
    use.solved = use.purpose == PURPOSE_NEWTON;
    if (use.purpose == PURPOSE_MATRIX && local_fields(lowering->arena, use.system).count == 0)
        use.purpose = PURPOSE_NEWTON;
    for (int i = 0; i < lowering->systems.items.count; i++) {
        SystemUse *known = (SystemUse *)lowering->systems.items.items[i]; /* made below */
        if (known->system == use.system && known->timing == use.timing &&
            known->purpose == use.purpose && known->load_slot == use.load_slot) {
            known->solved |= use.solved;
            return i;
        }
    }
    return number_of(lowering, &lowering->systems,
                     arena_copy(lowering->arena, &use, 1, sizeof use));
}

Formula *new_system_formula(const SystemBuilder *builder, const Line *line, Sampling sampling) {
    Formula *formula = new_formula(builder->lowering, line->span, line->region, sampling);
    formula->expansion.timing = builder->use.timing;
    formula->expansion.stand_ins = &builder->use.system->stand_in_of;
    formula->target = line->fixed.field;
    return formula;
}

Nodes settle_values(SystemBuilder *builder, Formula *formula, Nodes values, Span span) {
    Lowering *lowering = builder->lowering;
    Dag *dag = formula->expansion.dag;
    const Nodes parts = complex_parts(dag, values);
    const bool chooses = builder->use.purpose == PURPOSE_AMPLITUDE ||
                         (builder->use.purpose >= PURPOSE_PARTS && builder->is_complex);
    bool is_complex = false;
    Nodes settled = {0};
    for (int i = 0; i < values.count; i++) {
        const Node *real = parts.items[i], *imaginary = parts.items[values.count + i];
        is_complex |= !node_is(imaginary, 0);
        PUSH(dag->arena, settled,
             chooses ? NODE(dag, OP_SELECT, node_leaf(dag, NODE_SLOT, NULL, SIM_SLOT_IMAGINARY),
                            imaginary, real)
                     : real);
    }
    if (is_complex && !chooses && !builder->description->is_complex) {
        Diagnostic *entry =
            report(lowering->diagnostics, SEVERITY_ERROR, span,
                   "this line is complex, which only 'harmonic' and 'modes' can solve");
        add_hint(lowering->diagnostics, entry,
                 "take the real(...) or abs(...) of its complex values");
        add_note(lowering->diagnostics, entry, builder->use.system->span, "solved here");
    }
    builder->description->is_complex |= is_complex;
    return lower_nodes_in_formula(lowering, formula, settled);
}

static const Node *settle_line(SystemBuilder *builder, Formula *formula, const Node *integrand,
                               Span span) {
    Dag *dag = formula->expansion.dag;
    if (builder->use.timing == TIMING_TRAPEZOID)
        integrand = blend_with_last_step(dag, integrand, &builder->trapezoid);
    const Nodes resolved =
        resolve_time(dag, builder->use.timing, (Nodes){.items = &integrand, .count = 1});
    return settle_values(builder, formula, resolved, span).items[0];
}

const Node *settle_integrand(SystemBuilder *builder, Formula *formula, const Node *integrand) {
    return settle_line(builder, formula, integrand, formula->span);
}

Coefficients weighted_jacobian(const SystemBuilder *builder, Dag *dag, Coefficients residual,
                               FieldDecls unknowns) {
    const SystemUse use = builder->use;
    const bool weighs_values = use.purpose >= PURPOSE_PARTS ||
                               (use.purpose == PURPOSE_AMPLITUDE && use.timing == TIMING_CHAIN);
    const Coefficients jacobian = linearise(dag, residual, unknowns, weighs_values);
    return use.purpose == PURPOSE_BUCKLING ? with_load_slope(dag, jacobian, unknowns, use.load_slot)
                                           : jacobian;
}

bool note_jacobian(SystemBuilder *builder, Coefficients jacobian) {
    Arena *arena = builder->lowering->arena;
    const Nodes values = coefficient_values(arena, jacobian);
    const Nodes nodes = nodes_under(arena, values.items, values.count, HAS_SLOT | HAS_TERMINAL);
    bool constant = true;
    for (int i = 0; i < nodes.count; i++) {
        const Node *node = nodes.items[i];
        constant &= order_as_unknown(node, builder->use.system->unknowns) < 0 &&
                    !(node->kind == NODE_SLOT && builder->description->lags);
    }
    builder->description->constant_jacobian &= constant;
    for (int i = 0; i < nodes.count && constant; i++) {
        const Terminal *terminal = nodes.items[i]->terminal;
        if (nodes.items[i]->kind == NODE_SLOT)
            PUSH(arena, builder->jacobian_slots, nodes.items[i]->index);
        else if (terminal && terminal->field)
            insert_field(arena, &builder->jacobian_fields, terminal->field);
    }
    return constant;
}

static bool is_term(const SystemBuilder *builder, const Line *line) {
    return line->kind == LINE_OVER || line->kind == LINE_REDUCTION ||
           (line->kind == LINE_POINTWISE && !has_field(builder->locals, line->fixed.field));
}

/* `over` lines with the same region and rule become one kernel, and so one pass over the matrix. */
static Formula *term_for(SystemBuilder *builder, Formulas *terms, const Line *line) {
    Arena *arena = builder->lowering->arena;
    const FieldDecl *rule_field = rule_field_of(arena, line);
    for (int i = 0; i < terms->count && line->kind == LINE_OVER; i++) {
        Formula *term = terms->items[i];
        if (term->sampling == SAMPLE_INTEGRAL && !term->is_reduction &&
            term->region == line->region && has_rule(term, line->degree, rule_field))
            return term;
    }
    Formula *term = new_system_formula(
        builder, line, line->kind == LINE_POINTWISE ? SAMPLE_NODES : SAMPLE_INTEGRAL);
    term->degree = line->degree;
    term->rule_field = rule_field;
    term->is_reduction = line->kind == LINE_REDUCTION;
    term->integrand = node_constant(term->expansion.dag, 0);
    PUSH(arena, *terms, term);
    return term;
}

static Formulas merge_terms(SystemBuilder *builder) {
    const Lines lines = builder->use.system->lines;
    Formulas terms = {0};
    for (int i = 0; i < lines.count; i++) {
        const Line *line = lines.items[i];
        if (!is_term(builder, line))
            continue;
        Formula *term = term_for(builder, &terms, line);
        const Addend addend = {
            line->span,
            settle_line(builder, term, expand(&term->expansion, line->value)[0], line->span)};
        PUSH(builder->lowering->arena, term->addends, addend);
        term->integrand = node_add(term->expansion.dag, term->integrand, addend.integrand);
    }
    return terms;
}

static void describe_terms(SystemBuilder *builder) {
    Lowering *lowering = builder->lowering;
    SimSystem *description = builder->description;
    const Formulas formulas = builder->terms = merge_terms(builder);
    SimTerm *terms = IMAGE_NEW(lowering->image, SimTerm, formulas.count);
    image_link(lowering->image, &description->terms, terms);
    description->term_count = formulas.count;
    for (int i = 0; i < formulas.count; i++) {
        Formula *term = formulas.items[i];
        Dag *dag = term->expansion.dag;
        term->residual = split_by_test(dag, term->integrand);
        term->jacobian = condensed_jacobian(builder, term);
        term->symmetric = is_symmetric(dag, term->jacobian);
        /* A term on facets is sooner assembled than a whole matrix is copied. */
        if (note_jacobian(builder, term->jacobian) && term->jacobian.count > 0 &&
            term->sampling == SAMPLE_INTEGRAL &&
            term->region->dimension == term->region->mesh->cell_dimension)
            PUSH(lowering->arena, builder->constant_terms, i);
        description->linear &= is_affine(dag, term->residual, builder->use.system->unknowns);
        description->branches |= !is_smooth(dag, term->residual, builder->use.system->unknowns);
        description->symmetric &= term->symmetric;
        terms[i] = term_of(lowering, term);
    }
    const bool matrix_free = suits_matrix_free(builder, formulas);
    for (int i = 0; i < formulas.count; i++)
        formulas.items[i]->matrix_free = matrix_free;
}

static Coefficients parts_of(const SystemBuilder *builder, const Line *line) {
    Formula *formula = new_system_formula(builder, line, SAMPLE_INTEGRAL);
    return split_by_test(formula->expansion.dag, expand(&formula->expansion, line->value)[0]);
}

static FieldDecls tested_by(const SystemBuilder *builder, const Line *line) {
    const Coefficients parts = parts_of(builder, line);
    FieldDecls fields = {0};
    for (int i = 0; i < parts.count; i++)
        insert_field(builder->lowering->arena, &fields, parts.items[i].test->terminal->field);
    return fields;
}

/* An equation without a rate holds at the end of each step, and so cannot ring. */
static Trapezoid sort_for_trapezoid(const SystemBuilder *builder) {
    Arena *arena = builder->lowering->arena;
    const System *system = builder->use.system;
    Trapezoid trapezoid = {0};
    FieldDecls differential = {0};
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        if (line->kind == LINE_FIX || line->kind == LINE_TIE)
            continue;
        const Coefficients parts = parts_of(builder, line);
        for (int k = 0; k < parts.count; k++) {
            const Rates rates = find_rates(arena, parts.items[k].value);
            insert_fields(arena, &differential, rates.fields);
            if (rates.any)
                insert_field(arena, &trapezoid.averaged, parts.items[k].test->terminal->field);
        }
    }
    for (int i = 0; i < system->unknowns.count; i++) {
        const FieldDecl *field = system->unknowns.items[i];
        if (!has_field(trapezoid.averaged, field))
            append_field(arena, &trapezoid.at_end, field);
        else if (!has_field(differential, field))
            append_field(arena, &trapezoid.by_mean, field);
    }
    return trapezoid;
}

/* Only for a global is a value at its node like an integral, so that the two can be added. */
static bool has_one_equation(const SystemBuilder *builder, const Line *pointwise) {
    const Lines lines = builder->use.system->lines;
    const FieldDecl *field = pointwise->fixed.field;
    for (int i = 0; i < lines.count && field->family != SIM_GLOBAL; i++) {
        const Line *other = lines.items[i];
        const bool rivals = other->kind == LINE_OVER
                                ? has_field(tested_by(builder, other), field)
                                : other->kind == LINE_POINTWISE && other != pointwise &&
                                      other->fixed.field == field;
        if (!rivals)
            continue;
        Diagnostics *diagnostics = builder->lowering->diagnostics;
        Diagnostic *entry = report(
            diagnostics, SEVERITY_ERROR, pointwise->span,
            "this line determines '%s' at each of its nodes, but '%s' has another equation for it",
            field->name, builder->use.system->name);
        add_note(diagnostics, entry, other->span, "the other is here");
        add_hint(diagnostics, entry, "to take turns in each time step, solve sequence(a, b)");
        return false;
    }
    return true;
}

static bool is_well_formed(const SystemBuilder *builder) {
    const System *system = builder->use.system;
    Diagnostics *diagnostics = builder->lowering->diagnostics;
    if (system->unknowns.count == 0) {
        Diagnostic *entry =
            report(diagnostics, SEVERITY_ERROR, system->span, "'%s' has no unknown", system->name);
        add_hint(diagnostics, entry,
                 "it needs an 'over' line with a test function, or a 'pointwise' line");
        return false;
    }
    for (int i = 0; i < system->lines.count; i++)
        if (system->lines.items[i]->kind == LINE_POINTWISE &&
            !has_one_equation(builder, system->lines.items[i]))
            return false;
    return true;
}

/* Newton's method may get by without a part of the Jacobian. Elsewhere the Jacobian is the answer.
 */
static bool is_exact_enough(const SystemBuilder *builder) {
    const SystemUse use = builder->use;
    if (!use.system->lags || (use.purpose != PURPOSE_AMPLITUDE && use.purpose != PURPOSE_BUCKLING))
        return true;
    Diagnostics *diagnostics = builder->lowering->diagnostics;
    Diagnostic *entry = report(
        diagnostics, SEVERITY_ERROR, use.system->span,
        "'%s' needs the whole Jacobian of '%s', but a reduction of an unknown is left out of it",
        use.purpose == PURPOSE_BUCKLING ? "buckling"
        : use.timing == TIMING_HARMONIC ? "harmonic"
                                        : "modes",
        use.system->name);
    add_hint(
        diagnostics, entry,
        "that is so of maximum, minimum, reaction, 'at' of a value that jumps, and any of a "
        "complex formula, in a branch or in frozen(...); to take one as given, keep it in a 'var'");
    return false;
}

void describe_system(Lowering *lowering, const SystemUse *use, SimSystem *description) {
    SystemBuilder *builder = NEW(lowering->arena, SystemBuilder);
    *builder = (SystemBuilder){.lowering = lowering, .use = *use, .description = description};
    PUSH(lowering->arena, lowering->result->systems, builder);
    const System *system = builder->use.system;
    if (!is_well_formed(builder) || !is_exact_enough(builder))
        return;
    for (int i = 0; i < system->lines.count; i++)
        builder->is_complex |=
            system->lines.items[i]->value && system->lines.items[i]->value->is_complex;
    if (use->purpose == PURPOSE_NEWTON || use->purpose == PURPOSE_HOST)
        builder->locals = local_fields(lowering->arena, system);
    for (int i = 0; i < system->unknowns.count; i++)
        if (!has_field(builder->locals, system->unknowns.items[i]))
            PUSH(lowering->arena, builder->unknowns, system->unknowns.items[i]);
    if (builder->use.timing == TIMING_TRAPEZOID)
        builder->trapezoid = sort_for_trapezoid(builder);
    image_link_text(lowering->image, &description->name, system->name);
    describe_fields(lowering, &description->unknowns, builder->unknowns);
    description->symmetric = description->constant_jacobian = true;
    description->lags = system->lags;
    description->linear = !description->lags;
    describe_terms(builder);
    describe_locals(builder);
    describe_constraints(builder);
    describe_numbers(lowering, &description->constant_terms, builder->constant_terms);
    describe_numbers(lowering, &description->jacobian_slots, builder->jacobian_slots);
    describe_fields(lowering, &description->jacobian_fields, builder->jacobian_fields);
}

const SystemBuilder *lower_for_host(Lowering *lowering, const System *system) {
    const SystemUse use = {.system = system, .timing = TIMING_CHAIN, .purpose = PURPOSE_HOST};
    describe_system(lowering, &use, IMAGE_NEW(lowering->image, SimSystem, 1));
    const SystemBuilder *builder =
        lowering->result->systems.items[lowering->result->systems.count - 1];
    for (int i = 0; i < builder->terms.count; i++) {
        builder->terms.items[i]->acts = builder->terms.items[i]->loans.count == 0;
        lower_alone(lowering, builder->terms.items[i]);
    }
    for (int i = 0; i < builder->updates.count; i++)
        lower_alone(lowering, builder->updates.items[i]);
    return builder;
}
