#include "explain/math.h"

#include <math.h>
#include <string.h>

Math *math_node(Arena *arena, MathKind kind, int rank, int count, const Math *const *operands) {
    Math *math = NEW(arena, Math);
    *math = (Math){.kind = kind, .rank = rank, .size = 1};
    for (int i = 0; i < count && operands[i]; i++) {
        PUSH(arena, math->operands, operands[i]);
        math->size += operands[i]->size;
    }
    return math;
}

static Math *named(Arena *arena, MathKind kind, int rank, const char *name, const Math *operand) {
    Math *math = MATH(arena, kind, rank, operand);
    math->name = name;
    return math;
}

const Math *math_number(Arena *arena, double number) {
    Math *math = named(arena, MATH_NUMBER, 0, NULL, NULL);
    math->number = fabs(number);
    return number < 0 ? MATH(arena, MATH_NEGATIVE, 0, math) : math;
}

const Math *math_words(Arena *arena, const char *words) {
    return named(arena, MATH_WORDS, 0, words, NULL);
}

Math *math_symbol(Arena *arena, const char *name, int rank) {
    Math *symbol = named(arena, MATH_SYMBOL, rank, name, NULL);
    symbol->marks = "";
    return symbol;
}

Math *math_call(Arena *arena, const char *name, int rank, const Math *argument) {
    return named(arena, MATH_CALL, rank, name, argument);
}

/* The operands of a node of this kind; else the value alone. */
static void append_parts(Arena *arena, Maths *parts, MathKind kind, const Math *value) {
    if (value->kind != kind)
        PUSH(arena, *parts, value);
    for (int i = 0; value->kind == kind && i < value->operands.count; i++)
        PUSH(arena, *parts, value->operands.items[i]);
}

/* Whether it is a number without a unit, with or without a sign. */
static bool is_plain_number(const Math *math, double *number) {
    const Math *size = math->kind == MATH_NEGATIVE ? math->operands.items[0] : math;
    *number = size == math ? size->number : -size->number;
    return size->kind == MATH_NUMBER && !size->name;
}

const Math *math_add(Arena *arena, const Math *a, const Math *b) {
    double x, y;
    if (math_is(a, 0) || math_is(b, 0))
        return math_is(a, 0) ? b : a;
    if (is_plain_number(a, &x) && is_plain_number(b, &y))
        return math_number(arena, x + y);
    Maths terms = {0};
    append_parts(arena, &terms, MATH_SUM, a);
    if (terms.count > 1 && is_plain_number(b, &y) &&
        is_plain_number(terms.items[terms.count - 1], &x)) {
        const Math *rest = terms.count == 2
                               ? terms.items[0]
                               : math_node(arena, MATH_SUM, a->rank, terms.count - 1, terms.items);
        return math_add(arena, rest, math_number(arena, x + y));
    }
    append_parts(arena, &terms, MATH_SUM, b);
    return math_node(arena, MATH_SUM, SIM_MAX(a->rank, b->rank), terms.count, terms.items);
}

const Math *math_negate(Arena *arena, const Math *a) {
    if (a->kind == MATH_NEGATIVE)
        return a->operands.items[0];
    if (a->kind != MATH_SUM)
        return math_is(a, 0) ? a : MATH(arena, MATH_NEGATIVE, a->rank, a);
    Maths terms = {0};
    for (int i = 0; i < a->operands.count; i++)
        PUSH(arena, terms, math_negate(arena, a->operands.items[i]));
    return math_node(arena, MATH_SUM, a->rank, terms.count, terms.items);
}

const Math *math_subtract(Arena *arena, const Math *a, const Math *b) {
    return math_add(arena, a, math_negate(arena, b));
}

typedef struct Factors {
    double number;
    Maths scalars, tensors;
} Factors;

static void add_factor(Arena *arena, Factors *factors, const Math *factor) {
    if (factor->kind == MATH_NEGATIVE || factor->kind == MATH_PRODUCT) {
        factors->number *= factor->kind == MATH_NEGATIVE ? -1 : 1;
        for (int i = 0; i < factor->operands.count; i++)
            add_factor(arena, factors, factor->operands.items[i]);
    } else if (factor->kind == MATH_NUMBER && (!factor->name || factor->number == 0)) {
        factors->number *= factor->number;
    } else if (factor->rank == 0) {
        PUSH(arena, factors->scalars, factor);
    } else {
        PUSH(arena, factors->tensors, factor);
    }
}

static const Math *product_of(Arena *arena, Factors factors) {
    Maths all = {0};
    if (factors.number == 0 || factors.scalars.count + factors.tensors.count == 0)
        return math_number(arena, factors.number);
    if (fabs(factors.number) != 1)
        PUSH(arena, all, math_number(arena, fabs(factors.number)));
    for (int i = 0; i < factors.scalars.count; i++)
        PUSH(arena, all, factors.scalars.items[i]);
    int rank = 0;
    for (int i = 0; i < factors.tensors.count; i++) {
        PUSH(arena, all, factors.tensors.items[i]);
        rank += factors.tensors.items[i]->rank - (i > 0 ? 2 : 0);
    }
    const Math *product =
        all.count == 1 ? all.items[0] : math_node(arena, MATH_PRODUCT, rank, all.count, all.items);
    return factors.number < 0 ? MATH(arena, MATH_NEGATIVE, rank, product) : product;
}

