/* The algebra of units, and the choice of a text for one. */
#include "base/unit.h"

#include "base/c_locale.h"
#include "base/unit_names.h"

#include <math.h>
#include <string.h>

/* Powers such as 1/3 are rounded, and this much of a difference between two is put down to that. */
static const double POWER_ROUNDING = 1e-9;

static bool is_about(double a, double b) {
    return fabs(a - b) < POWER_ROUNDING;
}

static bool same_dimension(Unit a, Unit b) {
    bool equal = true;
    for (int i = 0; i < BASE_UNIT_COUNT; i++)
        equal &= is_about(a.powers[i], b.powers[i]);
    return equal;
}

static Counts product_counts(Unit stated, Unit other) {
    const bool is_multiple = same_dimension(other, NO_UNIT),
               is_rate = same_dimension(stated, NO_UNIT) && same_dimension(other, PER_SECOND);
    if (stated.counts == COUNTS_UNSTATED)
        return COUNTS_UNSTATED;
    return other.counts == COUNTS_UNSTATED && (is_multiple || is_rate) ? stated.counts
                                                                       : COUNTS_EITHER;
}

Unit sim_unit_product(Unit a, Unit b) {
    if (a.is_free != a.is_open || b.is_free != b.is_open)
        return ANY_UNIT;
    Unit product = a.is_open || b.is_open ? OPEN_UNIT : NO_UNIT;
    product.counts = a.counts != COUNTS_UNSTATED ? product_counts(a, b) : product_counts(b, a);
    for (int i = 0; i < BASE_UNIT_COUNT; i++)
        product.powers[i] = a.powers[i] + b.powers[i];
    return product;
}

Unit sim_unit_quotient(Unit a, Unit b) {
    return sim_unit_product(a, sim_unit_power(b, -1));
}

Unit sim_unit_power(Unit base, double exponent) {
    Unit power = base;
    if (base.counts != COUNTS_UNSTATED && exponent != 1)
        power.counts = COUNTS_EITHER;
    for (int i = 0; i < BASE_UNIT_COUNT; i++)
        power.powers[i] = base.powers[i] * exponent;
    return power;
}

static bool is_rate_of(Unit unit, Counts counts) {
    return unit.counts == counts && same_dimension(unit, PER_SECOND);
}

bool sim_rates_clash(Unit a, Unit b) {
    return (is_rate_of(a, COUNTS_CYCLES) && is_rate_of(b, COUNTS_RADIANS)) ||
           (is_rate_of(a, COUNTS_RADIANS) && is_rate_of(b, COUNTS_CYCLES));
}

bool sim_units_fit(Unit a, Unit b) {
    return a.is_free || b.is_free || (same_dimension(a, b) && !sim_rates_clash(a, b));
}

typedef struct Factor {
    const char *name;
    double power;
} Factor;

/* One way to write a unit: at most one derived unit, and then base units. */
typedef struct Product {
    Factor factors[1 + BASE_UNIT_COUNT];
    int count;
    double clutter;
} Product;

static Unit unit_named(const char *text) {
    Scale scale = {0};
    sim_scale_read(text, &scale, &(UnitFault){0});
    return scale.unit;
}

/* Whether taking a derived unit out has left more of some base unit than there was. */
static bool is_roundabout(Unit whole, Unit rest) {
    for (int i = 0; i < BASE_UNIT_COUNT; i++)
        if (i != BASE_METRE && fabs(rest.powers[i]) > fabs(whole.powers[i]) + POWER_ROUNDING)
            return true;
    return false;
}

/* Metres count least, since "per square metre" is how quantities are usually thought of. Small
 * powers only break ties. */
