#include "assembly/sample.h"
#include "assembly/batch.h"
#include "assembly/borrow.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* Fewer entries than this are not worth waking threads for. */
enum { MIN_THREADED_ENTRIES = 8192 };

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
    samples->gaps = NULL;
    for (int v = 0; v < sweep->formula->variant_count && keep == KEEP_ALL; v++)
        if (sweep->strips[v].absent && !samples->gaps)
            SIM_NEW(pool, samples->gaps, samples->start[sweep->entry_count]);
    SIM_NEW(pool, samples->values,
            samples->start[sweep->entry_count] * (size_t)sweep->formula->components);
    return SIM_OK;
}

/* Gives [position][point] of a strip as `gaps` of Samples, or null if it lacks no field. */
static SimStatus find_gaps(Pool *pool, const Scene *scene, const Sweep *sweep, const Strip *strip,
                           int **gaps) {
    *gaps = NULL;
    if (!strip->absent)
        return SIM_OK;
    const SimNumbers optional = sweep->formula->optional;
    const size_t points = (size_t)strip->variant->kernels[SIM_KERNEL_READS].point_count;
    Workspace *workspace;
    SIM_TRY(sim_workspaces_create(pool, scene, &sweep, 1, 1, &workspace));
    SIM_NEW(pool, *gaps, (size_t)strip->count * points);
    sim_strip_renew_loans(strip);
    for (Index first = 0; first < strip->count; first += SIM_LANES) {
        const size_t lanes = (size_t)sim_run_batch(workspace, strip, SIM_KERNEL_READS, first);
        for (size_t k = 0; k < (size_t)optional.count; k++)
            for (size_t point = 0; point < points && strip->absent[k]; point++)
                for (size_t lane = 0; lane < lanes; lane++)
                    if (workspace->outputs[(k * points + point) * SIM_LANES + lane] > 0)
                        (*gaps)[((size_t)first + lane) * points + point] = optional.items[k] + 1;
    }
    return SIM_OK;
}

static SimStatus field_reaches(Scene *scene, int field, const double position[3], bool *reaches) {
    const int region = scene->program->fields[field]->region;
    SIM_TRY(sim_scene_prepare_locator(scene, region));
    *reaches = sim_locate(scene->regions[region].locator, position, &(Location){0}, 1) > 0;
    return SIM_OK;
}

/* A sum over the points cannot do without any of them. */
static SimStatus judge_gaps(Scene *scene, const Sweep *sweep, const Strip *strip, const int *gaps) {
    const SimVariant *variant = strip->variant;
    const size_t points = (size_t)variant->kernels[SIM_KERNEL_READS].point_count;
    const bool separate =
        variant->points && (size_t)variant->kernels[SIM_KERNEL_VALUES].point_count == points;
    for (size_t i = 0; gaps && !sweep->formula->partial && i < (size_t)strip->count * points; i++) {
        if (!gaps[i])
            continue;
        const Index member = sim_sweep_member(sweep, sim_strip_entry(strip, (Index)(i / points)));
        bool excused = false;
        if (separate) {
            double position[3];
            sim_member_position(sweep->region, member, variant->points[i % points], position);
            SIM_TRY(field_reaches(scene, gaps[i] - 1, position, &excused));
        }
        if (!excused)
            return sim_report_absence(scene, sweep, gaps[i] - 1, member);
    }
    return SIM_OK;
}

SimStatus sim_sweep_forbid_gaps(Scene *scene, const Sweep *sweep) {
    for (int v = 0; v < sweep->formula->variant_count; v++) {
        SIM_SCRATCH(scratch, scene->context);
        int *gaps;
        SIM_TRY(find_gaps(&scratch, scene, sweep, &sweep->strips[v], &gaps));
        SIM_TRY(judge_gaps(scene, sweep, &sweep->strips[v], gaps));
    }
    return SIM_OK;
}

SimStatus sim_drop_gaps(Scene *scene, const SimFormula *formula, Location *locations, int *count) {
    if (formula->optional.count == 0)
        return SIM_OK;
    int kept = 0;
    for (int i = 0; i < *count; i++) {
        SIM_SCRATCH(scratch, scene->context);
        const Sweep *sweep;
        int *gaps;
        SIM_TRY(sim_sweep_create(&scratch, scene, formula, &locations[i], 1, &sweep));
        SIM_TRY(find_gaps(&scratch, scene, sweep, &sweep->strips[sweep->formula->variant_count - 1],
                          &gaps));
        if (!gaps || !gaps[0])
            locations[kept++] = locations[i];
    }
    *count = kept;
    return SIM_OK;
}

/* Takes one lane of a kernel's output, but for its gaps; false if a value is not finite. */
static bool keep_lane(const double *lane, const int *gaps, size_t components, size_t points,
                      Keep keep, double *kept) {
    bool finite = true;
    for (size_t c = 0; c < components; c++) {
        if (keep != KEEP_ALL)
            kept[c] = keep == KEEP_LARGEST ? -INFINITY : INFINITY;
        for (size_t point = 0; point < points; point++) {
            if (gaps && gaps[point])
                continue;
            const double value = lane[(c * points + point) * SIM_LANES];
            finite &= isfinite(value) != 0;
            if (keep == KEEP_ALL)
                kept[point * components + c] = value;
            else if (keep == KEEP_LARGEST ? value > kept[c] : value < kept[c])
                kept[c] = value;
        }
    }
    return finite;
}

static void sample_strip(const Strip *strip, const Workspace *workspaces, int threads,
                         const int *gaps, size_t components, Keep keep, Samples *samples) {
    const size_t points = (size_t)strip->variant->kernels[SIM_KERNEL_VALUES].point_count;
    bool finite = true;
    sim_strip_renew_loans(strip);
#pragma omp parallel for num_threads(threads) schedule(static) reduction(&& : finite)
    for (Index first = 0; first < strip->count; first += SIM_LANES) {
        const Workspace *workspace = &workspaces[omp_get_thread_num()];
        const int lanes = sim_run_batch(workspace, strip, SIM_KERNEL_VALUES, first);
        for (int lane = 0; lane < lanes; lane++) {
            const size_t start = samples->start[sim_strip_entry(strip, first + lane)];
            const int *own = gaps ? gaps + (size_t)(first + lane) * points : NULL;
            if (own && samples->gaps)
                memcpy(samples->gaps + start, own, points * sizeof *own);
            finite = keep_lane(workspace->outputs + lane, own, components, points, keep,
                               samples->values + start * components) &&
                     finite;
        }
    }
    samples->finite &= finite;
}

SimStatus sim_sweep_sample(Pool *pool, Scene *scene, const Sweep *sweep, Keep keep,
                           Samples *samples) {
    SIM_TRY(make_room(pool, sweep, keep, samples));
    SIM_SCRATCH(scratch, scene->context);
    const int threads = sweep->entry_count < MIN_THREADED_ENTRIES ? 1 : scene->context->threads;
    Workspace *workspaces;
    SIM_TRY(sim_workspaces_create(&scratch, scene, &sweep, 1, threads, &workspaces));
    samples->finite = true;
    for (int v = 0; v < sweep->formula->variant_count; v++) {
        const Strip *strip = &sweep->strips[v];
        int *gaps;
        SIM_TRY(find_gaps(&scratch, scene, sweep, strip, &gaps));
        SIM_TRY(judge_gaps(scene, sweep, strip, gaps));
        sample_strip(strip, workspaces, threads, gaps, (size_t)sweep->formula->components, keep,
                     samples);
    }
    return SIM_OK;
}
