#include "analysis/linearisation.h"

#include <math.h>

SimStatus sim_linearisation_create(Pool *pool, SparseMatrix jacobian, const bool *held,
                                   Linearisation *linearisation) {
    SparseMatrix lifted = {.size = jacobian.size};
    size_t count = 0;
    for (size_t k = 0; k < jacobian.row_start[jacobian.size]; k++)
        count += held[jacobian.columns[k]];
    SIM_NEW(pool, lifted.row_start, (size_t)jacobian.size + 1);
    SIM_NEW(pool, lifted.columns, count);
    SIM_NEW(pool, lifted.values, count);
    size_t from = 0, kept = 0, moved = 0;
    for (Index row = 0; row < jacobian.size; row++) {
        for (; from < jacobian.row_start[row + 1]; from++) {
            const bool moves = held[jacobian.columns[from]] && !held[row];
            SparseMatrix *to = moves ? &lifted : &jacobian;
            const size_t at = moves ? moved++ : kept++;
            to->columns[at] = jacobian.columns[from];
            to->values[at] = jacobian.values[from];
        }
        jacobian.row_start[row + 1] = kept;
        lifted.row_start[row + 1] = moved;
    }
    *linearisation = (Linearisation){jacobian, lifted};
    return SIM_OK;
}

static double row_product(const SparseMatrix *matrix, Index row, const double *x,
                          double *magnitude) {
    double sum = 0;
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
        const double product = matrix->values[k] * x[matrix->columns[k]];
        sum += product;
        *magnitude += fabs(product);
    }
    return sum;
}

void sim_linearisation_lift(const Linearisation *linearisation, double factor,
                            const double *residual, double *right_side) {
    double magnitude = 0;
    for (Index row = 0; row < linearisation->core.size; row++)
        right_side[row] += factor * row_product(&linearisation->lifted, row, residual, &magnitude);
}

void sim_linearisation_right_side(const Linearisation *linearisation, const double *residual,
                                  double *right_side) {
    for (Index row = 0; row < linearisation->core.size; row++)
        right_side[row] = -residual[row];
    sim_linearisation_lift(linearisation, 1, residual, right_side);
}

double sim_linearisation_row(const Linearisation *linearisation, Index row, const double *x,
                             double *magnitude) {
    *magnitude = 0;
    const double core = row_product(&linearisation->core, row, x, magnitude);
    return core + row_product(&linearisation->lifted, row, x, magnitude);
}
