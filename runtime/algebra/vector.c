#include "algebra/vector.h"

#include <float.h>
#include <math.h>

/* A sum is taken in pieces whose bounds depend on the length alone. */
enum { MAX_PIECES = 256, LEAST_PIECE = 4096, LANES = 8 };

static double piece_of_dot(const double *x, const double *y, size_t count) {
    double lanes[LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += x[i + lane] * y[i + lane];
    for (; i < count; i++)
        sum += x[i] * y[i];
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

double sim_dot(const Context *context, Index size, const double *x, const double *y) {
    const size_t pieces = SIM_MIN((size_t)size / LEAST_PIECE + 1, MAX_PIECES);
    double sums[MAX_PIECES], sum = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, size)) schedule(static)
    for (size_t piece = 0; piece < pieces; piece++) {
        const size_t first = size * piece / pieces, end = size * (piece + 1) / pieces;
        sums[piece] = piece_of_dot(x + first, y + first, end - first);
    }
    for (size_t piece = 0; piece < pieces; piece++)
        sum += sums[piece];
    return sum;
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

double sim_peak(const Context *context, size_t size, const double *factors, const double *x) {
    double peak = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, size)) reduction(max : peak)
    for (size_t i = 0; i < size; i++) {
        const double entry = fabs(factors ? factors[i] * x[i] : x[i]);
        if (!(entry <= peak))
            peak = entry <= DBL_MAX ? entry : INFINITY;
    }
    return peak;
}
