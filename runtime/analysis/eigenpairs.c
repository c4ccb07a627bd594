#include "analysis/eigenpairs.h"

#include <math.h>
#include <string.h>

/* The error of a vector is only an estimate of that of its eigenvalue. */
#define MARGIN 10
#define LEAST_ERROR 1e-13

/* How much force rounding leaves in a rigid motion, relative to the terms that cancel in it. */
#define RIGID_SHARE 2e-15

/* Vectors are dependent, or real, if what is left over is below this and their own errors. */
#define DEPENDENT_SHARE 1e-5
#define IMAGINARY_SHARE 1e-9

static double uncertainty(const ShiftInvert *inverse, const Eigenpair *pair) {
    return MARGIN * (pair->error + LEAST_ERROR) * cabs(pair->value - inverse->shift);
}

static double row_magnitude(const SparseMatrix *matrix, Index row, const double *sizes) {
    double sum = 0;
    if (matrix)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            sum += fabs(matrix->values[k]) * sizes[matrix->columns[k]];
    return sum;
}

/* Whether inertia and damping do less work in the mode than the rounding errors of the stiffness.
 */
static SimStatus is_rigid(const ShiftInvert *inverse, const Eigenpair *pair, bool *rigid) {
    SIM_SCRATCH(scratch, inverse->pool->context);
    const ComplexMatrix *terms = inverse->pencil.terms;
    const double *rows = sim_complex_solver_row_scales(inverse->solver);
    const double *columns = sim_complex_solver_column_scales(inverse->solver);
    double complex *damping, *inertia;
    double *sizes, work = 0, magnitude = 0;
    SIM_NEW(&scratch, damping, inverse->size);
    SIM_NEW(&scratch, inertia, inverse->size);
    SIM_NEW(&scratch, sizes, inverse->size);
    sim_add_complex_product(terms[1], pair->value, pair->vector, damping);
    sim_add_complex_product(terms[2], pair->value * pair->value, pair->vector, inertia);
    for (Index i = 0; i < inverse->size; i++)
        sizes[i] = cabs(pair->vector[i]);
    for (Index s = 0; s < sim_moving_count(inverse); s++) {
        const Index i = inverse->unknowns[s];
        const double weight = rows[i] * sizes[i] / columns[i];
        work += weight * (cabs(damping[i]) + cabs(inertia[i]));
        magnitude += weight * (row_magnitude(terms[0].real, i, sizes) +
                               row_magnitude(terms[0].imaginary, i, sizes));
    }
    *rigid = work < RIGID_SHARE * magnitude;
    return SIM_OK;
}

/* Zero is a double root of a quadratic pencil, so there it moves by the square root of an error. */
static SimStatus clean_value(const ShiftInvert *inverse, bool singular, Eigenpair *pair) {
    const double blur = pow(MARGIN * LEAST_ERROR, 1.0 / inverse->degree) * cabs(inverse->shift);
    bool zero = singular && cabs(pair->value) <= blur;
    if (singular && !zero)
        SIM_TRY(is_rigid(inverse, pair, &zero));
    const double doubt = uncertainty(inverse, pair);
    if (zero)
        pair->value = 0;
    else if (fabs(cimag(pair->value)) <= doubt)
        pair->value = creal(pair->value);
    else if (fabs(creal(pair->value)) <= doubt / MARGIN)
        pair->value = pair->value - creal(pair->value);
    return SIM_OK;
}

static double complex inner(const ShiftInvert *inverse, const double complex *a,
                            const double complex *b) {
    double complex sum = 0;
    for (Index s = 0; s < sim_moving_count(inverse); s++) {
        const Index i = inverse->unknowns[s];
        sum += conj(a[i] / inverse->units[s]) * (b[i] / inverse->units[s]);
    }
    return sum;
}

static double length(const ShiftInvert *inverse, const double complex *vector) {
    return sqrt(creal(inner(inverse, vector, vector)));
}

static void normalise(const ShiftInvert *inverse, double complex *vector) {
    const double factor = 1 / length(inverse, vector);
    for (Index i = 0; i < inverse->size; i++)
        vector[i] *= factor;
}

static void subtract(Index size, double complex factor, const double complex *from,
                     double complex *vector) {
    for (Index i = 0; i < size; i++)
        vector[i] -= factor * from[i];
}

static void swap(Eigenpair *a, Eigenpair *b) {
    const Eigenpair first = *a;
    *a = *b;
    *b = first;
}

/* Moves the longest vector to the front, and returns its length. */
static double lead_with_longest(const ShiftInvert *inverse, Eigenpair *pairs, int count) {
    double longest = 0;
    for (int k = 0; k < count; k++) {
        const double candidate = length(inverse, pairs[k].vector);
        if (candidate > longest) {
            longest = candidate;
            swap(pairs, pairs + k);
        }
    }
    return longest;
}

