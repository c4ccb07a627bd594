/* Works out which cells a formula reads beside the members of its region, and the combinations of
 * shapes that it needs kernels for. */
#include "lower/lowering.h"

static const char *const MEMBERS[] = {"points", "lines", "surfaces", "volumes"};

static int side_for(Setting *setting, const RegionDecl *region, bool beyond) {
    const int known = side_in(setting, region, beyond);
    if (known)
        return known;
    if (setting->side_count < SIM_MAX_SIDES) {
        setting->side_regions[setting->side_count] = region;
        setting->beyond[setting->side_count] = beyond;
    }
    return setting->side_count++;
}

static bool is_facet(const RegionDecl *region) {
    return region->behind || region->dimension == region->mesh->cell_dimension - 1;
}

static const RegionDecl *cells_behind(const RegionDecl *region) {
    return region->behind ? region->behind : region->cells;
}

static void note_use(Lowering *lowering, Diagnostic *entry, const Formula *formula,
                     const Node *node) {
    if (span_line(node->span) != span_line(formula->span))
        add_note(lowering->diagnostics, entry, formula->span, "used here");
}

static bool add_field_sides(Lowering *lowering, const Formula *formula, Setting *setting) {
    const RegionDecl *region = formula->region;
    for (int i = 0; i < setting->fields.count; i++) {
        const FieldDecl *field = setting->fields.items[i];
        if (field->family == SIM_GLOBAL)
            continue;
        if (field->region->dimension < region->dimension) {
            report(lowering->diagnostics, SEVERITY_ERROR, formula->span,
                   "'%s' lives on the %s of '%s', and has no value on the %s of '%s'", field->name,
                   MEMBERS[field->region->dimension], field->region->label,
                   MEMBERS[region->dimension], region->label);
            return false;
        }
        if (field->region->dimension > region->dimension)
            side_for(setting, field->region, false);
    }
    return true;
}

/* Whether the terminal is a matter of the cell behind a facet. */
static bool needs_cell(const RegionDecl *region, const Terminal *terminal) {
    if (terminal->kind == TERMINAL_TANGENT)
        return is_facet(region) && region->mesh->dimension == 2;
    return is_facet(region) &&
           (terminal->kind == TERMINAL_NORMAL || terminal->kind == TERMINAL_CELL_METRIC ||
            (terminal->kind == TERMINAL_POSITION && terminal->order > 0));
}

static bool has_meaning(Lowering *lowering, const Formula *formula, const Node *node) {
    const RegionDecl *region = formula->region;
    const TerminalKind kind = node->terminal->kind;
    const bool has_normal =
        needs_cell(region, node->terminal) ||
        (region->dimension > 0 && region->dimension == region->mesh->dimension - 1);
    if ((kind != TERMINAL_NORMAL || has_normal) &&
        (kind != TERMINAL_TANGENT || region->dimension == 1))
        return true;
    Diagnostic *entry = report(
        lowering->diagnostics, SEVERITY_ERROR, node->span, "'%s' has no meaning on the %s of '%s'",
        kind == TERMINAL_NORMAL ? "normal" : "tangent", MEMBERS[region->dimension], region->label);
    add_hint(lowering->diagnostics, entry, "%s",
             kind == TERMINAL_NORMAL ? "it belongs to facets, as in boundary(m), and to surfaces"
                                     : "it belongs to lines");
    note_use(lowering, entry, formula, node);
    return false;
}

/* Whether some members are sure to come from a region that passes the test. */
static bool draws_on(const RegionDecl *region, bool (*test)(const RegionDecl *)) {
    if (region->kind == SIM_REGION_UNION)
        return draws_on(region->left, test) || draws_on(region->right, test);
    return test(region);
}

static bool is_outermost(const RegionDecl *region) {
    return region->kind == SIM_REGION_BOX_SIDE ||
           (region->kind == SIM_REGION_BOUNDARY && region->left == region->cells);
}

static bool is_interior(const RegionDecl *region) {
    if (region->kind == SIM_REGION_WHERE || region->kind == SIM_REGION_DIFFERENCE)
        return draws_on(region->left, is_interior);
    return region->kind == SIM_REGION_INTERIOR;
}

static bool has_two_sides(Lowering *lowering, const Formula *formula, const Node *node) {
    const RegionDecl *region = formula->region;
    const FieldDecl *field = node->terminal->field;
    const int above = (field ? field->region : cells_behind(region))->dimension - region->dimension;
    const bool between = above == 1 || (above == 0 && is_facet(region));
    if (between && !draws_on(region, is_outermost))
        return true;
    Diagnostic *entry =
        report(lowering->diagnostics, SEVERITY_ERROR, node->span,
               "'jump' and 'avg' need a facet between two cells, not the %s of '%s'",
               between                                             ? "boundary facets"
               : region->dimension == region->mesh->cell_dimension ? "cells"
                                                                   : MEMBERS[region->dimension],
               region->label);
    add_hint(lowering->diagnostics, entry, "such facets are interior(R) and interface(A, B)");
    note_use(lowering, entry, formula, node);
    return false;
}

