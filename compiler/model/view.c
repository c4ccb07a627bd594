/* Values that stand for another one at another time, or for one of its parts. */
#include "model/model.h"

static const char *view_name(Arena *arena, const char *name, int copy) {
    if (copy >= SIM_COPY_AMPLITUDE)
        return name;
    for (int order = 0; order < sim_copy_order(copy); order++)
        name = arena_format(arena, "dt(%s)", name);
    for (int age = 0; age < sim_copy_age(copy); age++)
        name = arena_format(arena, "old(%s)", name);
    return name;
}

const FieldDecl *field_view(Arena *arena, const FieldDecl *field, int copy) {
    FieldDecl *base = (FieldDecl *)(field->base ? field->base : field);
    if (copy == SIM_COPY_VALUE)
        return base;
    if (!base->views[copy]) {
        FieldDecl *view = arena_copy(arena, base, 1, sizeof *base);
        view->name = view_name(arena, base->name, copy);
        if (copy < SIM_COPY_AMPLITUDE)
            view->unit =
                sim_unit_product(base->unit, sim_unit_power(SECONDS, -sim_copy_order(copy)));
        view->base = base;
        view->copy = copy;
        base->views[copy] = view;
    }
    return base->views[copy];
}

const Expr *wrapped_expr(Arena *arena, ExprKind kind, const Expr *operand) {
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
    Expr *parts = (Expr *)wrapped_expr(arena, EXPR_TUPLE, wrapped_expr(arena, EXPR_REAL, value));
    PUSH(arena, parts->operands, wrapped_expr(arena, EXPR_IMAGINARY, value));
    parts->shape = VECTOR_SHAPE(2 * shape_size(value->shape));
    return parts;
}
