#include "base/table_lookup.h"
#include "simtable.h"

static const Piecewise *function_of(const double *values, double table) {
    const TableShelf *shelf = sim_shelf_of(values);
    return &shelf->functions[(size_t)table % shelf->count];
}

double sim_table_piece(const double *values, double table, double x) {
    return (double)sim_piecewise_find(function_of(values, table), x);
}

double sim_table_coefficient(const double *values, double table, double piece, double which) {
    const Piecewise *function = function_of(values, table);
    return which < (double)function->piece_size
               ? function->pieces[(size_t)piece * function->piece_size + (size_t)which]
               : 0;
}
