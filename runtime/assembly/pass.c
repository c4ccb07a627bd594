#include "assembly/pass.h"
#include "assembly/scatter.h"
#include "base/threads.h"

#include <fenv.h>
#include <omp.h>
#include <string.h>

/* Clears the rows of a run if they are fresh, and otherwise asks for them to be fetched. */
static void open_rows(const BlockMatrix *matrix, const RowRun *run) {
    enum { CACHE_LINE = 64 };
    for (int column = 0; column < matrix->field_count; column++) {
        const Submatrix *part = sim_submatrix(matrix, run->field, column);
        if (!part->row_start)
            continue;
        const size_t size =
            (size_t)matrix->components[run->field] * (size_t)matrix->components[column];
        char *rows = (char *)(part->values + part->row_start[run->first] * size);
        const size_t bytes =
            (part->row_start[run->end] - part->row_start[run->first]) * size * sizeof(double);
        if (run->fresh)
            memset(rows, 0, bytes);
        for (size_t at = 0; !run->fresh && at < bytes; at += CACHE_LINE)
            __builtin_prefetch(rows + at, 1, 2);
    }
}

static void gather(const Workspace *workspace, const Job *job, const Pass *pass, Index first) {
    sim_gather_batch(workspace, job->strip, pass->role, first);
    for (int i = 0; pass->direction && i < job->inlet_count; i++) {
        Feed feed = job->inlets[i].feed;
        feed.source = pass->direction + pass->matrix->field_start[job->inlets[i].field];
        sim_gather_feed(workspace, &feed, first, SIM_MIN(SIM_LANES, job->strip->count - first));
    }
}

static void scatter(const Pass *pass, const Outlet *outlet, const double *outputs, Index first,
                    int lanes) {
    const BlockMatrix *matrix = pass->matrix;
    const int height = matrix->components[outlet->row_field];
    if (pass->vector)
        sim_scatter_vector(outputs + outlet->offset, first, lanes, outlet->contribution.rows,
                           height, pass->vector + matrix->field_start[outlet->row_field]);
    else
        sim_scatter_matrix(outputs + outlet->offset, first, lanes, &outlet->contribution,
                           height * matrix->components[outlet->column_field],
                           sim_submatrix(matrix, outlet->row_field, outlet->column_field));
}

/* Rows are opened a batch early, and a batch is gathered before the last is scattered, so that
 * memory has time to answer. */
static void run_chunk(const Crew *crew, const Chunk *chunk, const Pass *pass) {
    const Workspace *workspace = &crew->workspaces[omp_get_thread_num()];
    const Job *job = &crew->jobs[chunk->workload];
    const int count = job->outlet_counts[pass->role];
    const RowRun *runs = crew->schedule.runs;
    if (pass->adds &&
        (sim_place_among(pass->sweeps, job->sweep) < pass->sweeps.count) != pass->listed)
        return;
    size_t run = pass->vector || pass->adds ? chunk->end_run : chunk->first_run;
    gather(workspace, job, pass, chunk->first);
    for (Index first = chunk->first; first < chunk->end; first += SIM_LANES) {
        for (; run < chunk->end_run && runs[run].entry <= first + SIM_LANES; run++)
            open_rows(pass->matrix, &runs[run]);
        if (count == 0)
            continue;
        sim_call_kernel(workspace, job->strip, pass->role);
        if (first + SIM_LANES < chunk->end)
            gather(workspace, job, pass, first + SIM_LANES);
        for (int i = 0; i < count; i++)
            scatter(pass, &job->outlets[pass->role][i], workspace->outputs, first,
                    SIM_MIN(SIM_LANES, chunk->end - first));
    }
    if (!pass->vector)
        sim_crossings_add(job->crossings, workspace, chunk->first, chunk->end, pass->matrix);
}

/* Each thread of the team clears its share. */
static void clear_vector(const Pass *pass) {
    const size_t size = (size_t)sim_unknown_count(pass->matrix);
    const int thread = omp_get_thread_num(), threads = omp_get_num_threads();
    const size_t first = sim_slice_start(size, thread, threads),
                 end = sim_slice_start(size, thread + 1, threads);
    memset(pass->vector + first, 0, (end - first) * sizeof *pass->vector);
#pragma omp barrier
}

void sim_run_pass(const Crew *crew, const Pass *pass) {
    const Chunk *chunks = crew->schedule.chunks;
    for (int i = 0; i < crew->job_count; i++)
        sim_strip_renew_loans(crew->jobs[i].strip);
#pragma omp parallel num_threads(crew->threads)
    {
        const int usual = fegetround();
        fesetround(pass->rounding);
        if (pass->vector)
            clear_vector(pass);
            /* Not `single`: libgomp may leak the table of dependences of any thread but the first.
             */
#pragma omp master
        for (int k = 0; k < crew->schedule.chunk_count; k++) {
            /* clang-format off */
#pragma omp task if (crew->threads > 1) depend(out: chunks[k]) \
    depend(iterator(i = 0 : chunks[k].awaited_count), in: chunks[chunks[k].awaited[i]])
            /* clang-format on */
            run_chunk(crew, &chunks[k], pass);
        }
#pragma omp barrier
        fesetround(usual);
    }
}
