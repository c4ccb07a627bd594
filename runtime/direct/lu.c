/* LU factorisation by UMFPACK. */
#include "algebra/library_threads.h"
#include "direct/method.h"
#include "direct/saddle_order.h"

#include <math.h>
#include <string.h>
#include <umfpack.h>

typedef SuiteSparse_long Long;

typedef struct CompressedColumns {
    Long *start, *rows;
    double *values;
} CompressedColumns;

typedef struct Lu {
    Context *context;
    Index size;
    double control[UMFPACK_CONTROL];
    void *symbolic, *numeric;
    double operations; /* that the analysis expects */
    DirectCosts costs;
    Long *index_workspace;
    double *workspace;
    double *row_weights, *weighted_side;
} Lu;

static SimStatus create(Pool *pool, const SparseMatrix *matrix, bool symmetric, void **state) {
    (void)symmetric;
    const Index size = matrix->size;
    Lu *lu;
    SIM_NEW(pool, lu, 1);
    SIM_NEW(pool, lu->index_workspace, size);
    SIM_NEW(pool, lu->workspace, size);
    SIM_NEW(pool, lu->row_weights, size);
    SIM_NEW(pool, lu->weighted_side, size);
    lu->context = pool->context;
    lu->size = size;
    umfpack_dl_defaults(lu->control);
    /* The solver scales and refines. */
    lu->control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;
    lu->control[UMFPACK_IRSTEP] = 0;
    /* Left to choose, UMFPACK takes a saddle point's zero diagonal for a lack of symmetry. */
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    /* Minimum degree, or nested dissection where that leaves much fill. */
    lu->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    *state = lu;
    return SIM_OK;
}

static SimStatus create_strict(Pool *pool, const SparseMatrix *matrix, bool symmetric,
                               void **state) {
    SIM_TRY(create(pool, matrix, symmetric, state));
    Lu *lu = *state;
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_UNSYMMETRIC;
    lu->control[UMFPACK_PIVOT_TOLERANCE] = 1;
    lu->control[UMFPACK_SINGLETONS] = false;
    return SIM_OK;
}

static void forget_values(void *state) {
    Lu *lu = state;
    umfpack_dl_free_numeric(&lu->numeric);
}

static void destroy(void *state) {
    Lu *lu = state;
    forget_values(lu);
    umfpack_dl_free_symbolic(&lu->symbolic);
}

/* Warnings are positive. An ordering fails only for want of memory. */
static SimStatus check(const Lu *lu, Long code) {
    if (code >= UMFPACK_OK)
        return SIM_OK;
    return sim_method_failed(
        lu->context, "UMFPACK", lu->size,
        code == UMFPACK_ERROR_out_of_memory || code == UMFPACK_ERROR_ordering_failed, code);
}

static SimStatus allocate_columns(Pool *pool, Index size, size_t count, CompressedColumns *matrix) {
    SIM_NEW(pool, matrix->start, (size_t)size + 1);
    SIM_NEW(pool, matrix->rows, count);
    SIM_NEW(pool, matrix->values, count);
    return SIM_OK;
}

/* The row of a global unknown sums up its entries as elimination goes on. It would soon pass for
 * the best pivot, and fill the factors; so it is weighted down by its length. */
static void weigh_rows(const Lu *lu, const SparseMatrix *matrix) {
    const double dense = 10 * sqrt(matrix->size);
    for (Index i = 0; i < matrix->size; i++) {
        const double length = (double)(matrix->row_start[i + 1] - matrix->row_start[i]);
        lu->row_weights[i] = length > dense ? ldexp(1, -ilogb(length)) : 1;
    }
}

static SimStatus compress_columns(Pool *pool, const SparseMatrix *matrix, const double *weights,
                                  CompressedColumns *result) {
    const size_t count = matrix->row_start[matrix->size];
    SIM_TRY(allocate_columns(pool, matrix->size, count, result));
    for (size_t k = 0; k < count; k++)
        result->start[matrix->columns[k]]++;
    for (Index j = 0; j < matrix->size; j++)
        result->start[j + 1] += result->start[j];
    /* Each column fills from its end, which leaves its offset at its start. */
    for (Index i = matrix->size - 1; i >= 0; i--)
        for (size_t k = matrix->row_start[i]; k < matrix->row_start[i + 1]; k++) {
            const Long place = --result->start[matrix->columns[k]];
            result->rows[place] = i;
            result->values[place] = weights[i] * matrix->values[k];
        }
    return SIM_OK;
}

