/* Sorts the entries of a sweep into strips. */
#include "assembly/borrow.h"
#include "assembly/feed.h"

#include <string.h>

enum { PASSED_OVER = -1 };

typedef struct Sorter {
    Pool *pool;
    Scene *scene;
    const SimFormula *formula; /* as the compiler made it */
    Sweep *sweep;
    int strip_count;
    bool *absent; /* of the member at hand */
} Sorter;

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

static bool is_optional(const SimFormula *formula, int field) {
    return sim_place_among(formula->optional, field) < formula->optional.count;
}

/* A field that the formula cannot do without, and that does not live on the member; or -1. */
static int absent_field(const Scene *scene, const SimFormula *formula, Index member) {
    const Region *region = scene->regions[formula->region].members;
    for (int i = 0; i < formula->own_field_count; i++)
        if (!lives_on(scene, formula->fields.items[i], region, member) &&
            !is_optional(formula, formula->fields.items[i]))
            return formula->fields.items[i];
    return -1;
}

bool sim_formula_covers(const Scene *scene, const SimFormula *formula, Index member) {
    return absent_field(scene, formula, member) < 0;
}

SimStatus sim_report_absence(Scene *scene, const Sweep *sweep, int field, Index member) {
    const SimProgram *program = scene->program;
    return SIM_FAIL_AT(scene, &sweep->formula->place, SIM_BAD_INPUT,
                       "'%s' lives on '%s', and has no value on a part of '%s': %s",
                       program->fields[field]->name,
                       program->regions[region_of_field(scene, field)]->label,
                       program->regions[sweep->formula->region]->label,
                       sim_member_text(sweep->region, member).text);
}

bool sim_strip_lacks(const Sweep *sweep, const Strip *strip, int field) {
    return strip->absent && is_optional(sweep->formula, field) &&
           strip->absent[sim_place_among(sweep->formula->optional, field)];
}

static bool is_side_absent(const Scene *scene, const SimFormula *formula, const bool *absent,
                           int side) {
    for (int i = 0; i < formula->optional.count; i++)
        if (absent[i] &&
            region_of_field(scene, formula->optional.items[i]) == formula->side_regions[side])
            return true;
    return false;
}

bool sim_strip_lacks_side(const Scene *scene, const Sweep *sweep, const Strip *strip, int side) {
    return strip->absent && is_side_absent(scene, sweep->formula, strip->absent, side);
}

/* Returns a side that the member needs and lacks, or 0. */
static int find_hosts(const Sorter *sorter, Index member, Host *hosts) {
    const SimFormula *formula = sorter->formula;
    for (int side = 1; side < formula->side_count; side++)
        if (!is_side_absent(sorter->scene, formula, sorter->absent, side) &&
            !sim_scene_host_at(sorter->scene, formula->side_regions[side], formula->beyond[side],
                               sorter->sweep->region, member, &hosts[side]))
            return side;
    return 0;
}

static int find_variant(const Sorter *sorter, Index member, const Host *hosts) {
    const SimFormula *formula = sorter->formula;
    const SimShape shape = sim_member_shape(sorter->sweep->region, member);
    for (int i = 0; i < formula->variant_count; i++) {
        const SimVariant *variant = &formula->variants[i];
        bool fits = variant->shapes[0] == shape;
        for (int side = 1; side < formula->side_count; side++)
            fits &= is_side_absent(sorter->scene, formula, sorter->absent, side) ||
                    (variant->shapes[side] == hosts[side].shape &&
                     variant->parts[side] == hosts[side].part);
        if (fits)
            return i;
    }
    return -1;
}

/* The first strips are those of the variants, with all fields. Others are added as they are met. */
static SimStatus find_strip(Sorter *sorter, int variant, int *strip) {
    const size_t size = (size_t)sorter->formula->optional.count;
    *strip = variant;
    if (size == 0 || !memchr(sorter->absent, true, size))
        return SIM_OK;
    for (*strip = sorter->formula->variant_count; *strip < sorter->strip_count; ++*strip)
        if (sorter->sweep->strips[*strip].origin == variant &&
            memcmp(sorter->sweep->strips[*strip].absent, sorter->absent, size) == 0)
            return SIM_OK;
    bool *absent;
    SIM_NEW(sorter->pool, absent, size);
    sorter->strip_count++;
    SIM_RESIZE(sorter->pool, sorter->sweep->strips, sorter->strip_count);
    sorter->sweep->strips[*strip] =
        (Strip){.absent = memcpy(absent, sorter->absent, size), .origin = variant};
    return SIM_OK;
}

