#include "direct/saddle_order.h"

#include "direct/method.h"

#include <cholmod.h>

typedef SuiteSparse_long Long;

static size_t length_of(const SparseMatrix *matrix, Index row) {
    return matrix->row_start[row + 1] - matrix->row_start[row];
}

static bool lacks_diagonal(const SparseMatrix *matrix, Index row) {
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
        if (matrix->columns[k] == row)
            return matrix->values[k] == 0;
    return true;
}

/* Whether most multipliers have under two thirds of the neighbours that theirs have on average. */
static bool has_local_multipliers(const SparseMatrix *matrix, const bool *is_multiplier) {
    Index balance = 0;
    for (Index row = 0; row < matrix->size; row++) {
        if (!is_multiplier[row])
            continue;
        size_t count = 0, theirs = 0;
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
            const Index column = matrix->columns[k];
            count += !is_multiplier[column];
            theirs += is_multiplier[column] ? 0 : length_of(matrix, column);
        }
        balance += 3 * count * count < 2 * theirs ? 1 : -1;
    }
    return balance > 0;
}

/* CHOLMOD's choice for the pattern of one triangle. */
static SimStatus reduce_fill(Pool *pool, const SparseMatrix *matrix, SaddleOrder *order) {
    SIM_SCRATCH(scratch, pool->context);
    const size_t size = (size_t)matrix->size, count = matrix->row_start[size];
    Long *start, *indices;
    SIM_NEW(pool, order->unknowns, size);
    SIM_NEW(&scratch, start, size + 1);
    SIM_NEW(&scratch, indices, count);
    for (size_t i = 0; i <= size; i++)
        start[i] = (Long)matrix->row_start[i];
    for (size_t k = 0; k < count; k++)
        indices[k] = matrix->columns[k];
    cholmod_sparse pattern = {.nrow = size,
                              .ncol = size,
                              .nzmax = count,
                              .p = start,
                              .i = indices,
                              .stype = 1,
                              .itype = CHOLMOD_LONG,
                              .xtype = CHOLMOD_PATTERN,
                              .sorted = true,
                              .packed = true};
    cholmod_common common;
    cholmod_l_start(&common);
    common.print = 0;
    common.metis_memory = 1;
    common.supernodal = CHOLMOD_SIMPLICIAL;
    cholmod_factor *factor = cholmod_l_analyze(&pattern, &common);
    const int code = common.status;
    const bool found = factor != NULL;
    for (size_t i = 0; found && i < size; i++)
        order->unknowns[i] = ((const Long *)factor->Perm)[i];
    order->operations = 2 * common.fl;
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
    return found ? SIM_OK
                 : sim_method_failed(pool->context, "CHOLMOD", matrix->size,
                                     code == CHOLMOD_OUT_OF_MEMORY, code);
}

/* Moves each multiplier behind the last of its other neighbours, by a counting sort. */
static SimStatus postpone(Pool *scratch, const SparseMatrix *matrix, const bool *is_multiplier,
                          Long *unknowns) {
    const Index size = matrix->size;
    size_t *keys, *start;
    SIM_NEW(scratch, keys, size);
    SIM_NEW(scratch, start, 2 * (size_t)size + 1);
    for (Index place = 0; place < size; place++)
        keys[unknowns[place]] = 2 * (size_t)place;
    for (Index row = 0; row < size; row++) {
        for (size_t k = matrix->row_start[row];
             is_multiplier[row] && k < matrix->row_start[row + 1]; k++)
            if (!is_multiplier[matrix->columns[k]])
                keys[row] = SIM_MAX(keys[row], keys[matrix->columns[k]] + 1);
        start[keys[row] + 1]++;
    }
    for (size_t key = 0; key < 2 * (size_t)size; key++)
        start[key + 1] += start[key];
    for (Index row = 0; row < size; row++)
        unknowns[start[keys[row]]++] = row;
    return SIM_OK;
}

SimStatus sim_saddle_order(Pool *pool, const SparseMatrix *matrix, SaddleOrder *order) {
    SIM_SCRATCH(scratch, pool->context);
    bool *is_multiplier;
    SIM_NEW(&scratch, is_multiplier, matrix->size);
    for (Index row = 0; row < matrix->size; row++)
        is_multiplier[row] = lacks_diagonal(matrix, row);
    *order = (SaddleOrder){0};
    if (!has_local_multipliers(matrix, is_multiplier))
        return SIM_OK;
    SIM_TRY(reduce_fill(pool, matrix, order));
    return postpone(&scratch, matrix, is_multiplier, order->unknowns);
}
