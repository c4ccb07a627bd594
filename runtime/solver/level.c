/* The multigrid cycle. It smooths with Chebyshev polynomials of the fourth kind, which need only
 * products and a bound on the spectrum, and so give the same bits on any number of threads. */
#include "solver/level.h"

#include "algebra/vector.h"

#include <math.h>

enum { LANCZOS_STEPS = 8, BISECTIONS = 20 };

/* Lanczos's method falls short of the largest eigenvalue, and beyond it a smoother diverges. */
static const double SAFETY = 1.1;

static int threads_of(const Level *level) {
    return sim_threads_for(level->context, level->size);
}

/* image = A x */
static SimStatus multiply(const Level *level, const float *x) {
    if (!level->unstored) {
        sim_single_apply(level->context, &level->matrix, x, level->image);
        return SIM_OK;
    }
    double *in = level->wide[0], *out = level->wide[1];
#pragma omp parallel for simd num_threads(threads_of(level))
    for (Index i = 0; i < level->size; i++)
        in[i] = level->scales[i] * x[i];
    SIM_TRY(sim_apply(&level->unstored->action, in, out));
#pragma omp parallel for simd num_threads(threads_of(level))
    for (Index i = 0; i < level->size; i++)
        level->image[i] = (float)(level->sign * level->scales[i] * out[i]);
    return SIM_OK;
}

/* Of the tridiagonal matrix with these entries on and beside its diagonal, by Sturm's count. */
static double largest_eigenvalue(int count, const double *on, const double *beside) {
    double low = 0, high = 0;
    for (int i = 0; i < count; i++)
        high = fmax(high, on[i] + beside[i] + beside[i + 1]);
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = (low + high) / 2;
        double pivot = 1;
        for (int i = 0; i < count && pivot > 0; i++)
            pivot = middle - on[i] - beside[i] * beside[i] / pivot;
        *(pivot > 0 ? &high : &low) = middle;
    }
    return high;
}

static double dot(const Level *level, const float *x, const float *y) {
    return sim_single_dot(level->context, level->size, x, y);
}

SimStatus sim_estimate_radius(Level *level) {
    float *latest = level->x, *earlier = level->change;
    double on[LANCZOS_STEPS], beside[LANCZOS_STEPS + 1] = {0};
#pragma omp parallel for num_threads(threads_of(level))
    for (Index i = 0; i < level->size; i++)
        latest[i] = level->scales[i] > 0 ? (float)sim_noise(i) : 0;
    /* The vectors are not normalised. */
    double length = sqrt(dot(level, latest, latest)), earlier_length = 1;
    int count = 0;
    for (; count < LANCZOS_STEPS && length > 1e-5; count++) {
        SIM_TRY(multiply(level, latest));
        on[count] = dot(level, latest, level->image) / (length * length);
        const float a = (float)(1 / length), b = (float)(on[count] / length),
                    c = (float)(beside[count] / earlier_length);
#pragma omp parallel for simd num_threads(threads_of(level))
        for (Index i = 0; i < level->size; i++)
            earlier[i] = a * level->image[i] - b * latest[i] - c * earlier[i];
        float *const next = earlier;
        earlier = latest;
        latest = next;
        earlier_length = length;
        beside[count + 1] = length = sqrt(dot(level, latest, latest));
    }
    level->radius = SAFETY * fmax(largest_eigenvalue(count, on, beside), 1);
    return SIM_OK;
}

static SimStatus smooth(const Level *level, bool from_zero) {
    float *x = level->x, *change = level->change;
    const float *right_side = level->right_side, *image = level->image;
    for (int k = 1; k <= level->sweeps; k++) {
        const float kept = k == 1 ? 0 : (2.0F * k - 3) / (2.0F * k + 1);
        const float step = (float)((8.0 * k - 4) / (2.0 * k + 1) / level->radius);
        if (k == 1 && from_zero) {
#pragma omp parallel for simd num_threads(threads_of(level))
            for (Index i = 0; i < level->size; i++)
                x[i] = change[i] = step * right_side[i];
            continue;
        }
        SIM_TRY(multiply(level, x));
#pragma omp parallel for simd num_threads(threads_of(level))
        for (Index i = 0; i < level->size; i++) {
            change[i] = kept * change[i] + step * (right_side[i] - image[i]);
            x[i] += change[i];
        }
    }
    return SIM_OK;
}

static SimStatus solve_directly(const Level *level) {
    double *vector = level->wide[0];
    for (Index i = 0; i < level->size; i++)
        vector[i] = level->right_side[i];
    SIM_TRY(sim_direct_apply(level->direct, vector, vector));
    for (Index i = 0; i < level->size; i++)
        level->x[i] = (float)vector[i];
    return SIM_OK;
}

static SimStatus correct(const Level *level) {
    float *image = level->image;
    SIM_TRY(multiply(level, level->x));
#pragma omp parallel for simd num_threads(threads_of(level))
    for (Index i = 0; i < level->size; i++)
        image[i] = level->right_side[i] - image[i];
    sim_single_apply(level->context, &level->down, image, level->coarser->right_side);
    for (int visit = 0; visit < level->visits; visit++)
        SIM_TRY(sim_cycle(level->coarser, visit == 0));
    sim_single_apply(level->context, &level->up, level->coarser->x, image);
#pragma omp parallel for simd num_threads(threads_of(level))
    for (Index i = 0; i < level->size; i++)
        level->x[i] += image[i];
    return SIM_OK;
}

SimStatus sim_cycle(Level *level, bool from_zero) {
    if (level->direct)
        return solve_directly(level);
    SIM_TRY(smooth(level, from_zero));
    if (level->coarser)
        SIM_TRY(correct(level));
    return smooth(level, false);
}
