/* Sorts the entries of a sweep into strips. */
#include "assembly/borrow.h"
#include "assembly/feed.h"

enum { PASSED_OVER = UINT16_MAX };

static int region_of_field(const Scene *scene, int field) {
    return scene->program->fields[field]->region;
}

SimStatus sim_formula_prepare_hosts(Scene *scene, const SimFormula *formula) {
    for (int i = 0; i < formula->own_field_count; i++)
        if (region_of_field(scene, formula->fields.items[i]) != formula->region)
            SIM_TRY(
                sim_scene_prepare_hosts(scene, region_of_field(scene, formula->fields.items[i])));
    for (int i = 1; i < formula->regions.count; i++)
        SIM_TRY(sim_scene_prepare_hosts(scene, formula->regions.items[i]));
    for (int side = 1; side < formula->side_count; side++) {
        SceneRegion *own = &scene->regions[formula->side_regions[side]];
        if (formula->beyond[side])
            SIM_TRY(sim_host_finder_extend(own->pool, own->hosts, &own->hosts));
    }
    return SIM_OK;
}

static bool lives_on(const Scene *scene, int field, const Region *region, Index member) {
    Host host;
    return scene->fields[field].space->region == region || sim_is_global(scene, field) ||
           sim_scene_host(scene, region_of_field(scene, field), region, member, &host);
}

/* A field of the formula that does not live on the member, or -1. */
static int absent_field(const Scene *scene, const SimFormula *formula, Index member) {
    const Region *region = scene->regions[formula->region].members;
    for (int i = 0; i < formula->own_field_count; i++)
        if (!lives_on(scene, formula->fields.items[i], region, member))
            return formula->fields.items[i];
    return -1;
}

bool sim_formula_covers(const Scene *scene, const SimFormula *formula, Index member) {
    return absent_field(scene, formula, member) < 0;
}

/* Returns a side that the member lacks, or 0. */
static int find_hosts(const Scene *scene, const Sweep *sweep, Index member, Host *hosts) {
    const SimFormula *formula = sweep->formula;
    for (int side = 1; side < formula->side_count; side++)
        if (!sim_scene_host_at(scene, formula->side_regions[side], formula->beyond[side],
                               sweep->region, member, &hosts[side]))
            return side;
    return 0;
}

static int find_variant(const Sweep *sweep, Index member, const Host *hosts) {
    const SimFormula *formula = sweep->formula;
    const SimShape shape = sim_member_shape(sweep->region, member);
    for (int i = 0; i < formula->variant_count; i++) {
        const SimVariant *variant = &formula->variants[i];
        bool fits = variant->shapes[0] == shape;
        for (int side = 1; side < formula->side_count; side++)
            fits &= variant->shapes[side] == hosts[side].shape &&
                    variant->parts[side] == hosts[side].part;
        if (fits)
            return i;
    }
    return -1;
}

static SimStatus choose_strip(Scene *scene, const Sweep *sweep, Index member, uint16_t *strip) {
    const SimFormula *formula = sweep->formula;
    const SimProgram *program = scene->program;
    const int absent = absent_field(scene, formula, member);
    *strip = PASSED_OVER;
    if (absent >= 0 &&
        (formula->partial ||
         (formula->target >= 0 && !lives_on(scene, formula->target, sweep->region, member))))
        return SIM_OK;
    const char *label = program->regions[formula->region]->label;
    if (absent >= 0)
        return SIM_FAIL_AT(scene, &formula->place, SIM_BAD_INPUT,
                           "'%s' lives on '%s', and has no value on a part of '%s': %s",
                           program->fields[absent]->name,
                           program->regions[region_of_field(scene, absent)]->label, label,
                           sim_member_text(sweep->region, member).text);
    Host hosts[SIM_MAX_SIDES];
    const int lacking = find_hosts(scene, sweep, member, hosts);
    if (formula->beyond[lacking])
        return SIM_FAIL_AT(scene, &formula->place, SIM_BAD_INPUT,
                           "'jump' and 'avg' need a cell of '%s' on both sides of each facet, but "
                           "a part of '%s' has only one: %s",
                           program->regions[formula->side_regions[lacking]]->label, label,
                           sim_member_text(sweep->region, member).text);
    const int variant = lacking ? -1 : find_variant(sweep, member, hosts);
    if (variant < 0)
        return SIM_FAIL_AT(scene, &formula->place, SIM_BAD_INPUT,
                           "this needs the cell behind each facet, but a part of '%s' has none: %s",
                           label, sim_member_text(sweep->region, member).text);
    *strip = (uint16_t)variant;
    return SIM_OK;
}

static SimStatus list_entries(Pool *pool, const uint16_t *chosen, int number, Strip *strip) {
    if (strip->count == 0)
        return SIM_OK;
    while (chosen[strip->first] != number)
        strip->first++;
    Index run = 0;
    while (run < strip->count && chosen[strip->first + run] == number)
        run++;
    if (run == strip->count)
        return SIM_OK;
    SIM_NEW(pool, strip->entries, strip->count);
    for (Index entry = strip->first, position = 0; position < strip->count; entry++)
        if (chosen[entry] == number)
            strip->entries[position++] = entry;
    return SIM_OK;
}

SimStatus sim_sweep_create(Pool *pool, Scene *scene, const SimFormula *formula,
                           const Location *locations, Index location_count, const Sweep **sweep) {
    SIM_TRY(sim_formula_prepare_hosts(scene, formula));
    Sweep *made;
    SIM_NEW(pool, made, 1);
    const Region *region = scene->regions[formula->region].members;
    *made = (Sweep){formula, region, formula->at_points ? location_count : region->count, locations,
                    NULL};
    SIM_NEW(pool, made->strips, formula->variant_count);

    SIM_SCRATCH(scratch, pool->context);
    uint16_t *chosen;
    SIM_NEW(&scratch, chosen, made->entry_count);
    for (Index entry = 0; entry < made->entry_count; entry++) {
        SIM_TRY(choose_strip(scene, made, sim_sweep_member(made, entry), &chosen[entry]));
        if (chosen[entry] != PASSED_OVER)
            made->strips[chosen[entry]].count++;
    }
    for (int i = 0; i < formula->variant_count; i++) {
        Strip *strip = &made->strips[i];
        strip->variant = &formula->variants[i];
        SIM_TRY(list_entries(pool, chosen, i, strip));
        if (strip->count == 0)
            continue;
        SIM_TRY(sim_strip_take_loans(pool, scene, made, strip));
        SIM_TRY(sim_strip_connect(pool, scene, made, strip));
    }
    *sweep = made;
    return SIM_OK;
}

NodeList sim_strip_nodes(const Sweep *sweep, const Strip *strip, int field) {
    return strip->fields[sim_place_among(sweep->formula->fields, field)];
}
