/* The matrix that assembly fills: for each pair of fields, compressed rows of small dense blocks.
 *
 * Unknowns are numbered field by field, then node by node, then by component.
 */
#ifndef SIM_ALGEBRA_BLOCK_MATRIX_H
#define SIM_ALGEBRA_BLOCK_MATRIX_H

#include "algebra/sparse.h"
#include "base/pool.h"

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

/* Lists the entries of one row, in rising order of column, and returns how many there are. With
 * null arrays it only counts them. */
size_t sim_block_matrix_row(const BlockMatrix *matrix, Index row, Index *columns, double *values);

/* How many values the part for two fields has. */
size_t sim_submatrix_size(const BlockMatrix *matrix, int row_field, int column_field);

SimStatus sim_block_matrix_to_sparse(Pool *pool, const BlockMatrix *matrix, SparseMatrix *sparse);

#endif
