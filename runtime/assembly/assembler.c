#include "assembly/assembler.h"
#include "assembly/pass.h"

#include <fenv.h>

/* With fewer chunks than this, threads would spend longer waiting than working. */
enum { MIN_THREADED_CHUNKS = 32 };

/* An action takes as long for each of its results as so many entries of a matrix do. */
enum { ACTION_COST = 8 };

/* So many operations at the points take as long as an element matrix's entry does in a product. */
enum { WORK_PER_ENTRY = 10 };

struct Assembler {
    Pool *pool;
    const Scene *scene;
    const Sweep *const *sweeps;
    int sweep_count;
    Unknowns unknowns;
    Index *node_counts; /* of each unknown */
    int job_count;
    Job *jobs;

    SimKernelRole matrix_role;
    BlockMatrix matrix;
    bool has_pattern;
    /* An action takes so little time for each cell that it needs longer chunks than the matrix.
     * Without one, these are the same. */
    Crew for_vectors, for_matrix;
};

static SimStatus lay_out_unknowns(Assembler *assembler) {
    Pool *pool = assembler->pool;
    const SimNumbers fields = assembler->unknowns.fields;
    BlockMatrix *matrix = &assembler->matrix;
    matrix->field_count = fields.count;
    SIM_NEW(pool, assembler->node_counts, fields.count);
    SIM_NEW(pool, matrix->components, fields.count);
    SIM_NEW(pool, matrix->field_start, fields.count + 1);
    SIM_NEW(pool, matrix->parts, fields.count * fields.count);
    for (int f = 0; f < fields.count; f++) {
        const Index nodes = assembler->node_counts[f] = assembler->unknowns.spaces[f]->node_count;
        matrix->components[f] = assembler->scene->program->fields[fields.items[f]]->components;
        const int64_t end = matrix->field_start[f] + (int64_t)nodes * matrix->components[f];
        if (end > SIM_INDEX_MAX)
            return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                            "a system may have at most %d unknowns", SIM_INDEX_MAX);
        matrix->field_start[f + 1] = (Index)end;
    }
    return SIM_OK;
}

static SimStatus list_jobs(Assembler *assembler) {
    size_t capacity = 0;
    for (int s = 0; s < assembler->sweep_count; s++) {
        const Sweep *sweep = assembler->sweeps[s];
        for (int v = 0; v < sweep->formula->variant_count; v++) {
            if (sweep->strips[v].count == 0)
                continue;
            SIM_GROW(assembler->pool, assembler->jobs, assembler->job_count, capacity);
            Job *job = &assembler->jobs[assembler->job_count++];
            *job = (Job){.sweep = s, .strip = &sweep->strips[v]};
            SIM_TRY(sim_job_connect(assembler->pool, assembler->scene, sweep, assembler->unknowns,
                                    job));
        }
    }
    return SIM_OK;
}

/* Its chunks are cut to suit the kernels of `role`. */
static SimStatus form_crew(const Assembler *assembler, SimKernelRole role, Crew *crew) {
    Pool *pool = assembler->pool;
    SIM_SCRATCH(scratch, pool->context);
    Workload *workloads;
    SIM_NEW(&scratch, workloads, assembler->job_count);
    for (int j = 0; j < assembler->job_count; j++) {
        const Job *job = &assembler->jobs[j];
        const SimKernel *kernels = job->strip->variant->kernels;
        const SimKernel *kernel = &kernels[kernels[role].function ? role : SIM_KERNEL_RESIDUAL];
        const int cost = kernel->output_size * (role == SIM_KERNEL_ACTION ? ACTION_COST : 1);
        workloads[j] =
            (Workload){.count = job->strip->count, .entry_cost = cost, .rows = job->rows};
    }
    *crew = (Crew){.job_count = assembler->job_count, .jobs = assembler->jobs};
    SIM_TRY(sim_schedule_create(pool, workloads, assembler->job_count, assembler->node_counts,
                                assembler->matrix.field_count, &crew->schedule));
    crew->threads = crew->schedule.chunk_count < MIN_THREADED_CHUNKS ? 1 : pool->context->threads;
    return sim_workspaces_create(pool, assembler->scene, assembler->sweeps, assembler->sweep_count,
                                 crew->threads, &crew->workspaces);
}

static SimStatus finish(Assembler *assembler) {
    SIM_TRY(lay_out_unknowns(assembler));
    SIM_TRY(list_jobs(assembler));
    return form_crew(assembler,
                     sim_can_apply_jacobian(assembler) ? SIM_KERNEL_ACTION : assembler->matrix_role,
                     &assembler->for_vectors);
}

/* Leaves the spaces to the caller. */
static SimStatus start(Pool *pool, const Scene *scene, const Sweep *const *sweeps, int sweep_count,
                       SimNumbers fields, Assembler **assembler) {
    Assembler *made;
    const Sweep **kept;
    SIM_NEW(pool, made, 1);
    SIM_NEW(pool, kept, sweep_count);
    for (int s = 0; s < sweep_count; s++)
        kept[s] = sweeps[s];
    *made = (Assembler){pool, scene, kept, sweep_count, .unknowns.fields = fields};
    SIM_NEW(pool, made->unknowns.spaces, fields.count);
    *assembler = made;
    return SIM_OK;
}

