/* Time steps that adapt. The error of a step is estimated from a divided difference of the last
 * values, which needs no further solve and serves every scheme. */
#include "base/reals.h"
#include "solve/stepper.h"

#include <math.h>

/* BDF2 is stable only while a step is less than 2.4 times the last. A small gain is not worth a new
 * factorisation. */
static const double SAFETY = 0.8, MOST_GROWTH = 2, LEAST_GROWTH = 1.3, MOST_SHRINKING = 0.1;

/* A field that decays is not followed below this share of its largest value. */
static const double SMALLEST_SCALE = 0.01;

/* So many steps of the least size in a row are no jump, but a solution without bound. */
enum { MAX_JUMPS = 20 };

static int order_of(const Stepper *stepper) {
    return stepper->analysis->scheme == SIM_EULER ? 1 : 2;
}

static double least_size(const Stepper *stepper) {
    return fmax(1e-9 * stepper->own[SIM_ANALYSIS_STEP],
                1e-12 * fabs(stepper->slots[SIM_SLOT_TIME]));
}

Stride sim_adapted_stride(const Stepper *stepper) {
    const double now = stepper->slots[SIM_SLOT_OLD_TIMES], end = stepper->own[SIM_ANALYSIS_END];
    const double size =
        fmin(stepper->own[SIM_ANALYSIS_NEXT_STEP], stepper->own[SIM_ANALYSIS_MAX_STEP]);
    if (end - now <= size * (1 + 1e-6))
        return (Stride){end, end - now, true};
    const double even = fmin(size, (end - now) / 2); /* so that the last is no sliver */
    return (Stride){now + even, even, false};
}

/* What the divided difference is multiplied by to give the error of the step. */
static double error_factor(const Stepper *stepper, double size, double last) {
    switch (stepper->analysis->scheme) {
    case SIM_EULER:
        return size * size;
    case SIM_BDF2:
        return size * size * (size + last) * (size + last) / (2 * size + last);
    default:
        return size * size * size / 2;
    }
}

/* Of one unknown, beside its size. A field that is just leaving 0 is measured by where it is
 * heading within the step that the user gave. */
static double error_of(const Stepper *stepper, int place, const double *weights, double size) {
    const int field = stepper->fields[place];
    double *const *copies = stepper->run->fields[field].copies;
    const double *fixed = copies[SIM_COPY_FIXED], *now = copies[SIM_COPY_VALUE],
                 *old = copies[sim_copy(0, 1)];
    const double reach = fmax(stepper->own[SIM_ANALYSIS_STEP] / size, 1);
    double error = 0, largest = 0, change = 0;
    for (size_t i = 0; i < sim_field_size(stepper->run, field); i++) {
        double difference = 0;
        for (int age = 1; age <= order_of(stepper) + 1; age++)
            difference += weights[age] * (copies[sim_copy(0, age)][i] - now[i]);
        largest = fmax(largest, fmax(fabs(now[i]), fabs(old[i])));
        if (fixed && fixed[i] != FIXITY_FREE)
            continue;
        error = fmax(error, fabs(difference));
        change = fmax(change, fabs(now[i] - old[i]));
    }
    const double peak = stepper->own[SIM_ANALYSIS_LIST + place];
    const double heading = fmin(reach * change, fmax(largest, peak) / SMALLEST_SCALE);
    return error > 0
               ? error / fmax(fmax(largest, largest >= peak ? heading : 0), SMALLEST_SCALE * peak)
               : 0;
}

/* Algebraic unknowns follow the others, and may jump; they count only if there are no others. */
static double estimate_error(const Stepper *stepper, double size) {
    const double *old_steps = stepper->slots + SIM_SLOT_OLD_STEPS;
    const SimNumbers differential = stepper->analysis->differential;
    double weights[SIM_MAX_AGE + 1], error = 0;
    sim_divided_difference(order_of(stepper) + 2,
                           (const double[]){size, old_steps[0], old_steps[1]}, weights);
    for (int place = 0; place < stepper->unknown_count; place++)
        if (differential.count == 0 ||
            sim_place_among(differential, stepper->fields[place]) < differential.count)
            error = fmax(error, error_of(stepper, place, weights, size));
    return error * error_factor(stepper, size, old_steps[0]);
}

static void note_peaks(const Stepper *stepper) {
    for (int place = 0; place < stepper->unknown_count; place++) {
        const int field = stepper->fields[place];
        const double *values = stepper->run->scene.fields[field].values;
        double *peak = &stepper->own[SIM_ANALYSIS_LIST + place];
        *peak = fmax(*peak, sim_largest_magnitude(values, sim_field_size(stepper->run, field)));
    }
}

/* What no step is short enough for is a jump. The history starts again behind it. */
static SimStatus pass_jump(const Stepper *stepper) {
    stepper->slots[SIM_SLOT_HISTORY] = -1; /* 0 once this step is closed */
    if (++stepper->own[SIM_ANALYSIS_JUMPS] < MAX_JUMPS)
        return SIM_OK;
    return SIM_FAIL(
        &stepper->run->context, SIM_SOLVE_FAILED,
        "no step is short enough for the accuracy %g\nhint: the solution may grow without "
        "bound here, or the accuracy may be below what rounding allows",
        stepper->own[SIM_ANALYSIS_ACCURACY]);
}

SimStatus sim_judge_accuracy(const Stepper *stepper, Stride stride, bool *accepted) {
    double *next = &stepper->own[SIM_ANALYSIS_NEXT_STEP];
    *accepted = true;
    /* The state before the first step may not be consistent, so it takes no part in an estimate. */
    if (stepper->slots[SIM_SLOT_HISTORY] <= order_of(stepper)) {
        note_peaks(stepper);
        return SIM_OK;
    }
    const double excess =
        estimate_error(stepper, stride.size) / stepper->own[SIM_ANALYSIS_ACCURACY];
    const double factor = SAFETY * pow(excess, -1.0 / (order_of(stepper) + 1));
    if (excess > 1) {
        *accepted = stride.size <= least_size(stepper);
        *next = fmax(stride.size * fmax(factor, MOST_SHRINKING), least_size(stepper) / 2);
        return *accepted ? pass_jump(stepper) : SIM_OK;
    }
    note_peaks(stepper);
    if (stride.size > 100 * least_size(stepper))
        stepper->own[SIM_ANALYSIS_JUMPS] = 0;
    *next = stride.size * (factor > 0.9 && factor < LEAST_GROWTH ? 1 : fmin(factor, MOST_GROWTH));
    *next = fmax(*next, least_size(stepper) / 2);
    return SIM_OK;
}

bool sim_cut_adapted_stride(const Stepper *stepper, Stride stride) {
    stepper->own[SIM_ANALYSIS_NEXT_STEP] = stride.size / 4;
    return stride.size / 4 > least_size(stepper);
}
