/* The operations on scalars that everything else is built from.
 *
 * Truth is 1 or 0. A comparison with NaN is NaN, and so is a choice by NaN, so that a branch
 * cannot hide a failed operation.
 */
#ifndef SIMC_MODEL_OPERATION_H
#define SIMC_MODEL_OPERATION_H

#include <stdbool.h>

typedef enum Operation {
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_NEGATE,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_SELECT, /* b if a is not 0, else c */
    OP_CHAIN,  /* a*b, but 0 where b is 0 even if a is infinite */
    OP_IS_FINITE,
    OP_NORM_ROOT, /* the square root of a sum of squares, whose derivative is 0 at 0 */
    /* The lookups of simtable.h. Only the run knows their table, so they are never folded. */
    OP_PIECE,
    OP_COEFFICIENT,
    OP_POWER,
    /* From here on, each is a built-in function of its name. */
    OP_SQRT,
    OP_ABS,
    OP_FLOOR,
    OP_CEIL,
    OP_EXP,
    OP_LOG,
    OP_LOG10,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_ATAN2,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    OP_ERF,
    OP_COUNT
} Operation;

typedef struct OperationInfo {
    const char *name; /* of a function, it is also the name in libm unless `arithmetic` is set */
    int arity;
    bool arithmetic;     /* a few instructions, not a call */
    const char *failure; /* how it makes finite operands into a result that is not; or null */
} OperationInfo;

const OperationInfo *operation_info(Operation operation);
double operation_apply(Operation operation, const double *operands);

#endif