static SimStatus analyse(Lu *lu, const SparseMatrix *matrix, const CompressedColumns *a) {
    SIM_SCRATCH(scratch, lu->context);
    SIM_USE_LIBRARY_THREADS(1);
    SaddleOrder order = {0};
    if (lu->control[UMFPACK_STRATEGY] == UMFPACK_STRATEGY_SYMMETRIC)
        SIM_TRY(sim_saddle_order(&scratch, matrix, &order));
    double info[UMFPACK_INFO];
    SIM_TRY(check(lu, umfpack_dl_qsymbolic(lu->size, lu->size, a->start, a->rows, NULL,
                                           order.unknowns, &lu->symbolic, lu->control, info)));
    const bool symmetric = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
    lu->operations = order.unknowns
                         ? order.operations
                         : info[symmetric ? UMFPACK_SYMMETRIC_FLOPS : UMFPACK_FLOPS_ESTIMATE];
    return SIM_OK;
}

static SimStatus factorise(Lu *lu, const SparseMatrix *matrix, bool *singular) {
    SIM_SCRATCH(scratch, lu->context);
    CompressedColumns a;
    forget_values(lu);
    weigh_rows(lu, matrix);
    SIM_TRY(compress_columns(&scratch, matrix, lu->row_weights, &a));
    if (!lu->symbolic)
        SIM_TRY(analyse(lu, matrix, &a));
    SIM_USE_LIBRARY_THREADS(sim_factorisation_threads(lu->context, lu->size, lu->operations));
    double info[UMFPACK_INFO];
    const Long code = umfpack_dl_numeric(a.start, a.rows, a.values, lu->symbolic, &lu->numeric,
                                         lu->control, info);
    lu->costs = (DirectCosts){info[UMFPACK_FLOPS], info[UMFPACK_LNZ] + info[UMFPACK_UNZ],
                              info[UMFPACK_NUMERIC_SIZE] * info[UMFPACK_SIZE_OF_UNIT]};
    *singular = code == UMFPACK_WARNING_singular_matrix;
    return check(lu, code);
}

/* With PAQ = LU, the column of U that holds the first zero pivot is a combination of those before
 * it. Back substitution finds which. */
static SimStatus null_vector_of_factors(Lu *lu, double *null_vector) {
    SIM_SCRATCH(scratch, lu->context);
    Long lower_count, upper_count, rows, columns, pivot_count, *column_order;
    SIM_TRY(check(lu, umfpack_dl_get_lunz(&lower_count, &upper_count, &rows, &columns, &pivot_count,
                                          lu->numeric)));
    CompressedColumns upper;
    double *pivots, *x;
    SIM_TRY(allocate_columns(&scratch, lu->size, (size_t)upper_count, &upper));
    SIM_NEW(&scratch, column_order, lu->size);
    SIM_NEW(&scratch, pivots, lu->size);
    SIM_NEW(&scratch, x, lu->size);
    SIM_TRY(
        check(lu, umfpack_dl_get_numeric(NULL, NULL, NULL, upper.start, upper.rows, upper.values,
                                         NULL, column_order, pivots, NULL, NULL, lu->numeric)));
    Index zero = 0;
    while (zero < lu->size - 1 && pivots[zero] != 0)
        zero++;
    memset(null_vector, 0, (size_t)lu->size * sizeof *null_vector);
    for (Index j = zero; j >= 0; j--) {
        const double weight = j == zero ? 1 : x[j] / pivots[j];
        for (Long k = upper.start[j]; k < upper.start[j + 1]; k++)
            x[upper.rows[k]] -= upper.values[k] * weight;
        null_vector[column_order[j]] = weight;
    }
    return SIM_OK;
}

static SimStatus prepare(void *state, const SparseMatrix *matrix, Readiness *readiness,
                         double *null_vector) {
    bool singular;
    SIM_TRY(factorise(state, matrix, &singular));
    *readiness = singular ? METHOD_SINGULAR : METHOD_READY;
    return singular ? null_vector_of_factors(state, null_vector) : SIM_OK;
}

static SimStatus apply(void *state, const double *right_side, double *solution) {
    Lu *lu = state;
    for (Index i = 0; i < lu->size; i++)
        lu->weighted_side[i] = lu->row_weights[i] * right_side[i];
    return check(lu, umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, solution, lu->weighted_side,
                                       lu->numeric, lu->control, NULL, lu->index_workspace,
                                       lu->workspace));
}

static DirectCosts costs(const void *state) {
    const Lu *lu = state;
    return lu->costs;
}

static const char *name(const void *state) {
    const Lu *lu = state;
    return lu->control[UMFPACK_PIVOT_TOLERANCE] == 1 ? "LU with strict pivoting (UMFPACK)"
                                                     : "LU with pivoting (UMFPACK)";
}

const Method sim_lu = {.name = name,
                       .create = create,
                       .destroy = destroy,
                       .prepare = prepare,
                       .forget_values = forget_values,
                       .apply = apply,
                       .costs = costs};

const Method sim_strict_lu = {.name = name,
                              .create = create_strict,
                              .destroy = destroy,
                              .prepare = prepare,
                              .forget_values = forget_values,
                              .apply = apply,
                              .costs = costs};
