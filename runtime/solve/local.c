/* Newton's method at each integration point, for the unknowns that are eliminated there. A kernel
 * gives the steps of all points at once. */
#include "assembly/batch.h"
#include "solve/solve.h"

#include <math.h>
#include <string.h>

enum { MAX_ITERATIONS = 60, UNDAMPED_ITERATIONS = 8 };

/* Of a field's largest value: a step that is negligible, and one that may be rounding alone. */
static const double CONVERGED = 1e-12, NEARLY_CONVERGED = 1e-7;

typedef struct Points {
    SimRun *run;
    const SimLocal *local;
    const Sweep *sweep;
    size_t count, components;
    double *last_steps; /* [point][component] */
    double *scales;     /* for each component, the size of its field */
} Points;

static size_t components_of(const SimRun *run, int field) {
    return (size_t)run->scene.program->fields[field]->components;
}

static void find_scales(const Points *points, const double *steps) {
    for (size_t k = 0, first = 0; k < (size_t)points->local->fields.count; k++) {
        const int field = points->local->fields.items[k];
        const size_t own = components_of(points->run, field);
        const double *values = points->run->scene.fields[field].values;
        double largest = 0;
        for (size_t i = 0; i < points->count * own; i++) {
            const double step = steps[i / own * points->components + first + i % own];
            largest = fmax(largest, fabs(values[i]) + (isfinite(step) ? fabs(step) : 0));
        }
        for (const size_t end = first + own; first < end; first++)
            points->scales[first] = largest;
    }
}

static double size_of_step(const Points *points, const double *step) {
    double size = 0;
    for (size_t c = 0; c < points->components; c++)
        size = !isfinite(step[c]) ? INFINITY
               : step[c] == 0     ? size
                                  : fmax(size, fabs(step[c]) / points->scales[c]);
    return size;
}

/* Where a step has led out of the domain, or has stopped gaining, half of it is taken back. Returns
 * the largest of Newton's steps. */
static double damp_steps(const Points *points, bool must_gain, double *steps) {
    double largest = 0;
    for (size_t point = 0; point < points->count; point++) {
        double *step = steps + point * points->components,
               *last = points->last_steps + point * points->components;
        const double size = size_of_step(points, step), last_size = size_of_step(points, last);
        const bool retreats = isinf(size) || (must_gain && size > NEARLY_CONVERGED &&
                                              size >= last_size && last_size > size / 64);
        for (size_t c = 0; c < points->components; c++) {
            last[c] = retreats ? last[c] / 2 : step[c];
            step[c] = retreats ? -last[c] : step[c];
        }
        largest = fmax(largest, size);
    }
    return largest;
}

static SimStatus follow(const Attempt *attempt, int field) {
    sim_field_changed(attempt->run, field);
    return attempt->stage ? sim_follow_stage(attempt->run, attempt->stage, field, NULL) : SIM_OK;
}

/* The fields' nodes are numbered member by member, as the samples are. */
static SimStatus take_steps(const Points *points, const Attempt *attempt, const double *steps) {
    for (int k = 0; k < points->local->fields.count; k++) {
        const int field = points->local->fields.items[k];
        const size_t own = components_of(points->run, field);
        double *values = points->run->scene.fields[field].values;
        for (size_t i = 0; i < points->count * own; i++)
            values[i] += steps[i / own * points->components + i % own];
        steps += own;
        SIM_TRY(follow(attempt, field));
    }
    return SIM_OK;
}

static SimStatus iterate(const Attempt *attempt, const SimLocal *local, bool *converged) {
    SimRun *run = attempt->run;
    SIM_SCRATCH(scratch, &run->context);
    Points points = {.run = run, .local = local};
    SIM_TRY(sim_term_sweep(run, &scratch, (SimTerm){.formula = local->formula, .points = -1},
                           &points.sweep));
    points.count = (size_t)run->scene.fields[local->fields.items[0]].space->node_count;
    points.components = (size_t)points.sweep->formula->components;
    SIM_NEW(&scratch, points.last_steps, points.count * points.components);
    SIM_NEW(&scratch, points.scales, points.components);
    double last = INFINITY;
    *converged = false;
    for (int iteration = 0; iteration < MAX_ITERATIONS && !*converged; iteration++) {
        SIM_SCRATCH(sampled, &run->context);
        Samples steps;
        SIM_TRY(sim_sweep_sample(&sampled, &run->scene, points.sweep, KEEP_ALL, &steps));
        if (!steps.finite && iteration == 0)
            break;
        find_scales(&points, steps.values);
        const double size = damp_steps(&points, iteration >= UNDAMPED_ITERATIONS, steps.values);
        SIM_TRY(take_steps(&points, attempt, steps.values));
        *converged =
            local->linear || size <= CONVERGED || (size <= NEARLY_CONVERGED && size > last / 2);
        last = size;
    }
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
