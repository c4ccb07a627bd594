#include "explain/derive.h"
#include "explain/typeset.h"
#include "support/text.h"

#include <string.h>

struct Derivation {
    Glossary *glossary;
    Arena *arena;
    const FieldDecl *varied; /* null for a linearisation */
    Maths held;              /* symbols that count as constants */
    Map done;
    Map holding; /* from a symbol to the derivation that holds it too */
};

Derivation *start_variation(Glossary *glossary, const FieldDecl *field) {
    Derivation *derivation = NEW(glossary->arena, Derivation);
    *derivation = (Derivation){.glossary = glossary, .arena = glossary->arena, .varied = field};
    return derivation;
}

Derivation *start_linearisation(Glossary *glossary) {
    return start_variation(glossary, NULL);
}

static Derivation *also_holding(Derivation *derivation, const Math *symbol) {
    if (map_get(&derivation->holding, symbol))
        return map_get(&derivation->holding, symbol);
    Derivation *inner = start_variation(derivation->glossary, derivation->varied);
    for (int i = 0; i < derivation->held.count; i++)
        PUSH(inner->arena, inner->held, derivation->held.items[i]);
    PUSH(inner->arena, inner->held, symbol);
    map_put(inner->arena, &derivation->holding, symbol, inner);
    return inner;
}

static const Math *number(const Derivation *derivation, double value) {
    return math_number(derivation->arena, value);
}

static void note_all_under(Arena *arena, const Math *math, Map *seen) {
    if (!map_add(arena, seen, math))
        return;
    if (math->meaning)
        note_all_under(arena, math->meaning, seen);
    for (int i = 0; i < math->operands.count; i++)
        note_all_under(arena, math->operands.items[i], seen);
}

/* Null if the symbol is made of none of them. */
static const char *remark_on_held(const Derivation *derivation, const Math *symbol) {
    Arena *arena = derivation->arena;
    Map parts = {0};
    if (derivation->held.count > 0)
        note_all_under(arena, symbol, &parts);
    Text names = {.arena = arena};
    for (int i = 0; i < derivation->held.count; i++)
        if (map_get(&parts, derivation->held.items[i]))
            text_join(&names, " and ", "%s",
                      typeset(arena, NOTATION_TEXT, derivation->held.items[i]));
    return names.bytes.count > 0 ? arena_format(arena, "with %s held", text_of(&names)) : NULL;
}

static const Math *of_symbol(Derivation *derivation, const Math *symbol) {
    Glossary *glossary = derivation->glossary;
    if (PLACE_IN(derivation->held, symbol) >= 0)
        return number(derivation, 0);
    if (derivation->varied && symbol->field == derivation->varied)
        return test_symbol(glossary, symbol->field);
    const bool is_unknown =
        !derivation->varied && has_field(glossary->system->unknowns, symbol->field);
    const Math *meaning = symbol->meaning ? derive(derivation, symbol->meaning) : NULL;
    if (!is_unknown && (!meaning || math_is(meaning, 0)))
        return number(derivation, 0);
    if (is_unknown && map_get(&glossary->translated, symbol))
        return map_get(&glossary->translated, symbol);
    Math *change = arena_copy(derivation->arena, symbol, 1, sizeof *symbol);
    change->marks =
        arena_format(derivation->arena, "%s%s", derivation->varied ? "d" : "δ", symbol->marks);
    change->meaning = meaning;
    change->field = NULL;
    change->original = symbol;
    change->remark = meaning ? remark_on_held(derivation, symbol) : NULL;
    if (is_unknown)
        map_put(derivation->arena, &glossary->translated, symbol, change);
    return enter_symbol(glossary, change);
}

static const Math *of_product(Derivation *derivation, Maths factors) {
    Arena *arena = derivation->arena;
    const Math *sum = number(derivation, 0);
    for (int i = 0; i < factors.count; i++) {
        const Math *term = number(derivation, 1);
        for (int k = 0; k < factors.count; k++)
            term = math_multiply(arena, term,
                                 k == i ? derive(derivation, factors.items[k]) : factors.items[k]);
        sum = math_add(arena, sum, term);
    }
    return sum;
}

static const Math *square(Arena *arena, const Math *a) {
    return math_power(arena, a, math_number(arena, 2));
}

