/* Integration rules with positive weights and interior points. */
#ifndef SIM_ELEMENT_QUADRATURE_H
#define SIM_ELEMENT_QUADRATURE_H

#include "base/pool.h"
#include "element/cell.h"

enum { SIM_MAX_QUADRATURE_DEGREE = 40 };

typedef struct Quadrature {
    int count;
    double (*points)[3];
    double *weights; /* they sum to the measure of the reference cell */
} Quadrature;

/* A rule that is exact up to `degree` in each factor of the cell. On a product cell it is the
 * product of the factors' rules of that degree, first factor fastest. A point has one of weight 1.
 */
SimStatus sim_quadrature_create(Pool *pool, SimShape shape, int degree, Quadrature *rule);

#endif
