#include "algebra/block_matrix.h"

#include <string.h>

BlockRows sim_matrix_part(const BlockMatrix *matrix, int row_field, int column_field) {
    const Submatrix *part = sim_submatrix(matrix, row_field, column_field);
    const Index *start = matrix->field_start;
    const int height = matrix->components[row_field], width = matrix->components[column_field];
    return (BlockRows){(start[row_field + 1] - start[row_field]) / height,
                       (start[column_field + 1] - start[column_field]) / width,
                       height,
                       width,
                       part->row_start,
                       part->columns,
                       part->values};
}

size_t sim_submatrix_size(const BlockMatrix *matrix, int row_field, int column_field) {
    const BlockRows part = sim_matrix_part(matrix, row_field, column_field);
    return sim_entry_count(&part);
}

size_t sim_block_matrix_size(const BlockMatrix *matrix) {
    size_t size = 0;
    for (int field = 0; field < matrix->field_count; field++)
        for (int other = 0; other < matrix->field_count; other++)
            size += sim_submatrix_size(matrix, field, other);
    return size;
}

bool sim_block_matrix_is_finite(const Context *context, const BlockMatrix *matrix) {
    for (int field = 0; field < matrix->field_count; field++)
        for (int other = 0; other < matrix->field_count; other++) {
            const BlockRows part = sim_matrix_part(matrix, field, other);
            if (!sim_blocks_are_finite(context, &part))
                return false;
        }
    return true;
}

void sim_block_matrix_apply(const Context *context, const BlockMatrix *matrix, const double *x,
                            double *y) {
    for (int field = 0; field < matrix->field_count; field++)
        for (int other = 0; other < matrix->field_count; other++) {
            const BlockRows part = sim_matrix_part(matrix, field, other);
            sim_blocks_apply(context, &part, 1, x + matrix->field_start[other], other > 0,
                             y + matrix->field_start[field]);
        }
}

void sim_block_matrix_magnitude(const Context *context, const BlockMatrix *matrix, const double *x,
                                double *y) {
    memset(y, 0, (size_t)sim_unknown_count(matrix) * sizeof *y);
    for (int field = 0; field < matrix->field_count; field++)
        for (int other = 0; other < matrix->field_count; other++) {
            const BlockRows part = sim_matrix_part(matrix, field, other);
            sim_blocks_add_magnitude(context, &part, x + matrix->field_start[other],
                                     y + matrix->field_start[field]);
        }
}
