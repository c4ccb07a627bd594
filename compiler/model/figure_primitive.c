/* The figures that are given by positions and lengths. */
#include "model/geometry.h"
#include "model/units.h"

#include <string.h>

enum { Z_AXIS = 2 };

static Figure begin(const Call *call, int dimension) {
    return (Figure){
        .kind = (SimFigureKind)call->builtin->variant, .span = call->span, .dimension = dimension};
}

const Expr *point_figure(Checker *checker, const Expr *position, Span span) {
    Figure figure = {.kind = SIM_FIGURE_POINT, .span = span};
    add_position(checker, &figure, position, 1, span);
    return finish_figure(checker, figure);
}

/* A list that is written out, or given as one tuple. */
static Exprs listed(Checker *checker, const Call *call) {
    Exprs items = call->several;
    const Expr *only = items.count == 1 ? items.items[0] : NULL;
    if (only && (only->type == TYPE_LIST || only->shape.rank == 2))
        items_of(checker, only, &items);
    return items;
}

static const Expr *check_curve(Checker *checker, const Call *call) {
    const Exprs points = listed(checker, call);
    Figure figure = begin(call, 1);
    if (points.count < 2)
        return fail(checker, call->span, "a %s needs at least two points", call->builtin->name);
    for (int i = 0; i < points.count; i++)
        add_position(checker, &figure, points.items[i], figure.kind == SIM_FIGURE_LINE ? 1 : 2,
                     call->span);
    return finish_figure(checker, figure);
}

static const Expr *check_arc(Checker *checker, const Call *call) {
    enum { CENTRE = 1 };
    const Exprs points = listed(checker, call);
    const Expr *centre = call->values[CENTRE];
    if (points.count != (centre ? 2 : 3))
        return fail(checker, call->span,
                    "an arc is arc(start, middle, end) or arc(start, end, centre = c)");
    Figure figure = begin(call, 1);
    figure.kind = centre ? SIM_FIGURE_ARC_ABOUT : SIM_FIGURE_ARC;
    add_position(checker, &figure, points.items[0], 2, call->span);
    add_position(checker, &figure, centre ? centre : points.items[1], 2, call->span);
    add_position(checker, &figure, points.items[points.count - 1], 2, call->span);
    return finish_figure(checker, figure);
}

static const Expr *piece_of_outline(Checker *checker, const Expr *item, Span span) {
    if (item->type == TYPE_FIGURE && ((const Figure *)item->object)->kind <= SIM_FIGURE_SPLINE)
        return item;
    if (item->type != TYPE_TENSOR)
        return fail(checker, span, "an outline is made of points, lines, arcs and splines");
    Figure figure = {.kind = SIM_FIGURE_POINT, .span = span};
    add_position(checker, &figure, item, 2, span);
    return finish_figure(checker, figure);
}

static const Expr *check_outline(Checker *checker, const Call *call) {
    const Exprs items = listed(checker, call);
    Figure figure = begin(call, 2);
    int points = 0;
    for (int i = 0; i < items.count; i++) {
        if (!add_operand(checker, &figure, piece_of_outline(checker, items.items[i], call->span),
                         call->span))
            return unknown_expr(checker, call->span, ON_ERROR);
        points += figure.operands.items[i]->lengths.count;
    }
    if (points < 3)
        return fail(checker, call->span, "'%s' needs at least three points", call->builtin->name);
    return finish_figure(checker, figure);
}

static const Expr *check_corners(Checker *checker, const Call *call) {
    Figure figure = begin(call, call->builtin->variant == SIM_FIGURE_BOX ? 3 : 2);
    add_place(checker, &figure, call, 0, figure.dimension);
    add_place(checker, &figure, call, 1, figure.dimension);
    return finish_figure(checker, figure);
}

static const Expr *check_round(Checker *checker, const Call *call) {
    enum { CENTRE, RADIUS, NORMAL };
    Figure figure = begin(call, call->builtin->variant == SIM_FIGURE_BALL ? 3 : 2);
    add_place(checker, &figure, call, CENTRE, figure.dimension);
    add_length(checker, &figure, call, RADIUS);
    if (figure.kind == SIM_FIGURE_DISK)
        add_direction(checker, &figure, call, NORMAL, Z_AXIS);
    figure.space = call->values[NORMAL] ? 3 : figure.space;
    return finish_figure(checker, figure);
}

static const Expr *check_rim(Checker *checker, const Call *call) {
    const Expr *whole = check_round(checker, call);
    return is_unknown(whole) ? whole : boundary_figure(checker, whole, call->span);
}

