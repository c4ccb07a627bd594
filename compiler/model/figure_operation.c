/* The figures that are made from others. */
#include "model/geometry.h"
#include "model/units.h"

#include <math.h>

enum { Y_AXIS = 1, Z_AXIS = 2 };

static const char *const KINDS[] = {"a point", "a curve", "a surface", "a solid"};

static const Expr *failed(Checker *checker, Span span) {
    return unknown_expr(checker, span, ON_ERROR);
}

static const Expr *combine(Checker *checker, SimFigureKind kind, Exprs items, Span span) {
    Figure figure = {.kind = kind, .span = span};
    for (int i = 0; i < items.count; i++) {
        if (!add_operand(checker, &figure, items.items[i], span))
            return failed(checker, span);
        const int first = figure.operands.items[0]->dimension;
        const int own = figure.operands.items[i]->dimension;
        if (kind == SIM_FIGURE_UNION && own != first)
            return fail_with_hint(checker, span, "give each a line of its own in the geometry",
                                  "cannot unite %s and %s", KINDS[first], KINDS[own]);
        if (kind == SIM_FIGURE_DIFFERENCE && own < first)
            return fail_with_hint(
                checker, span, "disk and ball are filled; circle and sphere are their boundaries",
                "cannot take %s from %s", KINDS[own], KINDS[first]);
        figure.dimension = SIM_MIN(first, own);
    }
    /* In a - b - c, one cut with two tools is faster than two cuts. */
    const Figure *left = figure.operands.items[0];
    if (left->kind == kind && kind != SIM_FIGURE_INTERSECTION) {
        const Figures own = figure.operands;
        figure.operands = (Figures){0};
        for (int i = 0; i < left->operands.count; i++)
            PUSH(checker->arena, figure.operands, left->operands.items[i]);
        for (int i = 1; i < own.count; i++)
            PUSH(checker->arena, figure.operands, own.items[i]);
        figure.weight--;
    }
    return finish_figure(checker, figure);
}

const Expr *unite_figures(Checker *checker, Exprs items, Span span) {
    return items.count == 1 ? as_figure(checker, items.items[0], span)
                            : combine(checker, SIM_FIGURE_UNION, items, span);
}

const Expr *combine_figures(Checker *checker, Operator operation, const Expr *a, const Expr *b,
                            Span span, Span focus) {
    const bool is_boolean = operation == OPERATOR_ADD || operation == OPERATOR_SUBTRACT ||
                            operation == OPERATOR_MULTIPLY;
    if (!is_boolean || a->type == TYPE_TENSOR || b->type == TYPE_TENSOR)
        return fail_with_hint(
            checker, focus, "translate(shape, by) moves a shape, and scale(shape, factor) sizes it",
            "'%s' cannot stand between %s and %s", operator_spelling(operation),
            describe(checker, a), describe(checker, b));
    const SimFigureKind kind = operation == OPERATOR_ADD        ? SIM_FIGURE_UNION
                               : operation == OPERATOR_SUBTRACT ? SIM_FIGURE_DIFFERENCE
                                                                : SIM_FIGURE_INTERSECTION;
    return combine(checker, kind, (Exprs){.items = (const Expr *[]){a, b}, .count = 2}, span);
}

/* The boundary of a figure with cells counted out is that of the figure without. */
const Expr *boundary_figure(Checker *checker, const Expr *whole, Span span) {
    whole = as_figure(checker, whole, span);
    if (is_unknown(whole))
        return whole;
    const Figure *given = whole->object;
    Figure figure = {.kind = SIM_FIGURE_BOUNDARY, .span = span, .dimension = given->dimension - 1};
    if (given->kind == SIM_FIGURE_MAPPED)
        whole = new_object(checker, TYPE_FIGURE, span, given->operands.items[0]);
    if (figure.dimension < 0)
        return fail(checker, span, "a point has no boundary");
    return add_operand(checker, &figure, whole, span) ? finish_figure(checker, figure)
                                                      : failed(checker, span);
}

/* Starts a figure on the call's first argument. False after a report. */
static bool begin(Checker *checker, const Call *call, Figure *figure) {
    figure->kind = (SimFigureKind)call->builtin->variant;
    figure->span = call->span;
    if (!add_operand(checker, figure, call->values[0], call->syntax[0]->span))
        return false;
    figure->dimension = figure->operands.items[0]->dimension;
    return true;
}

static const Expr *check_translate(Checker *checker, const Call *call) {
    enum { BY = 1 };
    Figure figure = {0};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    add_place(checker, &figure, call, BY, SIM_MIN(figure.space, 2));
    return finish_figure(checker, figure);
}

static const Expr *check_rotate(Checker *checker, const Call *call) {
    enum { ANGLE = 1, AXIS, CENTRE };
    Figure figure = {0};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    add_place(checker, &figure, call, CENTRE, 2);
    add_direction(checker, &figure, call, AXIS, Z_AXIS);
    add_number(checker, &figure, call, ANGLE, 0);
    figure.space = call->values[AXIS] ? 3 : figure.space;
    return finish_figure(checker, figure);
}

static const Expr *check_mirror(Checker *checker, const Call *call) {
    enum { NORMAL = 1, CENTRE };
    Figure figure = {0};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    add_place(checker, &figure, call, CENTRE, 1);
    add_direction(checker, &figure, call, NORMAL, 0);
    return finish_figure(checker, figure);
}

