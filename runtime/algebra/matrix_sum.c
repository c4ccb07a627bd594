#include "algebra/matrix_sum.h"

#include "algebra/block_rows.h"

/* What is left of a row of one summand. */
typedef struct Cursor {
    size_t next, end;
} Cursor;

/* Returns the length of a row of the sum, and stores the row if the sum has its arrays. */
static size_t merge_row(int count, const Summand *summands, Cursor *cursors, Index row,
                        SparseMatrix *sum) {
    for (int s = 0; s < count; s++)
        if (summands[s].matrix)
            cursors[s] = (Cursor){summands[s].matrix->row_start[row],
                                  summands[s].matrix->row_start[row + 1]};
    for (size_t length = 0;; length++) {
        Index column = sum->size;
        for (int s = 0; s < count; s++)
            if (summands[s].matrix && cursors[s].next < cursors[s].end)
                column = SIM_MIN(column, summands[s].matrix->columns[cursors[s].next]);
        if (column == sum->size)
            return length;
        double value = 0;
        for (int s = 0; s < count; s++)
            if (summands[s].matrix && cursors[s].next < cursors[s].end &&
                summands[s].matrix->columns[cursors[s].next] == column)
                value += summands[s].weight * summands[s].matrix->values[cursors[s].next++];
        if (sum->values) {
            sum->columns[sum->row_start[row] + length] = column;
            sum->values[sum->row_start[row] + length] = value;
        }
    }
}

SimStatus sim_matrix_sum(Pool *pool, Index size, int count, const Summand *summands,
                         SparseMatrix *sum) {
    SIM_SCRATCH(scratch, pool->context);
    Cursor *cursors;
    SIM_NEW(&scratch, cursors, count);
    *sum = (SparseMatrix){.size = size};
    SIM_NEW(pool, sum->row_start, (size_t)size + 1);
    for (Index i = 0; i < size; i++)
        sum->row_start[i + 1] = sum->row_start[i] + merge_row(count, summands, cursors, i, sum);
    SIM_NEW(pool, sum->columns, sum->row_start[size]);
    SIM_NEW(pool, sum->values, sum->row_start[size]);
    for (Index i = 0; i < size; i++)
        merge_row(count, summands, cursors, i, sum);
    return SIM_OK;
}

SimStatus sim_add_transpose(Pool *pool, const SparseMatrix *matrix, SparseMatrix *sum) {
    SIM_SCRATCH(scratch, pool->context);
    const BlockRows rows = sim_sparse_rows(matrix);
    BlockRows columns;
    SIM_TRY(sim_blocks_transpose(&scratch, &rows, &columns));
    const SparseMatrix transpose = {matrix->size, columns.row_start, columns.columns,
                                    columns.values};
    return sim_matrix_sum(pool, matrix->size, 2, (Summand[]){{1, matrix}, {1, &transpose}}, sum);
}

bool sim_matrix_is_zero(const SparseMatrix *matrix) {
    for (size_t k = 0; matrix && k < matrix->row_start[matrix->size]; k++)
        if (matrix->values[k] != 0)
            return false;
    return true;
}
