#include "assembly/assembler.h"
#include "assembly/crossing.h"
#include "assembly/scatter.h"
#include "assembly/schedule.h"

#include <fenv.h>
#include <omp.h>
#include <string.h>

/* With fewer chunks than this, threads would spend longer waiting than working. */
enum { MIN_THREADED_CHUNKS = 32 };

/* Where one block of a kernel's output goes. */
typedef struct Outlet {
    size_t offset;
    int row_field, column_field; /* by their places among the unknowns */
    Contribution contribution;
} Outlet;

typedef struct Job {
    int sweep;
    const Strip *strip;
    Outlet *outlets[SIM_KERNEL_ROLES];
    int outlet_counts[SIM_KERNEL_ROLES];
    Crossings crossings;
} Job;

/* What one pass over the chunks fills. */
typedef struct Pass {
    double *residual; /* or null, for the Jacobian */
    int rounding;
    bool adds; /* to the matrix as it is, and only the sweeps that are `listed` or that are not */
    SimNumbers sweeps;
    bool listed;
} Pass;

struct Assembler {
    Pool *pool;
    BlockMatrix matrix;
    Index *node_counts; /* of each field */
    bool has_pattern;
    int job_count;
    Job *jobs;
    Schedule schedule;
    int threads;
    Workspace *workspaces;
};

static SimStatus connect_outlets(Pool *pool, const Sweep *sweep, SimNumbers fields, Job *job) {
    for (int role = SIM_KERNEL_RESIDUAL; role <= SIM_KERNEL_JACOBIAN; role++) {
        const SimKernel *kernel = &job->strip->variant->kernels[role];
        SIM_NEW(pool, job->outlets[role], kernel->block_count);
        for (int i = 0; i < kernel->block_count; i++) {
            const SimBlock *block = &kernel->blocks[i];
            if (block->column_field <= SIM_FIRST_BORROWED)
                continue;
            Outlet *outlet = &job->outlets[role][job->outlet_counts[role]++];
            *outlet = (Outlet){(size_t)block->offset * SIM_LANES,
                               sim_place_among(fields, block->row_field),
                               sim_place_among(fields, block->column_field),
                               {.count = job->strip->count,
                                .rows = sim_strip_nodes(sweep, job->strip, block->row_field)}};
            if (role == SIM_KERNEL_JACOBIAN)
                outlet->contribution.columns =
                    sim_strip_nodes(sweep, job->strip, block->column_field);
        }
    }
    return SIM_OK;
}

static SimStatus list_jobs(Pool *pool, const Scene *scene, const Sweep *const *sweeps,
                           int sweep_count, SimNumbers fields, Assembler *assembler) {
    size_t capacity = 0;
    for (int s = 0; s < sweep_count; s++)
        for (int v = 0; v < sweeps[s]->formula->variant_count; v++) {
            if (sweeps[s]->strips[v].count == 0)
                continue;
            SIM_GROW(pool, assembler->jobs, assembler->job_count, capacity);
            Job *job = &assembler->jobs[assembler->job_count++];
            job->sweep = s;
            job->strip = &sweeps[s]->strips[v];
            SIM_TRY(connect_outlets(pool, sweeps[s], fields, job));
            SIM_TRY(
                sim_crossings_create(pool, scene, sweeps[s], job->strip, fields, &job->crossings));
        }
    return SIM_OK;
}

static SimStatus lay_out_unknowns(Pool *pool, const Scene *scene, SimNumbers fields,
                                  BlockMatrix *matrix, Index *node_counts) {
    matrix->field_count = fields.count;
    SIM_NEW(pool, matrix->components, fields.count);
    SIM_NEW(pool, matrix->field_start, fields.count + 1);
    SIM_NEW(pool, matrix->parts, fields.count * fields.count);
    for (int f = 0; f < fields.count; f++) {
        node_counts[f] = scene->fields[fields.items[f]].space->node_count;
        matrix->components[f] = scene->program->fields[fields.items[f]]->components;
        const int64_t end =
            matrix->field_start[f] + (int64_t)node_counts[f] * matrix->components[f];
        if (end > SIM_INDEX_MAX)
            return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                            "a system may have at most %d unknowns", SIM_INDEX_MAX);
        matrix->field_start[f + 1] = (Index)end;
    }
    return SIM_OK;
}

