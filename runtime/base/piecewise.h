/* A piecewise linear function of one number, which is constant beyond its ends. At a step, where
 * rows share their x, it has the value on the right. */
#ifndef SIM_BASE_PIECEWISE_H
#define SIM_BASE_PIECEWISE_H

#include "base/pool.h"

/* The coefficients of a piece. Its value is VALUE + SLOPE*(x - START), and further components have
 * their VALUE and SLOPE after those of the first. */
enum { PIECE_START, PIECE_VALUE, PIECE_SLOPE };

typedef struct Piecewise {
    size_t count, piece_size;
    const double *starts; /* the least x of each piece */
    const double *pieces; /* after the last comes one for NaN */
} Piecewise;

/* Rows are an x and `components` values, and x must rise throughout, or fall throughout. This gives
 * the first row at which it turns back, or `count` if it never does. */
size_t sim_piecewise_first_disorder(const double *rows, size_t count, int components);

/* Words that fault, from the x before the row and its own. */
#define SIM_DISORDER_FORMAT "the table's x turns back, from %.10g to %.10g"
#define SIM_DISORDER_HINT "sort the rows by x; a repeated x makes a step"

static inline size_t sim_piece_size(int components) {
    return 2 * (size_t)components + 1;
}

/* The doubles that a function of so many rows takes. */
static inline size_t sim_piecewise_room(size_t count, int components) {
    return (count + 4) * (1 + sim_piece_size(components));
}

/* From at least one row, in order. */
Piecewise sim_piecewise_in(double *room, const double *rows, size_t count, int components);

static inline SimStatus sim_piecewise_create(Pool *pool, const double *rows, size_t count,
                                             int components, Piecewise *function) {
    double *room;
    SIM_NEW(pool, room, sim_piecewise_room(count, components));
    *function = sim_piecewise_in(room, rows, count, components);
    return SIM_OK;
}

/* The number of the piece that holds x. */
size_t sim_piecewise_find(const Piecewise *function, double x);

#endif
