#include "base/unit_names.h"

#include "base/spelling.h"

#include <math.h>
#include <string.h>

typedef struct Definition {
    const char *name;
    const char *meaning; /* in terms of other units */
} Definition;

/* These take prefixes, as the base units do. */
static const Definition METRIC[] = {
    {"g", "kg/1000"},
    {"Hz", "1/s"},
    {"N", "kg*m/s^2"},
    {"Pa", "N/m^2"},
    {"J", "N*m"},
    {"W", "J/s"},
    {"C", "A*s"},
    {"V", "W/A"},
    {"F", "C/V"},
    {"ohm", "V/A"},
    {"Ohm", "ohm"},
    {"\u03A9", "ohm"}, /* the letter omega */
    {"\u2126", "ohm"}, /* the ohm sign */
    {"S", "A/V"},
    {"Wb", "V*s"},
    {"T", "Wb/m^2"},
    {"H", "Wb/A"},
    {"rad", "1"},
    {"sr", "1"},
    {"lm", "cd*sr"},
    {"lx", "lm/m^2"},
    {"Bq", "1/s"},
    {"Gy", "J/kg"},
    {"Sv", "J/kg"},
    {"kat", "mol/s"},
    {"L", "dm^3"},
    {"l", "L"},
    {"M", "mol/L"},
    {"Osm", "mol"},
    {"bar", "1e5*Pa"},
    {"Torr", "atm/760"},
    {"P", "Pa*s/10"},
    {"St", "cm^2/s"},
    {"cal", "4.184*J"},
    {"eV", "1.602176634e-19*J"},
    {"Wh", "W*h"},
    {"Ah", "A*h"},
    {"Da", "1.66053906892e-27*kg"},
    {"darcy", "cP*cm^2/(s*atm)"},
};

static const Definition OTHERS[] = {
    {"sec", "s"},
    {"min", "60*s"},
    {"h", "60*min"},
    {"hr", "h"},
    {"hour", "h"},
    {"day", "24*h"},
    {"d", "day"},
    {"week", "7*day"},
    {"year", "365.25*day"},
    {"yr", "year"},
    {"rev", "6.28318530717958647692528676656*rad"},
    {"deg", "rev/360"},
    {"rpm", "rev/min"},
    {"bpm", "Hz/60"},
    {"percent", "1/100"},
    {"ppm", "1e-6"},
    {"micron", "um"},
    {"angstrom", "1e-10*m"},
    {"\u00C5", "angstrom"}, /* the letter */
    {"\u212B", "angstrom"}, /* the angstrom sign */
    {"inch", "0.0254*m"},
    {"ft", "12*inch"},
    {"yd", "3*ft"},
    {"mile", "5280*ft"},
    {"mph", "mile/h"},
    {"knot", "1852*m/h"},
    {"ha", "hm^2"},
    {"cc", "cm^3"},
    {"gal", "231*inch^3"},
    {"t", "1000*kg"},
    {"tonne", "t"},
    {"lb", "0.45359237*kg"},
    {"lbm", "lb"},
    {"oz", "lb/16"},
    {"slug", "lbf*s^2/ft"},
    {"dyn", "g*cm/s^2"},
    {"kgf", "9.80665*N"},
    {"lbf", "kgf*lb/kg"},
    {"kip", "1000*lbf"},
    {"atm", "101325*Pa"},
    {"torr", "Torr"},
    {"mmHg", "133.322387415*Pa"},
    {"inHg", "mmHg*inch/mm"},
    {"mmH2O", "kgf/m^2"},
    {"cmH2O", "10*mmH2O"},
    {"psi", "lbf/inch^2"},
    {"ksi", "1000*psi"},
    {"erg", "dyn*cm"},
    {"Btu", "1055.05585262*J"},
    {"BTU", "Btu"},
    {"hp", "550*ft*lbf/s"},
    {"gauss", "1e-4*T"},
    {"degR", "5*K/9"},
};

/* Temperatures that do not start at absolute zero. */
static const struct {
    const char *name;
    long double kelvins, zero;
} TEMPERATURES[] = {{"degC", 1, 273.15L},
                    {"degF", 5.0L / 9, 459.67L * 5 / 9},
                    {"\u00B0C", 1, 273.15L},
                    {"\u00B0F", 5.0L / 9, 459.67L * 5 / 9}};

/* The common ones come first, and so are suggested first. */
static const struct {
    const char *name;
    int power;
} PREFIXES[] = {{"", 0},    {"k", 3},   {"m", -3},  {"M", 6},   {"G", 9},       {"u", -6},
                {"c", -2},  {"n", -9},  {"d", -1},  {"h", 2},   {"\u00B5", -6}, {"\u03BC", -6},
                {"da", 1},  {"p", -12}, {"f", -15}, {"a", -18}, {"z", -21},     {"y", -24},
                {"r", -27}, {"q", -30}, {"T", 12},  {"P", 15},  {"E", 18},      {"Z", 21},
                {"Y", 24},  {"R", 27},  {"Q", 30}};

const char *sim_base_unit_name(BaseUnit base) {
    static const char *const NAMES[BASE_UNIT_COUNT] = {"kg", "mol", "A", "cd", "m", "s", "K"};
    return NAMES[base];
}

static bool find_defined(const Definition *table, size_t count, const char *name, Scale *scale) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(table[i].name, name) == 0)
            return sim_scale_read(table[i].meaning, scale, &(UnitFault){0});
    return false;
}

