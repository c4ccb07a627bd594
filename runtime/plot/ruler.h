/* Maps values to an axis or a colour bar, and finds round values to mark on it. */
#ifndef SIM_PLOT_RULER_H
#define SIM_PLOT_RULER_H

#include "base/context.h"

#include <math.h>

typedef struct Interval {
    double lower, upper;
} Interval;

#define SIM_EMPTY_INTERVAL ((Interval){INFINITY, -INFINITY})

/* Passes over a value that is not finite. */
static inline void sim_interval_take(Interval *interval, double value) {
    if (isfinite(value))
        *interval = (Interval){SIM_MIN(interval->lower, value), SIM_MAX(interval->upper, value)};
}

/* `lower` is always below `upper`. */
typedef struct Ruler {
    double lower, upper;
    bool log;
    bool whole; /* it counts, and has no ticks between whole numbers */
} Ruler;

/* An interval that is empty, or one value to rounding, is widened. With `log` it lies above 0. */
Ruler sim_ruler_over(Interval interval, bool log);

/* 0 at the lower end and 1 at the upper; NaN for a value that the ruler cannot show. */
static inline double sim_ruler_share(const Ruler *ruler, double value) {
    if (!ruler->log)
        return (value - ruler->lower) / (ruler->upper - ruler->lower);
    return value > 0 ? (log(value) - log(ruler->lower)) / (log(ruler->upper) - log(ruler->lower))
                     : NAN;
}

/* Longer at each end by a share of its length. */
Ruler sim_ruler_padded(Ruler ruler, double share);

/* An end that falls just short of a round value is moved there. */
Ruler sim_ruler_rounded(Ruler ruler);

/* 1, 2 or 5 times a power of ten, whichever is nearest to a value above 0. */
double sim_round_number(double value);

/* The unit that lengths are shown in, and how many of it make a metre. */
typedef struct LengthScale {
    const char *unit;
    double factor;
} LengthScale;

/* One that suits lengths up to `reach`. Where `unit` is null, lengths have none and stay as they
 * are. */
LengthScale sim_length_scale(const char *unit, double reach);

enum { SIM_MAX_TICKS = 400, SIM_NUMBER_SIZE = 48 };

typedef struct NumberText {
    char text[SIM_NUMBER_SIZE];
} NumberText;

typedef struct Ticks {
    int count;
    double values[SIM_MAX_TICKS];
    double step; /* 0 unless they are evenly spaced */
} Ticks;

/* About `wanted` round values on the ruler, in rising order. */
void sim_ruler_ticks(const Ruler *ruler, double wanted, Ticks *ticks);

/* With the digits, and the power of ten, that all the ticks share. */
NumberText sim_tick_text(const Ticks *ticks, int tick);

/* To four digits, as in print: "−1.25×10⁻⁶". */
NumberText sim_number_text(double value);

#endif
