#include "algebra/block_matrix.h"

size_t sim_block_matrix_row(const BlockMatrix *matrix, Index row, Index *columns, double *values) {
    int field = 0;
    while (row >= matrix->field_start[field + 1])
        field++;
    const size_t height = (size_t)matrix->components[field];
    const size_t within = (size_t)(row - matrix->field_start[field]), node = within / height;
    size_t count = 0;
    for (int other = 0; other < matrix->field_count; other++) {
        const Submatrix *part = sim_submatrix(matrix, field, other);
        const int width = matrix->components[other];
        if (!part->row_start)
            continue;
        const size_t first = part->row_start[node], end = part->row_start[node + 1];
        for (size_t block = first, at = count; columns && block < end; block++) {
            const double *line = part->values + (block * height + within % height) * (size_t)width;
            for (int k = 0; k < width; k++, at++) {
                columns[at] = matrix->field_start[other] + part->columns[block] * width + k;
                values[at] = line[k];
            }
        }
        count += (end - first) * (size_t)width;
    }
    return count;
}

size_t sim_submatrix_size(const BlockMatrix *matrix, int row_field, int column_field) {
    const Submatrix *part = sim_submatrix(matrix, row_field, column_field);
    const int height = matrix->components[row_field];
    const Index nodes =
        (matrix->field_start[row_field + 1] - matrix->field_start[row_field]) / height;
    return part->row_start
               ? part->row_start[nodes] * (size_t)(height * matrix->components[column_field])
               : 0;
}

SimStatus sim_block_matrix_to_sparse(Pool *pool, const BlockMatrix *matrix, SparseMatrix *sparse) {
    *sparse = (SparseMatrix){.size = matrix->field_start[matrix->field_count]};
    SIM_NEW(pool, sparse->row_start, (size_t)sparse->size + 1);
    size_t *start = sparse->row_start;
    for (Index row = 0; row < sparse->size; row++)
        start[row + 1] = start[row] + sim_block_matrix_row(matrix, row, NULL, NULL);
    SIM_NEW(pool, sparse->columns, start[sparse->size]);
    SIM_NEW(pool, sparse->values, start[sparse->size]);
    for (Index row = 0; row < sparse->size; row++)
        sim_block_matrix_row(matrix, row, sparse->columns + start[row],
                             sparse->values + start[row]);
    return SIM_OK;
}
