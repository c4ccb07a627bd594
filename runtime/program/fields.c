/* Makes a program's fields, and carries them over when their regions change. */
#include "base/reals.h"
#include "program/run.h"

#include <string.h>

size_t sim_field_size(const SimRun *run, int field) {
    return (size_t)run->scene.fields[field].space->node_count *
           (size_t)run->scene.program->fields[field]->components;
}

static SimStatus carry_over(SimRun *run, int field, const Space *space, FieldState *made) {
    const int components = run->scene.program->fields[field]->components;
    for (int copy = 0; copy < SIM_COPY_REACTION; copy++) {
        const double *old = run->fields[field].copies[copy];
        if (old || copy == SIM_COPY_VALUE)
            SIM_NEW(&made->memory->pool, made->copies[copy],
                    (size_t)space->node_count * (size_t)components);
        if (old && !sim_all_zero(old, sim_field_size(run, field)))
            SIM_TRY(sim_space_transfer(&run->context, run->scene.fields[field].space, old, space,
                                       made->copies[copy], components));
    }
    return SIM_OK;
}

static SimStatus make_field(SimRun *run, int number) {
    SIM_PHASE(&run->profile, PHASE_NUMBERING);
    const SimField *spec = run->scene.program->fields[number];
    SIM_TRY(
        sim_require_members(run, spec->region, &run->scene.program->regions[spec->region]->place));
    Shared *memory __attribute__((cleanup(sim_shared_release))) = NULL;
    SIM_TRY(sim_shared_create(run, run->regions[spec->region].memory, &memory));
    const Space *space;
    SIM_TRY(sim_space_describe(&memory->pool, run->scene.regions[spec->region].members,
                               spec->element, &space));
    run->clock++;
    FieldState made = {.memory = memory,
                       .made = run->clock,
                       .changed = run->clock,
                       .edition = run->regions[spec->region].edition};
    SIM_TRY(carry_over(run, number, space, &made));
    run->scene.fields[number] = (SceneField){space, made.copies[SIM_COPY_VALUE]};
    memory = run->fields[number].memory;
    run->fields[number] = made;
    return SIM_OK;
}

SimStatus sim_field_copy(SimRun *run, int field, int copy, double **values) {
    FieldState *state = &run->fields[field];
    if (!state->copies[copy]) {
        const size_t size = sim_field_size(run, field);
        SIM_NEW(&state->memory->pool, state->copies[copy], size);
        const double *present = state->copies[sim_copy_order(copy)];
        if (copy < SIM_COPY_AMPLITUDE && sim_copy_age(copy) > 0 && present)
            memcpy(state->copies[copy], present, size * sizeof *present);
    }
    *values = state->copies[copy];
    return SIM_OK;
}

void sim_field_changed(SimRun *run, int field) {
    const int base = run->scene.program->fields[field]->base;
    run->fields[field].changed = run->fields[base >= 0 ? base : field].changed = ++run->clock;
}

static SimStatus refresh_view(SimRun *run, int view) {
    const SimField *spec = run->scene.program->fields[view];
    SIM_TRY(sim_refresh_field(run, spec->base));
    run->fields[view].made = run->fields[spec->base].made;
    run->fields[view].changed = run->fields[spec->base].changed;
    run->scene.fields[view].space = run->scene.fields[spec->base].space;
    return sim_field_copy(run, spec->base, spec->copy, &run->scene.fields[view].values);
}

SimStatus sim_refresh_field(SimRun *run, int field) {
    const SimField *spec = run->scene.program->fields[field];
    if (spec->base >= 0)
        return refresh_view(run, field);
    SIM_TRY(sim_refresh_region(run, spec->region));
    return run->fields[field].made > run->regions[spec->region].made ? SIM_OK
                                                                     : make_field(run, field);
}
