/* Questions about all the numbers of an array, which may be empty. */
#ifndef SIM_BASE_REALS_H
#define SIM_BASE_REALS_H

#include <stdbool.h>
#include <stddef.h>

bool sim_all_finite(const double *values, size_t count);
bool sim_all_zero(const double *values, size_t count);

/* It passes over a NaN. */
double sim_largest_magnitude(const double *values, size_t count);

#endif