/* The derivative of a function of one scalar. That of a table is only marked with a prime. */
static const Math *slope_of(Arena *arena, const Math *call) {
    const char *name = call->name;
    const Math *a = call->operands.items[0], *one = math_number(arena, 1), *a2 = square(arena, a);
    const int rank = call->rank;
#define CALL(function) math_call(arena, function, rank, a)
#define OVER(denominator) math_divide(arena, one, denominator)
#define ROOT(radicand) MATH(arena, MATH_ROOT, rank, radicand)
    const struct {
        const char *name;
        const Math *slope;
    } SLOPES[] = {
        {"exp", call},
        {"log", OVER(a)},
        {"log10",
         OVER(math_multiply(arena, math_call(arena, "log", 0, math_number(arena, 10)), a))},
        {"sin", CALL("cos")},
        {"cos", math_negate(arena, CALL("sin"))},
        {"tan", math_add(arena, one, square(arena, call))},
        {"asin", OVER(ROOT(math_subtract(arena, one, a2)))},
        {"acos", math_negate(arena, OVER(ROOT(math_subtract(arena, one, a2))))},
        {"atan", OVER(math_add(arena, one, a2))},
        {"sinh", CALL("cosh")},
        {"cosh", CALL("sinh")},
        {"tanh", math_subtract(arena, one, square(arena, call))},
        {"asinh", OVER(ROOT(math_add(arena, a2, one)))},
        {"acosh", OVER(ROOT(math_subtract(arena, a2, one)))},
        {"atanh", OVER(math_subtract(arena, one, a2))},
        {"erf", math_divide(arena,
                            math_multiply(arena, math_number(arena, 2),
                                          math_call(arena, "exp", rank, math_negate(arena, a2))),
                            MATH(arena, MATH_ROOT, 0, math_symbol(arena, "π", 0)))},
        {"abs", CALL("sign")},
        {"sign", math_number(arena, 0)},
        {"floor", math_number(arena, 0)},
        {"ceil", math_number(arena, 0)}};
    for (size_t i = 0; i < SIM_COUNT_OF(SLOPES); i++)
        if (strcmp(SLOPES[i].name, name) == 0)
            return SLOPES[i].slope;
    Math *slope = CALL(name);
    slope->is_slope = true;
    return slope;
}

/* With a slope of 1/b, the change is divided by b. */
static const Math *times_slope(Arena *arena, const Math *slope, const Math *change, int rank) {
    if (slope->kind == MATH_FRACTION && math_is(slope->operands.items[0], 1))
        return math_divide(arena, change, slope->operands.items[1]);
    return math_pair(arena, MATH_EACH, rank, slope, change);
}

static const Math *trace_of(Arena *arena, const Math *matrix) {
    Math *like = MATH(arena, MATH_LINEAR, 0, matrix);
    like->name = "tr";
    return math_map(arena, like, matrix);
}

static const Math *of_call(Derivation *derivation, const Math *call) {
    Arena *arena = derivation->arena;
    const bool is_frozen = strcmp(call->name, "frozen") == 0;
    if (call->is_given && !(is_frozen && derivation->varied))
        return number(derivation, 0);
    if (call->meaning)
        return derive(derivation, call->meaning);
    const Math *a = call->operands.items[0], *da = derive(derivation, a);
    if (strcmp(call->name, "det") == 0)
        return math_multiply(
            arena, call,
            trace_of(arena, math_multiply(arena, MATH(arena, MATH_INVERSE, 2, a), da)));
    if (strcmp(call->name, "atan2") != 0)
        return times_slope(arena, slope_of(arena, call), da, call->rank);
    const Math *b = call->operands.items[1];
    return math_divide(arena,
                       math_subtract(arena, math_multiply(arena, b, da),
                                     math_multiply(arena, a, derive(derivation, b))),
                       math_add(arena, square(arena, a), square(arena, b)));
}

const Math *partial_derivative(Arena *arena, const Math *value, const Math *by, int rank) {
    if (math_is(value, 0))
        return value;
    Math *partial =
        value->kind == MATH_PARTIAL
            ? math_node(arena, MATH_PARTIAL, rank, value->operands.count, value->operands.items)
            : MATH(arena, MATH_PARTIAL, rank, value);
    PUSH(arena, partial->operands, by);
    return partial;
}

/* The chain rule through the last variable, and whatever else the value depends on. */
static const Math *of_partial(Derivation *derivation, const Math *partial) {
    Arena *arena = derivation->arena;
    const Maths operands = partial->operands;
    const Math *by = operands.items[operands.count - 1];
    const Math *inner = operands.count == 2
                            ? operands.items[0]
                            : math_node(arena, MATH_PARTIAL, partial->rank - by->rank,
                                        operands.count - 1, operands.items);
    const Math *curvature = partial_derivative(arena, partial, by, partial->rank + by->rank);
    const Math *through =
        by->rank == 1 && partial->rank > 0
            ? math_multiply(arena, curvature, derive(derivation, by))
            : math_pair(arena, MATH_COLON, partial->rank, curvature, derive(derivation, by));
    const Math *beside = derive(also_holding(derivation, by), inner);
    return math_add(arena, through, partial_derivative(arena, beside, by, partial->rank));
}

