/* A rectangular matrix in compressed rows of small dense blocks, and its algebra on all threads.
 *
 * Rows and columns count nodes. A row holds each column at most once, in any order.
 */
#ifndef SIM_ALGEBRA_BLOCK_ROWS_H
#define SIM_ALGEBRA_BLOCK_ROWS_H

#include "algebra/sparse.h"
#include "base/pool.h"
#include "base/vectorised.h"

typedef struct BlockRows {
    Index row_count, column_count;
    int height, width; /* of a block */
    size_t *row_start; /* null for a matrix of zeros */
    Index *columns;
    double *values; /* [block][row in it][column in it] */
} BlockRows;

/* It shares the matrix's arrays. */
static inline BlockRows sim_sparse_rows(const SparseMatrix *matrix) {
    return (BlockRows){matrix->size,    matrix->size,  1, 1, matrix->row_start,
                       matrix->columns, matrix->values};
}

static inline size_t sim_block_count(const BlockRows *matrix) {
    return matrix->row_start ? matrix->row_start[matrix->row_count] : 0;
}

static inline size_t sim_entry_count(const BlockRows *matrix) {
    return sim_block_count(matrix) * (size_t)(matrix->height * matrix->width);
}

static inline double *sim_block_at(const BlockRows *matrix, size_t block) {
    return matrix->values + block * (size_t)(matrix->height * matrix->width);
}

/* sum += a b, for dense blocks. */
SIM_INLINE void sim_add_block_product(int height, int inner, int width, const double *restrict a,
                                      const double *restrict b, double *restrict sum) {
#pragma GCC unroll 6
    for (int r = 0; r < height; r++)
#pragma GCC unroll 6
        for (int k = 0; k < inner; k++)
#pragma GCC unroll 6
            for (int c = 0; c < width; c++)
                sum[r * width + c] += a[r * inner + k] * b[k * width + c];
}

/* Calls `kernel(height, width, ...)`, with constants where the sizes are common ones, so that an
 * inlined kernel has its loops written out. */
#define SIM_WITH_BLOCK_SIZES(height, width, kernel, ...)                                           \
    SIM_IF_BLOCK_SIZES(1, 1, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(3, 3, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(2, 2, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(6, 6, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(3, 1, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(1, 3, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(2, 1, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(1, 2, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(3, 6, height, width, kernel, __VA_ARGS__)                                   \
    SIM_IF_BLOCK_SIZES(6, 3, height, width, kernel, __VA_ARGS__)                                   \
    kernel(height, width, __VA_ARGS__)
#define SIM_IF_BLOCK_SIZES(h, w, height, width, kernel, ...)                                       \
    (height) == (h) && (width) == (w) ? kernel(h, w, __VA_ARGS__):

/* Threads take rows in runs of this many. */
enum { SIM_ROW_RUN = 256 };

/* Gives a matrix its columns and values, once row_start[i + 1] holds the length of row i. */
SimStatus sim_reserve_blocks(Pool *pool, BlockRows *matrix);

/* Frees its arrays ahead of the rest of the pool. */
void sim_free_blocks(Pool *pool, BlockRows *matrix);

/* y = factor A x + kept y. Where `kept` is 0, y is not read. */
void sim_blocks_apply(const Context *context, const BlockRows *matrix, double factor,
                      const double *x, double kept, double *y);

/* y += |A| |x|, which bounds the rounding error of a product. */
void sim_blocks_add_magnitude(const Context *context, const BlockRows *matrix, const double *x,
                              double *y);

bool sim_blocks_are_finite(const Context *context, const BlockRows *matrix);

/* Null if it is not stored. */
double *sim_find_block(const BlockRows *matrix, Index row, Index column);

/* Of a square matrix: one number for each unknown. */
SimStatus sim_blocks_diagonal(Pool *pool, const BlockRows *matrix, double **diagonal);

/* The square matrix that has only this diagonal. */
SimStatus sim_diagonal_blocks(Pool *pool, Index nodes, int components, const double *diagonal,
                              BlockRows *matrix);

/* Its rows have their columns in rising order. */
SimStatus sim_blocks_transpose(Pool *pool, const BlockRows *matrix, BlockRows *transpose);

/* product.c */

/* addend + left * right, of which only `addend` may be null or lack its arrays. Blocks of `left`
 * that are zero cause no fill. */
SimStatus sim_blocks_product(Pool *pool, const BlockRows *addend, const BlockRows *left,
                             const BlockRows *right, BlockRows *product);

/* left * middle * right. Only a few rows of the first product are held at a time. */
SimStatus sim_blocks_triple_product(Pool *pool, const BlockRows *left, const BlockRows *middle,
                                    const BlockRows *right, BlockRows *product);

#endif