SimStatus sim_assembler_create(Pool *pool, const Scene *scene, const Sweep *const *sweeps,
                               int sweep_count, SimNumbers fields, Assembler **assembler) {
    SIM_TRY(start(pool, scene, sweeps, sweep_count, fields, assembler));
    (*assembler)->matrix_role = SIM_KERNEL_JACOBIAN;
    for (int f = 0; f < fields.count; f++)
        (*assembler)->unknowns.spaces[f] = scene->fields[fields.items[f]].space;
    return finish(*assembler);
}

SimStatus sim_coarse_assembler_create(Pool *pool, const Assembler *fine, Assembler **coarse) {
    const SimNumbers fields = fine->unknowns.fields;
    SIM_TRY(start(pool, fine->scene, fine->sweeps, fine->sweep_count, fields, coarse));
    (*coarse)->matrix_role = SIM_KERNEL_COARSE;
    for (int f = 0; f < fields.count; f++)
        SIM_TRY(sim_space_create(pool, fine->unknowns.spaces[f]->region, 1,
                                 &(*coarse)->unknowns.spaces[f]));
    SIM_TRY(finish(*coarse));
    return sim_prepare_matrix(*coarse);
}

int sim_assembler_threads(const Assembler *assembler) {
    return SIM_MAX(assembler->for_vectors.threads, assembler->for_matrix.threads);
}

const Space *sim_assembler_space(const Assembler *assembler, int place) {
    return assembler->unknowns.spaces[place];
}

const BlockMatrix *sim_assembler_matrix(const Assembler *assembler) {
    return &assembler->matrix;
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
        count += sim_job_contributions(&assembler->jobs[j], assembler->matrix_role, row, column,
                                       contributions + count);
    const int *components = assembler->matrix.components;
    return count == 0 ? SIM_OK
                      : sim_pattern_create(pool, node_counts[row], node_counts[column],
                                           (size_t)components[row] * (size_t)components[column],
                                           contributions, count,
                                           sim_submatrix(&assembler->matrix, row, column));
}

SimStatus sim_prepare_matrix(Assembler *assembler) {
    if (assembler->has_pattern)
        return SIM_OK;
    const int count = assembler->matrix.field_count;
    for (int k = 0; k < count * count; k++)
        SIM_TRY(build_part(assembler, k / count, k % count));
    assembler->for_matrix = assembler->for_vectors;
    if (sim_can_apply_jacobian(assembler))
        SIM_TRY(form_crew(assembler, SIM_KERNEL_JACOBIAN, &assembler->for_matrix));
    assembler->has_pattern = true;
    return SIM_OK;
}

static Pass pass_of(const Assembler *assembler, SimKernelRole role, double *vector) {
    return (Pass){role, &assembler->matrix, vector, .rounding = FE_TONEAREST};
}

void sim_assemble_residual(const Assembler *assembler, int rounding, double *residual) {
    Pass pass = pass_of(assembler, SIM_KERNEL_RESIDUAL, residual);
    pass.rounding = rounding;
    sim_run_pass(&assembler->for_vectors, &pass);
}

void sim_assemble_jacobian(const Assembler *assembler) {
    const Pass pass = pass_of(assembler, assembler->matrix_role, NULL);
    sim_run_pass(&assembler->for_matrix, &pass);
}

void sim_add_to_jacobian(const Assembler *assembler, SimNumbers sweeps, bool listed) {
    Pass pass = pass_of(assembler, assembler->matrix_role, NULL);
    pass.adds = true;
    pass.sweeps = sweeps;
    pass.listed = listed;
    sim_run_pass(&assembler->for_matrix, &pass);
}

bool sim_can_apply_jacobian(const Assembler *assembler) {
    bool any = false;
    for (int j = 0; j < assembler->job_count; j++)
        any |= assembler->jobs[j].outlet_counts[SIM_KERNEL_ACTION] > 0;
    return any && assembler->matrix_role == SIM_KERNEL_JACOBIAN;
}

bool sim_action_gains(const Assembler *assembler) {
    double work = 0, entries = 0;
    for (const Job *job = assembler->jobs; job < assembler->jobs + assembler->job_count; job++) {
        const SimVariant *variant = job->strip->variant;
        work += job->strip->count * variant->action_work;
        entries += (double)job->strip->count * variant->kernels[SIM_KERNEL_JACOBIAN].output_size;
    }
    return sim_can_apply_jacobian(assembler) && work <= WORK_PER_ENTRY * entries;
}

void sim_apply_jacobian(const Assembler *assembler, const double *x, double *y) {
    Pass pass = pass_of(assembler, SIM_KERNEL_ACTION, y);
    pass.direction = x;
    sim_run_pass(&assembler->for_vectors, &pass);
}

void sim_assemble_diagonal(const Assembler *assembler, double *diagonal) {
    const Pass pass = pass_of(assembler, SIM_KERNEL_DIAGONAL, diagonal);
    sim_run_pass(&assembler->for_vectors, &pass);
}
