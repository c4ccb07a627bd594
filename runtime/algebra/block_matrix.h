/* The matrix that assembly fills: for each pair of fields, compressed rows of small dense blocks.
 *
 * Unknowns are numbered field by field, then node by node, then by component.
 */
#ifndef SIM_ALGEBRA_BLOCK_MATRIX_H
#define SIM_ALGEBRA_BLOCK_MATRIX_H

#include "algebra/block_rows.h"
#include "algebra/sparse.h"

typedef struct Submatrix {
    size_t *row_start; /* by node, counting blocks; null if the two fields are not coupled */
    Index *columns;    /* nodes, rising within a row */
    double *values;    /* [block][row component][column component] */
} Submatrix;

typedef struct BlockMatrix {
    int field_count;
    int *components;    /* of each field */
    Index *field_start; /* field_count + 1 numbers of unknowns */
    Submatrix *parts;   /* [row field][column field] */
} BlockMatrix;

static inline Submatrix *sim_submatrix(const BlockMatrix *matrix, int row_field, int column_field) {
    return &matrix->parts[row_field * matrix->field_count + column_field];
}

static inline Index sim_unknown_count(const BlockMatrix *matrix) {
    return matrix->field_start[matrix->field_count];
}

/* The part for two fields, with its sizes. It shares the matrix's arrays. */
BlockRows sim_matrix_part(const BlockMatrix *matrix, int row_field, int column_field);

bool sim_block_matrix_is_finite(const Context *context, const BlockMatrix *matrix);

/* y = A x, and y = |A| |x|. */
void sim_block_matrix_apply(const Context *context, const BlockMatrix *matrix, const double *x,
                            double *y);
void sim_block_matrix_magnitude(const Context *context, const BlockMatrix *matrix, const double *x,
                                double *y);

/* Lists the entries of one row, in rising order of column, and returns how many there are. With
 * null arrays it only counts them. */
size_t sim_block_matrix_row(const BlockMatrix *matrix, Index row, Index *columns, double *values);

/* How many values the part for two fields has. */
size_t sim_submatrix_size(const BlockMatrix *matrix, int row_field, int column_field);

/* How many values all the parts have. */
size_t sim_block_matrix_size(const BlockMatrix *matrix);

/* The rows that `replaced` marks, unless it is null, have only `diagonal`, and their columns are
 * left out of the others. */
SimStatus sim_block_matrix_to_sparse(Pool *pool, const BlockMatrix *matrix, const bool *replaced,
                                     double diagonal, SparseMatrix *sparse);

/* Gathers the entries into blocks, for the fields of `layout`. */
SimStatus sim_block_matrix_from_sparse(Pool *pool, const SparseMatrix *sparse,
                                       const BlockMatrix *layout, BlockMatrix *matrix);

#endif
