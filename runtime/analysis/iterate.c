#include "analysis/iterate.h"

#include "algebra/vector.h"

#include <float.h>
#include <math.h>

static const double ROUNDING_MARGIN = 4, MOST_SHRINKING = 4;

double sim_share_of(double part, double whole) {
    return part == 0 ? 0 : fmin(part / whole, DBL_MAX);
}

/* How the entries of a vector are made comparable. */
typedef enum Measure {
    AS_STEP,
    AS_RESIDUAL,
    AS_CHANGE /* that a residual calls for in its own unknown; a penalty's counts no more then */
} Measure;

/* The sum of squares is kept in units of the largest entry so far, so that none overflows. */
static double scaled_norm(const Newton *newton, const double *vector, Measure measure, Index first,
                          Index end) {
    const double *rows = sim_solver_row_scales(newton->settings->solver),
                 *columns = sim_solver_column_scales(newton->settings->solver);
    const bool *held = newton->problem->held;
    double largest = 0, sum = 0;
    for (Index i = first; i < end; i++) {
        const double scaled = measure == AS_STEP ? vector[i] / columns[i] : vector[i] * rows[i];
        const double entry =
            held[i] ? 0 : fabs(measure == AS_CHANGE ? scaled * columns[i] : scaled);
        if (!(entry <= largest)) {
            sum = sum * (largest / entry) * (largest / entry) + 1;
            largest = entry;
        } else if (entry > 0) {
            sum += (entry / largest) * (entry / largest);
        }
    }
    return largest * sqrt(sum);
}

double sim_step_norm(const Newton *newton, const double *step) {
    return scaled_norm(newton, step, AS_STEP, 0, newton->size);
}

double sim_residual_norm(const Newton *newton, const double *residual) {
    return scaled_norm(newton, residual, AS_RESIDUAL, 0, newton->size);
}

static double field_norm(const Newton *newton, const double *residual, int field) {
    const Index *start = newton->problem->layout->field_start;
    return scaled_norm(newton, residual, AS_CHANGE, start[field], start[field + 1]);
}

/* Of a field's values before and after `step`, which may be null. */
static double field_size(const Newton *newton, const double *x, const double *step, int field) {
    const Index *start = newton->problem->layout->field_start;
    const double *origin = newton->problem->origin;
    double size = newton->floors[field];
#pragma omp parallel for simd reduction(max                                                        \
                                        : size)                                                    \
    num_threads(sim_threads_for(newton->context, newton->size))
    for (Index i = start[field]; i < start[field + 1]; i++) {
        const double value = x[i] + (origin ? origin[i] : 0);
        const double larger = SIM_MAX(fabs(value), fabs(value + (step ? step[i] : 0)));
        size = SIM_MAX(size, larger);
    }
    return size;
}

bool sim_step_cancels(const Newton *newton) {
    const Index *start = newton->problem->layout->field_start;
    const double *origin = newton->problem->origin, *x = newton->now.x, *step = newton->now.step;
    for (int field = 0; field < newton->problem->layout->field_count; field++) {
        const double enough = sim_present_size(newton, field) / MOST_SHRINKING;
        Index i = start[field];
        while (i < start[field + 1] && fabs(x[i] + step[i] + (origin ? origin[i] : 0)) < enough)
            i++;
        if (i == start[field + 1] && enough > 0)
            return true;
    }
    return false;
}

double sim_present_size(const Newton *newton, int field) {
    return field_size(newton, newton->now.x, NULL, field);
}

static double relative_to_field(const Newton *newton, const Iterate *at, int field, double change) {
    return change == 0 || isinf(change) ? change
                                        : change / field_size(newton, at->x, at->step, field);
}

double sim_relative_change(const Newton *newton, const Iterate *at, int field) {
    return relative_to_field(
        newton, at, field,
        sim_field_peak(newton->context, newton->problem->layout, field, NULL, at->step));
}

static double change_of_held(const Newton *newton, int field) {
    const Index *start = newton->problem->layout->field_start;
    double change = 0;
    for (Index i = start[field]; i < start[field + 1]; i++)
        if (newton->problem->held[i])
            change = fmax(change, fabs(newton->now.step[i]));
    return relative_to_field(newton, &newton->now, field, change);
}

bool sim_is_step_small(const Newton *newton) {
    for (int field = 0; field < newton->problem->layout->field_count; field++)
        if (sim_relative_change(newton, &newton->now, field) > newton->allowed[field])
            return false;
    return true;
}

/* An unknown is also as uncertain as the noise of its own equation makes it. That is all there is
 * to a field that should be 0, such as the velocity of a fluid at rest. */
void sim_representation_noise(const Newton *newton, double *noise, double *spare) {
    const double *origin = newton->problem->origin;
    for (Index i = 0; i < newton->size; i++)
        spare[i] = (fabs(newton->now.x[i]) + (origin ? fabs(origin[i]) : 0)) * DBL_EPSILON;
    sim_linearisation_magnitude(newton->context, newton->jacobian, spare, noise);
    if (newton->problem->layout->field_count == 1)
        return;
    const double *rows = sim_solver_row_scales(newton->settings->solver),
                 *columns = sim_solver_column_scales(newton->settings->solver);
    for (Index i = 0; i < newton->size; i++)
        spare[i] = SIM_MAX(spare[i], noise[i] * rows[i] * columns[i] / SIM_ROW_SUM);
    sim_linearisation_magnitude(newton->context, newton->jacobian, spare, noise);
}

bool sim_is_residual_within(const Newton *newton, const double *noise) {
    const double tolerance = fmax(newton->settings->tolerance, DBL_EPSILON);
    for (int field = 0; field < newton->problem->layout->field_count; field++)
        if (!(field_norm(newton, newton->now.residual, field) <=
              ROUNDING_MARGIN * field_norm(newton, noise, field)) ||
            change_of_held(newton, field) > tolerance)
            return false;
    return true;
}
