/* Matrix Market files. Unknown order[k] is written as number k + 1, and numbers keep every bit.
 * A null order leaves the unknowns as they are. */
#ifndef SIM_OUTPUT_MATRIX_MARKET_H
#define SIM_OUTPUT_MATRIX_MARKET_H

#include "algebra/sparse.h"

SimStatus sim_write_matrix(Context *context, const char *path, const SparseMatrix *matrix,
                           const Index *order);
SimStatus sim_write_vector(Context *context, const char *path, Index size, const double *values,
                           const Index *order);

#endif
