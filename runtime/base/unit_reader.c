/* Reads the text of a unit:
 *
 *     product = power {("*" | "/") power}      power = atom ["^" exponent]
 *     atom = NAME | NUMBER | "(" product ")"   exponent = ["-"] (NUMBER | "(" fraction ")")
 */
#include "base/c_locale.h"
#include "base/unit_names.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 32 };

typedef struct Reader {
    const char *text, *at;
    int nesting;
    UnitFault *fault;
} Reader;

static void skip_spaces(Reader *reader) {
    reader->at += strspn(reader->at, " \t\n");
}

static bool take(Reader *reader, const char *symbol) {
    skip_spaces(reader);
    const bool there = strncmp(reader->at, symbol, strlen(symbol)) == 0;
    reader->at += there ? strlen(symbol) : 0;
    return there;
}

static bool refuse(Reader *reader, const char *message, const char *hint) {
    UnitFault *fault = reader->fault;
    *fault = (UnitFault){.end = (int)strlen(reader->text)};
    snprintf(fault->message, sizeof fault->message, "%s", message);
    snprintf(fault->hint, sizeof fault->hint, "%s", hint);
    return false;
}

static bool malformed(Reader *reader) {
    return refuse(reader, "a unit is made of names joined by '*', '/' and '^'",
                  "write it as in W/(m^2*K), 1/s or m^(1/2)");
}

static bool at_number(Reader *reader) {
    skip_spaces(reader);
    return strspn(reader->at, "0123456789.") > 0;
}

static bool read_number(Reader *reader, long double *number) {
    if (!at_number(reader))
        return false;
    char *end = NULL;
    *number = strtold(reader->at, &end);
    const bool read = end != reader->at;
    reader->at = end;
    return read;
}

static int read_sign(Reader *reader) {
    return take(reader, "-") || take(reader, "\u2212") ? -1 : 1;
}

static bool read_exponent(Reader *reader, long double *exponent) {
    int sign = read_sign(reader);
    const bool enclosed = take(reader, "(");
    sign *= read_sign(reader);
    long double divisor = 1;
    if (!read_number(reader, exponent) ||
        (enclosed && take(reader, "/") && !read_number(reader, &divisor)) ||
        (enclosed && !take(reader, ")")) || !isfinite((double)(*exponent / divisor)))
        return refuse(reader, "the power of a unit is a number or a fraction, as in m^(1/2)",
                      "for a power that a const gives, write [s]^n");
    *exponent *= sign / divisor;
    return true;
}

static bool read_name(Reader *reader, Scale *scale) {
    const size_t length = strcspn(reader->at, " \t\n*/^()[]+-,");
    if (length == 0)
        return malformed(reader);
    char name[MAX_UNIT_NAME];
    snprintf(name, sizeof name, "%.*s", (int)length, reader->at);
    const int start = (int)(reader->at - reader->text);
    reader->at += length;
    if (sim_scale_named(name, scale))
        return true;
    UnitFault *fault = reader->fault;
    *fault = (UnitFault){.start = start, .end = start + (int)length};
    snprintf(fault->message, sizeof fault->message, "unknown unit '%s'", name);
    sim_unit_suggest(name, fault->hint, sizeof fault->hint);
    return false;
}

static bool read_product(Reader *reader, Scale *scale);

static bool read_atom(Reader *reader, Scale *scale) {
    *scale = (Scale){0};
    if (at_number(reader))
        return read_number(reader, &scale->factor) || malformed(reader);
    if (!take(reader, "("))
        return read_name(reader, scale);
    if (++reader->nesting > MAX_NESTING)
        return refuse(reader, "this unit is nested too deeply", "");
    const bool read = read_product(reader, scale) && (take(reader, ")") || malformed(reader));
    reader->nesting--;
    return read;
}

static bool read_power(Reader *reader, Scale *scale) {
    long double exponent = 1;
    if (!read_atom(reader, scale))
        return false;
    if (!take(reader, "^"))
        return true;
    if (!read_exponent(reader, &exponent))
        return false;
    *scale =
        (Scale){sim_unit_power(scale->unit, (double)exponent), powl(scale->factor, exponent), 0};
    return true;
}

static bool read_product(Reader *reader, Scale *scale) {
    if (!read_power(reader, scale))
        return false;
    for (;;) {
        const bool divides = take(reader, "/");
        Scale next;
        if (!divides && !take(reader, "*"))
            return true;
        if (!read_power(reader, &next))
            return false;
        *scale = (Scale){sim_unit_product(scale->unit, sim_unit_power(next.unit, divides ? -1 : 1)),
                         divides ? scale->factor / next.factor : scale->factor * next.factor, 0};
    }
}

bool sim_scale_read(const char *text, Scale *scale, UnitFault *fault) {
    SIM_USE_C_LOCALE();
    Reader reader = {.text = text, .at = text, .fault = fault};
    if (!read_product(&reader, scale))
        return false;
    if (*reader.at)
        return malformed(&reader);
    return isnormal((double)scale->factor) ||
           refuse(&reader, "this unit is zero, or too small or too large", "");
}

double sim_scale_to_si(Scale scale, double number) {
    SIM_USE_C_LOCALE();
    char decimal[32];
    snprintf(decimal, sizeof decimal, "%.*g", DBL_DIG, number);
    const long double written = strtod(decimal, NULL) == number ? strtold(decimal, NULL) : number;
    return (double)(written * scale.factor + scale.offset);
}