const Math *math_multiply(Arena *arena, const Math *a, const Math *b) {
    Factors factors = {.number = 1};
    add_factor(arena, &factors, a);
    add_factor(arena, &factors, b);
    return product_of(arena, factors);
}

const Math *math_divide(Arena *arena, const Math *a, const Math *b) {
    if (math_is(a, 0) || math_is(b, 1))
        return a;
    if (a->kind == MATH_NEGATIVE)
        return math_negate(arena, math_divide(arena, a->operands.items[0], b));
    Factors factors = {.number = 1};
    add_factor(arena, &factors, a);
    const int place = PLACE_IN(factors.scalars, b);
    const bool divides = b->kind == MATH_NUMBER && !b->name && b->number != 0 &&
                         fmod(factors.number, b->number) == 0;
    if (place < 0 && !divides)
        return MATH(arena, MATH_FRACTION, a->rank, a, b);
    if (divides)
        factors.number /= b->number;
    else
        memmove(&factors.scalars.items[place], &factors.scalars.items[place + 1],
                (size_t)(--factors.scalars.count - place) * sizeof(void *));
    return product_of(arena, factors);
}

const Math *math_power(Arena *arena, const Math *base, const Math *exponent) {
    if (math_is(exponent, 0) || math_is(exponent, 1))
        return math_is(exponent, 0) ? math_number(arena, 1) : base;
    return MATH(arena, MATH_POWER, base->rank, base, exponent);
}

/* Moves the scalar factors of a tensor into `outside`, and gives what is left. */
static const Math *without_scalars(Arena *arena, const Math *tensor, Factors *outside) {
    Factors own = {.number = outside->number, .scalars = outside->scalars};
    add_factor(arena, &own, tensor);
    *outside = (Factors){own.number, own.scalars, {0}};
    return product_of(arena, (Factors){.number = 1, .tensors = own.tensors});
}

const Math *math_pair(Arena *arena, MathKind kind, int rank, const Math *a, const Math *b) {
    if (a->rank == 0 || b->rank == 0)
        return math_multiply(arena, a, b);
    Factors factors = {.number = 1};
    a = without_scalars(arena, a, &factors);
    b = without_scalars(arena, b, &factors);
    add_factor(arena, &factors, MATH(arena, kind, rank, a, b));
    return product_of(arena, factors);
}

const Math *math_map(Arena *arena, const Math *like, const Math *operand) {
    if (math_is(operand, 0))
        return operand;
    if (like->kind == MATH_NEGATIVE)
        return math_negate(arena, operand);
    if (operand->kind == MATH_NEGATIVE)
        return math_negate(arena, math_map(arena, like, operand->operands.items[0]));
    const Math *index = like->kind == MATH_INDEX ? like->operands.items[1] : NULL;
    if (index && operand->kind == MATH_TUPLE && index->kind == MATH_NUMBER)
        return operand->operands.items[(int)index->number];
    Maths operands = {0};
    for (int i = 0; i < like->operands.count; i++)
        PUSH(arena, operands, i == 0 ? operand : like->operands.items[i]);
    Math *math = math_node(arena, like->kind, like->rank, operands.count, operands.items);
    math->name = like->name;
    math->extent = like->extent;
    return math;
}

static const char PADDED[] = "pad";

/* The tensor whose item of this number it is, but for zeros that fill it up; or null. */
static const Math *index_into(const Math *item, int number) {
    if (item->kind == MATH_LINEAR && strcmp(item->name, PADDED) == 0)
        item = item->operands.items[0];
    return item->kind == MATH_INDEX && math_is(item->operands.items[1], number) ? item : NULL;
}

static bool same_tensor(const Math *a, const Math *b) {
    return a == b || (a->kind == MATH_INDEX && b->kind == MATH_INDEX &&
                      b->operands.items[1]->kind == MATH_NUMBER &&
                      math_is(a->operands.items[1], b->operands.items[1]->number) &&
                      same_tensor(a->operands.items[0], b->operands.items[0]));
}

/* All items of a tensor, and then zeros, are that tensor padded. */
const Math *math_tuple(Arena *arena, Maths items) {
    int count = items.count, rank = 0;
    while (count > 0 && math_is(items.items[count - 1], 0))
        count--;
    if (count == 0)
        return items.items[0];
    const Math *first = index_into(items.items[0], 0);
    bool pads = first && first->extent == count && count < items.count;
    for (int i = 0; i < count; i++) {
        const Math *own = index_into(items.items[i], i);
        pads = pads && own && same_tensor(own->operands.items[0], first->operands.items[0]);
        rank = SIM_MAX(rank, items.items[i]->rank + 1);
    }
    return pads ? named(arena, MATH_LINEAR, rank, PADDED, first->operands.items[0])
                : math_node(arena, MATH_TUPLE, rank, items.count, items.items);
}