static Product product_with(Unit unit, Factor derived) {
    enum { METRE_CLUTTER = 200, DERIVED_CLUTTER = 300, OTHER_CLUTTER = 400 };
    Product product = {0};
    if (derived.name) {
        const Unit rest =
            sim_unit_quotient(unit, sim_unit_power(unit_named(derived.name), derived.power));
        product = (Product){.factors = {derived},
                            .count = 1,
                            .clutter = is_roundabout(unit, rest) ? INFINITY : DERIVED_CLUTTER};
        unit = rest;
    }
    for (int i = 0; i < BASE_UNIT_COUNT; i++) {
        if (is_about(unit.powers[i], 0))
            continue;
        product.factors[product.count++] = (Factor){sim_base_unit_name(i), unit.powers[i]};
        product.clutter += (i == BASE_METRE ? METRE_CLUTTER : OTHER_CLUTTER) + fabs(unit.powers[i]);
    }
    return product;
}

static Product plainest_product(Unit unit) {
    static const char *const DERIVED[] = {"N",   "W", "J", "Pa", "V", "C",
                                          "ohm", "S", "F", "T",  "H", "Wb"};
    Product best = product_with(unit, (Factor){0});
    for (int power = 1; power >= -1; power -= 2)
        for (size_t i = 0; i < SIM_COUNT_OF(DERIVED); i++) {
            const Product other = product_with(unit, (Factor){DERIVED[i], power});
            best = other.clutter < best.clutter ? other : best;
        }
    return best;
}

static void append(UnitText *text, const char *more) {
    const size_t length = strlen(text->text);
    snprintf(text->text + length, sizeof text->text - length, "%s", more);
}

static void append_power(UnitText *text, double power) {
    enum { MAX_DENOMINATOR = 12 };
    SIM_USE_C_LOCALE();
    int denominator = 1;
    while (denominator <= MAX_DENOMINATOR &&
           !is_about(power * denominator, round(power * denominator)))
        denominator++;
    char digits[64];
    if (denominator == 1 || denominator > MAX_DENOMINATOR)
        snprintf(digits, sizeof digits, "^%.12g", power);
    else
        snprintf(digits, sizeof digits, "^(%.12g/%d)", power * denominator, denominator);
    append(text, is_about(power, 1) ? "" : digits);
}

/* Joins the factors whose powers have this sign, and counts them. */
static int append_factors(UnitText *text, const Product *product, int sign) {
    int count = 0;
    for (int i = 0; i < product->count; i++) {
        const Factor factor = product->factors[i];
        if (sign * factor.power < 0)
            continue;
        append(text, count++ > 0 ? "*" : "");
        append(text, factor.name);
        append_power(text, fabs(factor.power));
    }
    return count;
}

/* Where custom differs from what is plainest; else null. */
static const char *customary_text(Unit unit) {
    static const char *const CUSTOMARY[] = {"J/(kg*K)",   "J/(m^3*K)", "N/m^3",
                                            "m^2/(Pa*s)", "ohm*m",     "N*m^2"};
    for (size_t i = 0; i < SIM_COUNT_OF(CUSTOMARY); i++)
        if (sim_units_fit(unit, unit_named(CUSTOMARY[i])))
            return CUSTOMARY[i];
    return is_rate_of(unit, COUNTS_CYCLES)    ? "Hz"
           : is_rate_of(unit, COUNTS_RADIANS) ? "rad/s"
                                              : NULL;
}

UnitText sim_unit_text(Unit unit) {
    UnitText text = {0}, below = {0};
    if (sim_units_fit(unit, NO_UNIT))
        return text;
    const char *customary = customary_text(unit);
    if (customary) {
        append(&text, customary);
        return text;
    }
    const Product product = plainest_product(unit);
    if (append_factors(&text, &product, 1) == 0)
        append(&text, "1");
    const int divisors = append_factors(&below, &product, -1);
    append(&text, divisors > 1 ? "/(" : divisors > 0 ? "/" : "");
    append(&text, below.text);
    append(&text, divisors > 1 ? ")" : "");
    return text;
}

UnitText sim_mismatch_hint(Unit ratio) {
    if (same_dimension(ratio, NO_UNIT))
        return (UnitText){"divide an angular velocity by 2*pi for its frequency in Hz, or multiply "
                          "a frequency by 2*pi"};
    UnitText hint = {"they differ by a factor of "};
    const UnitText factor = sim_unit_text(ratio);
    append(&hint, factor.text);
    return hint;
}
