/* Lines, arcs and splines, and the plane figures that they enclose. */
#include "geometry/builder.h"

/* Curves that follow one another. */
typedef struct Path {
    Worker *worker;
    Entities curves, splines;
    bool started;
    Vector start, end;
    int start_tag, end_tag;
} Path;

static bool coincide(Vector a, Vector b) {
    return vector_distance(a, b) < SIM_NO_LENGTH;
}

/* Moves the path's end, and draws nothing. */
static int step_to(Path *path, Vector position) {
    const bool closes = path->started && coincide(position, path->start);
    path->end = position;
    path->end_tag =
        closes ? path->start_tag : GMSH_TAG(path->worker, ModelOccAddPoint, XYZ(position), 0, -1);
    return path->end_tag;
}

static void line_to(Path *path, Vector position) {
    if (!path->started) {
        path->start = position;
        path->start_tag = step_to(path, position);
        path->started = true;
    } else if (!coincide(position, path->end)) {
        const int from = path->end_tag, to = step_to(path, position);
        const int tag = GMSH_TAG(path->worker, ModelOccAddLine, from, to, -1);
        sim_entity_add(path->worker, &path->curves, (Entity){1, tag});
    }
}

static void spline_through(Path *path, const Vector *positions, int count) {
    int *tags = NULL;
    size_t used = 0;
    SIM_WORKER_RESIZE(path->worker, tags, count);
    tags[used++] = path->end_tag;
    for (int i = 1; i < count; i++)
        if (!coincide(positions[i], path->end))
            tags[used++] = step_to(path, positions[i]);
    if (used < 2)
        return;
    const int tag = GMSH_TAG(path->worker, ModelOccAddSpline, tags, used, -1);
    sim_entity_add(path->worker, &path->curves, (Entity){1, tag});
    sim_entity_add(path->worker, &path->splines, (Entity){1, tag});
}

/* It turns anticlockwise about the normal. */
static void arc_to(Path *path, Vector end, Vector centre, Vector normal) {
    Worker *worker = path->worker;
    const Vector from = vector_between(centre, path->end), to = vector_between(centre, end);
    const double turn = atan2(vector_dot(normal, vector_cross(from, to)), vector_dot(from, to));
    const int tag = GMSH_TAG(worker, ModelOccAddCircle, 0, 0, 0, vector_length(from), -1, 0,
                             turn > 0 ? turn : turn + 2 * M_PI);
    const Entities arc = sim_entity_alone(worker, 1, tag);
    const Vector zero = sim_set_down(worker, arc, centre, normal);
    GMSH(worker, ModelOccRotate, GIVE(arc), XYZ(centre), XYZ(normal),
         atan2(vector_dot(normal, vector_cross(zero, from)), vector_dot(zero, from)));
    sim_entity_add_all(worker, &path->curves, arc);
    step_to(path, end);
}

static bool are_parallel(Vector a, Vector b) {
    return vector_length(vector_cross(a, b)) <= 1e-9 * vector_length(a) * vector_length(b);
}

static void arc_through(Path *path, Vector middle, Vector end) {
    const Vector a = vector_between(path->end, middle), b = vector_between(path->end, end);
    if (are_parallel(a, b))
        SIM_GIVE_UP(path->worker, "the three points of an arc must not lie on one line");
    const Vector normal = vector_cross(a, b);
    const Vector offset = vector_cross(
        vector_between(vector_times(vector_dot(b, b), a), vector_times(vector_dot(a, a), b)),
        normal);
    arc_to(path, end, vector_sum(path->end, vector_times(0.5 / vector_dot(normal, normal), offset)),
           vector_direction(normal));
}

static void arc_about(const Builder *builder, Path *path, Vector centre, Vector end) {
    const Vector a = vector_between(centre, path->end), b = vector_between(centre, end);
    if (fabs(vector_length(a) - vector_length(b)) > SIM_NO_LENGTH / 10)
        SIM_GIVE_UP(path->worker,
                    "the ends of an arc must be equally far from its centre, not %.12g and %.12g",
                    vector_length(a) / builder->zoom, vector_length(b) / builder->zoom);
    if (are_parallel(a, b))
        SIM_GIVE_UP(path->worker, "an arc's centre must not be in line with its ends\n"
                                  "hint: give a point on the way: arc(start, middle, end)");
    arc_to(path, end, centre, vector_direction(vector_cross(a, b)));
}