/* Lists what a job adds to a pair of fields, and returns how many. */
static int list_contributions(const Job *job, int row, int column, Contribution **list) {
    int count = 0;
    for (int i = 0; i < job->outlet_counts[SIM_KERNEL_JACOBIAN]; i++) {
        Outlet *outlet = &job->outlets[SIM_KERNEL_JACOBIAN][i];
        if (outlet->row_field == row && outlet->column_field == column)
            list[count++] = &outlet->contribution;
    }
    for (int k = 0; k < job->crossings.count; k++)
        for (int i = 0; i < job->crossings.items[k].bridge_count; i++) {
            Bridge *bridge = &job->crossings.items[k].bridges[i];
            if (bridge->row_field == row && bridge->column_field == column)
                list[count++] = &bridge->contribution;
        }
    return count;
}

static SimStatus build_part(Assembler *assembler, int row, int column) {
    Pool *pool = assembler->pool;
    const Index *node_counts = assembler->node_counts;
    SIM_SCRATCH(scratch, pool->context);
    int most = 0, count = 0;
    for (int j = 0; j < assembler->job_count; j++)
        most += 1 + assembler->jobs[j].crossings.count;
    Contribution **contributions;
    SIM_NEW(&scratch, contributions, most);
    for (int j = 0; j < assembler->job_count; j++)
        count += list_contributions(&assembler->jobs[j], row, column, contributions + count);
    const int *components = assembler->matrix.components;
    return count == 0 ? SIM_OK
                      : sim_pattern_create(pool, node_counts[row], node_counts[column],
                                           (size_t)components[row] * (size_t)components[column],
                                           contributions, count,
                                           sim_submatrix(&assembler->matrix, row, column));
}

static SimStatus build_schedule(Pool *pool, Assembler *assembler, const Sweep *const *sweeps,
                                SimNumbers fields) {
    SIM_SCRATCH(scratch, pool->context);
    Workload *workloads;
    SIM_NEW(&scratch, workloads, assembler->job_count);
    for (int j = 0; j < assembler->job_count; j++) {
        const Job *job = &assembler->jobs[j];
        workloads[j].count = job->strip->count;
        SIM_NEW(&scratch, workloads[j].rows, assembler->matrix.field_count);
        for (int role = SIM_KERNEL_RESIDUAL; role <= SIM_KERNEL_JACOBIAN; role++) {
            const SimKernel *kernel = &job->strip->variant->kernels[role];
            workloads[j].entry_cost = SIM_MAX(workloads[j].entry_cost, kernel->output_size);
            for (int i = 0; i < kernel->block_count; i++) {
                const int field = kernel->blocks[i].row_field;
                workloads[j].rows[sim_place_among(fields, field)] =
                    sim_strip_nodes(sweeps[job->sweep], job->strip, field);
            }
        }
    }
    return sim_schedule_create(pool, workloads, assembler->job_count, assembler->node_counts,
                               assembler->matrix.field_count, &assembler->schedule);
}

SimStatus sim_assembler_create(Pool *pool, const Scene *scene, const Sweep *const *sweeps,
                               int sweep_count, SimNumbers fields, Assembler **assembler) {
    Assembler *made;
    SIM_NEW(pool, made, 1);
    made->pool = pool;
    SIM_NEW(pool, made->node_counts, fields.count);
    SIM_TRY(lay_out_unknowns(pool, scene, fields, &made->matrix, made->node_counts));
    SIM_TRY(list_jobs(pool, scene, sweeps, sweep_count, fields, made));
    SIM_TRY(build_schedule(pool, made, sweeps, fields));
    made->threads = made->schedule.chunk_count < MIN_THREADED_CHUNKS ? 1 : pool->context->threads;
    *assembler = made;
    return sim_workspaces_create(pool, scene, sweeps, sweep_count, made->threads,
                                 &made->workspaces);
}

int sim_assembler_threads(const Assembler *assembler) {
    return assembler->threads;
}

const BlockMatrix *sim_assembler_matrix(const Assembler *assembler) {
    return &assembler->matrix;
}

