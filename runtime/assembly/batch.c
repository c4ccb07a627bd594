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

/* Inlined for the common numbers of components, so that the inner loops disappear. */
static inline __attribute__((always_inline)) void gather_whole(const Feed *feed, size_t components,
                                                               Index first, double *restrict out) {
    const size_t length = (size_t)feed->list.length;
    const double *source = feed->source;
    const Index *nodes = feed->list.nodes + (size_t)first * length;
    for (size_t n = 0; n < length; n++, out += components * SIM_LANES)
#pragma GCC unroll 4
        for (size_t lane = 0; lane < SIM_LANES; lane += 2) {
            const double *a = source + (size_t)nodes[lane * length + n] * components;
            const double *b = source + (size_t)nodes[(lane + 1) * length + n] * components;
#pragma GCC unroll 3
            for (size_t c = 0; c < components; c++)
                *(Pair *)&out[c * SIM_LANES + lane] = (Pair){a[c], b[c]};
        }
}

/* Any feed, and a batch that is not full: its last entry fills the other lanes. */
static void gather_any(const Feed *feed, Index first, int lanes, double *out) {
    const size_t length = (size_t)feed->list.length, components = (size_t)feed->components;
    for (int lane = 0; lane < SIM_LANES; lane++)
        for (size_t n = 0; n < length; n++) {
            const size_t at = (size_t)(first + SIM_MIN(lane, lanes - 1)) * length + n;
            const size_t node = feed->list.nodes ? (size_t)feed->list.nodes[at] : at;
            for (size_t c = 0; c < components; c++)
                out[(n * components + c) * SIM_LANES + (size_t)lane] =
                    feed->source[node * components + c];
        }
}

void sim_gather_feed(const Workspace *workspace, const Feed *feed, Index first, int lanes) {
    double *out = workspace->inputs + (size_t)feed->offset * SIM_LANES;
    switch (lanes == SIM_LANES && feed->list.nodes ? feed->components : 0) {
    case 1:
        gather_whole(feed, 1, first, out);
        break;
    case 2:
        gather_whole(feed, 2, first, out);
        break;
    case 3:
        gather_whole(feed, 3, first, out);
        break;
    default:
        gather_any(feed, first, lanes, out);
    }
}

void sim_gather_batch(const Workspace *workspace, const Strip *strip, SimKernelRole role,
                      Index first) {
    const int lanes = SIM_MIN(SIM_LANES, strip->count - first);
    for (int i = 0; i < strip->variant->kernels[role].input_count; i++)
        sim_gather_feed(workspace, &strip->feeds[role][i], first, lanes);
}

int sim_run_batch(const Workspace *workspace, const Strip *strip, SimKernelRole role, Index first) {
    sim_gather_batch(workspace, strip, role, first);
    sim_call_kernel(workspace, strip, role);
    return SIM_MIN(SIM_LANES, strip->count - first);
}

SimStatus sim_report_verdict(Scene *scene, const SimPlace *place, const SimSuspect *suspects,
                             int suspect_count, double verdict, const char *where) {
    if (!(verdict >= 1 && verdict <= suspect_count))
        return SIM_FAIL_AT(scene, place, SIM_SOLVE_FAILED,
                           "this value is not finite: it overflows%s", where);
    const SimSuspect *guilty = &suspects[(int)verdict - 1];
    const SimStatus status =
        SIM_FAIL_AT(scene, &guilty->place, guilty->status, "%s%s", guilty->message, where);
    return sim_place_failure(scene, guilty->user.position ? &guilty->user : place, status);
}

static SimStatus blame(Scene *scene, const Sweep *sweep, const Strip *strip, SimKernelRole role,
                       const Workspace *workspace, Index position) {
    const SimFormula *formula = sweep->formula;
    const Index member = sim_sweep_member(sweep, sim_strip_entry(strip, position));
    char where[sizeof(PositionText) + 8];
    snprintf(where, sizeof where, " (%s)", sim_member_text(sweep->region, member).text);
    if (formula->target >= 0 &&
        scene->program->fields[formula->target]->element.family == SIM_GLOBAL)
        where[0] = '\0';
    const SimKernel *kernel = &strip->variant->kernels[SIM_KERNEL_BLAME];
    double verdict = 0;
    if (kernel->function)
        sim_run_batch(workspace, strip, SIM_KERNEL_BLAME, position);
    for (size_t point = 0; point < (size_t)kernel->point_count && !(verdict >= 1); point++)
        verdict = workspace->outputs[point * SIM_LANES];
    const SimStatus status = sim_report_verdict(scene, &formula->place, formula->suspects,
                                                formula->suspect_count, verdict, where);
    if (role == SIM_KERNEL_JACOBIAN)
        sim_append_message(
            scene->context,
            "\nhint: Newton's method needs the slope, and that of a root or a fractional "
            "power is infinite at 0; start from another value with 'set', or add a small number");
    return status;
}

/* The outputs of a block that was dropped mean nothing. Blocks are in the order of their offsets.
 */
static bool is_used(const Sweep *sweep, const Strip *strip, SimKernelRole role, int item) {
    const SimKernel *whole = &sweep->formula->variants[strip->origin].kernels[role];
    bool used = true;
    for (int i = 0; strip->absent && i < whole->block_count && whole->blocks[i].offset <= item; i++)
        used = sim_strip_keeps(sweep, strip, &whole->blocks[i]);
    return used;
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
                if (!isfinite(workspace->outputs[i]) &&
                    is_used(sweep, strip, role, (int)(i / SIM_LANES)))
                    return blame(scene, sweep, strip, role, workspace,
                                 first + SIM_MIN((int)(i % SIM_LANES), lanes - 1));
        }
    }
    return SIM_OK;
}
