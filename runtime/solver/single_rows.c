#include "solver/single_rows.h"

#include "algebra/vector.h"
#include "base/vectorised.h"

#include <math.h>
#include <string.h>

static const double NEGLIGIBLE = 1e-12;

/* A column of a block is read as whole vectors. What they hold beyond its end is not used. */
enum { LANES = 4, BAND = 2 * LANES };
typedef float Lanes __attribute__((vector_size(LANES * sizeof(float))));

typedef struct Copying {
    const BlockRows *matrix;
    double factor;
    const double *rows, *columns;
    SingleRows *copy;
} Copying;

/* Counts the blocks of a row that are kept and, with `store`, writes them. */
SIM_INLINE void copy_row(int height, int width, bool store, const Copying *task, Index row) {
    const BlockRows *matrix = task->matrix;
    SingleRows *copy = task->copy;
    const double *rows = task->rows + (size_t)row * height;
    size_t at = store ? copy->row_start[row] : 0;
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
        const double *block = matrix->values + k * height * width;
        const double *columns = task->columns + (size_t)matrix->columns[k] * width;
        bool kept = false;
        for (int i = 0; i < height * width && !kept; i++)
            kept = fabs(rows[i / width] * block[i] * columns[i % width]) > NEGLIGIBLE;
        if (kept && store) {
            copy->columns[at] = matrix->columns[k];
            for (int r = 0; r < height; r++)
                for (int c = 0; c < width; c++)
                    copy->values[(at * width + c) * height + r] =
                        (float)(task->factor * rows[r] * block[r * width + c] * columns[c]);
        }
        at += kept;
    }
    if (!store)
        copy->row_start[row + 1] = at;
}

SimStatus sim_single_rows(Pool *pool, const BlockRows *matrix, double factor, const double *rows,
                          const double *columns, SingleRows *copy) {
    /* NOLINTNEXTLINE(*DeadStores): the pragmas read it */
    const int threads = sim_threads_for(pool->context, sim_entry_count(matrix));
    const Copying task = {matrix, factor, rows, columns, copy};
    *copy = (SingleRows){matrix->row_count, matrix->height, .width = matrix->width};
    SIM_NEW(pool, copy->row_start, (size_t)copy->row_count + 1);
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index row = 0; row < copy->row_count; row++)
        SIM_WITH_BLOCK_SIZES(copy->height, copy->width, copy_row, false, &task, row);
    for (Index row = 0; row < copy->row_count; row++)
        copy->row_start[row + 1] += copy->row_start[row];
    SIM_NEW(pool, copy->columns, copy->row_start[copy->row_count]);
    SIM_NEW(pool, copy->values, sim_single_count(copy) + LANES);
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index row = 0; row < copy->row_count; row++)
        SIM_WITH_BLOCK_SIZES(copy->height, copy->width, copy_row, true, &task, row);
    return SIM_OK;
}

SIM_INLINE Lanes load(const float *values) {
    Lanes lanes;
    memcpy(&lanes, values, sizeof lanes);
    return lanes;
}

SIM_INLINE void apply_band(int height, int width, const SingleRows *matrix, const float *x,
                           float *y, Index row, int top) {
    const int band = SIM_MIN(BAND, height - top);
    Lanes sums[2] = {{0}};
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
        const float *block = matrix->values + k * height * width + top;
        const float *from = x + (size_t)matrix->columns[k] * width;
#pragma GCC unroll 2
        for (int part = 0; part * LANES < band; part++) {
            Lanes sum = load(block + part * LANES) * from[0];
#pragma GCC unroll 6
            for (int c = 1; c < width; c++)
                sum += load(block + c * height + part * LANES) * from[c];
            sums[part] += sum;
        }
    }
#pragma GCC unroll 8
    for (int r = 0; r < band; r++)
        y[(size_t)row * height + top + r] = sums[r / LANES][r % LANES];
}

SIM_INLINE float scalar_row(const SingleRows *matrix, const float *x, Index row) {
    float even = 0, odd = 0;
    size_t k = matrix->row_start[row];
    for (const size_t end = matrix->row_start[row + 1]; k + 1 < end; k += 2) {
        even += matrix->values[k] * x[matrix->columns[k]];
        odd += matrix->values[k + 1] * x[matrix->columns[k + 1]];
    }
    if (k < matrix->row_start[row + 1])
        even += matrix->values[k] * x[matrix->columns[k]];
    return even + odd;
}

SIM_INLINE void apply_rows(int height, int width, SingleRows matrix, const float *x, float *y,
                           Index first) {
    const Index end = SIM_MIN(first + SIM_ROW_RUN, matrix.row_count);
    for (Index row = first; row < end; row++)
        if (height == 1 && width == 1)
            y[row] = scalar_row(&matrix, x, row);
        else
            for (int top = 0; top < height; top += BAND)
                apply_band(height, width, &matrix, x, y, row, top);
}

void sim_single_apply(const Context *context, const SingleRows *matrix, const float *x, float *y) {
#pragma omp parallel for num_threads(sim_threads_for(context, sim_single_count(matrix)))           \
    schedule(guided)
    for (Index first = 0; first < matrix->row_count; first += SIM_ROW_RUN)
        SIM_WITH_BLOCK_SIZES(matrix->height, matrix->width, apply_rows, *matrix, x, y, first);
}