/* Gram-Schmidt, the longest first, until `most` are taken or the rest are shorter than `least`. */
static int orthonormalise(const ShiftInvert *inverse, Eigenpair *pairs, int count, int most,
                          double least) {
    int taken = 0;
    for (; taken < most && lead_with_longest(inverse, pairs + taken, count - taken) > least;
         taken++) {
        double complex *vector = pairs[taken].vector;
        normalise(inverse, vector);
        for (int k = taken + 1; k < count; k++)
            subtract(inverse->size, inner(inverse, vector, pairs[k].vector), vector,
                     pairs[k].vector);
    }
    return taken;
}

/* A space has a real basis if the real and imaginary parts of its vectors span no more than it. */
static SimStatus make_real(const ShiftInvert *inverse, Eigenpair *pairs, int count,
                           double tolerance) {
    SIM_SCRATCH(scratch, inverse->pool->context);
    Eigenpair *parts;
    SIM_NEW(&scratch, parts, 2 * count);
    for (int k = 0; k < 2 * count; k++) {
        const double complex *vector = pairs[k / 2].vector;
        SIM_NEW(&scratch, parts[k].vector, inverse->size);
        for (Index i = 0; i < inverse->size; i++)
            parts[k].vector[i] = k % 2 ? cimag(vector[i]) : creal(vector[i]);
    }
    orthonormalise(inverse, parts, 2 * count, count, 0);
    if (lead_with_longest(inverse, parts + count, count) <= tolerance)
        for (int k = 0; k < count; k++)
            memcpy(pairs[k].vector, parts[k].vector,
                   (size_t)inverse->size * sizeof(double complex));
    return SIM_OK;
}

/* Modes of unlike frequency are orthogonal in the mass as they come; these must be made so. */
static SimStatus separate_by_mass(const ShiftInvert *inverse, Eigenpair *pairs, int count) {
    SIM_SCRATCH(scratch, inverse->pool->context);
    double complex *momentum;
    SIM_NEW(&scratch, momentum, inverse->size);
    for (int k = 0; k + 1 < count; k++) {
        memset(momentum, 0, (size_t)inverse->size * sizeof *momentum);
        sim_add_complex_product(inverse->pencil.terms[inverse->degree], 1, pairs[k].vector,
                                momentum);
        double complex own = 0;
        for (int other = k; other < count; other++) {
            double complex shared = 0;
            for (Index i = 0; i < inverse->size; i++)
                shared += conj(momentum[i]) * pairs[other].vector[i];
            if (other == k)
                own = shared;
            else if (cabs(own) > DEPENDENT_SHARE * cabs(shared))
                subtract(inverse->size, shared / own, pairs[k].vector, pairs[other].vector);
        }
    }
    return SIM_OK;
}

static SimStatus settle_cluster(const ShiftInvert *inverse, Eigenpair *pairs, int *count) {
    double error = 0;
    for (int k = 0; k < *count; k++) {
        error = fmax(error, pairs[k].error);
        normalise(inverse, pairs[k].vector);
    }
    *count = orthonormalise(inverse, pairs, *count, *count, DEPENDENT_SHARE + MARGIN * error);
    const bool surely_real = inverse->real && cimag(pairs->value) == 0;
    SIM_TRY(make_real(inverse, pairs, *count, surely_real ? 1 : IMAGINARY_SHARE + MARGIN * error));
    return inverse->pencil.symmetric ? separate_by_mass(inverse, pairs, *count) : SIM_OK;
}

static bool coincide(const ShiftInvert *inverse, const Eigenpair *a, const Eigenpair *b) {
    return (a->value == 0) == (b->value == 0) && (cimag(a->value) == 0) == (cimag(b->value) == 0) &&
           cabs(a->value - b->value) <= uncertainty(inverse, a) + uncertainty(inverse, b);
}

/* Moves the pairs that coincide with the first one up to it, and counts them. */
static int gather_cluster(const ShiftInvert *inverse, Eigenpair *pairs, int count) {
    int size = 1;
    for (int k = 1; k < count; k++)
        if (coincide(inverse, pairs, pairs + k))
            swap(pairs + size++, pairs + k);
    return size;
}

SimStatus sim_settle_eigenpairs(const ShiftInvert *inverse, bool singular, Eigenpair *pairs,
                                int *count) {
    for (int k = 0; k < *count; k++)
        SIM_TRY(clean_value(inverse, singular, pairs + k));
    int kept = 0;
    for (int first = 0; first < *count;) {
        const int size = gather_cluster(inverse, pairs + first, *count - first);
        int independent = size;
        SIM_TRY(settle_cluster(inverse, pairs + first, &independent));
        memmove(pairs + kept, pairs + first, (size_t)independent * sizeof *pairs);
        kept += independent;
        first += size;
    }
    *count = kept;
    return SIM_OK;
}
