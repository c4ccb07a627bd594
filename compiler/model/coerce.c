/* Makes a value into what its place needs, or says why it cannot be. */
#include "model/axisymmetric.h"
#include "model/checker.h"
#include "model/units.h"

#include <math.h>

bool known_number(Checker *checker, const Expr *expr, double *number) {
    const bool single = expr->type == TYPE_TEXT || (expr->type == TYPE_TENSOR && !expr->shape.rank);
    const ModelOptions *options = checker->options;
    return single && !expr->depends && options->fold(options->fold_memory, expr, false, number);
}

bool known_truth(Checker *checker, const Expr *expr, bool *truth) {
    double number = 0;
    const bool known = expr->type == TYPE_TENSOR && known_number(checker, expr, &number);
    *truth = number != 0;
    return known && !isnan(number);
}

const Expr *origin_of(Checker *checker, const Expr *expr) {
    while (expr->kind == EXPR_NAMED)
        expr = expr->operands.items[0];
    if (expr->kind != EXPR_INDEX)
        return expr;
    const Expr *tuple = origin_of(checker, expr->operands.items[0]);
    double index = 0;
    if (tuple->kind != EXPR_TUPLE || !known_number(checker, expr->operands.items[1], &index))
        return expr;
    return origin_of(checker, tuple->operands.items[(int)index]);
}

const char *known_text(Checker *checker, const Expr *expr) {
    double number = 0;
    if (!known_number(checker, expr, &number) || !isfinite(number))
        return NULL;
    return expr->type == TYPE_TEXT ? checker->model->texts.items[(int)number]
                                   : arena_format(checker->arena, "%.10g", number);
}

bool constant_integer(Checker *checker, const Expr *expr, Span span, const char *what, int least,
                      int most, int *integer) {
    expr = as_unit(checker, as_scalar(checker, expr, span), NO_UNIT, span);
    if (is_excused(expr))
        return false;
    double number = 0;
    if (!known_number(checker, expr, &number)) {
        fail_with_hint(checker, span, "use a 'const', which 'simc -D name=value' can override",
                       "%s must be known at compile time", what);
        return false;
    }
    if (number != floor(number) || number < least || number > most) {
        fail(checker, span, "%s must be a whole number from %d to %d, not %.10g", what, least, most,
             number);
        return false;
    }
    *integer = (int)number;
    return true;
}

static bool items_of_range(Checker *checker, const Expr *range, Exprs *items) {
    double first = 0, last = 0;
    if (!known_number(checker, range->operands.items[0], &first) ||
        !known_number(checker, range->operands.items[1], &last) ||
        !(last - first < MAX_TENSOR_SIZE))
        return false;
    for (int i = 0; i <= last - first; i++)
        PUSH(checker->arena, *items, quantity_expr(checker, first + i, NO_UNIT, range->span));
    return true;
}

bool items_of(Checker *checker, const Expr *expr, Exprs *items) {
    *items = (Exprs){0};
    if (expr->type == TYPE_RANGE)
        return items_of_range(checker, expr, items);
    if (is_list(expr)) {
        *items = expr->operands;
        return true;
    }
    if (expr->type != TYPE_TENSOR || expr->shape.extents[0] == 0)
        return false;
    for (int i = 0; i < expr->shape.extents[0]; i++)
        PUSH(checker->arena, *items,
             make_index(checker, expr, number_expr(checker, i, expr->span), expr->span));
    return true;
}

static const Expr *explain_list(Checker *checker, const Expr *list, Span span) {
    const Expr *first = list->operands.items[0];
    for (int i = 1; i < list->operands.count; i++) {
        const Expr *item = list->operands.items[i];
        if (item->type != first->type || !shape_equal(item->shape, first->shape))
            return fail(checker, span, "the items of this tuple differ: one is %s, another %s",
                        describe(checker, first), describe(checker, item));
    }
    for (int i = 0; first->type == TYPE_TENSOR && i < list->operands.count; i++) {
        const Expr *item = list->operands.items[i];
        if (!sim_units_fit(unit_of(first), unit_of(item)))
            return fail(checker, span, "the units in this tuple differ: one item %s, another %s",
                        describe_unit(checker, unit_of(first)),
                        describe_unit(checker, unit_of(item)));
        first = unit_of(first).is_free ? item : first;
    }
    return fail(checker, span, "expected numbers, but each item of this tuple is %s",
                describe(checker, first));
}

const Expr *as_tensor(Checker *checker, const Expr *expr, Span span) {
    Exprs items;
    if (expr->type == TYPE_TENSOR || is_unknown(expr))
        return expr;
    if (expr->type == TYPE_RANGE && items_of(checker, expr, &items) && items.count > 0)
        return make_tuple(checker, items, span);
    if (expr->type == TYPE_LIST)
        return explain_list(checker, expr, span);
    const char *hint = NULL;
    if (expr->type == TYPE_FUNCTION || expr->type == TYPE_BUILTIN)
        hint = "give it its arguments in parentheses";
    if (expr->type == TYPE_SYMBOL)
        hint = "such a word is held by a 'const', which 'simc -D name=value' can override";
    if (expr->type == TYPE_NEW_MESH || expr->type == TYPE_NEW_FIELD)
        hint = "it is declared with 'mesh NAME = ...' or 'field NAME = ...'";
    return fail_with_hint(checker, span, hint, "expected a number or a tensor, but this is %s",
                          describe(checker, expr));
}

