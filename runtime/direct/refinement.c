#include "direct/refinement.h"

#include "algebra/block_rows.h"
#include "algebra/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_REFINEMENTS = 10, MAX_INVERSE_ITERATIONS = 5 };

/* Backward errors: refinement aims for the first, and a method that misses the second is unfit. */
#define WANTED_ERROR (16 * DBL_EPSILON)
#define STABLE_ERROR 1e-13

/* A row whose terms are all below this share of the solution holds only others' rounding errors. */
#define NEGLIGIBLE_ROW 1e-8

/* |Ax| / |A||x| is about 1/condition at least. For a null vector it is the rounding error of the
 * assembly: usually 1e-16, but 5e-15 for advection at degree 6. */
#define SINGULAR_RESIDUAL 1e-14

/* A singular matrix magnifies a random vector by some 1e16/sqrt(size), far more than this. */
#define SUSPICIOUS_GROWTH 1e6

/* How many times larger than that of a sample another solution's error may be. */
#define SAMPLE_MARGIN 10

/* A row of Ax, and the same row of |A||x|, which bounds its rounding error. */
typedef struct RowProduct {
    double value, magnitude;
} RowProduct;

/* The residual over the magnitude of the terms: row by row at worst, and for the whole system. */
typedef struct BackwardError {
    double by_row, overall;
} BackwardError;

static RowProduct row_product(const SparseMatrix *matrix, Index row, const double *x) {
    RowProduct product = {0};
    for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
        const double term = matrix->values[k] * x[matrix->columns[k]];
        product.value += term;
        product.magnitude += fabs(term);
    }
    return product;
}

static double greatest_entry(Index size, const double *vector) {
    double greatest = 0;
    for (Index i = 0; i < size; i++) {
        if (!isfinite(vector[i]))
            return NAN;
        if (fabs(vector[i]) > fabs(greatest))
            greatest = vector[i];
    }
    return greatest;
}

double sim_normalise(Index size, double *vector) {
    const double greatest = greatest_entry(size, vector);
    for (Index i = 0; i < size; i++)
        vector[i] /= greatest;
    return fabs(greatest);
}

static BackwardError find_residual(const Context *context, const SparseMatrix *matrix,
                                   const double *right_side, const double *x, double *residual) {
    const double scale = sim_peak(context, matrix->size, NULL, x);
    if (isinf(scale))
        return (BackwardError){INFINITY, INFINITY};
    double by_row = 0, overall = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, matrix->row_start[matrix->size]))    \
    reduction(max                                                                                  \
              : by_row, overall)
    for (Index i = 0; i < matrix->size; i++) {
        const RowProduct product = row_product(matrix, i, x);
        const double magnitude = product.magnitude + fabs(right_side[i]) + DBL_MIN;
        residual[i] = right_side[i] - product.value;
        by_row = fmax(by_row, fabs(residual[i]) / (magnitude + NEGLIGIBLE_ROW * scale));
        overall = fmax(overall, fabs(residual[i]) / (magnitude + scale));
    }
    return (BackwardError){by_row, overall};
}

/* Refines until the error is below `wanted` or stops halving, and keeps the best solution. */
static SimStatus solve_to(Context *context, const Inverse *inverse, const double *right_side,
                          double wanted, double *solution, bool *stable) {
    SIM_SCRATCH(scratch, context);
    const Index size = inverse->matrix->size;
    double *residual, *trial;
    SIM_NEW(&scratch, residual, size);
    SIM_NEW(&scratch, trial, size);
    SIM_TRY(inverse->method->apply(inverse->state, right_side, solution));
    BackwardError error = find_residual(context, inverse->matrix, right_side, solution, residual);
    bool halving = isfinite(error.overall);
    for (int step = 0; step < MAX_REFINEMENTS && halving && error.by_row > wanted; step++) {
        SIM_TRY(inverse->method->apply(inverse->state, residual, trial));
        for (Index i = 0; i < size; i++)
            trial[i] += solution[i];
        const BackwardError next =
            find_residual(context, inverse->matrix, right_side, trial, residual);
        halving = next.by_row < error.by_row / 2 || next.overall < error.overall / 2;
        if (halving || next.overall < error.overall) {
            memcpy(solution, trial, (size_t)size * sizeof *solution);
            error = next;
        }
    }
    *stable = error.overall <= fmax(wanted, STABLE_ERROR);
    return SIM_OK;
}

