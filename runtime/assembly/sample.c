#include "assembly/sample.h"
#include "assembly/batch.h"
#include "assembly/borrow.h"

#include <math.h>
#include <omp.h>

/* Fewer entries than this are not worth waking threads for. */
enum { MIN_THREADED_ENTRIES = 2048 };

static SimStatus make_room(Pool *pool, const Sweep *sweep, Keep keep, Samples *samples) {
    SIM_NEW(pool, samples->start, (size_t)sweep->entry_count + 1);
    for (int v = 0; v < sweep->formula->variant_count; v++) {
        const Strip *strip = &sweep->strips[v];
        const int points =
            keep == KEEP_ALL ? strip->variant->kernels[SIM_KERNEL_VALUES].point_count : 1;
        for (Index position = 0; position < strip->count; position++)
            samples->start[sim_strip_entry(strip, position) + 1] = (size_t)points;
    }
    for (Index entry = 0; entry < sweep->entry_count; entry++)
        samples->start[entry + 1] += samples->start[entry];
    SIM_NEW(pool, samples->values,
            samples->start[sweep->entry_count] * (size_t)sweep->formula->components);
    return SIM_OK;
}

/* Takes one lane of a kernel's output; false if a value is not finite. */
static bool keep_lane(const double *lane, size_t components, size_t points, Keep keep,
                      double *kept) {
    bool finite = true;
    for (size_t c = 0; c < components; c++)
        for (size_t point = 0; point < points; point++) {
            const double value = lane[(c * points + point) * SIM_LANES];
            finite &= isfinite(value) != 0;
            if (keep == KEEP_ALL)
                kept[point * components + c] = value;
            else if (point == 0 || (keep == KEEP_LARGEST ? value > kept[c] : value < kept[c]))
                kept[c] = value;
        }
    return finite;
}

SimStatus sim_sweep_sample(Pool *pool, const Scene *scene, const Sweep *sweep, Keep keep,
                           Samples *samples) {
    SIM_TRY(make_room(pool, sweep, keep, samples));
    SIM_SCRATCH(scratch, scene->context);
    const int threads = sweep->entry_count < MIN_THREADED_ENTRIES ? 1 : scene->context->threads;
    Workspace *workspaces;
    SIM_TRY(sim_workspaces_create(&scratch, scene, &sweep, 1, threads, &workspaces));
    const size_t components = (size_t)sweep->formula->components;
    bool finite = true;
    for (int v = 0; v < sweep->formula->variant_count; v++) {
        const Strip *strip = &sweep->strips[v];
        const size_t points = (size_t)strip->variant->kernels[SIM_KERNEL_VALUES].point_count;
        sim_strip_renew_loans(strip);
#pragma omp parallel for num_threads(threads) schedule(static) reduction(&& : finite)
        for (Index first = 0; first < strip->count; first += SIM_LANES) {
            const Workspace *workspace = &workspaces[omp_get_thread_num()];
            const int lanes = sim_run_batch(workspace, strip, SIM_KERNEL_VALUES, first);
            for (int lane = 0; lane < lanes; lane++) {
                const size_t start = samples->start[sim_strip_entry(strip, first + lane)];
                finite = keep_lane(workspace->outputs + lane, components, points, keep,
                                   samples->values + start * components) &&
                         finite;
            }
        }
    }
    samples->finite = finite;
    return SIM_OK;
}
