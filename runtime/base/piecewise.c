#include "base/piecewise.h"

#include <math.h>

/* The outermost slopes go on for this much, relative to x or to the step in x. Else an unknown that
 * starts at the end of a table could be rounded off it, and lose its Jacobian. */
static const double MARGIN = 1e-13;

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

typedef struct Growing {
    size_t count, piece_size;
    double *starts, *pieces;
} Growing;

/* The line through one row that has the slope towards another. */
static void add_piece(Growing *function, double start, const double *row, const double *other) {
    double *piece = function->pieces + function->count * function->piece_size;
    function->starts[function->count++] = start;
    piece[PIECE_START] = row[0];
    for (size_t c = 0; 2 * c + 1 < function->piece_size; c++) {
        piece[PIECE_VALUE + 2 * c] = row[1 + c];
        piece[PIECE_SLOPE + 2 * c] =
            other[0] != row[0] ? (other[1 + c] - row[1 + c]) / (other[0] - row[0]) : 0;
    }
}

static double margin(const double *end, const double *neighbour) {
    return MARGIN * fmax(fabs(*end), fabs(*neighbour - *end));
}

Piecewise sim_piecewise_in(double *room, const double *rows, size_t count, int components) {
    const size_t size = sim_piece_size(components);
    Growing made = {0, size, room, room + count + 3};
    const ptrdiff_t width = count > 1 ? components + 1 : 0;
    const double *final = rows + (ptrdiff_t)(count - 1) * width;
    const bool falls = *final < *rows;
    const ptrdiff_t step = falls ? -width : width;
    const double *first = falls ? final : rows, *last = falls ? rows : final;
    add_piece(&made, -INFINITY, first, first);
    add_piece(&made, *first - margin(first, first + step), first, first + step);
    for (const double *row = first; row != last; row += step)
        add_piece(&made, *row, row, row + step);
    add_piece(&made, *last, last, last - step);
    add_piece(&made, *last + margin(last, last - step), last, last);
    for (size_t i = 0; i < size; i++)
        made.pieces[made.count * size + i] = NAN;
    return (Piecewise){made.count, size, made.starts, made.pieces};
}

size_t sim_piecewise_find(const Piecewise *function, double x) {
    if (isnan(x))
        return function->count;
    size_t piece = 0, end = function->count;
    while (piece + 1 < end) {
        const size_t middle = piece + (end - piece) / 2;
        if (function->starts[middle] <= x)
            piece = middle;
        else
            end = middle;
    }
    return piece;
}
