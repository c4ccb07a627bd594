/* Where the lookups of simtable.h find their tables. */
#ifndef SIM_BASE_TABLE_LOOKUP_H
#define SIM_BASE_TABLE_LOOKUP_H

#include "base/piecewise.h"

/* Kernels are given nothing but the slots, so the tables stand just before those. A table is known
 * by any number that leaves its own as the remainder by `count`. */
typedef struct TableShelf {
    size_t count;
    Piecewise *functions;
    double slots[];
} TableShelf;

static inline const TableShelf *sim_shelf_of(const double *slots) {
    return (const TableShelf *)((const char *)slots - offsetof(TableShelf, slots));
}

#endif
