#include "algebra/arnoldi.h"
#include "base/process_lock.h"

#include <arpack/arpack.h>
#include <math.h>
#include <string.h>

/* Places in ARPACK's arrays of settings and of offsets. The offsets themselves count from 1. */
enum { EXACT_SHIFTS = 0, MAX_RESTARTS = 2, CONVERGED = 4, MODE = 6, SETTING_COUNT = 11 };
enum { VECTOR = 0, IMAGE = 1, RITZ_REAL = 5, RITZ_IMAGINARY = 6, OFFSET_COUNT = 14 };

enum { REQUEST_DONE = 99 };
enum { INFO_START_GIVEN = 1, INFO_ZERO_START = -9 };

typedef struct Workspace {
    a_int settings[SETTING_COUNT], offsets[OFFSET_COUNT];
    double *residual, *basis, *vectors, *projection;
    a_int projection_size;
} Workspace;

bool sim_has_arnoldi(void) {
    return true;
}

static SimStatus iterate(const Arnoldi *problem, Workspace *work, a_int *info) {
    *info = INFO_START_GIVEN;
    for (a_int request = 0;;) {
        dnaupd_c(&request, "I", problem->size, "LM", problem->wanted, problem->tolerance,
                 work->residual, problem->dimension, work->basis, problem->size, work->settings,
                 work->offsets, work->vectors, work->projection, work->projection_size, info);
        if (request == REQUEST_DONE)
            return SIM_OK;
        SIM_TRY(problem->apply(problem->self, work->vectors + work->offsets[VECTOR] - 1,
                               work->vectors + work->offsets[IMAGE] - 1));
    }
}

static double largest_ritz_value(const Arnoldi *problem, const Workspace *work) {
    const double *real = work->projection + work->offsets[RITZ_REAL] - 1;
    const double *imaginary = work->projection + work->offsets[RITZ_IMAGINARY] - 1;
    double largest = 0;
    for (int k = 0; k < problem->dimension; k++)
        largest = fmax(largest, hypot(real[k], imaginary[k]));
    return largest;
}

/* Turns the first vectors of the basis into the Schur vectors of the converged eigenvalues. */
static SimStatus take_schur_vectors(Context *context, const Arnoldi *problem, Workspace *work,
                                    int *count) {
    SIM_SCRATCH(scratch, context);
    a_int *selected, info = 0;
    double *real, *imaginary, *spare;
    SIM_NEW(&scratch, selected, problem->dimension);
    SIM_NEW(&scratch, real, problem->dimension);
    SIM_NEW(&scratch, imaginary, problem->dimension);
    SIM_NEW(&scratch, spare, 3 * problem->dimension);
    dneupd_c(true, "P", selected, real, imaginary, work->basis, problem->size, 0, 0, spare, "I",
             problem->size, "LM", problem->wanted, problem->tolerance, work->residual,
             problem->dimension, work->basis, problem->size, work->settings, work->offsets,
             work->vectors, work->projection, work->projection_size, &info);
    *count = info == 0 ? work->settings[CONVERGED] : 0;
    return SIM_OK;
}

static SimStatus run(Context *context, const Arnoldi *problem, Workspace *work,
                     InvariantSpace *space) {
    a_int info;
    SIM_TRY(iterate(problem, work, &info));
    *space = (InvariantSpace){.vectors = work->basis, .complete = info == INFO_ZERO_START};
    if (info == INFO_ZERO_START) /* it applies the operator to the start first */
        return SIM_OK;
    if (info < 0)
        return SIM_FAIL(context, SIM_SOLVE_FAILED, "ARPACK failed with status %d", (int)info);
    space->largest = largest_ritz_value(problem, work);
    if (work->settings[CONVERGED] > 0)
        SIM_TRY(take_schur_vectors(context, problem, work, &space->count));
    space->complete = space->count >= problem->wanted;
    return SIM_OK;
}

SimStatus sim_arnoldi(Pool *pool, const Arnoldi *problem, InvariantSpace *space) {
    SIM_SCRATCH(scratch, pool->context);
    const size_t size = (size_t)problem->size;
    Workspace work = {
        .settings = {[EXACT_SHIFTS] = 1, [MAX_RESTARTS] = problem->max_restarts, [MODE] = 1},
        .projection_size = 3 * problem->dimension * (problem->dimension + 2)};
    SIM_NEW(pool, work.basis, size * problem->dimension);
    SIM_NEW(&scratch, work.residual, size);
    SIM_NEW(&scratch, work.vectors, 3 * size);
    SIM_NEW(&scratch, work.projection, work.projection_size);
    memcpy(work.residual, problem->start, size * sizeof *work.residual);
    SIM_HOLD(LOCK_ARPACK); /* which keeps its place between calls in static variables */
    return run(pool->context, problem, &work, space);
}
