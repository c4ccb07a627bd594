#include "analysis/point_newton.h"

#include <math.h>
#include <string.h>

enum { MAX_ROUNDS = 60, UNDAMPED_ROUNDS = 8 };

/* Of a field's largest value: a step that is negligible, and one that may be rounding alone. */
static const double CONVERGED = 1e-12, NEARLY_CONVERGED = 1e-7;

PointNewton sim_point_newton(size_t count, size_t components, bool linear, double *room) {
    memset(room, 0, count * components * sizeof *room);
    return (PointNewton){.count = count,
                         .components = components,
                         .last_steps = room,
                         .scales = room + count * components,
                         .last_size = INFINITY,
                         .linear = linear};
}

void sim_gauge_field(PointNewton *newton, size_t first, size_t own, const double *values,
                     const double *steps) {
    double largest = 0;
    for (size_t i = 0; i < newton->count * own; i++) {
        const double step = steps[i / own * newton->components + first + i % own];
        largest = fmax(largest, fabs(values[i]) + (isfinite(step) ? fabs(step) : 0));
    }
    for (size_t c = first; c < first + own; c++)
        newton->scales[c] = largest;
}

static double size_of_step(const PointNewton *newton, const double *step) {
    double size = 0;
    for (size_t c = 0; c < newton->components; c++)
        size = !isfinite(step[c]) ? INFINITY
               : step[c] == 0     ? size
                                  : fmax(size, fabs(step[c]) / newton->scales[c]);
    return size;
}

/* Where a step has led out of the domain, or has stopped gaining, half of it is taken back. */
bool sim_damp_steps(PointNewton *newton, double *steps) {
    const bool must_gain = newton->round >= UNDAMPED_ROUNDS;
    double largest = 0;
    for (size_t point = 0; point < newton->count; point++) {
        double *step = steps + point * newton->components,
               *last = newton->last_steps + point * newton->components;
        const double size = size_of_step(newton, step), last_size = size_of_step(newton, last);
        const bool retreats = isinf(size) || (must_gain && size > NEARLY_CONVERGED &&
                                              size >= last_size && last_size > size / 64);
        for (size_t c = 0; c < newton->components; c++) {
            last[c] = retreats ? last[c] / 2 : step[c];
            step[c] = retreats ? -last[c] : step[c];
        }
        largest = fmax(largest, size);
    }
    const bool is_stuck = isinf(largest) && newton->round == 0;
    newton->converged =
        !is_stuck && (newton->linear || largest <= CONVERGED ||
                      (largest <= NEARLY_CONVERGED && largest > newton->last_size / 2));
    newton->last_size = largest;
    newton->ended = is_stuck || newton->converged || ++newton->round == MAX_ROUNDS;
    return !is_stuck;
}

void sim_add_steps(const PointNewton *newton, size_t own, double factor, const double *steps,
                   double *values) {
    for (size_t i = 0; i < newton->count * own; i++)
        values[i] += factor * steps[i / own * newton->components + i % own];
}
