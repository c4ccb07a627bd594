/* An order of elimination for saddle points whose multipliers belong to single cells, such as a
 * discontinuous pressure.
 *
 * Such an unknown has fewer neighbours than any other, so an order that only reduces fill takes it
 * first, while its diagonal is still zero. The pivots that replace it then spoil the order. Here it
 * waits until its neighbours have been eliminated.
 */
#ifndef SIM_DIRECT_SADDLE_ORDER_H
#define SIM_DIRECT_SADDLE_ORDER_H

#include "algebra/sparse.h"
#include "base/pool.h"

#include <SuiteSparse_config.h>

typedef struct SaddleOrder {
    SuiteSparse_long *unknowns; /* null if the matrix is not of this kind */
    double operations;          /* roughly, of an LU factorisation */
} SaddleOrder;

SimStatus sim_saddle_order(Pool *pool, const SparseMatrix *matrix, SaddleOrder *order);

#endif
