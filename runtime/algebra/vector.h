/* Arithmetic on long vectors, on several threads. No result depends on how many there are. */
#ifndef SIM_ALGEBRA_VECTOR_H
#define SIM_ALGEBRA_VECTOR_H

#include "base/scramble.h"
#include "base/threads.h"

double sim_dot(const Context *context, Index size, const double *x, const double *y);
double sim_single_dot(const Context *context, Index size, const float *x, const float *y);

/* y = a x + b y. Where b is 0, y is not read. */
void sim_combine(const Context *context, Index size, double a, const double *x, double b,
                 double *y);

/* y[i] = factors[i] * x[i], or x[i] / factors[i]. The two vectors may be the same. */
void sim_scale(const Context *context, Index size, const double *factors, const double *x,
               double *y);
void sim_unscale(const Context *context, Index size, const double *factors, const double *x,
                 double *y);

/* The largest |factors[i] * x[i]|; `factors` may be null. Infinity if any is not finite. */
double sim_peak(const Context *context, size_t size, const double *factors, const double *x);

/* Between -1 and 1, and without pattern, but always the same for one `place`. */
static inline double sim_noise(Index place) {
    return (double)(sim_scramble((uint64_t)place + 1) >> 11) * 0x1p-52 - 1;
}

#endif