/* A curve that ends where the path does is followed backwards. */
static void follow(Builder *builder, Path *path, const SimFigure *figure) {
    const double *lengths = sim_figure_numbers(builder, figure).lengths;
    const int count = figure->length_count / 3;
    const bool backwards = path->started && !coincide(path->end, vector_at(lengths)) &&
                           coincide(path->end, vector_at(lengths + figure->length_count - 3));
    Vector *positions = NULL;
    SIM_WORKER_RESIZE(builder->worker, positions, count);
    for (int i = 0; i < count; i++, lengths += 3)
        positions[backwards ? count - 1 - i : i] = vector_at(lengths);
    sim_worker_begin(builder->worker, &figure->place, "draw this curve");
    line_to(path, positions[0]);
    if (figure->kind == SIM_FIGURE_ARC)
        arc_through(path, positions[1], positions[2]);
    else if (figure->kind == SIM_FIGURE_ARC_ABOUT)
        arc_about(builder, path, positions[1], positions[2]);
    else if (figure->kind == SIM_FIGURE_SPLINE)
        spline_through(path, positions, count);
    else
        for (int i = 1; i < count; i++)
            line_to(path, positions[i]);
}

Entities sim_build_curve(Builder *builder, const SimFigure *figure) {
    Path path = {.worker = builder->worker};
    follow(builder, &path, figure);
    if (path.curves.size == 0)
        SIM_GIVE_UP(builder->worker, "this curve has no length");
    return path.curves;
}

/* Whether the ends of the second chord are on different sides of the first. */
static bool straddles(const Vector first[2], const Vector second[2]) {
    const Vector way = vector_between(first[0], first[1]);
    return vector_dot(vector_cross(way, vector_between(first[0], second[0])),
                      vector_cross(way, vector_between(first[0], second[1]))) < 0;
}

static bool chords_cross(const Vector *a, const Vector *b) {
    return vector_distance(a[0], b[0]) <=
               vector_distance(a[0], a[1]) + vector_distance(b[0], b[1]) &&
           !coincide(a[0], b[1]) && straddles(a, b) && straddles(b, a);
}

static bool has_loop(Worker *worker, Entity spline) {
    enum { CHORDS = 1021 }; /* a prime, so that a crossing is unlikely to be at the end of one */
    double *first, *last, parameters[CHORDS + 1], *coordinates;
    size_t count;
    sim_synchronise(worker);
    GMSH(worker, ModelGetParametrizationBounds, 1, spline.tag, &first, &count, &last, &count);
    for (int i = 0; i <= CHORDS; i++)
        parameters[i] = *first + (*last - *first) * i / CHORDS;
    GMSH(worker, ModelGetValue, 1, spline.tag, parameters, CHORDS + 1, &coordinates, &count);
    Vector ends[CHORDS + 1];
    for (size_t i = 0; i <= CHORDS; i++)
        ends[i] = vector_at(coordinates + 3 * i);
    for (int i = 0; i < CHORDS; i++)
        for (int j = i + 2; j < CHORDS; j++)
            if (chords_cross(&ends[i], &ends[j]))
                return true;
    return false;
}

/* Curves that cross or overlap cut one another into more pieces, or into fewer. */
static bool crosses_itself(const Path *path) {
    Worker *worker = path->worker;
    for (int i = 0; i < sim_entity_count(path->splines); i++)
        if (has_loop(worker, sim_entity_at(path->splines, i)))
            return true;
    Entities pieces;
    GMSH(worker, ModelOccCopy, GIVE(path->curves), TAKE(pieces));
    sim_fragment(worker, &pieces, 1);
    GMSH(worker, ModelOccRemove, GIVE(pieces), true);
    return pieces.size != path->curves.size;
}

static Entities enclose(Path *path) {
    Worker *worker = path->worker;
    line_to(path, path->start);
    const int count = sim_entity_count(path->curves);
    if (count == 0)
        SIM_GIVE_UP(worker, "this outline encloses no area");
    if (crosses_itself(path))
        SIM_GIVE_UP(worker, "this outline crosses itself, or runs back along itself");
    int *tags = NULL;
    SIM_WORKER_RESIZE(worker, tags, count);
    for (int i = 0; i < count; i++)
        tags[i] = sim_entity_at(path->curves, i).tag;
    int loop = GMSH_TRY(worker, ModelOccAddCurveLoop, tags, (size_t)count, -1);
    if (sim_worker_take_error(worker))
        SIM_GIVE_UP(worker, "this outline passes twice through one point");
    const int tag = GMSH_TRY(worker, ModelOccAddPlaneSurface, &loop, 1, -1);
    if (sim_worker_take_error(worker))
        SIM_GIVE_UP(worker, "this outline does not lie in one plane");
    return sim_entity_alone(worker, 2, tag);
}

Entities sim_build_outline(Builder *builder, const SimFigure *figure) {
    Path path = {.worker = builder->worker};
    for (int i = 0; i < figure->operands.count; i++)
        follow(builder, &path, sim_figure_operand(builder, figure, i));
    sim_worker_begin(builder->worker, &figure->place, "fill this outline");
    return enclose(&path);
}

Entities sim_build_polygon(Builder *builder, const Vector *corners, int count) {
    Path path = {.worker = builder->worker};
    for (int i = 0; i < count; i++)
        line_to(&path, corners[i]);
    return enclose(&path);
}