SimStatus sim_refined_solve(Context *context, const Inverse *inverse, const double *right_side,
                            double *solution, bool *stable) {
    return solve_to(context, inverse, right_side, WANTED_ERROR, solution, stable);
}

/* |Ax| / |A||x| in the 2-norm. An empty column counts as one of the usual size. */
static double relative_image(const SparseMatrix *matrix, const double *x) {
    double image = 0, magnitude = 0, length = 0;
    for (Index i = 0; i < matrix->size; i++) {
        const RowProduct product = row_product(matrix, i, x);
        image += product.value * product.value;
        magnitude += product.magnitude * product.magnitude;
        length += x[i] * x[i];
    }
    return sqrt(image / fmax(magnitude, length));
}

bool sim_confirms_null_vector(const SparseMatrix *matrix, double *vector) {
    return sim_normalise(matrix->size, vector) > 0 &&
           relative_image(matrix, vector) <= STABLE_ERROR;
}

/* The sample is smooth in the main, since rounding errors add up most for such a solution. */
SimStatus sim_bound_pass_error(Context *context, const Inverse *inverse, double *error) {
    SIM_SCRATCH(scratch, context);
    const BlockRows matrix = sim_sparse_rows(inverse->matrix);
    const Index size = inverse->matrix->size;
    double *sample, *image, *found;
    SIM_NEW(&scratch, sample, size);
    SIM_NEW(&scratch, image, size);
    SIM_NEW(&scratch, found, size);
    for (Index i = 0; i < size; i++)
        sample[i] = 1 + sim_noise(i) / 2;
    sim_blocks_apply(context, &matrix, 1, sample, 0, image);
    SIM_TRY(inverse->method->apply(inverse->state, image, found));
    sim_combine(context, size, -1, sample, 1, found);
    *error = SAMPLE_MARGIN * fmax(sim_peak(context, size, NULL, found), DBL_EPSILON);
    return SIM_OK;
}

/* The pivots cannot vouch for a matrix: where a floating body has a soft part, rounding errors of
 * the stiff part make the last pivot look sound. One rough solve can, so every matrix gets one. */
SimStatus sim_seek_null_vector(Context *context, const Inverse *inverse, Readiness *readiness,
                               double *null_vector) {
    SIM_SCRATCH(scratch, context);
    const Index size = inverse->matrix->size;
    double *previous;
    SIM_NEW(&scratch, previous, size);
    for (Index i = 0; i < size; i++)
        previous[i] = sim_noise(i);
    double previous_image = INFINITY;
    *readiness = METHOD_READY;
    for (int step = 0; step < MAX_INVERSE_ITERATIONS; step++) {
        const double wanted = step == 0 ? sqrt(DBL_EPSILON) : WANTED_ERROR;
        bool stable;
        SIM_TRY(solve_to(context, inverse, previous, wanted, null_vector, &stable));
        if (!stable) {
            *readiness = METHOD_UNSUITED;
            break;
        }
        if (sim_normalise(size, null_vector) < SUSPICIOUS_GROWTH && step == 0)
            break;
        const double image = relative_image(inverse->matrix, null_vector);
        if (image <= SINGULAR_RESIDUAL)
            *readiness = METHOD_SINGULAR;
        if (image <= SINGULAR_RESIDUAL || (step > 1 && image > previous_image / 2))
            break;
        previous_image = image;
        memcpy(previous, null_vector, (size_t)size * sizeof *previous);
    }
    return SIM_OK;
}