const Expr *as_sized(Checker *checker, const Expr *expr, Span span) {
    expr = as_tensor(checker, expr, span);
    if (!shape_is_unsized(expr->shape))
        return expr;
    const MeshDecl *mesh = checker->at.mesh;
    if (!mesh)
        return unknown_expr(checker, span, expr->depends | ON_SIZE);
    return fit(checker, expr, MATRIX_SHAPE(tensor_size(mesh), tensor_size(mesh)));
}

const Expr *fit(Checker *checker, const Expr *expr, Shape shape) {
    if (is_unknown(expr) || shape_equal(expr->shape, shape))
        return expr;
    const bool unsized = shape_is_unsized(expr->shape);
    const bool fits = (expr->is_zero && expr->shape.rank == 0) ||
                      (unsized && shape_is_square(shape)) ||
                      (!unsized && !shape_is_unsized(shape) && shape_size(shape) == 1 &&
                       shape_size(expr->shape) == 1);
    return fits ? EXPR_OF(checker, EXPR_FIT, shape, expr->span, expr) : NULL;
}

bool unify(Checker *checker, const Expr **a, const Expr **b) {
    if ((*a)->shape.rank == (*b)->shape.rank && !shape_is_unsized((*a)->shape) &&
        !shape_is_unsized((*b)->shape) && !shape_equal((*a)->shape, (*b)->shape))
        pad_to_space(checker, a, b);
    const bool a_yields = (*a)->shape.rank < (*b)->shape.rank || shape_is_unsized((*a)->shape);
    const Expr **first = a_yields ? a : b, **second = a_yields ? b : a;
    const Expr *fitted = fit(checker, *first, (*second)->shape);
    if (fitted)
        *first = fitted;
    else if ((fitted = fit(checker, *second, (*first)->shape)) != NULL)
        *second = fitted;
    return fitted != NULL;
}

const Expr *as_shape(Checker *checker, const Expr *expr, Shape shape, Span span) {
    expr = as_tensor(checker, expr, span);
    const Expr *fitted = fit(checker, expr, shape);
    return fitted ? fitted
                  : fail(checker, span, "expected %s, but this is %s",
                         shape_describe(checker->arena, shape), describe(checker, expr));
}

const Expr *as_scalar(Checker *checker, const Expr *expr, Span span) {
    return as_shape(checker, expr, SCALAR_SHAPE, span);
}

const Expr *as_type(Checker *checker, const Expr *expr, Type type, Span span) {
    if (expr->type == type || is_excused(expr))
        return expr;
    const char *hint = NULL;
    if (expr->type == TYPE_NEW_MESH)
        hint = "declare it first: mesh m = ...";
    if (expr->type == TYPE_TENSOR && type == TYPE_REGION)
        hint =
            "point(m, position) is the region at a position, and where(R, condition) a part of R";
    return fail_with_hint(checker, span, hint, "expected %s, but this is %s",
                          describe(checker, &(Expr){.type = type}), describe(checker, expr));
}

const Expr *as_region(Checker *checker, const Expr *expr, Span span) {
    expr = as_type(checker, expr, TYPE_REGION, span);
    if (is_unknown(expr) || !expr->region->is_mixed)
        return expr;
    return fail_with_hint(checker, span, "only 'over' and 'fix' take such a union",
                          "this region mixes parts of different dimensions");
}

const Expr *as_untested(Checker *checker, const Expr *expr, Span span) {
    if ((expr->depends & (ON_TEST | ON_ERROR)) != ON_TEST)
        return expr;
    return fail(checker, span, "a test function has a meaning only in an 'over' line");
}

const Expr *as_uniform(Checker *checker, const Expr *expr, Span span) {
    if (expr->type == TYPE_TEXT && !(expr->depends & ON_PLACE))
        return expr;
    expr =
        as_untested(checker, expr->type == TYPE_TEXT ? expr : as_sized(checker, expr, span), span);
    if (expr->depends & ON_ERROR)
        return expr;
    if (expr->depends & ON_PLACE)
        return fail_with_hint(checker, span,
                              "take one value of it with at(...), integral(...), mean(...) or "
                              "maximum(...), or name the formula with 'let'",
                              "this varies from place to place, but one value is needed here");
    if (expr->depends & ON_SIZE)
        return fail_with_hint(checker, span, "write the matrix out: ((1, 0), (0, 1))",
                              "nothing here says what size 'I' has");
    return expr;
}
