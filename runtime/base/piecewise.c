#include "base/piecewise.h"

#include <math.h>

size_t sim_piecewise_first_disorder(const double *rows, size_t count, int components) {
    const size_t width = (size_t)components + 1;
    bool rose = false, fell = false;
    for (size_t i = 1; i < count; i++) {
        rose |= rows[i * width] > rows[(i - 1) * width];
        fell |= rows[i * width] < rows[(i - 1) * width];
        if (rose && fell)
            return i;
    }
    return count;
}

static void fill_piece(const double *from, const double *to, size_t components, double *piece) {
    piece[PIECE_START] = from[0];
    for (size_t c = 0; c < components; c++) {
        piece[PIECE_VALUE + 2 * c] = from[1 + c];
        piece[PIECE_SLOPE + 2 * c] =
            to[0] > from[0] ? (to[1 + c] - from[1 + c]) / (to[0] - from[0]) : 0;
    }
}

SimStatus sim_piecewise_create(Pool *pool, const double *rows, size_t count, int components,
                               Piecewise *function) {
    const size_t size = 2 * (size_t)components + 1;
    Piecewise made = {.row_count = count, .piece_size = size};
    SIM_NEW(pool, made.starts, count);
    SIM_NEW(pool, made.pieces, (count + 2) * size);
    const double *last = rows + (count - 1) * ((size_t)components + 1);
    const bool falls = *last < *rows;
    const ptrdiff_t step = falls ? -(components + 1) : components + 1;
    const double *row = falls ? last : rows;
    fill_piece(row, row, (size_t)components, made.pieces);
    for (size_t i = 0; i < count; i++) {
        const double *next = i + 1 < count ? row + step : row;
        made.starts[i] = *row;
        fill_piece(row, next, (size_t)components, made.pieces + (i + 1) * size);
        row = next;
    }
    for (size_t i = 0; i < size; i++)
        made.pieces[(count + 1) * size + i] = NAN;
    *function = made;
    return SIM_OK;
}

size_t sim_piecewise_find(const Piecewise *function, double x) {
    if (isnan(x))
        return function->row_count + 1;
    size_t passed = 0, end = function->row_count;
    while (passed < end) {
        const size_t middle = passed + (end - passed) / 2;
        if (function->starts[middle] <= x)
            passed = middle + 1;
        else
            end = middle;
    }
    return passed;
}
