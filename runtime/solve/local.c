/* Newton's method at each integration point, for the unknowns that are eliminated there. A kernel
 * gives the steps of all points at once. */
#include "analysis/point_newton.h"
#include "assembly/batch.h"
#include "solve/solve.h"

#include <string.h>

static size_t components_of(const SimRun *run, int field) {
    return (size_t)run->scene.program->fields[field]->components;
}

static SimStatus follow(const Attempt *attempt, int field) {
    sim_field_changed(attempt->run, field);
    return attempt->stage ? sim_follow_stage(attempt->run, attempt->stage, field, NULL) : SIM_OK;
}

/* The fields' nodes are numbered member by member, as the samples are. */
static SimStatus take_steps(const Attempt *attempt, SimNumbers fields, PointNewton *newton,
                            double *steps) {
    const SimRun *run = attempt->run;
    size_t first = 0;
    for (int k = 0; k < fields.count; first += components_of(run, fields.items[k++]))
        sim_gauge_field(newton, first, components_of(run, fields.items[k]),
                        run->scene.fields[fields.items[k]].values, steps);
    if (!sim_damp_steps(newton, steps))
        return SIM_OK;
    for (int k = 0; k < fields.count; steps += components_of(run, fields.items[k++])) {
        sim_add_steps(newton, components_of(run, fields.items[k]), 1, steps,
                      run->scene.fields[fields.items[k]].values);
        SIM_TRY(follow(attempt, fields.items[k]));
    }
    return SIM_OK;
}

static SimStatus iterate(const Attempt *attempt, const SimLocal *local, bool *converged) {
    SimRun *run = attempt->run;
    SIM_SCRATCH(scratch, &run->context);
    const Sweep *sweep;
    SIM_TRY(
        sim_term_sweep(run, &scratch, (SimTerm){.formula = local->formula, .points = -1}, &sweep));
    const size_t count = (size_t)run->scene.fields[local->fields.items[0]].space->node_count,
                 components = (size_t)sweep->formula->components;
    double *room;
    SIM_NEW(&scratch, room, sim_point_newton_room(count, components));
    PointNewton newton = sim_point_newton(count, components, local->linear, room);
    *converged = false;
    while (!newton.ended) {
        SIM_SCRATCH(sampled, &run->context);
        Samples steps;
        SIM_TRY(sim_sweep_sample(&sampled, &run->scene, sweep, KEEP_ALL, &steps));
        SIM_TRY(take_steps(attempt, local->fields, &newton, steps.values));
    }
    *converged = newton.converged;
    return SIM_OK;
}

SimStatus sim_keep_locals(const Solve *solve, Pool *pool, const double **start) {
    double *kept = NULL;
    size_t count = 0;
    for (int i = 0; i < solve->system->local_count; i++)
        for (int k = 0; k < solve->system->locals[i].fields.count; k++) {
            const int field = solve->system->locals[i].fields.items[k];
            const size_t size = sim_field_size(solve->run, field);
            SIM_RESIZE(pool, kept, count + size);
            memcpy(kept + count, solve->run->scene.fields[field].values, size * sizeof *kept);
            count += size;
        }
    *start = kept;
    return SIM_OK;
}

/* Each solve starts afresh, so that the residual does not depend on the path of the iteration. */
SimStatus sim_solve_locals(const Solve *solve, const Attempt *attempt, const double *start,
                           bool *converged) {
    for (int i = 0; i < solve->system->local_count && *converged; i++) {
        SIM_PHASE(&solve->run->profile, PHASE_LOCAL);
        const SimLocal *local = &solve->system->locals[i];
        for (int k = 0; k < local->fields.count; k++) {
            const int field = local->fields.items[k];
            const size_t size = sim_field_size(solve->run, field);
            memcpy(solve->run->scene.fields[field].values, start, size * sizeof *start);
            start += size;
            SIM_TRY(follow(attempt, field));
        }
        solve->state->last_local = i;
        SIM_TRY(iterate(attempt, local, converged));
    }
    return SIM_OK;
}

SimStatus sim_explain_locals(const Solve *solve) {
    SimRun *run = solve->run;
    SIM_SCRATCH(scratch, &run->context);
    const SimLocal *local = &solve->system->locals[solve->state->last_local];
    const Sweep *sweep;
    SIM_TRY(
        sim_term_sweep(run, &scratch, (SimTerm){.formula = local->formula, .points = -1}, &sweep));
    const SimStatus status = sim_sweep_diagnose(&run->scene, sweep, SIM_KERNEL_VALUES);
    if (status == SIM_OK)
        sim_set_message(&run->context,
                        "Newton's method did not converge at the integration points");
    sim_append_message(
        &run->context,
        "\nhint: the 'pointwise' lines must determine '%s' at each point, from its last value on",
        run->scene.program->fields[local->fields.items[0]]->name);
    return sim_place_failure(&run->scene, &sweep->formula->place,
                             status == SIM_OK ? SIM_SOLVE_FAILED : status);
}
