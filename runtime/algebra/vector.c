#include "algebra/vector.h"

#include "base/vectorised.h"

#include <math.h>
#include <string.h>

/* A sum is taken in pieces whose bounds depend on the length alone. */
enum { MAX_PIECES = 256, LEAST_PIECE = 4096, LANES = 8 };

SIM_INLINE double term(bool single, const void *x, const void *y, size_t i) {
    return single ? (double)((const float *)x)[i] * ((const float *)y)[i]
                  : ((const double *)x)[i] * ((const double *)y)[i];
}

SIM_INLINE double sum_piece(bool single, const void *x, const void *y, size_t i, size_t end) {
    double lanes[LANES] = {0}, sum = 0;
    for (; i + LANES <= end; i += LANES)
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += term(single, x, y, i + lane);
    for (; i < end; i++)
        sum += term(single, x, y, i);
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

static double dot(const Context *context, Index size, bool single, const void *x, const void *y) {
    const size_t pieces = SIM_MIN((size_t)size / LEAST_PIECE + 1, MAX_PIECES);
    double sums[MAX_PIECES], sum = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, size)) schedule(static)
    for (size_t piece = 0; piece < pieces; piece++) {
        const size_t first = size * piece / pieces, end = size * (piece + 1) / pieces;
        sums[piece] =
            single ? sum_piece(true, x, y, first, end) : sum_piece(false, x, y, first, end);
    }
    for (size_t piece = 0; piece < pieces; piece++)
        sum += sums[piece];
    return sum;
}

double sim_dot(const Context *context, Index size, const double *x, const double *y) {
    return dot(context, size, false, x, y);
}

double sim_single_dot(const Context *context, Index size, const float *x, const float *y) {
    return dot(context, size, true, x, y);
}

void sim_combine(const Context *context, Index size, double a, const double *x, double b,
                 double *y) {
    if (b == 0) {
#pragma omp parallel for simd num_threads(sim_threads_for(context, size)) schedule(static)
        for (Index i = 0; i < size; i++)
            y[i] = a * x[i];
        return;
    }
#pragma omp parallel for simd num_threads(sim_threads_for(context, size)) schedule(static)
    for (Index i = 0; i < size; i++)
        y[i] = a * x[i] + b * y[i];
}

void sim_scale(const Context *context, Index size, const double *factors, const double *x,
               double *y) {
#pragma omp parallel for simd num_threads(sim_threads_for(context, size)) schedule(static)
    for (Index i = 0; i < size; i++)
        y[i] = factors[i] * x[i];
}

void sim_unscale(const Context *context, Index size, const double *factors, const double *x,
                 double *y) {
#pragma omp parallel for simd num_threads(sim_threads_for(context, size)) schedule(static)
    for (Index i = 0; i < size; i++)
        y[i] = x[i] / factors[i];
}

/* Without their signs, doubles are in the order of their bits, and NaNs come last. */
SIM_INLINE int64_t largest_bits(size_t size, bool scaled, const double *factors, const double *x) {
    int64_t peak = 0;
#pragma omp simd reduction(max : peak)
    for (size_t i = 0; i < size; i++) {
        const double entry = scaled ? factors[i] * x[i] : x[i];
        int64_t bits;
        memcpy(&bits, &entry, sizeof bits);
        peak = SIM_MAX(peak, bits & INT64_MAX);
    }
    return peak;
}

static SIM_VECTORISED int64_t peak_bits(size_t size, const double *factors, const double *x) {
    return factors ? largest_bits(size, true, factors, x) : largest_bits(size, false, NULL, x);
}

double sim_peak(const Context *context, size_t size, const double *factors, const double *x) {
    int64_t bits = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, size)) reduction(max : bits)
    for (size_t first = 0; first < size; first += LEAST_PIECE) {
        const size_t count = SIM_MIN(LEAST_PIECE, size - first);
        const int64_t own = peak_bits(count, factors ? factors + first : NULL, x + first);
        bits = SIM_MAX(bits, own);
    }
    double peak;
    memcpy(&peak, &bits, sizeof peak);
    return isnan(peak) ? INFINITY : peak;
}
