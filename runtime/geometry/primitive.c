/* The figures that are given by a few numbers. */
#include "geometry/builder.h"

static double require_positive(const Builder *builder, const char *what, double length) {
    if (!(length > 0))
        SIM_GIVE_UP(builder->worker, "%s must be positive, not %g", what, length / builder->zoom);
    if (length < SIM_NO_LENGTH)
        SIM_GIVE_UP(builder->worker, "%s, %g, is too small beside the rest of the geometry", what,
                    length / builder->zoom);
    return length;
}

Vector sim_require_direction(Worker *worker, const char *what, const double *numbers) {
    if (vector_length(vector_at(numbers)) == 0)
        SIM_GIVE_UP(worker, "%s must not be zero", what);
    return vector_direction(vector_at(numbers));
}

Vector sim_set_down(Worker *worker, Entities entities, Vector centre, Vector axis) {
    const Vector x = {1, 0, 0};
    const double sine = hypot(axis.x, axis.y), cosine = axis.z;
    const Vector hinge = sine > 0 ? (Vector){-axis.y / sine, axis.x / sine, 0} : x;
    if (sine > 0 || cosine < 0)
        GMSH(worker, ModelOccRotate, GIVE(entities), 0, 0, 0, XYZ(hinge), atan2(sine, cosine));
    GMSH(worker, ModelOccTranslate, GIVE(entities), XYZ(centre));
    return vector_sum(
        vector_sum(vector_times(cosine, x), vector_times(sine, vector_cross(hinge, x))),
        vector_times((1 - cosine) * hinge.x, hinge));
}

/* Any two opposite corners will do. Returns on how many axes they differ, and lists those. */
static int sort_corners(const double *corners, double lower[3], double upper[3], int axes[3]) {
    int count = 0;
    for (int k = 0; k < 3; k++) {
        lower[k] = SIM_MIN(corners[k], corners[3 + k]);
        upper[k] = SIM_MAX(corners[k], corners[3 + k]);
        if (upper[k] - lower[k] >= SIM_NO_LENGTH)
            axes[count++] = k;
    }
    return count;
}

static Entities build_rectangle(Builder *builder, const double *lengths) {
    double corner[3], upper[3];
    int axes[3];
    const int spanned = sort_corners(lengths, corner, upper, axes);
    if (spanned < 2)
        SIM_GIVE_UP(builder->worker, "this rectangle has no area");
    if (spanned > 2)
        SIM_GIVE_UP(builder->worker, "the corners of a rectangle in space must agree in x, y or z");
    Vector corners[4];
    for (int i = 0; i < 4; i++) {
        const int k = axes[i % 2];
        const double far = upper[k];
        corners[i] = vector_at(corner);
        upper[k] = corner[k];
        corner[k] = far;
    }
    return sim_build_polygon(builder, corners, 4);
}

static Entities build_box(Worker *worker, const double *lengths) {
    double lower[3], upper[3];
    int axes[3];
    if (sort_corners(lengths, lower, upper, axes) < 3)
        SIM_GIVE_UP(worker, "this box has no volume");
    const Vector start = vector_at(lower), extent = vector_between(start, vector_at(upper));
    return sim_entity_alone(worker, 3,
                            GMSH_TAG(worker, ModelOccAddBox, XYZ(start), XYZ(extent), -1));
}

static Entities build_ellipse(Builder *builder, Vector centre, double rx, double ry,
                              Vector normal) {
    Worker *worker = builder->worker;
    require_positive(builder, "a radius", SIM_MIN(rx, ry));
    const Entities ellipse = sim_entity_alone(
        worker, 2,
        GMSH_TAG(worker, ModelOccAddDisk, 0, 0, 0, SIM_MAX(rx, ry), SIM_MIN(rx, ry), -1));
    if (rx < ry) /* OpenCASCADE wants the longer axis first */
        GMSH(worker, ModelOccRotate, GIVE(ellipse), 0, 0, 0, 0, 0, 1, M_PI / 2);
    sim_set_down(worker, ellipse, centre, normal);
    return ellipse;
}

static Entities build_cone(Builder *builder, const double *lengths, double r, double top_r) {
    Worker *worker = builder->worker;
    const Vector base = vector_at(lengths), axis = vector_between(base, vector_at(lengths + 3));
    require_positive(builder, "the distance from the base to the top", vector_length(axis));
    require_positive(builder, "a radius", r * top_r == 0 ? r + top_r : SIM_MIN(r, top_r));
    return sim_entity_alone(
        worker, 3,
        fabs(r - top_r) < SIM_NO_LENGTH
            ? GMSH_TAG(worker, ModelOccAddCylinder, XYZ(base), XYZ(axis), r, -1, 2 * M_PI)
            : GMSH_TAG(worker, ModelOccAddCone, XYZ(base), XYZ(axis), r, top_r, -1, 2 * M_PI));
}

static Entities build_ball(Builder *builder, Vector centre, double r) {
    Worker *worker = builder->worker;
    require_positive(builder, "a radius", r);
    return sim_entity_alone(
        worker, 3,
        GMSH_TAG(worker, ModelOccAddSphere, XYZ(centre), r, -1, -M_PI / 2, M_PI / 2, 2 * M_PI));
}

static Entities build_torus(Builder *builder, Numbers numbers) {
    Worker *worker = builder->worker;
    const double ring = numbers.lengths[3], tube = numbers.lengths[4];
    require_positive(builder, "a radius", SIM_MIN(ring, tube));
    if (ring - tube < SIM_NO_LENGTH)
        SIM_GIVE_UP(worker, "the radius of a torus's tube must be less than that of its ring");
    const Entities torus = sim_entity_alone(
        worker, 3, GMSH_TAG(worker, ModelOccAddTorus, 0, 0, 0, ring, tube, -1, 2 * M_PI));
    sim_set_down(worker, torus, vector_at(numbers.lengths),
                 sim_require_direction(worker, "an axis", numbers.others));
    return torus;
}

Entities sim_build_primitive(Builder *builder, const SimFigure *figure) {
    Worker *worker = builder->worker;
    const Numbers numbers = sim_figure_numbers(builder, figure);
    const double *lengths = numbers.lengths;
    const Vector first = vector_at(lengths);
    switch (figure->kind) {
    case SIM_FIGURE_RECTANGLE:
        return build_rectangle(builder, lengths);
    case SIM_FIGURE_DISK:
        return build_ellipse(builder, first, lengths[3], lengths[3],
                             sim_require_direction(worker, "a normal", numbers.others));
    case SIM_FIGURE_ELLIPSE:
        return build_ellipse(builder, first, lengths[3], lengths[4], (Vector){0, 0, 1});
    case SIM_FIGURE_BOX:
        return build_box(worker, lengths);
    case SIM_FIGURE_BALL:
        return build_ball(builder, first, lengths[3]);
    case SIM_FIGURE_CYLINDER:
        return build_cone(builder, lengths, lengths[6], lengths[6]);
    case SIM_FIGURE_CONE:
        return build_cone(builder, lengths, lengths[6], lengths[7]);
    case SIM_FIGURE_TORUS:
        return build_torus(builder, numbers);
    default:
        return sim_entity_alone(worker, 0, GMSH_TAG(worker, ModelOccAddPoint, XYZ(first), 0, -1));
    }
}
