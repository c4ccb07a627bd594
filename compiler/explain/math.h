/* Mathematics as a person writes it: whole tensors, and the user's names. It is only ever printed.
 * The constructors tidy up as a person would: they drop zeros and ones, cancel a factor, and bring
 * signs and numbers to the front. */
#ifndef SIMC_EXPLAIN_MATH_H
#define SIMC_EXPLAIN_MATH_H

#include "model/model.h"

typedef enum MathKind {
    MATH_NUMBER,
    MATH_SYMBOL,
    MATH_WORDS, /* `name`, as it is */
    MATH_SUM,
    MATH_PRODUCT, /* of scalars, and then of tensors as matrices */
    MATH_TUPLE,
    MATH_CALL, /* name(operands) */
    /* Linear in their first operand. */
    MATH_NEGATIVE,
    MATH_LINEAR, /* as a call */
    MATH_GRADIENT,
    MATH_DIVERGENCE,
    MATH_CURL,
    MATH_RATE,
    MATH_TRANSPOSE,
    MATH_JUMP,
    MATH_AVERAGE,
    MATH_INDEX,
    MATH_PARTIAL, /* by the others, in turn */
    /* Linear in each of two. */
    MATH_DOT,
    MATH_COLON, /* sums over all indices of the second */
    MATH_OUTER,
    MATH_CROSS,
    MATH_EACH, /* the product of components */
    /* The rest. */
    MATH_FRACTION,
    MATH_POWER,
    MATH_INVERSE,
    MATH_NORM,
    MATH_ROOT,
    MATH_CHOICE, /* value, condition, otherwise */
    MATH_CASE,   /* value, region, and maybe otherwise */
    MATH_LESS,
    MATH_LESS_EQUAL,
    MATH_EQUAL,
    MATH_AND,
    MATH_OR,
    MATH_NOT,
    MATH_KINDS
} MathKind;

typedef struct Math Math;
typedef LIST(const Math *) Maths;

struct Math {
    MathKind kind;
    int rank; /* of the tensor */
    Maths operands;
    int size; /* how many nodes are printed for it */
    double number;
    const char *name; /* of a number, its unit or null */

    /* Of a symbol: what goes before and after its name, and what it stands for. */
    const char *marks, *subscript;
    int namesakes;          /* how many other symbols looked the same before it */
    const Math *original;   /* that it is the change of */
    const FieldDecl *field; /* whose value it is */
    const char *remark;
    const Math *meaning; /* also of a call that has no rule of its own: the same in other terms */

    bool is_slope; /* a call of a table's derivative */
    bool is_given; /* a call that the Jacobian takes as it is */
    int extent;    /* of the tensor that an index is into */
};

const Math *math_number(Arena *arena, double number);
const Math *math_words(Arena *arena, const char *words);
Math *math_symbol(Arena *arena, const char *name, int rank);

/* As it is given. A null ends the operands early. */
Math *math_node(Arena *arena, MathKind kind, int rank, int count, const Math *const *operands);
#define MATH(arena, kind, rank, ...)                                                               \
    math_node(arena, kind, rank, sizeof((const Math *[]){__VA_ARGS__}) / sizeof(void *),           \
              (const Math *[]){__VA_ARGS__})

Math *math_call(Arena *arena, const char *name, int rank, const Math *argument);

const Math *math_add(Arena *arena, const Math *a, const Math *b);
const Math *math_subtract(Arena *arena, const Math *a, const Math *b);
const Math *math_negate(Arena *arena, const Math *a);
const Math *math_multiply(Arena *arena, const Math *a, const Math *b);
const Math *math_divide(Arena *arena, const Math *a, const Math *b);
const Math *math_power(Arena *arena, const Math *base, const Math *exponent);
const Math *math_tuple(Arena *arena, Maths items);

/* One of the kinds that are linear in each of two. */
const Math *math_pair(Arena *arena, MathKind kind, int rank, const Math *a, const Math *b);

/* A node like one that is linear in its first operand, with another there. */
const Math *math_map(Arena *arena, const Math *like, const Math *operand);

static inline bool math_is(const Math *math, double number) {
    return math->kind == MATH_NUMBER && math->number == number && (!math->name || number == 0);
}

#endif
