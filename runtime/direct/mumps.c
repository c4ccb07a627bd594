/* Factors with pivoting by sequential MUMPS, in the order of front_tree.h. Few runs come to it, so
 * the library is opened only then. Where it is missing, or finds a zero pivot, the method is
 * unsuited. */
#include "algebra/library_threads.h"
#include "algebra/matrix_sum.h"
#include "base/process_lock.h"
#include "direct/front_tree.h"
#include "direct/method.h"

#include <dlfcn.h>
#include <dmumps_c.h>
#include <string.h>

/* For a smaller system, opening it would take longer than UMFPACK does. */
enum { LEAST_SIZE = 10000 };

/* Its own numbers: of jobs, of controls and of results. */
enum { START = -1, END = -2, ANALYSE = 1, FACTORISE = 2, SOLVE = 3, WORLD = -987654 };
enum { ERROR_STREAM, WARNING_STREAM, REPORT_STREAM, MATCHING = 5, ORDERING, SCALING, SPARE = 13 };
enum { STATUS = 0, OPERATIONS = 2, ENTRIES = 28 };
enum { FEW_INTEGERS = -8, FEW_REALS = -9, NO_REALS = -5, NO_INTEGERS = -7, NO_MEMORY = -13 };

/* In per cent, for the pivots that it puts off. */
enum { MOST_SPARE = 2000 };

typedef struct Mumps {
    Pool pool; /* holds the entries */
    void (*call)(DMUMPS_STRUC_C *);
    DMUMPS_STRUC_C data;
    bool symmetric, started;
    MUMPS_INT *steps;
    double operations;
} Mumps;

static int run(Mumps *mumps, int job) {
    mumps->data.job = job;
    SIM_HOLD(LOCK_MUMPS);
    mumps->call(&mumps->data);
    return mumps->data.infog[STATUS];
}

/* Its structure changes with the minor version, so Debian has that in the file's name. */
static void open_library(Mumps *mumps) {
    char file[64];
    snprintf(file, sizeof file, "libdmumps_seq-%.*s.so",
             (int)(strrchr(MUMPS_VERSION, '.') - &MUMPS_VERSION[0]), MUMPS_VERSION);
    void *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    const void *function = library ? dlsym(library, "dmumps_c") : NULL;
    memcpy(&mumps->call, &function, sizeof function);
}

static SimStatus create(Pool *pool, const SparseMatrix *matrix, bool symmetric, void **state) {
    SIM_SCRATCH(scratch, pool->context);
    Mumps *mumps;
    SIM_NEW(pool, mumps, 1);
    *mumps = (Mumps){.pool.context = pool->context, .symmetric = symmetric};
    if (matrix->size >= LEAST_SIZE)
        open_library(mumps);
    if (mumps->call) {
        SparseMatrix pattern;
        FrontTree tree;
        SIM_TRY(sim_add_transpose(&scratch, matrix, &pattern));
        SIM_TRY(sim_front_tree(&scratch, &pattern, &tree));
        SIM_NEW(pool, mumps->steps, matrix->size);
        for (Index i = 0; i < matrix->size; i++)
            mumps->steps[i] = tree.steps[i] + 1;
        mumps->operations = tree.operations;
    }
    *state = mumps;
    return SIM_OK;
}

static void forget_values(void *state) {
    Mumps *mumps = state;
    if (mumps->started)
        run(mumps, END);
    mumps->started = false;
    sim_pool_release(&mumps->pool);
}

static void start(Mumps *mumps) {
    DMUMPS_STRUC_C *data = &mumps->data;
    *data = (DMUMPS_STRUC_C){.sym = mumps->symmetric ? 2 : 0, .par = 1, .comm_fortran = WORLD};
    run(mumps, START);
    mumps->started = true;
    data->icntl[ERROR_STREAM] = data->icntl[WARNING_STREAM] = data->icntl[REPORT_STREAM] = 0;
    data->icntl[MATCHING] = data->icntl[SCALING] = 0;
    data->icntl[ORDERING] = 1;
    data->perm_in = mumps->steps;
}

static SimStatus list_entries(Mumps *mumps, const SparseMatrix *matrix) {
    DMUMPS_STRUC_C *data = &mumps->data;
    SIM_NEW(&mumps->pool, data->irn, matrix->row_start[matrix->size]);
    SIM_NEW(&mumps->pool, data->jcn, matrix->row_start[matrix->size]);
    SIM_NEW(&mumps->pool, data->a, matrix->row_start[matrix->size]);
    data->n = matrix->size;
    for (Index row = 0; row < matrix->size; row++)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            if (!mumps->symmetric || matrix->columns[k] <= row) {
                data->irn[data->nnz] = row + 1;
                data->jcn[data->nnz] = matrix->columns[k] + 1;
                data->a[data->nnz++] = matrix->values[k];
            }
    return SIM_OK;
}

static int factorise(Mumps *mumps) {
    SIM_USE_LIBRARY_THREADS(
        sim_factorisation_threads(mumps->pool.context, mumps->data.n, mumps->operations));
    MUMPS_INT *spare = &mumps->data.icntl[SPARE];
    int status = run(mumps, FACTORISE);
    while ((status == FEW_INTEGERS || status == FEW_REALS) && *spare < MOST_SPARE) {
        *spare = 2 * *spare + 20;
        status = run(mumps, FACTORISE);
    }
    return status;
}

static SimStatus prepare(void *state, const SparseMatrix *matrix, Readiness *readiness,
                         double *null_vector) {
    (void)null_vector;
    Mumps *mumps = state;
    *readiness = METHOD_UNSUITED;
    if (!mumps->call)
        return SIM_OK;
    forget_values(mumps);
    start(mumps);
    SIM_TRY(list_entries(mumps, matrix));
    int status = run(mumps, ANALYSE);
    if (status >= 0)
        status = factorise(mumps);
    if (status == NO_REALS || status == NO_INTEGERS || status == NO_MEMORY)
        return sim_method_failed(mumps->pool.context, "MUMPS", matrix->size, true, status);
    *readiness = status >= 0 ? METHOD_READY : METHOD_UNSUITED;
    return SIM_OK;
}

static SimStatus apply(void *state, const double *right_side, double *solution) {
    SIM_USE_LIBRARY_THREADS(1);
    Mumps *mumps = state;
    mumps->data.rhs = memmove(solution, right_side, (size_t)mumps->data.n * sizeof *solution);
    const int status = run(mumps, SOLVE);
    return status >= 0 ? SIM_OK
                       : sim_method_failed(mumps->pool.context, "MUMPS", mumps->data.n,
                                           status == NO_MEMORY, status);
}

static DirectCosts costs(const void *state) {
    const Mumps *mumps = state;
    const double count = mumps->data.infog[ENTRIES], entries = count < 0 ? -1e6 * count : count;
    return (DirectCosts){mumps->data.rinfog[OPERATIONS], (1 + mumps->symmetric) * entries,
                         sizeof(double) * entries};
}

static const char *name(const void *state) {
    return ((const Mumps *)state)->symmetric ? "LDL' with pivoting (MUMPS)"
                                             : "LU with pivoting (MUMPS)";
}

const Method sim_mumps = {.name = name,
                          .create = create,
                          .destroy = forget_values,
                          .prepare = prepare,
                          .forget_values = forget_values,
                          .apply = apply,
                          .costs = costs};
