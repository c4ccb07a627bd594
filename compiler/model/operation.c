#include "model/operation.h"

#include <math.h>

static const OperationInfo OPERATIONS[OP_COUNT] = {
    [OP_ADD] = {"+", 2, true, 0},
    [OP_SUBTRACT] = {"-", 2, true, 0},
    [OP_MULTIPLY] = {"*", 2, true, 0},
    [OP_DIVIDE] = {"/", 2, true, "it divides by zero"},
    [OP_NEGATE] = {"negate", 1, true, 0},
    [OP_LESS] = {"<", 2, true, 0},
    [OP_LESS_EQUAL] = {"<=", 2, true, 0},
    [OP_EQUAL] = {"==", 2, true, 0},
    [OP_SELECT] = {"select", 3, true, 0},
    [OP_CHAIN] = {"chain", 2, true, 0},
    [OP_IS_FINITE] = {"is_finite", 1, true, 0},
    [OP_NORM_ROOT] = {"root", 1, true, 0},
    [OP_PIECE] = {"sim_table_piece", 2, false, 0},
    [OP_COEFFICIENT] = {"sim_table_coefficient", 3, false, 0},
    [OP_POWER] = {"pow", 2, false, "the base of the power is negative or zero, or it overflows"},
    [OP_SQRT] = {"sqrt", 1, true, "the argument of 'sqrt' is negative"},
    [OP_ABS] = {"abs", 1, true, 0},
    [OP_FLOOR] = {"floor", 1, true, 0},
    [OP_CEIL] = {"ceil", 1, true, 0},
    [OP_EXP] = {"exp", 1, false, "'exp' overflows"},
    [OP_LOG] = {"log", 1, false, "the argument of 'log' is zero or negative"},
    [OP_LOG10] = {"log10", 1, false, "the argument of 'log10' is zero or negative"},
    [OP_SIN] = {"sin", 1, false, 0},
    [OP_COS] = {"cos", 1, false, 0},
    [OP_TAN] = {"tan", 1, false, 0},
    [OP_ASIN] = {"asin", 1, false, "the argument of 'asin' is not between -1 and 1"},
    [OP_ACOS] = {"acos", 1, false, "the argument of 'acos' is not between -1 and 1"},
    [OP_ATAN] = {"atan", 1, false, 0},
    [OP_ATAN2] = {"atan2", 2, false, 0},
    [OP_SINH] = {"sinh", 1, false, "'sinh' overflows"},
    [OP_COSH] = {"cosh", 1, false, "'cosh' overflows"},
    [OP_TANH] = {"tanh", 1, false, 0},
    [OP_ASINH] = {"asinh", 1, false, 0},
    [OP_ACOSH] = {"acosh", 1, false, "the argument of 'acosh' is less than 1"},
    [OP_ATANH] = {"atanh", 1, false, "the argument of 'atanh' is not between -1 and 1"},
    [OP_ERF] = {"erf", 1, false, 0},
};

static double (*const FUNCTIONS[OP_COUNT])(double) = {
    [OP_NORM_ROOT] = sqrt, [OP_SQRT] = sqrt,   [OP_ABS] = fabs,    [OP_FLOOR] = floor,
    [OP_EXP] = exp,        [OP_LOG] = log,     [OP_SIN] = sin,     [OP_COS] = cos,
    [OP_TAN] = tan,        [OP_ASIN] = asin,   [OP_ACOS] = acos,   [OP_ATAN] = atan,
    [OP_SINH] = sinh,      [OP_COSH] = cosh,   [OP_TANH] = tanh,   [OP_ERF] = erf,
    [OP_CEIL] = ceil,      [OP_LOG10] = log10, [OP_ASINH] = asinh, [OP_ACOSH] = acosh,
    [OP_ATANH] = atanh,
};

const OperationInfo *operation_info(Operation operation) {
    return &OPERATIONS[operation];
}

static double truth(bool holds, double a, double b) {
    return isunordered(a, b) ? (double)NAN : (double)holds;
}

double operation_apply(Operation operation, const double *operands) {
    const double a = operands[0], b = OPERATIONS[operation].arity > 1 ? operands[1] : 0;
    switch (operation) {
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_NEGATE:
        return -a;
    case OP_LESS:
        return truth(a < b, a, b);
    case OP_LESS_EQUAL:
        return truth(a <= b, a, b);
    case OP_EQUAL:
        return truth(a == b, a, b);
    case OP_SELECT:
        return isnan(a) ? a : operands[a != 0 ? 1 : 2];
    case OP_CHAIN:
        return b == 0 ? 0 : a * b;
    case OP_IS_FINITE:
        return isfinite(a) ? 1 : 0;
    case OP_POWER:
        return pow(a, b);
    case OP_ATAN2:
        return atan2(a, b);
    default:
        return FUNCTIONS[operation](a);
    }
}
