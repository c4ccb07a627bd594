/* Binds a program's formulas to its regions and fields as they now are. */
#include "assembly/batch.h"
#include "program/evaluation.h"

static Stamp last_made(const SimRun *run, const SimFormula *formula) {
    Stamp latest = 0;
    for (int i = 0; i < formula->regions.count; i++)
        latest = SIM_MAX(latest, run->regions[formula->regions.items[i]].made);
    for (int i = 0; i < formula->fields.count; i++)
        latest = SIM_MAX(latest, run->fields[formula->fields.items[i]].made);
    return latest;
}

SimStatus sim_refresh_formula(SimRun *run, int formula, Stamp *latest) {
    const SimFormula *spec = run->scene.program->formulas[formula];
    for (int i = 0; i < spec->regions.count; i++)
        SIM_TRY(sim_refresh_region(run, spec->regions.items[i]));
    for (int i = 0; i < spec->fields.count; i++)
        SIM_TRY(sim_refresh_field(run, spec->fields.items[i]));
    *latest = SIM_MAX(*latest, last_made(run, spec));
    return spec->prepare ? spec->prepare(run, run->scene.slots) : SIM_OK;
}

SimStatus sim_refresh_term(SimRun *run, SimTerm term, Stamp *latest) {
    if (term.points >= 0) {
        SIM_TRY(sim_refresh_region(run, term.points));
        *latest = SIM_MAX(*latest, run->regions[term.points].made);
    }
    return sim_refresh_formula(run, term.formula, latest);
}

SimStatus sim_sweep_at(SimRun *run, Pool *pool, const SimFormula *formula, Index count,
                       double (*points)[3], const Sweep **sweep) {
    Location *locations;
    SIM_NEW(pool, locations, count);
    for (Index i = 0; i < count; i++) {
        Location found[SIM_MAX_LOCATIONS];
        int found_count = 0;
        SIM_TRY(sim_locate_for(run, formula, points[i], found, &found_count));
        locations[i] = found[0];
    }
    return sim_sweep_create(pool, &run->scene, formula, locations, count, sweep);
}

SimStatus sim_term_sweep(SimRun *run, Pool *pool, SimTerm term, const Sweep **sweep) {
    const SimFormula *spec = run->scene.program->formulas[term.formula];
    if (term.points >= 0) {
        const SceneRegion *points = &run->scene.regions[term.points];
        return sim_sweep_at(run, pool, spec, points->point_count, points->points, sweep);
    }
    FormulaState *state = &run->formulas[term.formula];
    if (state->made < last_made(run, spec)) {
        SIM_PHASE(&run->profile, PHASE_NUMBERING);
        sim_pool_release(&state->pool);
        state->made = 0;
        SIM_TRY(sim_sweep_create(&state->pool, &run->scene, spec, NULL, 0, &state->sweep));
        state->made = ++run->clock;
    }
    *sweep = state->sweep;
    return SIM_OK;
}

SimStatus sim_sample_finite(SimRun *run, Pool *pool, const Sweep *sweep, Keep keep,
                            Samples *samples) {
    SIM_TRY(sim_sweep_sample(pool, &run->scene, sweep, keep, samples));
    return samples->finite ? SIM_OK : sim_sweep_diagnose(&run->scene, sweep, SIM_KERNEL_VALUES);
}
