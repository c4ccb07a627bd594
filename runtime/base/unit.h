/* Physical units. The compiler checks formulas with them, and a run reads its parameters with them.
 *
 * Values are always held in SI. So a `Unit` is only a product of powers of the base units, and a
 * `Scale` says how numbers that are written in some other unit are brought to that.
 */
#ifndef SIM_BASE_UNIT_H
#define SIM_BASE_UNIT_H

#include "base/context.h"

typedef enum BaseUnit {
    BASE_KILOGRAM,
    BASE_MOLE,
    BASE_AMPERE,
    BASE_CANDELA,
    BASE_METRE,
    BASE_SECOND,
    BASE_KELVIN,
    BASE_UNIT_COUNT
} BaseUnit;

/* What a rate in 1/s, or a value without dimension, is known to count. A plain multiple counts the
 * same. Any other product, such as one with π, may have turned one kind into the other. */
typedef enum Counts { COUNTS_UNSTATED, COUNTS_CYCLES, COUNTS_RADIANS, COUNTS_EITHER } Counts;

typedef struct Unit {
    double powers[BASE_UNIT_COUNT];
    Counts counts;
    bool is_free; /* that of a bare 0, which fits any unit; so does a product with it */
    bool is_open; /* free, until it is multiplied by a unit that stands alone: see OPEN_UNIT */
} Unit;

#define NO_UNIT ((Unit){.is_free = false})
#define ANY_UNIT ((Unit){.is_free = true})
#define METRES ((Unit){.powers[BASE_METRE] = 1})
#define SECONDS ((Unit){.powers[BASE_SECOND] = 1})
#define PER_SECOND ((Unit){.powers[BASE_SECOND] = -1})
#define HERTZ ((Unit){.powers[BASE_SECOND] = -1, .counts = COUNTS_CYCLES})

/* Of data that state no unit. The powers of a product with it are those of the other factors. */
#define OPEN_UNIT ((Unit){.is_free = true, .is_open = true})

Unit sim_unit_product(Unit a, Unit b);
Unit sim_unit_quotient(Unit a, Unit b);
Unit sim_unit_power(Unit base, double exponent);

/* Whether one is a frequency and the other an angular velocity. */
bool sim_rates_clash(Unit a, Unit b);

/* Whether they have one dimension and do not clash, or one of them is free. */
bool sim_units_fit(Unit a, Unit b);

typedef struct UnitText {
    char text[256];
} UnitText;

/* As an engineer would write it, without spaces: "W/(m*K)". Empty for no unit and a free one. */
UnitText sim_unit_text(Unit unit);

/* A hint for two units that do not fit, from their quotient. */
UnitText sim_mismatch_hint(Unit ratio);

/* A number n on this scale is n*factor + offset in SI. The extra digits keep a conversion from
 * rounding twice. */
typedef struct Scale {
    Unit unit;
    long double factor, offset;
} Scale;

/* The part of a unit's text that could not be read. */
typedef struct UnitFault {
    int start, end;
    char message[128];
    char hint[128]; /* may be empty */
} UnitFault;

/* Reads names and positive numbers joined by *, / and ^, such as "mL/(min*kg)" or "m^(1/2)". Only
 * a temperature that stands alone has an offset: the degC of "W/(m*degC)" is a difference. */
bool sim_scale_read(const char *text, Scale *scale, UnitFault *fault);

/* Takes the number for the decimal that it was written as, so that 0.7 mm is the double 0.0007. */
double sim_scale_to_si(Scale scale, double number);

#endif
