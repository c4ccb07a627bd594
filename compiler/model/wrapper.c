/* The nodes that the passes after checking put round a value. */
#include "model/model.h"

Expr *wrapped_expr(Arena *arena, ExprKind kind, const Expr *operand) {
    Expr *expr = NEW(arena, Expr);
    *expr = (Expr){.kind = kind,
                   .shape = operand->shape,
                   .span = operand->span,
                   .focus = operand->focus,
                   .depends = operand->depends,
                   .mesh = operand->mesh};
    PUSH(arena, expr->operands, operand);
    return expr;
}

const Expr *both_parts(Arena *arena, const Expr *value) {
    Expr *parts = wrapped_expr(arena, EXPR_TUPLE, wrapped_expr(arena, EXPR_REAL, value));
    PUSH(arena, parts->operands, wrapped_expr(arena, EXPR_IMAGINARY, value));
    parts->shape = VECTOR_SHAPE(2 * shape_size(value->shape));
    return parts;
}