static const Expr *check_scale_figure(Checker *checker, const Call *call) {
    enum { FACTOR = 1, CENTRE };
    Figure figure = {0};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    add_place(checker, &figure, call, CENTRE, 1);
    const int count = call->values[FACTOR]->shape.rank == 0 ? 3 : figure.space;
    PUSH(checker->arena, figure.others,
         padded_vector(checker, per_axis(checker, call, FACTOR, count), 1));
    return finish_figure(checker, figure);
}

/* The arguments `layers` and `grading` are neighbours. */
static const Expr *finish_sweep(Checker *checker, const Call *call, Figure figure, int layers) {
    static const SimShape SWEPT[SIM_SHAPE_COUNT] = {[SIM_POINT] = SIM_LINE,
                                                    [SIM_LINE] = SIM_QUADRILATERAL,
                                                    [SIM_TRIANGLE] = SIM_PRISM,
                                                    [SIM_QUADRILATERAL] = SIM_HEXAHEDRON};
    const Figure *base = figure.operands.items[0];
    if (++figure.dimension > 3)
        return fail(checker, call->syntax[0]->span, "a solid cannot be swept any further");
    if (call->values[layers + 1] && !figure.structured)
        return fail(checker, call->syntax[layers + 1]->span, "a grading needs 'layers'");
    if (figure.structured) {
        add_number(checker, &figure, call, layers, 1);
        add_number(checker, &figure, call, layers + 1, 1);
        figure.cell = SWEPT[base->cell];
        figure.counted = base->counted || base->dimension == 0;
    }
    return finish_figure(checker, figure);
}

/* A height alone is taken along the first axis that a flat shape does not use. */
static const Expr *check_extrude(Checker *checker, const Call *call) {
    enum { BY = 1, LAYERS };
    Figure figure = {.structured = call->values[LAYERS] != NULL};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    const Span span = call->syntax[BY]->span;
    const Expr *by = as_tensor(checker, call->values[BY], span);
    if (by->shape.rank == 0) {
        Exprs items = {0};
        while (items.count < SIM_MIN(figure.space, Z_AXIS))
            PUSH(checker->arena, items, number_expr(checker, 0, span));
        PUSH(checker->arena, items, by);
        by = make_tuple(checker, items, span);
    }
    add_position(checker, &figure, by, 1, span);
    return finish_sweep(checker, call, figure, LAYERS);
}

static const Expr *check_revolve(Checker *checker, const Call *call) {
    enum { ANGLE = 1, AXIS, CENTRE, LAYERS };
    Figure figure = {.structured = call->values[LAYERS] != NULL, .space = 3};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    add_place(checker, &figure, call, CENTRE, 2);
    add_direction(checker, &figure, call, AXIS, Y_AXIS);
    add_number(checker, &figure, call, ANGLE, 2 * M_PI);
    return finish_sweep(checker, call, figure, LAYERS);
}

static const Expr *check_mapped(Checker *checker, const Call *call) {
    enum { DIVISIONS = 1, GRADING };
    static const SimShape BOXES[] = {SIM_POINT, SIM_LINE, SIM_QUADRILATERAL, SIM_HEXAHEDRON};
    Figure figure = {.structured = true, .counted = true};
    if (!begin(checker, call, &figure))
        return failed(checker, call->span);
    if (figure.dimension == 0)
        return fail(checker, call->span, "a point cannot be divided");
    figure.cell = BOXES[figure.dimension];
    for (int argument = DIVISIONS; argument <= GRADING; argument++)
        PUSH(checker->arena, figure.others,
             padded_vector(checker, per_axis(checker, call, argument, figure.dimension), 1));
    return finish_figure(checker, figure);
}

#define SHAPE REQUIRED("shape", WANT_ANY)
#define GIVEN(name) REQUIRED(name, WANT_UNIFORM)
#define MAYBE(name) OPTIONAL(name, WANT_UNIFORM)

const Builtin FIGURE_BUILTINS[] = {
    {"translate", check_translate, SIM_FIGURE_TRANSLATE, {SHAPE, GIVEN("by")}},
    {"rotate",
     check_rotate,
     SIM_FIGURE_ROTATE,
     {SHAPE, GIVEN("angle"), MAYBE("axis"), MAYBE("centre")}},
    {"mirror", check_mirror, SIM_FIGURE_MIRROR, {SHAPE, GIVEN("normal"), MAYBE("centre")}},
    {"scale", check_scale_figure, SIM_FIGURE_SCALE, {SHAPE, GIVEN("factor"), MAYBE("centre")}},
    {"extrude",
     check_extrude,
     SIM_FIGURE_EXTRUDE,
     {SHAPE, GIVEN("by"), MAYBE("layers"), MAYBE("grading")}},
    {"revolve",
     check_revolve,
     SIM_FIGURE_REVOLVE,
     {SHAPE, MAYBE("angle"), MAYBE("axis"), MAYBE("centre"), MAYBE("layers"), MAYBE("grading")}},
    {"mapped", check_mapped, SIM_FIGURE_MAPPED, {SHAPE, GIVEN("divisions"), MAYBE("grading")}},
    {0}};