/* Inside a region, which cell of a facet comes first is an accident of the mesh. */
static bool has_one_value(Lowering *lowering, const Formula *formula, const Terminal *terminal) {
    const FieldDecl *field = terminal->field;
    if (!field || sim_is_continuous(field_element(field)) ||
        field->region->dimension == formula->region->dimension ||
        !draws_on(formula->region, is_interior))
        return true;
    const char *name = terminal->kind == TERMINAL_TEST
                           ? arena_format(lowering->arena, "test(%s)", field->name)
                           : field->name;
    Diagnostic *entry =
        report(lowering->diagnostics, SEVERITY_ERROR, formula->span,
               "'%s' has two values on each facet of '%s'", name, formula->region->label);
    add_hint(lowering->diagnostics, entry, "use jump(%s) or avg(%s)", name, name);
    return false;
}

static bool add_far_sides(Lowering *lowering, const Formula *formula, Nodes nodes,
                          Setting *setting) {
    const RegionDecl *region = formula->region;
    for (int i = 0; i < nodes.count; i++) {
        const Terminal *terminal = nodes.items[i]->terminal;
        if (!terminal)
            continue;
        if (terminal->facing == FACING_EITHER ? !has_one_value(lowering, formula, terminal)
                                              : !has_two_sides(lowering, formula, nodes.items[i]))
            return false;
        if (terminal->facing != FACING_SECOND)
            continue;
        if (!terminal->field)
            setting->far_side = side_for(setting, cells_behind(region), true);
        else if (terminal->field->region->dimension > region->dimension)
            side_for(setting, terminal->field->region, true);
    }
    return true;
}

static bool may_be_absent(const Formula *formula, const RegionDecl *part) {
    for (int i = 0; i < formula->optional.count; i++)
        if (formula->optional.items[i]->region == part)
            return true;
    return false;
}

/* A group of facets does not say which cell is behind it. If the fields live on one part, and only
 * one side is read, that part is; otherwise the facet's own orientation decides. */
static bool add_cell_side(Lowering *lowering, const Formula *formula, Nodes nodes,
                          Setting *setting) {
    const RegionDecl *region = formula->region;
    if (!region->behind && setting->side_count == 2 && !setting->far_side &&
        setting->side_regions[1]->dimension == region->dimension + 1 &&
        !may_be_absent(formula, setting->side_regions[1]))
        setting->cell_side = 1;
    for (int i = 0; i < nodes.count; i++) {
        if (!nodes.items[i]->terminal)
            continue;
        if (!has_meaning(lowering, formula, nodes.items[i]))
            return false;
        if (!setting->cell_side && needs_cell(region, nodes.items[i]->terminal))
            setting->cell_side = side_for(setting, cells_behind(region), false);
    }
    return true;
}

/* Whether the side is known to be the very cell before, or beyond, the facet. */
static bool is_placed(const Setting *setting, int side) {
    return side > 0 &&
           setting->side_regions[side]->dimension == setting->side_regions[0]->dimension + 1 &&
           (side_in(setting, setting->side_regions[side], true) ||
            (side == setting->cell_side &&
             setting->side_regions[side] == setting->side_regions[side]->cells));
}

/* Sides that are one cell have one shape. */
static bool agrees_with_earlier(const Setting *setting, int side) {
    bool agrees = true;
    for (int other = 1; other < side && is_placed(setting, side); other++)
        if (is_placed(setting, other) && setting->beyond[other] == setting->beyond[side])
            agrees &= setting->shapes[other] == setting->shapes[side] &&
                      setting->parts[other] == setting->parts[side];
    return agrees;
}

static void add_combinations(Arena *arena, Setting setting, int side, Settings *settings) {
    if (side == setting.side_count) {
        PUSH(arena, *settings, setting);
        return;
    }
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        const ReferenceCell *cell = sim_cell(shape);
        if (!(setting.mesh->shapes >> shape & 1) ||
            cell->dimension != setting.side_regions[side]->dimension)
            continue;
        setting.shapes[side] = shape;
        const int dimension = setting.side_regions[0]->dimension;
        for (int part = 0; part < cell->part_count[dimension]; part++) {
            setting.parts[side] = part;
            if (cell->parts[dimension][part].shape == setting.shapes[0] &&
                sim_part_represents(shape, dimension, part) && agrees_with_earlier(&setting, side))
                add_combinations(arena, setting, side + 1, settings);
        }
    }
}

Settings settings_for(Lowering *lowering, const Formula *formula, FieldDecls fields, Nodes nodes) {
    Setting setting = {.mesh = formula->region->mesh,
                       .side_count = 1,
                       .side_regions = {formula->region},
                       .fields = fields};
    Settings settings = {0};
    if (!add_field_sides(lowering, formula, &setting) ||
        !add_far_sides(lowering, formula, nodes, &setting) ||
        !add_cell_side(lowering, formula, nodes, &setting))
        return settings;
    if (setting.side_count > SIM_MAX_SIDES)
        report(
            lowering->diagnostics, SEVERITY_ERROR, formula->span,
            "a term on facets may read the fields of at most %d regions, of which one that is read "
            "on both sides counts twice",
            SIM_MAX_SIDES - 1);
    else
        add_combinations(lowering->arena, setting, 0, &settings);
    return settings;
}