SimStatus sim_prepare_matrix(Assembler *assembler) {
    const int count = assembler->matrix.field_count;
    for (int k = 0; k < count * count && !assembler->has_pattern; k++)
        SIM_TRY(build_part(assembler, k / count, k % count));
    assembler->has_pattern = true;
    return SIM_OK;
}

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

static void scatter(const BlockMatrix *matrix, const Outlet *outlet, const double *outputs,
                    Index first, int lanes, double *residual) {
    const int height = matrix->components[outlet->row_field];
    if (residual)
        sim_scatter_vector(outputs + outlet->offset, first, lanes, outlet->contribution.rows,
                           height, residual + matrix->field_start[outlet->row_field]);
    else
        sim_scatter_matrix(outputs + outlet->offset, first, lanes, &outlet->contribution,
                           height * matrix->components[outlet->column_field],
                           sim_submatrix(matrix, outlet->row_field, outlet->column_field));
}

/* Rows are opened a batch early, and a batch is gathered before the last is scattered, so that
 * memory has time to answer. */
static void assemble_chunk(const Assembler *assembler, const Chunk *chunk, const Pass *pass) {
    double *residual = pass->residual;
    const Workspace *workspace = &assembler->workspaces[omp_get_thread_num()];
    const Job *job = &assembler->jobs[chunk->workload];
    const SimKernelRole role = residual ? SIM_KERNEL_RESIDUAL : SIM_KERNEL_JACOBIAN;
    const int count = job->outlet_counts[role];
    const RowRun *runs = assembler->schedule.runs;
    if (pass->adds &&
        (sim_place_among(pass->sweeps, job->sweep) < pass->sweeps.count) != pass->listed)
        return;
    size_t run = residual || pass->adds ? chunk->end_run : chunk->first_run;
    sim_gather_batch(workspace, job->strip, role, chunk->first);
    for (Index first = chunk->first; first < chunk->end; first += SIM_LANES) {
        for (; run < chunk->end_run && runs[run].entry <= first + SIM_LANES; run++)
            open_rows(&assembler->matrix, &runs[run]);
        if (count == 0)
            continue;
        sim_call_kernel(workspace, job->strip, role);
        if (first + SIM_LANES < chunk->end)
            sim_gather_batch(workspace, job->strip, role, first + SIM_LANES);
        for (int i = 0; i < count; i++)
            scatter(&assembler->matrix, &job->outlets[role][i], workspace->outputs, first,
                    SIM_MIN(SIM_LANES, chunk->end - first), residual);
    }
    if (!residual)
        sim_crossings_add(job->crossings, workspace, chunk->first, chunk->end, &assembler->matrix);
}

static void assemble(const Assembler *assembler, const Pass *pass) {
    const Chunk *chunks = assembler->schedule.chunks;
    for (int i = 0; i < assembler->job_count; i++)
        sim_strip_renew_loans(assembler->jobs[i].strip);
#pragma omp parallel num_threads(assembler->threads)
    {
        const int usual = fegetround();
        fesetround(pass->rounding);
        /* Not `single`: libgomp may leak the table of dependences of any thread but the first. */
#pragma omp master
        for (int k = 0; k < assembler->schedule.chunk_count; k++) {
            /* clang-format off */
#pragma omp task if (assembler->threads > 1) depend(out: chunks[k]) \
    depend(iterator(i = 0 : chunks[k].awaited_count), in: chunks[chunks[k].awaited[i]])
            /* clang-format on */
            assemble_chunk(assembler, &chunks[k], pass);
        }
#pragma omp barrier
        fesetround(usual);
    }
}

void sim_assemble_residual(const Assembler *assembler, int rounding, double *residual) {
    const BlockMatrix *matrix = &assembler->matrix;
    memset(residual, 0, (size_t)matrix->field_start[matrix->field_count] * sizeof *residual);
    assemble(assembler, &(Pass){.residual = residual, .rounding = rounding});
}

void sim_assemble_jacobian(const Assembler *assembler) {
    assemble(assembler, &(Pass){.rounding = FE_TONEAREST});
}

void sim_add_to_jacobian(const Assembler *assembler, SimNumbers sweeps, bool listed) {
    assemble(assembler,
             &(Pass){.rounding = FE_TONEAREST, .adds = true, .sweeps = sweeps, .listed = listed});
}
