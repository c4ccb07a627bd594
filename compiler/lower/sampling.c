/* Chooses the points at which a formula is evaluated. */
#include "form/degree.h"
#include "kernel/points.h"
#include "lower/lowering.h"

int highest_degree(const MeshDecl *mesh, FieldDecls fields) {
    int degree = mesh->degree;
    for (int i = 0; i < fields.count; i++)
        for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++)
            if (mesh->shapes >> shape & 1)
                degree =
                    SIM_MAX(degree, sim_polynomial_degree(shape, field_element(fields.items[i])));
    return degree;
}

static int rule_degree(const Formula *formula, const Setting *setting) {
    if (formula->degree >= 0)
        return formula->degree;
    DegreeSetting about = {.mesh = setting->mesh,
                           .shape = setting->shapes[0],
                           .on_simplices = true,
                           .generous = !formula->integrand || formula->is_reduction};
    for (int side = 0; side < setting->side_count; side++) {
        about.on_simplices &= sim_cell(setting->shapes[side])->factor_count <= 1;
        about.side_shapes |= 1U << setting->shapes[side];
    }
    const Nodes roots = formula_roots(formula);
    return estimate_degree(formula->expansion.dag, &about, roots.items, roots.count);
}

/* Whether the field has its values at integration points of such members as the region has. */
static bool is_stored_on(const FieldDecl *field, const RegionDecl *region) {
    return field->family == SIM_QUADRATURE && !is_foreign(field, region->mesh) &&
           field->region->dimension == region->dimension;
}

static const FieldDecl *first_stored(FieldDecls fields, const RegionDecl *region) {
    for (int i = 0; i < fields.count; i++)
        if (is_stored_on(fields.items[i], region))
            return fields.items[i];
    return NULL;
}

static const FieldDecl *stored_field(const Setting *setting) {
    return first_stored(setting->fields, setting->side_regions[0]);
}

const FieldDecl *rule_field_of(Arena *arena, const Line *line) {
    if (line->lumped)
        return line->lumped;
    FieldDecls fields = {0};
    collect_fields(arena, line->value, &fields);
    return first_stored(fields, line->region);
}

bool has_rule(const Formula *formula, int degree, const FieldDecl *field) {
    const FieldDecl *own = formula->rule_field;
    return formula->degree == degree &&
           (own && field ? own->family == field->family &&
                               field_element(own).degree == field_element(field).degree
                         : own == field);
}

/* Neighbouring degrees may have the same rule. */
static bool same_rule(Arena *arena, SimShape shape, int a, int b) {
    return points_to_integrate(arena, shape, a).all.count ==
           points_to_integrate(arena, shape, b).all.count;
}

static bool can_use_rule_of(Lowering *lowering, const Formula *formula, const Setting *setting,
                            const FieldDecl *stored) {
    Arena *arena = lowering->arena;
    const SimShape shape = setting->shapes[0];
    const int degree = field_element(stored).degree;
    const char *rival = NULL;
    if (formula->degree == RULE_NODAL && formula->rule_field &&
        formula->rule_field->family != SIM_QUADRATURE)
        rival = "asks for 'rule = nodal'";
    if (formula->degree >= 0 && !same_rule(arena, shape, degree, formula->degree))
        rival = arena_format(arena, "asks for degree %d", formula->degree);
    for (int i = 0; i < setting->fields.count; i++) {
        const FieldDecl *other = setting->fields.items[i];
        const int own = field_element(other).degree;
        if (is_stored_on(other, formula->region) && !same_rule(arena, shape, degree, own))
            rival =
                arena_format(arena, "also reads '%s', whose rule has degree %d", other->name, own);
    }
    if (!rival)
        return true;
    Diagnostic *entry =
        report(lowering->diagnostics, SEVERITY_ERROR, formula->span,
               "'%s' is stored at the points of the rule of degree %d, but this integral %s",
               stored->name, degree, rival);
    add_hint(lowering->diagnostics, entry,
             "an integral takes its rule from the field: quadrature(region, degree = ...)");
    return false;
}

