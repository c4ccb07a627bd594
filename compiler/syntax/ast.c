#include "syntax/ast.h"

const char *operator_spelling(Operator operation) {
    static const char *const SPELLINGS[] = {
        [OPERATOR_OR] = "or",
        [OPERATOR_AND] = "and",
        [OPERATOR_NOT] = "not",
        [OPERATOR_LESS] = "<",
        [OPERATOR_LESS_EQUAL] = "<=",
        [OPERATOR_GREATER] = ">",
        [OPERATOR_GREATER_EQUAL] = ">=",
        [OPERATOR_EQUAL] = "==",
        [OPERATOR_NOT_EQUAL] = "!=",
        [OPERATOR_ADD] = "+",
        [OPERATOR_SUBTRACT] = "-",
        [OPERATOR_MULTIPLY] = "*",
        [OPERATOR_DIVIDE] = "/",
        [OPERATOR_NEGATE] = "-",
        [OPERATOR_POWER] = "^",
    };
    return SPELLINGS[operation];
}