static const Math *of_power(Derivation *derivation, const Math *power) {
    Arena *arena = derivation->arena;
    const Math *base = power->operands.items[0], *exponent = power->operands.items[1];
    const Math *lower =
        math_power(arena, base, math_subtract(arena, exponent, number(derivation, 1)));
    const Math *by_exponent = math_multiply(arena, power, math_call(arena, "log", 0, base));
    return math_add(
        arena,
        math_multiply(arena, math_multiply(arena, exponent, lower), derive(derivation, base)),
        math_multiply(arena, by_exponent, derive(derivation, exponent)));
}

static const Math *of_choice(Derivation *derivation, const Math *choice) {
    const Maths in = choice->operands;
    const Math *taken = derive(derivation, in.items[0]);
    const Math *otherwise = in.count > 2 ? derive(derivation, in.items[2]) : NULL;
    if (math_is(taken, 0) && (!otherwise || math_is(otherwise, 0)))
        return taken;
    return MATH(derivation->arena, choice->kind, choice->rank, taken, in.items[1], otherwise);
}

static const Math *of_pair(Derivation *derivation, const Math *pair) {
    Arena *arena = derivation->arena;
    const Math *a = pair->operands.items[0], *b = pair->operands.items[1];
    const Math *second = math_pair(arena, pair->kind, pair->rank, a, derive(derivation, b));
    if (a == b && pair->rank == 0 && pair->kind != MATH_CROSS)
        return math_multiply(arena, number(derivation, 2), second);
    return math_add(arena, math_pair(arena, pair->kind, pair->rank, derive(derivation, a), b),
                    second);
}

static const Math *of_nonlinear(Derivation *derivation, const Math *math) {
    Arena *arena = derivation->arena;
    const Math *a = math->operands.items[0], *b = math->operands.items[math->operands.count - 1];
    const Math *da = derive(derivation, a);
    switch (math->kind) {
    case MATH_FRACTION:
        return math_subtract(
            arena, math_divide(arena, da, b),
            math_divide(arena, math_multiply(arena, a, derive(derivation, b)), square(arena, b)));
    case MATH_POWER:
        return of_power(derivation, math);
    case MATH_INVERSE:
        return math_negate(arena, math_multiply(arena, math_multiply(arena, math, da), math));
    case MATH_NORM:
        if (a->rank == 0)
            return math_multiply(arena, math_call(arena, "sign", 0, a), da);
        return math_divide(arena, math_pair(arena, a->rank == 1 ? MATH_DOT : MATH_COLON, 0, a, da),
                           math);
    case MATH_ROOT:
        return math_divide(arena, da, math_multiply(arena, number(derivation, 2), math));
    case MATH_CHOICE:
    case MATH_CASE:
        return of_choice(derivation, math);
    default:
        return number(derivation, 0);
    }
}

static const Math *derive_afresh(Derivation *derivation, const Math *math) {
    Arena *arena = derivation->arena;
    const Maths in = math->operands;
    const Math *sum = number(derivation, 0);
    Maths items = {0};
    switch (math->kind) {
    case MATH_NUMBER:
    case MATH_WORDS:
        return sum;
    case MATH_SYMBOL:
        return of_symbol(derivation, math);
    case MATH_SUM:
        for (int i = 0; i < in.count; i++)
            sum = math_add(arena, sum, derive(derivation, in.items[i]));
        return sum;
    case MATH_PRODUCT:
        return of_product(derivation, in);
    case MATH_TUPLE:
        for (int i = 0; i < in.count; i++)
            PUSH(arena, items, derive(derivation, in.items[i]));
        return math_tuple(arena, items);
    case MATH_CALL:
        return of_call(derivation, math);
    case MATH_PARTIAL:
        return of_partial(derivation, math);
    default:
        if (math->kind < MATH_DOT)
            return math_map(arena, math, derive(derivation, in.items[0]));
        return (math->kind > MATH_EACH ? of_nonlinear : of_pair)(derivation, math);
    }
}

const Math *derive(Derivation *derivation, const Math *math) {
    const Math *change = map_get(&derivation->done, math);
    if (!change) {
        change = abbreviated(derivation->glossary, derive_afresh(derivation, math));
        map_put(derivation->arena, &derivation->done, math, change);
    }
    return change;
}