/* Without a test function, the nodes are those of the field of the highest degree. */
static Points nodal_rule(Arena *arena, const Formula *formula, const Setting *setting) {
    const FieldDecl map = {.family = SIM_LAGRANGE, .degree = setting->mesh->degree};
    const FieldDecl *field = formula->rule_field;
    for (int i = 0; !formula->rule_field && i < setting->fields.count; i++) {
        const FieldDecl *other = setting->fields.items[i];
        if (other->family != SIM_GLOBAL && other->family != SIM_QUADRATURE &&
            (!field || other->degree > field->degree))
            field = other;
    }
    return points_to_lump(arena, setting, field ? field : &map);
}

static Points points_for(Arena *arena, const Formula *formula, const Setting *setting) {
    const SimShape shape = setting->shapes[0];
    const FieldDecl *stored = stored_field(setting);
    const int highest = highest_degree(setting->mesh, setting->fields);
    switch (formula->sampling) {
    case SAMPLE_INTEGRAL:
        if (stored)
            return points_to_lump(arena, setting, stored);
        return formula->degree == RULE_NODAL
                   ? nodal_rule(arena, formula, setting)
                   : points_to_integrate(arena, shape, rule_degree(formula, setting));
    case SAMPLE_EXTREMES:
        if (stored)
            return points_of_field(arena, setting, stored);
        return points_of_both(arena, points_at_nodes(arena, shape, highest),
                              points_to_integrate(arena, shape, 2 * highest));
    case SAMPLE_NODES:
        return formula->target ? points_of_field(arena, setting, formula->target)
                               : points_at_nodes(arena, shape, formula->degree);
    case SAMPLE_EVENLY:
        return points_evenly_spaced(arena, shape, formula->degree);
    case SAMPLE_CENTRE:
        return points_at_centre(arena, shape);
    default:
        return points_given();
    }
}

static bool has_symmetric_nodes(Arena *arena, SimShape shape, const FieldDecl *field) {
    const Element *element = make_element(arena, shape, field_element(field));
    bool symmetric = true;
    for (int s = 0; symmetric && s < sim_cell(shape)->symmetry_count; s++) {
        const Part turn = sim_cell_symmetry(shape, s);
        int nodes[SIM_MAX_ELEMENT_NODES];
        symmetric = sim_element_trace(element, &turn, nodes) == element->node_count;
    }
    return symmetric;
}

/* Off its own cells a field is relabelled, which the rules of high degree on simplices forbid. */
static bool can_be_read(Lowering *lowering, const Formula *formula, const Setting *setting,
                        const FieldDecl *field) {
    const RegionDecl *region = formula->region;
    const SimShape shape = setting->shapes[side_of_field(setting, field)];
    if (field->family != SIM_QUADRATURE || field->region == region ||
        region->dimension == region->mesh->cell_dimension ||
        has_symmetric_nodes(lowering->arena, shape, field))
        return true;
    report(lowering->diagnostics, SEVERITY_ERROR, formula->span,
           "'%s' cannot be read on '%s': its rule on %s has too high a degree, %d", field->name,
           region->label, sim_cell(shape)->plural, field_element(field).degree);
    return false;
}

bool choose_points(Lowering *lowering, const Formula *formula, Setting *setting) {
    const FieldDecl *stored = stored_field(setting);
    if (stored && formula->sampling == SAMPLE_INTEGRAL &&
        !can_use_rule_of(lowering, formula, setting, stored))
        return false;
    for (int i = 0; i < setting->fields.count; i++)
        if (!can_be_read(lowering, formula, setting, setting->fields.items[i]))
            return false;
    setting->points = points_for(lowering->arena, formula, setting);
    if (setting->points.all.count > 0)
        return true;
    const FieldDecl *field = formula->target ? formula->target : formula->rule_field;
    report(lowering->diagnostics, SEVERITY_ERROR, formula->span, "'%s' has no nodes on '%s'",
           field ? field->name : "this field", formula->region->label);
    return false;
}
