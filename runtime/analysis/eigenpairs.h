/* Tells what computed eigenpairs mean: which are zero, real or repeated but for their errors. */
#ifndef SIM_ANALYSIS_EIGENPAIRS_H
#define SIM_ANALYSIS_EIGENPAIRS_H

#include "analysis/shift_invert.h"

typedef struct Eigenpair {
    double complex value; /* of the operator's pencil, so it may be λ² */
    double complex *vector;
    double error; /* relative to the distance from the shift */
} Eigenpair;

/* Sets parts that are mere error to 0. Gives each repeated eigenvalue independent
 * vectors, real ones if it has such, so `count` may fall. `singular` says that 0 is an eigenvalue.
 */
SimStatus sim_settle_eigenpairs(const ShiftInvert *inverse, bool singular, Eigenpair *pairs,
                                int *count);

#endif