static SimStatus choose_strip(Sorter *sorter, Index member, int *strip) {
    Scene *scene = sorter->scene;
    const Sweep *sweep = sorter->sweep;
    const SimFormula *formula = sorter->formula;
    const SimProgram *program = scene->program;
    const int absent = absent_field(scene, formula, member);
    *strip = PASSED_OVER;
    if (absent >= 0 &&
        (formula->partial ||
         (formula->target >= 0 && !lives_on(scene, formula->target, sweep->region, member))))
        return SIM_OK;
    if (absent >= 0)
        return sim_report_absence(scene, sweep, absent, member);
    for (int i = 0; i < formula->optional.count; i++)
        sorter->absent[i] = !lives_on(scene, formula->optional.items[i], sweep->region, member);
    const char *label = program->regions[formula->region]->label;
    Host hosts[SIM_MAX_SIDES] = {0};
    const int lacking = find_hosts(sorter, member, hosts);
    if (formula->beyond[lacking])
        return SIM_FAIL_AT(scene, &formula->place, SIM_BAD_INPUT,
                           "'jump' and 'avg' need a cell of '%s' on both sides of each facet, but "
                           "a part of '%s' has only one: %s",
                           program->regions[formula->side_regions[lacking]]->label, label,
                           sim_member_text(sweep->region, member).text);
    const int variant = lacking ? -1 : find_variant(sorter, member, hosts);
    if (variant < 0)
        return SIM_FAIL_AT(scene, &formula->place, SIM_BAD_INPUT,
                           "this needs the cell behind each facet, but a part of '%s' has none: %s",
                           label, sim_member_text(sweep->region, member).text);
    return find_strip(sorter, variant, strip);
}

/* Whether a member's shape alone decides its strip. */
static bool goes_by_shape(const Scene *scene, const SimFormula *formula) {
    for (int i = 0; i < formula->own_field_count; i++)
        if (region_of_field(scene, formula->fields.items[i]) != formula->region)
            return false;
    return formula->side_count == 1;
}

bool sim_strip_keeps(const Sweep *sweep, const Strip *strip, const SimBlock *block) {
    return !sim_strip_lacks(sweep, strip, block->row_field) &&
           !sim_strip_lacks(sweep, strip, block->column_field);
}

static SimStatus drop_absent_blocks(const Sorter *sorter, const Strip *strip, SimKernel *kernel) {
    SimBlock *kept;
    int count = 0;
    SIM_NEW(sorter->pool, kept, kernel->block_count);
    for (int i = 0; i < kernel->block_count; i++)
        if (sim_strip_keeps(sorter->sweep, strip, &kernel->blocks[i]))
            kept[count++] = kernel->blocks[i];
    kernel->blocks = kept;
    kernel->block_count = count;
    return SIM_OK;
}

static SimStatus add_variants(const Sorter *sorter) {
    const SimFormula *given = sorter->formula;
    SimFormula *formula;
    SimVariant *variants;
    SIM_NEW(sorter->pool, formula, 1);
    SIM_NEW(sorter->pool, variants, sorter->strip_count);
    for (int i = 0; i < sorter->strip_count; i++) {
        variants[i] =
            given->variants[i < given->variant_count ? i : sorter->sweep->strips[i].origin];
        for (int role = 0; role < SIM_KERNEL_ROLES; role++)
            SIM_TRY(
                drop_absent_blocks(sorter, &sorter->sweep->strips[i], &variants[i].kernels[role]));
    }
    *formula = *given;
    formula->variant_count = sorter->strip_count;
    formula->variants = variants;
    sorter->sweep->formula = formula;
    return SIM_OK;
}

static SimStatus list_entries(Pool *pool, const int *chosen, int number, Strip *strip) {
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
    Sorter sorter = {pool, scene, formula, made, .strip_count = formula->variant_count};
    int *chosen;
    SIM_NEW(&scratch, sorter.absent, formula->optional.count);
    SIM_NEW(&scratch, chosen, made->entry_count);
    const bool by_shape = goes_by_shape(scene, formula);
    SimShape last = SIM_SHAPE_COUNT;
    for (Index entry = 0; entry < made->entry_count; entry++) {
        const Index member = sim_sweep_member(made, entry);
        if (by_shape && sim_member_shape(region, member) == last)
            chosen[entry] = chosen[entry - 1];
        else
            SIM_TRY(choose_strip(&sorter, member, &chosen[entry]));
        last = sim_member_shape(region, member);
        if (chosen[entry] != PASSED_OVER)
            made->strips[chosen[entry]].count++;
    }
    if (sorter.strip_count > formula->variant_count)
        SIM_TRY(add_variants(&sorter));
    for (int i = 0; i < sorter.strip_count; i++) {
        Strip *strip = &made->strips[i];
        strip->variant = &made->formula->variants[i];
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
