#include "direct/direct.h"

#include "algebra/vector.h"
#include "direct/refinement.h"
#include "direct/scaling.h"

#include <math.h>
#include <string.h>

/* From the fastest to the safest. */
static const Method *const methods[] = {&sim_multifrontal, &sim_mumps, &sim_lu, &sim_strict_lu};
enum { METHOD_COUNT = SIM_COUNT_OF(methods) };

struct DirectSolver {
    Context *context;
    Pool own_pool;     /* holds this struct */
    Pool pattern_pool; /* lives while the pattern stays the same */
    Pool value_pool;   /* lives until the next refresh */
    ScaledSystem scaled;
    bool symmetric;
    void *states[METHOD_COUNT]; /* null until the method is first tried */
    int method;
    Readiness readiness;
    double *null_vector, *scaled_side;
    double pass_error; /* of the method, relative to the scaled solution; NaN until it is needed */
};

SimStatus sim_direct_create(Context *context, DirectSolver **solver) {
    const Pool empty = {.context = context};
    Pool own_pool = empty;
    SIM_NEW(&own_pool, *solver, 1);
    **solver = (DirectSolver){.context = context,
                              .own_pool = own_pool,
                              .pattern_pool = empty,
                              .value_pool = empty,
                              .readiness = METHOD_UNSUITED};
    return SIM_OK;
}

static void forget_pattern(DirectSolver *solver) {
    for (int m = 0; m < METHOD_COUNT; m++) {
        if (solver->states[m])
            methods[m]->destroy(solver->states[m]);
        solver->states[m] = NULL;
    }
    sim_pool_release(&solver->pattern_pool);
}

void sim_direct_destroy(DirectSolver **solver) {
    if (!*solver)
        return;
    forget_pattern(*solver);
    sim_pool_release(&(*solver)->value_pool);
    Pool own_pool = (*solver)->own_pool;
    sim_pool_release(&own_pool);
    *solver = NULL;
}

static bool same_pattern(const SparseMatrix *a, const SparseMatrix *b) {
    return a->size == b->size && a->size > 0 &&
           memcmp(a->row_start, b->row_start, ((size_t)a->size + 1) * sizeof *a->row_start) == 0 &&
           memcmp(a->columns, b->columns, a->row_start[a->size] * sizeof *a->columns) == 0;
}

/* An order of elimination depends on these too. It must not depend on earlier matrices, or a run
 * that is restarted would round differently. */
static bool same_zero_pivots(const SparseMatrix *a, const SparseMatrix *b) {
    for (Index row = 0; row < a->size; row++)
        for (size_t k = a->row_start[row]; k < a->row_start[row + 1]; k++)
            if (a->columns[k] == row && (a->values[k] == 0) != (b->values[k] == 0))
                return false;
    return true;
}

static SimStatus take_system(DirectSolver *solver, const SparseSystem *system) {
    SIM_SCRATCH(pool, solver->context);
    ScaledSystem scaled;
    SIM_TRY(sim_scale_system(&pool, system, &scaled));
    SIM_NEW(&pool, solver->null_vector, system->matrix->size);
    SIM_NEW(&pool, solver->scaled_side, system->matrix->size);
    if (system->symmetric != solver->symmetric ||
        !same_pattern(&scaled.matrix, &solver->scaled.matrix) ||
        !same_zero_pivots(&scaled.matrix, &solver->scaled.matrix))
        forget_pattern(solver);
    solver->scaled = scaled;
    solver->symmetric = system->symmetric;
    const Pool outdated = solver->value_pool;
    solver->value_pool = pool;
    pool = outdated;
    return SIM_OK;
}

static Inverse current_inverse(const DirectSolver *solver) {
    return (Inverse){&solver->scaled.matrix, methods[solver->method],
                     solver->states[solver->method]};
}

static SimStatus turn_to(DirectSolver *solver, int m) {
    if (!solver->states[m])
        SIM_TRY(methods[m]->create(&solver->pattern_pool, &solver->scaled.matrix, solver->symmetric,
                                   &solver->states[m]));
    if (solver->method != m && solver->states[solver->method])
        methods[solver->method]->forget_values(solver->states[solver->method]);
    solver->method = m;
    solver->pass_error = NAN;
    return SIM_OK;
}

static SimStatus try_method(DirectSolver *solver, int m, Readiness *readiness) {
    const SparseMatrix *matrix = &solver->scaled.matrix;
    SIM_TRY(turn_to(solver, m));
    const Inverse inverse = current_inverse(solver);
    SIM_TRY(inverse.method->prepare(inverse.state, matrix, readiness, solver->null_vector));
    if (*readiness == METHOD_READY)
        return sim_seek_null_vector(solver->context, &inverse, readiness, solver->null_vector);
    if (*readiness == METHOD_SINGULAR && !sim_confirms_null_vector(matrix, solver->null_vector))
        *readiness = METHOD_UNSUITED;
    return SIM_OK;
}

static void unscale_null_vector(DirectSolver *solver) {
    for (Index i = 0; i < solver->scaled.matrix.size; i++)
        solver->null_vector[i] *= solver->scaled.columns[i];
    sim_normalise(solver->scaled.matrix.size, solver->null_vector);
}

