/* Works out which cells a formula reads beside the members of its region, and the combinations of
 * shapes that it needs kernels for. */
#include "lower/lowering.h"

static const char *const MEMBERS[] = {"points", "lines", "surfaces", "volumes"};

static int side_for(Setting *setting, const RegionDecl *region) {
    for (int side = 1; side < SIM_MIN(setting->side_count, SIM_MAX_SIDES); side++)
        if (setting->side_regions[side] == region)
            return side;
    if (setting->side_count < SIM_MAX_SIDES)
        setting->side_regions[setting->side_count] = region;
    return setting->side_count++;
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
            side_for(setting, field->region);
    }
    return true;
}

/* Whether the terminal is a matter of the cell behind a facet. */
static bool needs_cell(const RegionDecl *region, const Terminal *terminal) {
    const MeshDecl *mesh = region->mesh;
    const bool is_facet = region->behind || region->dimension == mesh->cell_dimension - 1;
    if (terminal->kind == TERMINAL_TANGENT)
        return is_facet && mesh->dimension == 2;
    return is_facet && (terminal->kind == TERMINAL_NORMAL ||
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
    if (span_line(node->span) != span_line(formula->span))
        add_note(lowering->diagnostics, entry, formula->span, "used here");
    return false;
}

/* A group of facets does not say which cell is behind it. If the fields live on one part, that
 * part is; otherwise the facet's own orientation decides. */
static bool add_cell_side(Lowering *lowering, const Formula *formula, Nodes nodes,
                          Setting *setting) {
    const RegionDecl *region = formula->region;
    if (!region->behind && setting->side_count == 2 &&
        setting->side_regions[1]->dimension == region->dimension + 1)
        setting->cell_side = 1;
    for (int i = 0; i < nodes.count; i++) {
        if (!nodes.items[i]->terminal)
            continue;
        if (!has_meaning(lowering, formula, nodes.items[i]))
            return false;
        if (!setting->cell_side && needs_cell(region, nodes.items[i]->terminal))
            setting->cell_side = side_for(setting, region->behind ? region->behind : region->cells);
    }
    return true;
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
                sim_part_represents(shape, dimension, part))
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
        !add_cell_side(lowering, formula, nodes, &setting))
        return settings;
    if (setting.side_count > SIM_MAX_SIDES)
        report(lowering->diagnostics, SEVERITY_ERROR, formula->span,
               "a term on facets may read the fields of at most %d regions", SIM_MAX_SIDES - 1);
    else
        add_combinations(lowering->arena, setting, 0, &settings);
    return settings;
}
