/* The product of two sparse matrices, row by row: one pass counts, and a second sums. */
#include "algebra/block_rows.h"

#include "algebra/vector.h"
#include "base/vectorised.h"

#include <omp.h>
#include <string.h>

enum { SLAB_COUNT = 16, LEAST_SLAB = 1024 };
static const double SPARE_ROOM = 1.5;

typedef struct Product {
    const BlockRows *addend, *left, *right;
    BlockRows *result;
    Index *marks; /* for each thread, a number for each column */
} Product;

SIM_INLINE bool is_zero(int size, const double *block) {
    for (int i = 0; i < size; i++)
        if (block[i] != 0)
            return false;
    return true;
}

static Index *own_marks(const Product *product) {
    return product->marks + (size_t)omp_get_thread_num() * (size_t)product->result->column_count;
}

/* A column is marked as seen with -1 - row, which no place in a row can be. */
SIM_INLINE size_t count_unseen(const BlockRows *matrix, Index from, Index row, Index *marks) {
    size_t count = 0;
    for (size_t k = matrix->row_start[from], end = matrix->row_start[from + 1]; k < end; k++) {
        count += marks[matrix->columns[k]] != -1 - row;
        marks[matrix->columns[k]] = -1 - row;
    }
    return count;
}

static size_t count_row(const Product *product, Index row, Index *marks) {
    const BlockRows *left = product->left;
    size_t count = product->addend ? count_unseen(product->addend, row, row, marks) : 0;
    for (size_t k = left->row_start[row]; k < left->row_start[row + 1]; k++)
        if (!is_zero(left->height * left->width, sim_block_at(left, k)))
            count += count_unseen(product->right, left->columns[k], row, marks);
    return count;
}

/* While a row is summed, the marks of its columns are 1 more than their places in it. */
SIM_INLINE void sum_row(int height, int inner, int width, const Product *product, Index row,
                        Index *marks) {
    const BlockRows *left = product->left, *right = product->right, *addend = product->addend;
    Index *columns = product->result->columns + product->result->row_start[row], count = 0;
    double *values = sim_block_at(product->result, product->result->row_start[row]);
    if (addend) {
        count = (Index)(addend->row_start[row + 1] - addend->row_start[row]);
        memcpy(columns, addend->columns + addend->row_start[row], count * sizeof *columns);
        memcpy(values, sim_block_at(addend, addend->row_start[row]),
               sizeof *values * count * height * width);
        for (Index place = 0; place < count; place++)
            marks[columns[place]] = place + 1;
    }
    for (size_t k = left->row_start[row]; k < left->row_start[row + 1]; k++) {
        const double *a = left->values + k * height * inner;
        if (is_zero(height * inner, a))
            continue;
        const size_t *start = right->row_start + left->columns[k];
        for (size_t m = start[0], end = start[1]; m < end; m++) {
            const Index column = right->columns[m];
            if (marks[column] <= 0) {
                columns[count++] = column;
                marks[column] = count;
            }
            sim_add_block_product(height, inner, width, a, right->values + m * inner * width,
                                  values + (size_t)(marks[column] - 1) * height * width);
        }
    }
    for (Index place = 0; place < count; place++)
        marks[columns[place]] = 0;
}

static SIM_VECTORISED void sum_any_row(const Product *product, Index row, Index *marks) {
    const int height = product->left->height, inner = product->left->width,
              width = product->right->width;
    if (height == 1 && inner == 1 && width == 1)
        sum_row(1, 1, 1, product, row, marks);
    else if (height == 2 && inner == 2 && width == 2)
        sum_row(2, 2, 2, product, row, marks);
    else if (height == 3 && inner == 3 && width == 3)
        sum_row(3, 3, 3, product, row, marks);
    else if (height == 3 && inner == 3 && width == 6)
        sum_row(3, 3, 6, product, row, marks);
    else if (height == 6 && inner == 3 && width == 6)
        sum_row(6, 3, 6, product, row, marks);
    else if (height == 6 && inner == 6 && width == 6)
        sum_row(6, 6, 6, product, row, marks);
    else
        sum_row(height, inner, width, product, row, marks);
}

SimStatus sim_blocks_product(Pool *pool, const BlockRows *addend, const BlockRows *left,
                             const BlockRows *right, BlockRows *product) {
    SIM_SCRATCH(scratch, pool->context);
    BlockRows result = {left->row_count, right->column_count, left->height, .width = right->width};
    Product task = {addend && addend->row_start ? addend : NULL, left, right, .result = &result};
    const int threads =
        sim_threads_for(pool->context, 8 * (left->row_start[left->row_count] - left->row_start[0]) *
                                           left->height * left->width);
    SIM_NEW(&scratch, task.marks, (size_t)threads * (size_t)result.column_count);
    SIM_NEW(pool, result.row_start, (size_t)result.row_count + 1);
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index row = 0; row < result.row_count; row++)
        result.row_start[row + 1] = count_row(&task, row, own_marks(&task));
    SIM_TRY(sim_reserve_blocks(pool, &result));
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index row = 0; row < result.row_count; row++)
        sum_any_row(&task, row, own_marks(&task));
    *product = result;
    return SIM_OK;
}

/* `done` is the share of the rows that the whole will then have. Room that stays unused is never
 * touched, and so costs nothing. */
static SimStatus append_rows(Pool *pool, const BlockRows *slab, double done, size_t *capacity,
                             BlockRows *whole) {
    const size_t first = sim_block_count(whole), end = first + sim_block_count(slab);
    if (end > *capacity || !whole->columns) {
        *capacity = (size_t)(SPARE_ROOM * (double)end / done);
        SIM_RESIZE(pool, whole->columns, *capacity);
        SIM_RESIZE(pool, whole->values, *capacity * whole->height * whole->width);
    }
    for (Index row = 1; row <= slab->row_count; row++)
        whole->row_start[++whole->row_count] = first + slab->row_start[row];
    memcpy(whole->columns + first, slab->columns, sim_block_count(slab) * sizeof(Index));
    memcpy(sim_block_at(whole, first), slab->values, sim_entry_count(slab) * sizeof(double));
    return SIM_OK;
}

SimStatus sim_blocks_triple_product(Pool *pool, const BlockRows *left, const BlockRows *middle,
                                    const BlockRows *right, BlockRows *product) {
    const int count = SIM_MIN(left->row_count / LEAST_SLAB + 1, SLAB_COUNT);
    size_t capacity = 0;
    *product = (BlockRows){0, right->column_count, left->height, .width = right->width};
    SIM_NEW(pool, product->row_start, (size_t)left->row_count + 1);
    for (int s = 1; s <= count; s++) {
        SIM_SCRATCH(scratch, pool->context);
        BlockRows rows = *left, half, slab;
        rows.row_start += product->row_count;
        rows.row_count = (Index)sim_slice_start(left->row_count, s, count) - product->row_count;
        SIM_TRY(sim_blocks_product(&scratch, NULL, &rows, middle, &half));
        SIM_TRY(sim_blocks_product(&scratch, NULL, &half, right, &slab));
        SIM_TRY(append_rows(pool, &slab, (double)s / count, &capacity, product));
    }
    return SIM_OK;
}
