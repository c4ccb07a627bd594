#include "plot/ruler.h"

#include <string.h>

/* Beyond these, differences overflow or lose their digits. */
#define LARGEST 1e300
#define SMALLEST 1e-290

/* Values that agree to this share of their size differ by the rounding of a solver. */
#define SAME_VALUE 1e-11

Ruler sim_ruler_over(Interval interval, bool log) {
    if (interval.lower > interval.upper)
        return (Ruler){log ? 1 : 0, log ? 10 : 1, .log = log};
    const double least = log ? SMALLEST : -LARGEST;
    const double lower = fmin(fmax(interval.lower, least), LARGEST),
                 upper = fmin(fmax(interval.upper, least), LARGEST),
                 size = fmax(fabs(lower), fabs(upper));
    if (upper - lower > SAME_VALUE * size && size > SMALLEST)
        return (Ruler){lower, upper, .log = log};
    if (log)
        return (Ruler){lower / 10, upper * 10, .log = true};
    const double margin = size > SMALLEST ? sim_round_number(size / 10) : 1;
    return (Ruler){lower - margin, upper + margin, .log = false};
}

Ruler sim_ruler_padded(Ruler ruler, double share) {
    if (ruler.log) {
        const double factor = fmin(exp(share * (log(ruler.upper) - log(ruler.lower))), 1e6);
        return (Ruler){ruler.lower / factor, ruler.upper * factor, .log = true};
    }
    const double margin = share * (ruler.upper - ruler.lower);
    return (Ruler){ruler.lower - margin, ruler.upper + margin, .log = false};
}

static int exponent_of(double value) {
    return value != 0 ? (int)floor(log10(fabs(value)) + 1e-9) : 0;
}

double sim_round_number(double value) {
    const double power = pow(10, exponent_of(value)), digit = value / power;
    return power * (digit < M_SQRT2 ? 1 : digit < sqrt(10) ? 2 : digit < sqrt(50) ? 5 : 10);
}

LengthScale sim_length_scale(const char *unit, double reach) {
    static const struct {
        double least;
        LengthScale scale;
    } SCALES[] = {{2e3, {"km", 1e-3}},
                  {0.2, {"m", 1}},
                  {2e-4, {"mm", 1e3}},
                  {2e-7, {"µm", 1e6}},
                  {2e-10, {"nm", 1e9}}};
    for (size_t i = 0; unit && i < SIM_COUNT_OF(SCALES); i++)
        if (reach >= SCALES[i].least)
            return SCALES[i].scale;
    return (LengthScale){unit, 1};
}

Ruler sim_ruler_rounded(Ruler ruler) {
    const double length = ruler.upper - ruler.lower, step = sim_round_number(length / 6),
                 lower = step * floor(ruler.lower / step), upper = step * ceil(ruler.upper / step);
    if (!ruler.log && ruler.lower - lower < 0.03 * length)
        ruler.lower = fmin(ruler.lower, lower);
    if (!ruler.log && upper - ruler.upper < 0.03 * length)
        ruler.upper = fmax(ruler.upper, upper);
    return ruler;
}

static void add_tick(const Ruler *ruler, double value, Ticks *ticks) {
    const double share = sim_ruler_share(ruler, value);
    if (share > -1e-6 && share < 1 + 1e-6 && ticks->count < SIM_MAX_TICKS)
        ticks->values[ticks->count++] = value;
}

static void mark_decades(const Ruler *ruler, double decades, double wanted, Ticks *ticks) {
    const int stride = (int)fmax(1, sim_round_number(decades / wanted));
    for (int power = exponent_of(ruler->lower); power <= exponent_of(ruler->upper); power++) {
        if (power % stride == 0)
            add_tick(ruler, pow(10, power), ticks);
        if (decades < 2.5) {
            add_tick(ruler, 2 * pow(10, power), ticks);
            add_tick(ruler, 5 * pow(10, power), ticks);
        }
    }
}

static void mark_evenly(const Ruler *ruler, double wanted, Ticks *ticks) {
    ticks->count = 0;
    ticks->step = fmax(sim_round_number((ruler->upper - ruler->lower) / wanted), ruler->whole);
    const double first = floor(ruler->lower / ticks->step);
    for (int i = 0; i <= 2 * wanted + 2; i++)
        add_tick(ruler, (first + i) * ticks->step, ticks);
}

void sim_ruler_ticks(const Ruler *ruler, double wanted, Ticks *ticks) {
    const double decades = ruler->log ? log10(ruler->upper) - log10(ruler->lower) : 0;
    *ticks = (Ticks){0};
    if (decades >= 1)
        mark_decades(ruler, decades, wanted, ticks);
    for (int more = 0; decades < 1 && ticks->count < 2 && more < 4; more++)
        mark_evenly(ruler, fmax(wanted, 1) + more, ticks);
}

static void append(NumberText *number, const char *text) {
    const size_t length = strlen(number->text);
    snprintf(number->text + length, sizeof number->text - length, "%s", text);
}

static void append_power(NumberText *number, int exponent) {
    static const char *const RAISED[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    append(number, "10");
    for (const char *digit = digits; *digit; digit++)
        append(number, *digit == '-' ? "⁻" : RAISED[*digit - '0']);
}

/* The power of ten to set apart from numbers of a size; 0 where they are short without. */
static int shared_exponent(double size) {
    const int exponent = exponent_of(size);
    return exponent >= 5 || exponent < -3 ? exponent : 0;
}

static NumberText typeset(double value, const char *digits, int exponent) {
    NumberText number = {""};
    append(&number, value < 0 ? "−" : "");
    append(&number, digits);
    if (exponent != 0) {
        append(&number, *digits ? "×" : "");
        append_power(&number, exponent);
    }
    return number;
}

static NumberText number_text(double value, int exponent) {
    char digits[24];
    snprintf(digits, sizeof digits, "%.*g", fabs(value) < 1e4 || exponent ? 4 : 5,
             fabs(value) / pow(10, exponent));
    return typeset(value, exponent && strcmp(digits, "1") == 0 ? "" : digits, exponent);
}

NumberText sim_number_text(double value) {
    return number_text(value, shared_exponent(value));
}

NumberText sim_tick_text(const Ticks *ticks, int tick) {
    const double value = ticks->values[tick], first = ticks->values[0],
                 last = ticks->values[ticks->count - 1];
    if (ticks->step == 0 || value == 0)
        return number_text(
            value, shared_exponent(first) || shared_exponent(last) ? exponent_of(value) : 0);
    const int exponent = shared_exponent(fmax(fabs(first), fabs(last)));
    char digits[24];
    snprintf(digits, sizeof digits, "%.*f",
             SIM_MIN(SIM_MAX(exponent - exponent_of(ticks->step), 0), 15),
             fabs(value) / pow(10, exponent));
    return typeset(value, digits, exponent);
}
