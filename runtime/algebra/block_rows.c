#include "algebra/block_rows.h"

#include "algebra/vector.h"
#include "base/vectorised.h"

#include <math.h>

/* So many rows of a block are summed at once, in registers. */
enum { BAND = 6 };

typedef struct Application {
    const BlockRows *matrix;
    double factor, kept;
    const double *x;
    double *y;
} Application;

SimStatus sim_reserve_blocks(Pool *pool, BlockRows *matrix) {
    for (Index row = 0; row < matrix->row_count; row++)
        matrix->row_start[row + 1] += matrix->row_start[row];
    SIM_NEW(pool, matrix->columns, sim_block_count(matrix));
    SIM_NEW(pool, matrix->values, sim_entry_count(matrix));
    return SIM_OK;
}

void sim_free_blocks(Pool *pool, BlockRows *matrix) {
    sim_pool_free(pool, matrix->row_start);
    sim_pool_free(pool, matrix->columns);
    sim_pool_free(pool, matrix->values);
    *matrix = (BlockRows){0};
}

SIM_INLINE void apply_band(int height, int width, bool magnitude, const Application *task,
                           Index row, int top) {
    const BlockRows *matrix = task->matrix;
    const int band = SIM_MIN(BAND, height - top);
    double sums[BAND] = {0};
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
        const double *block = matrix->values + (k * height + top) * width;
        const double *x = task->x + (size_t)matrix->columns[k] * width;
#pragma GCC unroll 6
        for (int r = 0; r < band; r++) {
            double sum = magnitude ? fabs(block[r * width] * x[0]) : block[r * width] * x[0];
#pragma GCC unroll 6
            for (int c = 1; c < width; c++)
                sum += magnitude ? fabs(block[r * width + c] * x[c]) : block[r * width + c] * x[c];
            sums[r] += sum;
        }
    }
    double *y = task->y + (size_t)row * height + top;
#pragma GCC unroll 6
    for (int r = 0; r < band; r++)
        y[r] = task->factor * sums[r] + (task->kept == 0 ? 0 : task->kept * y[r]);
}

SIM_INLINE void apply_rows(int height, int width, bool magnitude, const Application *task,
                           Index first) {
    const Application own = *task;
    const Index end = SIM_MIN(first + SIM_ROW_RUN, own.matrix->row_count);
    for (Index row = first; row < end; row++)
        for (int top = 0; top < height; top += BAND)
            apply_band(height, width, magnitude, &own, row, top);
}

void sim_blocks_apply(const Context *context, const BlockRows *matrix, double factor,
                      const double *x, double kept, double *y) {
    const Application task = {matrix, factor, kept, x, y};
    if (!matrix->row_start) {
        for (Index i = 0; kept != 1 && i < matrix->row_count * matrix->height; i++)
            y[i] = kept == 0 ? 0 : kept * y[i];
        return;
    }
#pragma omp parallel for num_threads(sim_threads_for(context, sim_entry_count(matrix)))            \
    schedule(guided)
    for (Index first = 0; first < matrix->row_count; first += SIM_ROW_RUN)
        SIM_WITH_BLOCK_SIZES(matrix->height, matrix->width, apply_rows, false, &task, first);
}

void sim_blocks_add_magnitude(const Context *context, const BlockRows *matrix, const double *x,
                              double *y) {
    const Application task = {matrix, 1, 1, x, y};
    if (!matrix->row_start)
        return;
#pragma omp parallel for num_threads(sim_threads_for(context, sim_entry_count(matrix)))            \
    schedule(guided)
    for (Index first = 0; first < matrix->row_count; first += SIM_ROW_RUN)
        SIM_WITH_BLOCK_SIZES(matrix->height, matrix->width, apply_rows, true, &task, first);
}

bool sim_blocks_are_finite(const Context *context, const BlockRows *matrix) {
    return isfinite(sim_peak(context, sim_entry_count(matrix), NULL, matrix->values));
}

double *sim_find_block(const BlockRows *matrix, Index row, Index column) {
    if (!matrix->row_start)
        return NULL;
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
        if (matrix->columns[k] == column)
            return sim_block_at(matrix, k);
    return NULL;
}

SimStatus sim_blocks_diagonal(Pool *pool, const BlockRows *matrix, double **diagonal) {
    const int size = matrix->height;
    SIM_NEW(pool, *diagonal, (size_t)matrix->row_count * size);
#pragma omp parallel for num_threads(sim_threads_for(pool->context, sim_block_count(matrix)))
    for (Index row = 0; row < matrix->row_count; row++) {
        const double *block = sim_find_block(matrix, row, row);
        for (int c = 0; block && c < size; c++)
            (*diagonal)[row * size + c] = block[c * size + c];
    }
    return SIM_OK;
}

SimStatus sim_diagonal_blocks(Pool *pool, Index nodes, int components, const double *diagonal,
                              BlockRows *matrix) {
    *matrix = (BlockRows){nodes, nodes, components, .width = components};
    SIM_NEW(pool, matrix->row_start, (size_t)nodes + 1);
    for (Index node = 0; node < nodes; node++)
        matrix->row_start[node + 1] = 1;
    SIM_TRY(sim_reserve_blocks(pool, matrix));
    for (Index node = 0; node < nodes; node++) {
        matrix->columns[node] = node;
        for (int c = 0; c < components; c++)
            sim_block_at(matrix, node)[c * components + c] = diagonal[node * components + c];
    }
    return SIM_OK;
}

SimStatus sim_blocks_transpose(Pool *pool, const BlockRows *matrix, BlockRows *transpose) {
    SIM_SCRATCH(scratch, pool->context);
    const int height = matrix->height, width = matrix->width;
    *transpose = (BlockRows){matrix->column_count, matrix->row_count, width, .width = height};
    if (!matrix->row_start)
        return SIM_OK;
    SIM_NEW(pool, transpose->row_start, (size_t)transpose->row_count + 1);
    for (size_t k = 0; k < sim_block_count(matrix); k++)
        transpose->row_start[matrix->columns[k] + 1]++;
    SIM_TRY(sim_reserve_blocks(pool, transpose));
    Index *filled;
    SIM_NEW(&scratch, filled, transpose->row_count);
    for (Index row = 0; row < matrix->row_count; row++)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
            const Index column = matrix->columns[k];
            const size_t at = transpose->row_start[column] + (size_t)filled[column]++;
            const double *from = sim_block_at(matrix, k);
            double *to = sim_block_at(transpose, at);
            transpose->columns[at] = row;
            for (int r = 0; r < height; r++)
                for (int c = 0; c < width; c++)
                    to[c * height + r] = from[r * width + c];
        }
    return SIM_OK;
}
