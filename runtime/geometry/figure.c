/* Builds a figure from its operands. */
#include "geometry/builder.h"

static const char SUBJECT[] = "make this shape";

Numbers sim_figure_numbers(Builder *builder, const SimFigure *figure) {
    const double *numbers = builder->blueprint->slots + figure->slot;
    double *lengths = NULL;
    SIM_WORKER_RESIZE(builder->worker, lengths, figure->length_count);
    for (int i = 0; i < figure->length_count; i++)
        lengths[i] = builder->zoom * numbers[i];
    return (Numbers){lengths, numbers + figure->length_count};
}

const SimFigure *sim_figure_operand(const Builder *builder, const SimFigure *figure, int index) {
    return &builder->geometry->figures[figure->operands.items[index]];
}

static Entities build_operands(Builder *builder, const SimFigure *figure, int first, int end) {
    Entities all = {0};
    for (int i = first; i < end; i++)
        sim_entity_add_all(builder->worker, &all,
                           sim_build_figure(builder, sim_figure_operand(builder, figure, i)));
    sim_worker_begin(builder->worker, &figure->place, SUBJECT);
    return all;
}

static Entities combine(Builder *builder, const SimFigure *figure) {
    Worker *worker = builder->worker;
    const Entities object = build_operands(builder, figure, 0, 1);
    const Entities tools = build_operands(builder, figure, 1, figure->operands.count);
    Entities result = {0};
    int **sources;
    size_t *sizes, count;
    __typeof__(worker->api.ModelOccFuse) operate =
        figure->kind == SIM_FIGURE_UNION        ? worker->api.ModelOccFuse
        : figure->kind == SIM_FIGURE_DIFFERENCE ? worker->api.ModelOccCut
                                                : worker->api.ModelOccIntersect;
    operate(GIVE(object), GIVE(tools), TAKE(result), &sources, &sizes, &count, -1, true, true,
            &worker->raised);
    sim_worker_check(worker, 0);
    result = sim_entities_of_dimension(worker, result, figure->dimension);
    if (result.size == 0 && figure->kind == SIM_FIGURE_DIFFERENCE)
        SIM_GIVE_UP(worker, "this difference is empty: what is taken away covers the whole shape");
    if (result.size == 0)
        SIM_GIVE_UP(worker, "this intersection is empty: the shapes do not overlap");
    return result;
}

static Entities boundary_of(Worker *worker, Entities whole) {
    Entities sides, unsigned_sides = {0};
    sim_synchronise(worker);
    GMSH(worker, ModelGetBoundary, GIVE(whole), TAKE(sides), true, false, false);
    GMSH(worker, ModelOccRemove, GIVE(whole), false);
    for (int i = 0; i < sim_entity_count(sides); i++) {
        Entity side = sim_entity_at(sides, i);
        side.tag = side.tag < 0 ? -side.tag : side.tag;
        /* The poles of a sphere are curves of no length. */
        if (side.dimension == 0 || sim_entity_signature(worker, side).measure >= SIM_NO_LENGTH)
            sim_entity_add(worker, &unsigned_sides, side);
    }
    if (unsigned_sides.size == 0)
        SIM_GIVE_UP(worker, "this shape is closed, so it has no boundary");
    return unsigned_sides;
}

/* Gmsh mirrors and stretches by way of splines, which are slow to mesh. In the plane, half a turn
 * about the mirror does as well. */
static void mirror(Builder *builder, Entities entities, Vector fixed, Vector normal) {
    if (builder->mesh->dimension < 3)
        GMSH(builder->worker, ModelOccRotate, GIVE(entities), XYZ(fixed), -normal.y, normal.x, 0,
             M_PI);
    else
        GMSH(builder->worker, ModelOccMirror, GIVE(entities), XYZ(normal),
             -vector_dot(normal, fixed));
}