static const Expr *check_ellipse(Checker *checker, const Call *call) {
    enum { CENTRE, RX, RY };
    Figure figure = begin(call, 2);
    add_place(checker, &figure, call, CENTRE, 2);
    if (call->values[RY]) {
        add_length(checker, &figure, call, RX);
        add_length(checker, &figure, call, RY);
    } else {
        const Span span = call->syntax[RX]->span;
        const Expr *radii = as_shape(checker, call->values[RX], VECTOR_SHAPE(2), span);
        PUSH(checker->arena, figure.lengths, as_unit(checker, radii, METRES, span));
    }
    return finish_figure(checker, figure);
}

static const Expr *check_cone(Checker *checker, const Call *call) {
    enum { BASE, TOP, RADIUS, TOP_RADIUS };
    Figure figure = begin(call, 3);
    add_place(checker, &figure, call, BASE, 3);
    add_place(checker, &figure, call, TOP, 3);
    add_length(checker, &figure, call, RADIUS);
    if (figure.kind == SIM_FIGURE_CONE)
        add_length(checker, &figure, call, TOP_RADIUS);
    return finish_figure(checker, figure);
}

static const Expr *check_torus(Checker *checker, const Call *call) {
    enum { CENTRE, RING, TUBE, AXIS };
    Figure figure = begin(call, 3);
    add_place(checker, &figure, call, CENTRE, 3);
    add_length(checker, &figure, call, RING);
    add_length(checker, &figure, call, TUBE);
    add_direction(checker, &figure, call, AXIS, Z_AXIS);
    return finish_figure(checker, figure);
}

#define GIVEN(name) REQUIRED(name, WANT_UNIFORM)
#define MAYBE(name) OPTIONAL(name, WANT_UNIFORM)
#define POINTS OPTIONAL("points", WANT_SEVERAL)

const Builtin *figure_named(const char *name) {
    static const Builtin FUNCTIONS[SIM_SHAPE_COUNT] = {
        [SIM_LINE] = {"line", check_curve, SIM_FIGURE_LINE, {POINTS}},
        [SIM_TRIANGLE] = {"triangle", check_outline, SIM_FIGURE_OUTLINE, {POINTS}},
        [SIM_QUADRILATERAL] = {"quadrilateral", check_outline, SIM_FIGURE_OUTLINE, {POINTS}}};
    for (size_t i = 0; i < SIM_COUNT_OF(FUNCTIONS); i++)
        if (FUNCTIONS[i].name && strcmp(FUNCTIONS[i].name, name) == 0)
            return &FUNCTIONS[i];
    return NULL;
}

const Builtin *figure_called(const Expr *symbol) {
    return symbol->type == TYPE_SYMBOL ? figure_named(symbol->name) : NULL;
}

const Builtin PRIMITIVE_BUILTINS[] = {
    {"spline", check_curve, SIM_FIGURE_SPLINE, {POINTS}},
    {"arc", check_arc, SIM_FIGURE_ARC, {POINTS, MAYBE("centre")}},
    {"polygon", check_outline, SIM_FIGURE_OUTLINE, {POINTS}},
    {"outline", check_outline, SIM_FIGURE_OUTLINE, {POINTS}},
    {"rectangle", check_corners, SIM_FIGURE_RECTANGLE, {GIVEN("lower"), GIVEN("upper")}},
    {"box", check_corners, SIM_FIGURE_BOX, {GIVEN("lower"), GIVEN("upper")}},
    {"disk", check_round, SIM_FIGURE_DISK, {GIVEN("centre"), GIVEN("r"), MAYBE("normal")}},
    {"circle", check_rim, SIM_FIGURE_DISK, {GIVEN("centre"), GIVEN("r"), MAYBE("normal")}},
    {"ball", check_round, SIM_FIGURE_BALL, {GIVEN("centre"), GIVEN("r")}},
    {"sphere", check_rim, SIM_FIGURE_BALL, {GIVEN("centre"), GIVEN("r")}},
    {"ellipse", check_ellipse, SIM_FIGURE_ELLIPSE, {GIVEN("centre"), GIVEN("rx"), MAYBE("ry")}},
    {"cylinder", check_cone, SIM_FIGURE_CYLINDER, {GIVEN("base"), GIVEN("top"), GIVEN("r")}},
    {"cone",
     check_cone,
     SIM_FIGURE_CONE,
     {GIVEN("base"), GIVEN("top"), GIVEN("r"), MAYBE("top_r")}},
    {"torus",
     check_torus,
     SIM_FIGURE_TORUS,
     {GIVEN("centre"), GIVEN("R"), GIVEN("r"), MAYBE("axis")}},
    {0}};
