/* Cholesky factorisation by CHOLMOD. Rows with a negative diagonal change sign first. */
#include "algebra/library_threads.h"
#include "algebra/method.h"

#include <cholmod.h>
#include <string.h>

typedef struct Cholesky {
    Context *context;
    Index size;
    double *diagonal;
    double *signed_right_side;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *workspace[2];
} Cholesky;

static SimStatus create(Pool *pool, Index size, void **state) {
    Cholesky *cholesky;
    SIM_NEW(pool, cholesky, 1);
    SIM_NEW(pool, cholesky->diagonal, size);
    SIM_NEW(pool, cholesky->signed_right_side, size);
    cholesky->context = pool->context;
    cholesky->size = size;
    cholmod_common *common = &cholesky->common;
    cholmod_l_start(common);
    common->print = 0;
    /* The default for small matrices, LDL' without pivoting, would accept indefinite ones. */
    common->final_ll = true;
    common->quick_return_if_not_posdef = true;
    /* METIS prints when its memory runs out, so have CHOLMOD make sure of enough beforehand. */
    common->metis_memory = 1;
    *state = cholesky;
    return SIM_OK;
}

static void destroy(void *state) {
    Cholesky *cholesky = state;
    cholmod_l_free_factor(&cholesky->factor, &cholesky->common);
    cholmod_l_free_dense(&cholesky->solution, &cholesky->common);
    cholmod_l_free_dense(&cholesky->workspace[0], &cholesky->common);
    cholmod_l_free_dense(&cholesky->workspace[1], &cholesky->common);
    cholmod_l_finish(&cholesky->common);
}

static SimStatus failure(const Cholesky *cholesky) {
    const int code = cholesky->common.status;
    return sim_method_failed(cholesky->context, "CHOLMOD", cholesky->size,
                             code == CHOLMOD_OUT_OF_MEMORY || code == CHOLMOD_TOO_LARGE, code);
}

static double row_sign(const Cholesky *cholesky, Index row) {
    return cholesky->diagonal[row] < 0 ? -1 : 1;
}

/* Tests the principal minors of orders 1 and 2. If they pass, coupled unknowns have diagonals of
 * one sign, so the change of sign keeps the matrix symmetric. */
static bool may_be_definite(const SparseMatrix *matrix, double *diagonal) {
    for (Index i = 0; i < matrix->size; i++) {
        diagonal[i] = 0;
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
            if (matrix->columns[k] == i)
                diagonal[i] = matrix->values[k];
        if (diagonal[i] == 0)
            return false;
        for (size_t k = matrix->row_start[i]; matrix->columns[k] < i; k++) {
            const double value = matrix->values[k];
            if (value != 0 && value * value >= diagonal[i] * diagonal[matrix->columns[k]])
                return false;
        }
    }
    return true;
}

/* The rows of the lower triangle are the columns of the upper one, which CHOLMOD prefers. */
static cholmod_sparse *signed_triangle(Cholesky *cholesky, const SparseMatrix *matrix) {
    const size_t size = (size_t)matrix->size;
    size_t count = 0;
    for (Index i = 0; i < matrix->size; i++)
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++)
            count += matrix->columns[k] <= i;
    cholmod_sparse *triangle = cholmod_l_allocate_sparse(size, size, count, true, true, 1,
                                                         CHOLMOD_REAL, &cholesky->common);
    if (!triangle)
        return NULL;
    SuiteSparse_long *start = triangle->p, *rows = triangle->i, next = 0;
    double *values = triangle->x;
    for (Index i = 0; i < matrix->size; i++) {
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++) {
            if (matrix->columns[k] > i)
                break;
            rows[next] = matrix->columns[k];
            values[next++] = row_sign(cholesky, i) * matrix->values[k];
        }
        start[i + 1] = next;
    }
    return triangle;
}

static SimStatus factorise(Cholesky *cholesky, cholmod_sparse *triangle) {
    if (!cholesky->factor)
        cholesky->factor = cholmod_l_analyze(triangle, &cholesky->common);
    if (!cholesky->factor)
        return failure(cholesky);
    SIM_USE_LIBRARY_THREADS(
        sim_factorisation_threads(cholesky->context, cholesky->size, cholesky->common.fl));
    cholmod_l_factorize(triangle, cholesky->factor, &cholesky->common);
    return cholesky->common.status < CHOLMOD_OK ? failure(cholesky) : SIM_OK;
}

static SimStatus prepare(void *state, const SparseMatrix *matrix, Readiness *readiness,
                         double *null_vector) {
    (void)null_vector;
    Cholesky *cholesky = state;
    *readiness = METHOD_UNSUITED;
    if (!may_be_definite(matrix, cholesky->diagonal))
        return SIM_OK;
    cholmod_sparse *triangle = signed_triangle(cholesky, matrix);
    if (!triangle)
        return failure(cholesky);
    const SimStatus status = factorise(cholesky, triangle);
    cholmod_l_free_sparse(&triangle, &cholesky->common);
    if (status == SIM_OK && cholesky->factor->minor == cholesky->factor->n)
        *readiness = METHOD_READY;
    return status;
}

static void forget_values(void *state) {
    Cholesky *cholesky = state;
    if (cholesky->factor)
        cholmod_l_change_factor(CHOLMOD_PATTERN, true, cholesky->factor->is_super, true, true,
                                cholesky->factor, &cholesky->common);
}

static SimStatus apply(void *state, const double *right_side, double *solution) {
    Cholesky *cholesky = state;
    const size_t size = (size_t)cholesky->size;
    for (Index i = 0; i < cholesky->size; i++)
        cholesky->signed_right_side[i] = row_sign(cholesky, i) * right_side[i];
    cholmod_dense column = {.nrow = size,
                            .ncol = 1,
                            .nzmax = size,
                            .d = size,
                            .x = cholesky->signed_right_side,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE};
    if (!cholmod_l_solve2(CHOLMOD_A, cholesky->factor, &column, NULL, &cholesky->solution, NULL,
                          &cholesky->workspace[0], &cholesky->workspace[1], &cholesky->common))
        return failure(cholesky);
    memcpy(solution, cholesky->solution->x, size * sizeof *solution);
    return SIM_OK;
}

static DirectCosts costs(const void *state) {
    const Cholesky *cholesky = state;
    return (DirectCosts){cholesky->common.fl, 2 * cholesky->common.lnz};
}

const Method sim_cholesky = {.name = "Cholesky (CHOLMOD)",
                             .needs_symmetry = true,
                             .create = create,
                             .destroy = destroy,
                             .prepare = prepare,
                             .forget_values = forget_values,
                             .apply = apply,
                             .costs = costs};