static void transform(Builder *builder, const SimFigure *figure, Entities entities) {
    Worker *worker = builder->worker;
    const Numbers numbers = sim_figure_numbers(builder, figure);
    const Vector fixed = vector_at(numbers.lengths);
    if (figure->kind == SIM_FIGURE_TRANSLATE) {
        GMSH(worker, ModelOccTranslate, GIVE(entities), XYZ(fixed));
    } else if (figure->kind == SIM_FIGURE_ROTATE) {
        const Vector axis = sim_require_direction(worker, "an axis", numbers.others);
        GMSH(worker, ModelOccRotate, GIVE(entities), XYZ(fixed), XYZ(axis), numbers.others[3]);
    } else {
        mirror(builder, entities, fixed, sim_require_direction(worker, "a normal", numbers.others));
    }
}

/* For the same reason, a figure that grows alike in all directions is built at another zoom. */
static Entities build_scaled(Builder *builder, const SimFigure *figure) {
    Worker *worker = builder->worker;
    const Numbers numbers = sim_figure_numbers(builder, figure);
    const Vector fixed = vector_at(numbers.lengths), factors = vector_at(numbers.others);
    const double least = SIM_MIN(factors.x, SIM_MIN(factors.y, factors.z)), zoom = builder->zoom;
    if (!(least > 0))
        SIM_GIVE_UP(worker, "a factor must be positive, not %g", least);
    const bool is_uniform = factors.x == factors.y && factors.x == factors.z;
    builder->zoom *= is_uniform ? least : 1;
    const Entities entities = build_operands(builder, figure, 0, 1);
    builder->zoom = zoom;
    const Vector shift = vector_times(1 - least, fixed);
    if (is_uniform)
        GMSH(worker, ModelOccTranslate, GIVE(entities), XYZ(shift));
    else
        GMSH(worker, ModelOccDilate, GIVE(entities), XYZ(fixed), XYZ(factors));
    return entities;
}

static Entities build_from_operand(Builder *builder, const SimFigure *figure) {
    const Entities operand = build_operands(builder, figure, 0, 1);
    if (figure->kind == SIM_FIGURE_BOUNDARY)
        return boundary_of(builder->worker, operand);
    if (figure->kind == SIM_FIGURE_EXTRUDE || figure->kind == SIM_FIGURE_REVOLVE)
        return sim_sweep(builder, figure, operand);
    if (figure->kind == SIM_FIGURE_MAPPED)
        sim_note_patches(builder, figure, operand);
    else
        transform(builder, figure, operand);
    return operand;
}

static Entities import_figure(Builder *builder, const SimFigure *figure) {
    const char *path = builder->blueprint->paths[figure - builder->geometry->figures];
    const double scale = sim_figure_numbers(builder, figure).others[SIM_LOAD_SCALE];
    const Entities shapes =
        sim_import_shapes(builder->worker, &figure->place, path, scale * builder->zoom);
    if (sim_entity_at(shapes, 0).dimension != figure->dimension)
        SIM_GIVE_UP(builder->worker,
                    "'%s' has %dD shapes, but the program was compiled for %dD ones\n"
                    "hint: compile the program again with this file",
                    path, sim_entity_at(shapes, 0).dimension, figure->dimension);
    return shapes;
}

Entities sim_build_figure(Builder *builder, const SimFigure *figure) {
    sim_worker_begin(builder->worker, &figure->place, SUBJECT);
    switch (figure->kind) {
    case SIM_FIGURE_LINE:
    case SIM_FIGURE_ARC:
    case SIM_FIGURE_ARC_ABOUT:
    case SIM_FIGURE_SPLINE:
        return sim_build_curve(builder, figure);
    case SIM_FIGURE_OUTLINE:
        return sim_build_outline(builder, figure);
    case SIM_FIGURE_CAD_FILE:
        return import_figure(builder, figure);
    case SIM_FIGURE_SCALE:
        return build_scaled(builder, figure);
    case SIM_FIGURE_UNION:
    case SIM_FIGURE_DIFFERENCE:
    case SIM_FIGURE_INTERSECTION:
        return combine(builder, figure);
    default:
        return figure->operands.count > 0 ? build_from_operand(builder, figure)
                                          : sim_build_primitive(builder, figure);
    }
}
