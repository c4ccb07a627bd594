/* An entry a + ib becomes the block ((a, -b), (-b, -a)), which takes the two parts of an unknown to
 * those of the conjugate of the product. That keeps a symmetric matrix symmetric, and each field in
 * one piece. A matrix without an imaginary part is factorised as it is. */
#include "direct/complex_solver.h"

#include "algebra/matrix_sum.h"
#include "direct/direct.h"

#include <math.h>

/* Where a diagonal entry is mostly imaginary, by this factor, the two rows of its block change
 * places. Pivots off the diagonal would spoil the ordering, and take twenty times as long. */
#define LOPSIDED 30

struct ComplexSolver {
    Pool own_pool;   /* holds this struct */
    Pool value_pool; /* lives until the next refresh */
    DirectSolver *real_solver;
    Index size;
    int parts;     /* real unknowns for each of the caller's: 1 or 2 */
    bool *swapped; /* for each pair of rows */
    double *row_scales, *column_scales, *null_vector;
    double *both_parts;
};

SimStatus sim_complex_solver_create(Context *context, ComplexSolver **solver) {
    SIM_SCRATCH(pool, context);
    const Pool empty = pool;
    ComplexSolver *created;
    SIM_NEW(&pool, created, 1);
    SIM_TRY(sim_direct_create(context, &created->real_solver));
    created->own_pool = pool;
    created->value_pool = pool = empty;
    *solver = created;
    return SIM_OK;
}

void sim_complex_solver_destroy(ComplexSolver **solver) {
    if (!*solver)
        return;
    sim_direct_destroy(&(*solver)->real_solver);
    sim_pool_release(&(*solver)->value_pool);
    Pool own_pool = (*solver)->own_pool;
    sim_pool_release(&own_pool);
    *solver = NULL;
}

static bool is_lopsided(const SparseMatrix *a, const SparseMatrix *b, Index row) {
    for (size_t k = a->row_start[row]; k < a->row_start[row + 1]; k++)
        if (a->columns[k] == row)
            return fabs(b->values[k]) > LOPSIDED * fabs(a->values[k]);
    return false;
}

/* Every block is stored whole, so that the pattern does not depend on the values. */
static SimStatus make_real_form(Pool *pool, ComplexSolver *solver, ComplexMatrix matrix,
                                SparseMatrix *form) {
    SIM_SCRATCH(scratch, pool->context);
    const Index size = solver->size;
    if (size > SIM_INDEX_MAX / 2)
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED,
                        "a complex system of %d unknowns is too large", size);
    SparseMatrix a, b;
    SIM_TRY(sim_matrix_sum(&scratch, size, 2, (Summand[]){{1, matrix.real}, {0, matrix.imaginary}},
                           &a));
    SIM_TRY(sim_matrix_sum(&scratch, size, 2, (Summand[]){{0, matrix.real}, {1, matrix.imaginary}},
                           &b));
    form->size = 2 * size;
    SIM_NEW(pool, form->row_start, (size_t)form->size + 1);
    SIM_NEW(pool, form->columns, 4 * a.row_start[size]);
    SIM_NEW(pool, form->values, 4 * a.row_start[size]);
    size_t count = 0;
    for (Index row = 0; row < form->size; row++) {
        const bool swapped = solver->swapped[row / 2] = is_lopsided(&a, &b, row / 2);
        for (size_t k = a.row_start[row / 2]; k < a.row_start[row / 2 + 1]; k++) {
            const double block[2][2] = {{a.values[k], -b.values[k]}, {-b.values[k], -a.values[k]}};
            for (int part = 0; part < 2; part++) {
                form->columns[count] = 2 * a.columns[k] + part;
                form->values[count++] = block[(row + swapped) % 2][part];
            }
        }
        form->row_start[row + 1] = count;
    }
    return SIM_OK;
}

/* Copies one part of each unknown from a vector of the real solver. */
static SimStatus take_part(ComplexSolver *solver, const double *vector, int part, double **copy) {
    SIM_NEW(&solver->value_pool, *copy, solver->size);
    for (Index i = 0; i < solver->size; i++)
        (*copy)[i] = vector[solver->parts * i + part];
    return SIM_OK;
}

/* Either part is the real part of some null vector, so take the one with the largest entry. */
static SimStatus take_null_vector(ComplexSolver *solver) {
    const double *vector = sim_direct_null_vector(solver->real_solver);
    if (!vector)
        return SIM_OK;
    Index largest = 0;
    for (Index i = 0; i < solver->parts * solver->size; i++)
        if (fabs(vector[i]) > fabs(vector[largest]))
            largest = i;
    return take_part(solver, vector, largest % solver->parts, &solver->null_vector);
}

SimStatus sim_complex_solver_refresh(ComplexSolver *solver, ComplexMatrix matrix, bool symmetric,
                                     int field_count, const Index *field_start) {
    SIM_SCRATCH(scratch, solver->own_pool.context);
    const SparseMatrix *given = matrix.real ? matrix.real : matrix.imaginary;
    sim_pool_release(&solver->value_pool);
    solver->null_vector = NULL;
    solver->size = given ? given->size : field_start[field_count];
    solver->parts = matrix.real && sim_matrix_is_zero(matrix.imaginary) ? 1 : 2;

    SparseMatrix form;
    Index *starts;
    SIM_NEW(&solver->value_pool, solver->swapped, solver->size);
    if (solver->parts == 2)
        SIM_TRY(make_real_form(&scratch, solver, matrix, &form));
    for (Index i = 0; i < solver->size; i++)
        symmetric &= !solver->swapped[i];
    SIM_NEW(&scratch, starts, field_count + 1);
    for (int field = 1; field <= field_count; field++)
        starts[field] = solver->parts * field_start[field];
    const SparseSystem system = {solver->parts == 2 ? &form : matrix.real, symmetric, field_count,
                                 starts};
    SIM_TRY(sim_direct_refresh(solver->real_solver, &system));

    SIM_NEW(&solver->value_pool, solver->both_parts, solver->parts * solver->size);
    SIM_TRY(take_part(solver, sim_direct_row_scales(solver->real_solver), 0, &solver->row_scales));
    SIM_TRY(take_part(solver, sim_direct_column_scales(solver->real_solver), 0,
                      &solver->column_scales));
    return take_null_vector(solver);
}

const double *sim_complex_solver_null_vector(const ComplexSolver *solver) {
    return solver->null_vector;
}

const double *sim_complex_solver_row_scales(const ComplexSolver *solver) {
    return solver->row_scales;
}

const double *sim_complex_solver_column_scales(const ComplexSolver *solver) {
    return solver->column_scales;
}

static SimStatus solve_unless_zero(ComplexSolver *solver, double *part) {
    for (Index i = 0; i < solver->size; i++)
        if (part[i] != 0)
            return sim_direct_solve(solver->real_solver, part, part);
    return SIM_OK;
}

SimStatus sim_complex_solver_solve(ComplexSolver *solver, double *real, double *imaginary) {
    if (solver->parts == 1) {
        SIM_TRY(solve_unless_zero(solver, real));
        return solve_unless_zero(solver, imaginary);
    }
    double *both = solver->both_parts;
    for (Index i = 0; i < solver->size; i++) {
        both[2 * i + solver->swapped[i]] = real[i];
        both[2 * i + !solver->swapped[i]] = -imaginary[i];
    }
    SIM_TRY(sim_direct_solve(solver->real_solver, both, both));
    for (Index i = 0; i < solver->size; i++) {
        real[i] = both[2 * i];
        imaginary[i] = both[2 * i + 1];
    }
    return SIM_OK;
}