/* Settles on the first method, from `first` on, that solves the system or shows it singular. */
static SimStatus choose_method(DirectSolver *solver, int first) {
    solver->readiness = METHOD_UNSUITED;
    for (int m = first; m < METHOD_COUNT; m++) {
        Readiness readiness = METHOD_UNSUITED;
        if (methods[m]->create)
            SIM_TRY(try_method(solver, m, &readiness));
        if (readiness == METHOD_SINGULAR)
            unscale_null_vector(solver);
        solver->readiness = readiness;
        if (readiness != METHOD_UNSUITED)
            return SIM_OK;
    }
    return SIM_FAIL(solver->context, SIM_SOLVE_FAILED,
                    "the linear system of %d unknowns is too ill-conditioned to solve",
                    solver->scaled.matrix.size);
}

static SimStatus solve_scaled(DirectSolver *solver, const double *right_side, double *solution) {
    while (solver->readiness == METHOD_READY) {
        const Inverse inverse = current_inverse(solver);
        bool stable;
        SIM_TRY(sim_refined_solve(solver->context, &inverse, right_side, solution, &stable));
        if (stable)
            return SIM_OK;
        SIM_TRY(choose_method(solver, solver->method + 1));
    }
    return SIM_FAIL(solver->context, SIM_SOLVE_FAILED, "the linear system is singular");
}

SimStatus sim_direct_analyse(DirectSolver *solver, const SparseSystem *system) {
    solver->readiness = METHOD_UNSUITED;
    SIM_TRY(take_system(solver, system));
    return system->matrix->size == 0 ? SIM_OK : turn_to(solver, 0);
}

SimStatus sim_direct_factorise(DirectSolver *solver) {
    const SimStatus status = solver->scaled.matrix.size == 0 ? SIM_OK : choose_method(solver, 0);
    if (status != SIM_OK)
        forget_pattern(solver);
    return status;
}

SimStatus sim_direct_refresh(DirectSolver *solver, const SparseSystem *system) {
    SIM_TRY(sim_direct_analyse(solver, system));
    return sim_direct_factorise(solver);
}

static SimStatus rescale(DirectSolver *solver, const double *factors, const double *from,
                         double *to) {
    const Index size = solver->scaled.matrix.size;
    sim_scale(solver->context, size, factors, from, to);
    return isfinite(sim_peak(solver->context, size, NULL, to))
               ? SIM_OK
               : SIM_FAIL(solver->context, SIM_SOLVE_FAILED,
                          "the solution of the linear system is not finite");
}

SimStatus sim_direct_solve(DirectSolver *solver, const double *right_side, double *solution) {
    const ScaledSystem *scaled = &solver->scaled;
    if (scaled->matrix.size == 0)
        return SIM_OK;
    SIM_TRY(rescale(solver, scaled->rows, right_side, solver->scaled_side));
    SIM_TRY(solve_scaled(solver, solver->scaled_side, solution));
    return rescale(solver, scaled->columns, solution, solution);
}

SimStatus sim_direct_apply(DirectSolver *solver, const double *right_side, double *solution) {
    const ScaledSystem *scaled = &solver->scaled;
    if (scaled->matrix.size == 0)
        return SIM_OK;
    const Inverse inverse = current_inverse(solver);
    SIM_TRY(rescale(solver, scaled->rows, right_side, solver->scaled_side));
    SIM_TRY(inverse.method->apply(inverse.state, solver->scaled_side, solution));
    return rescale(solver, scaled->columns, solution, solution);
}

SimStatus sim_direct_bound_errors(DirectSolver *solver, int field_count, const Index *field_start,
                                  const double *solution, double *errors) {
    const ScaledSystem *scaled = &solver->scaled;
    const Inverse inverse = current_inverse(solver);
    if (isnan(solver->pass_error))
        SIM_TRY(sim_bound_pass_error(solver->context, &inverse, &solver->pass_error));
    sim_unscale(solver->context, scaled->matrix.size, scaled->columns, solution,
                solver->scaled_side);
    const double error = solver->pass_error *
                         sim_peak(solver->context, scaled->matrix.size, NULL, solver->scaled_side);
    for (int f = 0; f < field_count; f++)
        errors[f] = error * sim_peak(solver->context, field_start[f + 1] - field_start[f], NULL,
                                     scaled->columns + field_start[f]);
    return SIM_OK;
}

DirectCosts sim_direct_costs(const DirectSolver *solver) {
    const Inverse inverse = current_inverse(solver);
    return inverse.state ? inverse.method->costs(inverse.state) : (DirectCosts){0};
}

const double *sim_direct_null_vector(const DirectSolver *solver) {
    return solver->readiness == METHOD_SINGULAR ? solver->null_vector : NULL;
}

const double *sim_direct_row_scales(const DirectSolver *solver) {
    return solver->scaled.rows;
}

const double *sim_direct_column_scales(const DirectSolver *solver) {
    return solver->scaled.columns;
}

const char *sim_direct_name(const DirectSolver *solver) {
    const Inverse inverse = current_inverse(solver);
    return inverse.state ? inverse.method->name(inverse.state) : "no factors";
}
