#include "assembly/batch.h"

#include <math.h>

SimStatus sim_workspaces_create(Pool *pool, const Scene *scene, const Sweep *const *sweeps,
                                int sweep_count, int threads, Workspace **workspaces) {
    SimKernel largest = {0};
    for (int s = 0; s < sweep_count; s++)
        for (int v = 0; v < sweeps[s]->formula->variant_count; v++)
            for (int role = 0; role < SIM_KERNEL_ROLES && sweeps[s]->strips[v].count > 0; role++) {
                const SimKernel *kernel = &sweeps[s]->formula->variants[v].kernels[role];
                largest.input_size = SIM_MAX(largest.input_size, kernel->input_size);
                largest.output_size = SIM_MAX(largest.output_size, kernel->output_size);
                largest.scratch_size = SIM_MAX(largest.scratch_size, kernel->scratch_size);
            }
    SIM_NEW(pool, *workspaces, threads);
    for (int thread = 0; thread < threads; thread++) {
        Workspace *own = &(*workspaces)[thread];
        own->slots = scene->slots;
        SIM_NEW(pool, own->inputs, (size_t)largest.input_size * SIM_LANES);
        SIM_NEW(pool, own->outputs, (size_t)largest.output_size * SIM_LANES);
        SIM_NEW(pool, own->scratch, (size_t)largest.scratch_size * SIM_LANES);
    }
    return SIM_OK;
}

/* Inlined for the common numbers of components, so that the innermost loop disappears. */
static inline __attribute__((always_inline)) void
gather_nodes(const Feed *feed, size_t components, Index first, int lanes, double *restrict out) {
    const size_t length = (size_t)feed->list.length;
    const double *restrict source = feed->source;
    const Index *rows[SIM_LANES];
    for (int lane = 0; lane < SIM_LANES; lane++)
        rows[lane] = feed->list.nodes + (size_t)(first + SIM_MIN(lane, lanes - 1)) * length;
    for (size_t n = 0; n < length; n++, out += components * SIM_LANES)
#pragma GCC unroll 8
        for (size_t lane = 0; lane < SIM_LANES; lane++) {
            const double *values = source + (size_t)rows[lane][n] * components;
            for (size_t c = 0; c < components; c++)
                out[c * SIM_LANES + lane] = values[c];
        }
}

static void gather(const Feed *feed, Index first, int lanes, double *inputs) {
    double *out = inputs + (size_t)feed->offset * SIM_LANES;
    const size_t length = (size_t)feed->list.length;
    if (!feed->list.nodes)
        for (size_t i = 0; i < length * SIM_LANES; i++)
            out[i] =
                feed->source[(size_t)(first + SIM_MIN((int)(i % SIM_LANES), lanes - 1)) * length +
                             i / SIM_LANES];
    else if (feed->components == 1)
        gather_nodes(feed, 1, first, lanes, out);
    else if (feed->components == 2)
        gather_nodes(feed, 2, first, lanes, out);
    else if (feed->components == 3)
        gather_nodes(feed, 3, first, lanes, out);
    else
        gather_nodes(feed, (size_t)feed->components, first, lanes, out);
}

int sim_run_batch(const Workspace *workspace, const Strip *strip, SimKernelRole role, Index first) {
    const SimKernel *kernel = &strip->variant->kernels[role];
    const int lanes = SIM_MIN(SIM_LANES, strip->count - first);
    for (int i = 0; i < kernel->input_count; i++)
        gather(&strip->feeds[role][i], first, lanes, workspace->inputs);
    kernel->function(workspace->slots, workspace->inputs, workspace->outputs, workspace->scratch);
    return lanes;
}

SimStatus sim_report_verdict(Scene *scene, const SimPlace *place, const SimSuspect *suspects,
                             int suspect_count, double verdict, const char *where) {
    if (!(verdict >= 1 && verdict <= suspect_count))
        return SIM_FAIL_AT(scene, place, SIM_SOLVE_FAILED,
                           "this value is not finite: it overflows%s", where);
    const SimSuspect *guilty = &suspects[(int)verdict - 1];
    const SimStatus status =
        SIM_FAIL_AT(scene, &guilty->place, guilty->status, "%s%s", guilty->message, where);
    return sim_place_failure(scene, place, status);
}

static SimStatus blame(Scene *scene, const Sweep *sweep, const Strip *strip, SimKernelRole role,
                       const Workspace *workspace, Index position) {
    const SimFormula *formula = sweep->formula;
    const Index member = sim_sweep_member(sweep, sim_strip_entry(strip, position));
    char where[sizeof(PositionText) + 8];
    snprintf(where, sizeof where, " (%s)", sim_member_text(sweep->region, member).text);
    if (role == SIM_KERNEL_JACOBIAN)
        return SIM_FAIL_AT(scene, &formula->place, SIM_SOLVE_FAILED,
                           "the derivative of this term is not finite%s\n"
                           "hint: a root or a fractional power has an infinite slope at 0; start "
                           "from another value with 'set', or add a small number under it",
                           where);
    const SimKernel *kernel = &strip->variant->kernels[SIM_KERNEL_BLAME];
    double verdict = 0;
    if (kernel->function)
        sim_run_batch(workspace, strip, SIM_KERNEL_BLAME, position);
    for (size_t point = 0; point < (size_t)kernel->point_count && !(verdict >= 1); point++)
        verdict = workspace->outputs[point * SIM_LANES];
    return sim_report_verdict(scene, &formula->place, formula->suspects, formula->suspect_count,
                              verdict, where);
}

SimStatus sim_sweep_diagnose(Scene *scene, const Sweep *sweep, SimKernelRole role) {
    SIM_SCRATCH(scratch, scene->context);
    Workspace *workspace;
    SIM_TRY(sim_workspaces_create(&scratch, scene, &sweep, 1, 1, &workspace));
    for (int v = 0; v < sweep->formula->variant_count; v++) {
        const Strip *strip = &sweep->strips[v];
        const SimKernel *kernel = &strip->variant->kernels[role];
        for (Index first = 0; kernel->function && first < strip->count; first += SIM_LANES) {
            const int lanes = sim_run_batch(workspace, strip, role, first);
            for (size_t i = 0; i < (size_t)kernel->output_size * SIM_LANES; i++)
                if (!isfinite(workspace->outputs[i]))
                    return blame(scene, sweep, strip, role, workspace,
                                 first + SIM_MIN((int)(i % SIM_LANES), lanes - 1));
        }
    }
    return SIM_OK;
}
