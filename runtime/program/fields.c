/* Makes a program's fields, and carries them over when their regions change. */
#include "program/run.h"

static bool is_zero(const SceneField *field, int components) {
    for (size_t i = 0; field->space && i < (size_t)field->space->node_count * (size_t)components;
         i++)
        if (field->values[i] != 0)
            return false;
    return true;
}

static SimStatus make_field(SimRun *run, int number) {
    SIM_PHASE(&run->profile, PHASE_NUMBERING);
    const SimField *spec = run->scene.program->fields[number];
    SIM_TRY(
        sim_require_members(run, spec->region, &run->scene.program->regions[spec->region]->place));
    Shared *memory __attribute__((cleanup(sim_shared_release))) = NULL;
    SIM_TRY(sim_shared_create(run, run->regions[spec->region].memory, &memory));
    SceneField made, *old = &run->scene.fields[number];
    SIM_TRY(sim_space_create(&memory->pool, run->scene.regions[spec->region].members, spec->degree,
                             &made.space));
    SIM_NEW(&memory->pool, made.values, (size_t)made.space->node_count * (size_t)spec->components);
    if (!is_zero(old, spec->components))
        SIM_TRY(sim_space_transfer(&run->context, old->space, old->values, made.space, made.values,
                                   spec->components));
    *old = made;
    Shared *replaced = run->fields[number].memory;
    run->clock++;
    run->fields[number] = (FieldState){.memory = memory, .made = run->clock, .changed = run->clock};
    memory = replaced;
    return SIM_OK;
}

SimStatus sim_refresh_field(SimRun *run, int field) {
    const int region = run->scene.program->fields[field]->region;
    SIM_TRY(sim_refresh_region(run, region));
    return run->fields[field].made > run->regions[region].made ? SIM_OK : make_field(run, field);
}
