/* The unknowns of a system that are eliminated at the integration points. Those that share their
 * points are solved for together. */
#include "lower/system.h"

static bool determines_local(const Line *line) {
    return line->kind == LINE_POINTWISE && line->fixed.field->family == SIM_QUADRATURE;
}

static bool is_lent(Arena *arena, const System *system, const FieldDecl *field) {
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        FieldDecls read = {0};
        if (is_foreign(field, line->region->mesh))
            collect_fields(arena, line->value, &read);
        if (has_field(read, field))
            return true;
    }
    return false;
}

/* Another mesh reads a field between its points, where it cannot be eliminated. */
FieldDecls local_fields(Arena *arena, const System *system) {
    FieldDecls fields = {0};
    for (int i = 0; i < system->lines.count; i++) {
        const Line *line = system->lines.items[i];
        if (determines_local(line) && !is_lent(arena, system, line->fixed.field))
            insert_field(arena, &fields, line->fixed.field);
    }
    return fields;
}

static bool share_points(const FieldDecl *a, const FieldDecl *b) {
    return a->region == b->region && field_element(a).degree == field_element(b).degree;
}

/* The local fields that share the points of number `first`; none if an earlier one does too. */
static FieldDecls group_from(const SystemBuilder *builder, int first) {
    FieldDecls group = {0};
    for (int i = 0; i < builder->locals.count; i++) {
        if (!share_points(builder->locals.items[i], builder->locals.items[first]))
            continue;
        if (i < first)
            break;
        PUSH(builder->lowering->arena, group, builder->locals.items[i]);
    }
    return group;
}

/* In the graph of the formula that needs them. */
static LocalEquations local_equations(SystemBuilder *builder, Formula *formula, FieldDecls group) {
    Dag *dag = formula->expansion.dag;
    const Lines lines = builder->use.system->lines;
    const Node *sum = node_constant(dag, 0);
    for (int i = 0; i < lines.count; i++)
        if (determines_local(lines.items[i]) && has_field(group, lines.items[i]->fixed.field))
            sum = node_add(dag, sum, expand(&formula->expansion, lines.items[i]->value)[0]);
    LocalEquations equations = {
        .fields = group, .residual = split_by_test(dag, settle_integrand(builder, formula, sum))};
    equations.jacobian = weighted_jacobian(builder, dag, equations.residual,
                                           joined_fields(dag->arena, builder->unknowns, group));
    return equations;
}

/* A local field that is read away from its points, or by its gradient, is left out of the Jacobian.
 */
static void note_what_lags(SystemBuilder *builder, Dag *dag, Coefficients residual,
                           FieldDecls chained) {
    const Coefficients slopes = weighted_jacobian(builder, dag, residual, builder->locals);
    for (int i = 0; i < slopes.count; i++) {
        const Terminal *trial = slopes.items[i].trial->terminal;
        builder->description->linear &= trial->order == 0 && has_field(chained, trial->field);
    }
}

/* Gives the formula Newton's step for one more group as its values. */
static void add_update(Formula *formula, const LocalEquations *equations) {
    Dag *dag = formula->expansion.dag;
    dag->span = formula->span;
    const Nodes step = local_step(dag, equations);
    for (int i = 0; i < step.count; i++)
        PUSH(dag->arena, formula->values, step.items[i]);
    formula->updates_at_once =
        formula->updated.count == 0 && is_affine(dag, equations->residual, equations->fields);
    for (int i = 0; i < equations->fields.count; i++)
        PUSH(dag->arena, formula->updated, equations->fields.items[i]);
}

static const Line *first_line_of(const SystemBuilder *builder, const FieldDecl *field) {
    const Line *const *line = builder->use.system->lines.items;
    while ((*line)->kind != LINE_POINTWISE || (*line)->fixed.field != field)
        line++;
    return *line;
}

void describe_locals(SystemBuilder *builder) {
    Lowering *lowering = builder->lowering;
    SimLocal *locals = IMAGE_NEW(lowering->image, SimLocal, builder->locals.count);
    image_link(lowering->image, &builder->description->locals, locals);
    for (int i = 0; i < builder->locals.count; i++) {
        const FieldDecls group = group_from(builder, i);
        if (group.count == 0)
            continue;
        Formula *formula =
            new_system_formula(builder, first_line_of(builder, group.items[0]), SAMPLE_NODES);
        Dag *dag = formula->expansion.dag;
        const LocalEquations equations = local_equations(builder, formula, group);
        add_update(formula, &equations);
        PUSH(lowering->arena, builder->updates, formula);
        SimLocal *local = &locals[builder->description->local_count++];
        local->formula = term_of(lowering, formula).formula;
        local->linear = formula->updates_at_once;
        describe_fields(lowering, &local->fields, group);
        builder->description->linear &=
            is_affine(dag, equations.residual, builder->use.system->unknowns);
        note_what_lags(builder, dag, equations.residual, group);
    }
}

static bool reads_in_any_view(Arena *arena, const Formula *term, FieldDecls fields) {
    const FieldDecls read = fields_under(arena, formula_roots(term), HAS_FIELD);
    for (int i = 0; i < read.count; i++)
        if (has_field(fields, base_field(read.items[i])))
            return true;
    return false;
}

Coefficients condensed_jacobian(SystemBuilder *builder, Formula *term) {
    Dag *dag = term->expansion.dag;
    LIST(FieldDecls) groups = {0};
    FieldDecls chained = {0};
    for (int i = 0; i < builder->locals.count; i++) {
        const FieldDecls group = group_from(builder, i);
        if (group.count > 0 && term->sampling == SAMPLE_INTEGRAL &&
            reads_in_any_view(dag->arena, term, group) &&
            group.items[0]->region->dimension == term->region->dimension &&
            !term->region->is_points) {
            PUSH(dag->arena, groups, group);
            chained = joined_fields(dag->arena, chained, group);
        }
    }
    Coefficients jacobian = weighted_jacobian(
        builder, dag, term->residual, joined_fields(dag->arena, builder->unknowns, chained));
    for (int i = 0; i < groups.count; i++) {
        const LocalEquations equations = local_equations(builder, term, groups.items[i]);
        jacobian = condense(dag, jacobian, &equations);
        if (builder->use.purpose == PURPOSE_HOST) /* which has no other pass over the cells */
            add_update(term, &equations);
    }
    if (builder->locals.count > 0)
        note_what_lags(builder, dag, term->residual, chained);
    return jacobian;
}
