#include "base/reals.h"

#include <math.h>

bool sim_all_finite(const double *values, size_t count) {
    double poison = 0; /* 0 times what is not finite is NaN */
#pragma omp simd reduction(+ : poison)
    for (size_t i = 0; i < count; i++)
        poison += 0 * values[i];
    return poison == 0;
}

bool sim_all_zero(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (values[i] != 0)
            return false;
    return true;
}

double sim_largest_magnitude(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i]));
    return largest;
}