static bool find_metric(const char *name, Scale *scale) {
    for (int base = 0; base < BASE_UNIT_COUNT; base++)
        if (strcmp(sim_base_unit_name(base), name) == 0) {
            *scale = (Scale){.factor = 1};
            scale->unit.powers[base] = 1;
            return true;
        }
    if (!find_defined(METRIC, SIM_COUNT_OF(METRIC), name, scale))
        return false;
    if (strcmp(name, "Hz") == 0)
        scale->unit.counts = COUNTS_CYCLES;
    else if (strcmp(name, "rad") == 0)
        scale->unit.counts = COUNTS_RADIANS;
    return true;
}

bool sim_scale_named(const char *name, Scale *scale) {
    for (size_t i = 0; i < SIM_COUNT_OF(TEMPERATURES); i++)
        if (strcmp(TEMPERATURES[i].name, name) == 0) {
            *scale =
                (Scale){{.powers[BASE_KELVIN] = 1}, TEMPERATURES[i].kelvins, TEMPERATURES[i].zero};
            return true;
        }
    if (find_defined(OTHERS, SIM_COUNT_OF(OTHERS), name, scale))
        return true;
    for (size_t i = 0; i < SIM_COUNT_OF(PREFIXES); i++) {
        const size_t length = strlen(PREFIXES[i].name);
        if (strncmp(name, PREFIXES[i].name, length) == 0 && find_metric(name + length, scale)) {
            scale->factor *= powl(10, PREFIXES[i].power);
            return true;
        }
    }
    return false;
}

/* What people write for units that go by another name here. */
static const Definition MISNOMERS[] = {
    {"meter", "m"},    {"metre", "m"},      {"second", "s"},   {"minute", "min"},
    {"gram", "g"},     {"kilogram", "kg"},  {"liter", "L"},    {"litre", "L"},
    {"kelvin", "K"},   {"celsius", "degC"}, {"degK", "K"},     {"fahrenheit", "degF"},
    {"degree", "deg"}, {"radian", "rad"},   {"newton", "N"},   {"pascal", "Pa"},
    {"joule", "J"},    {"watt", "W"},       {"volt", "V"},     {"ampere", "A"},
    {"mole", "mol"},   {"foot", "ft"},      {"feet", "ft"},    {"in", "inch"},
    {"Nm", "N*m"},     {"kNm", "kN*m"},     {"Nmm", "N*mm"},   {"Pas", "Pa*s"},
    {"mPas", "mPa*s"}, {"Ns", "N*s"},       {"kgK", "(kg*K)"}, {"poise", "P"}};

typedef struct Suggestion {
    Spelling spelling;
    char text[2 * MAX_UNIT_NAME];
} Suggestion;

static void offer(Suggestion *suggestion, const char *prefix, const char *name,
                  const char *meaning) {
    char candidate[MAX_UNIT_NAME];
    snprintf(candidate, sizeof candidate, "%s%s", prefix, name);
    Spelling *spelling = &suggestion->spelling;
    sim_spelling_offer(spelling, candidate);
    if (spelling->best != candidate && strcmp(spelling->written, candidate) != 0)
        return;
    if (spelling->best != candidate)
        spelling->distance = 0;
    snprintf(suggestion->text, sizeof suggestion->text, "%s%s", prefix, meaning);
    spelling->best = suggestion->text;
}

static void offer_prefixed(Suggestion *suggestion, const char *prefix) {
    for (int base = 0; base < BASE_UNIT_COUNT; base++)
        offer(suggestion, prefix, sim_base_unit_name(base), sim_base_unit_name(base));
    for (size_t i = 0; i < SIM_COUNT_OF(METRIC); i++)
        offer(suggestion, prefix, METRIC[i].name, METRIC[i].name);
}

/* The prefix as it was written comes before the others, so that Mpa is MPa and never mPa. */
static void offer_all(Suggestion *suggestion) {
    for (size_t i = 0; i < SIM_COUNT_OF(TEMPERATURES); i++)
        offer(suggestion, "", TEMPERATURES[i].name, TEMPERATURES[i].name);
    for (size_t i = 0; i < SIM_COUNT_OF(OTHERS); i++)
        offer(suggestion, "", OTHERS[i].name, OTHERS[i].name);
    for (size_t i = 0; i < SIM_COUNT_OF(PREFIXES); i++)
        if (strncmp(suggestion->spelling.written, PREFIXES[i].name, strlen(PREFIXES[i].name)) == 0)
            offer_prefixed(suggestion, PREFIXES[i].name);
    for (size_t i = 0; i < SIM_COUNT_OF(PREFIXES); i++)
        offer_prefixed(suggestion, PREFIXES[i].name);
    for (size_t i = 0; i < SIM_COUNT_OF(MISNOMERS); i++)
        offer(suggestion, "", MISNOMERS[i].name, MISNOMERS[i].meaning);
}

void sim_unit_suggest(const char *name, char *hint, size_t size) {
    char stem[MAX_UNIT_NAME];
    snprintf(stem, sizeof stem, "%.*s", (int)strcspn(name, "0123456789"), name);
    const char *power = name + strlen(stem);
    if (power[strspn(power, "0123456789")] == '\0' && sim_scale_named(stem, &(Scale){0})) {
        snprintf(hint, size, "did you mean '%s^%s'?", stem, power);
        return;
    }
    Suggestion suggestion = {.spelling.written = name};
    offer_all(&suggestion);
    if (suggestion.spelling.best)
        snprintf(hint, size, "did you mean '%s'?", suggestion.text);
    else
        snprintf(hint, size, "%s", "");
}
