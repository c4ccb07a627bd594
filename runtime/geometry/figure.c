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

static void transform(Builder *builder, const SimFigure *figure, Entities entities) {
    Worker *worker = builder->worker;
    const Numbers numbers = sim_figure_numbers(builder, figure);
    const Vector fixed = vector_at(numbers.lengths);
    if (figure->kind == SIM_FIGURE_TRANSLATE) {
        GMSH(worker, ModelOccTranslate, GIVE(entities), XYZ(fixed));
    } else if (figure->kind == SIM_FIGURE_ROTATE) {
        const Vector axis = sim_require_direction(worker, "an axis", numbers.others);
        GMSH(worker, ModelOccRotate, GIVE(entities), XYZ(fixed), XYZ(axis), numbers.others[3]);
    } else if (figure->kind == SIM_FIGURE_MIRROR) {
        const Vector normal = sim_require_direction(worker, "a normal", numbers.others);
        GMSH(worker, ModelOccMirror, GIVE(entities), XYZ(normal), -vector_dot(normal, fixed));
    } else {
        const Vector factors = vector_at(numbers.others);
        const double least = SIM_MIN(factors.x, SIM_MIN(factors.y, factors.z));
        if (!(least > 0))
            SIM_GIVE_UP(worker, "a factor must be positive, not %g", least);
        GMSH(worker, ModelOccDilate, GIVE(entities), XYZ(fixed), XYZ(factors));
    }
}

double sim_progression(Builder *builder, const char *what, double count, double grading) {
    if (!(count >= 1) || count != floor(count))
        SIM_GIVE_UP(builder->worker, "%s must be a whole number from 1, not %g", what, count);
    if (!(grading > 0))
        SIM_GIVE_UP(builder->worker, "a grading must be positive, not %g", grading);
    sim_limit_cells(builder->worker, count);
    return count > 1 ? pow(grading, 1 / (count - 1)) : 1;
}

/* Steps of one cell each, and where each ends, as a share of the whole way. */
typedef struct Layers {
    size_t count;
    int *cells;
    double *ends;
} Layers;

static Layers lay_out(Builder *builder, const double *numbers) {
    const double ratio = sim_progression(builder, "the number of layers", numbers[0], numbers[1]);
    Layers layers = {.count = (size_t)numbers[0]};
    SIM_WORKER_RESIZE(builder->worker, layers.cells, layers.count);
    SIM_WORKER_RESIZE(builder->worker, layers.ends, layers.count);
    double total = 0;
    for (size_t i = 0; i < layers.count; i++) {
        layers.cells[i] = 1;
        layers.ends[i] = total += pow(ratio, (double)i);
    }
    for (size_t i = 0; i < layers.count; i++)
        layers.ends[i] /= total;
    return layers;
}

static Entities revolve(Worker *worker, Numbers numbers, Entities base, Layers layers, bool whole) {
    const Vector fixed = vector_at(numbers.lengths);
    const Vector axis = sim_require_direction(worker, "an axis", numbers.others);
    const double angle = numbers.others[3], full = 2 * M_PI, rounding = 1e-12;
    if (angle == 0 || fabs(angle) > full + rounding)
        SIM_GIVE_UP(worker, "the angle must be a part of a full turn, not %g times one",
                    angle / full);
    if (layers.count > 0 && fabs(angle) > full - rounding)
        SIM_GIVE_UP(worker, "layers cannot make a full turn\nhint: make two parts of a half each");
    Entities swept;
    GMSH_TRY(worker, ModelOccRevolve, GIVE(base), XYZ(fixed), XYZ(axis), angle, TAKE(swept),
             layers.cells, layers.count, layers.ends, layers.count, whole);
    if (sim_worker_take_error(worker))
        SIM_GIVE_UP(worker, "this shape cannot be revolved; it must lie on one side of the axis");
    return swept;
}

Entities sim_sweep(Builder *builder, const SimFigure *figure, Entities base) {
    Worker *worker = builder->worker;
    sim_worker_begin(worker, &figure->place, SUBJECT);
    const Numbers numbers = sim_figure_numbers(builder, figure);
    const bool turns = figure->kind == SIM_FIGURE_REVOLVE;
    const Layers layers =
        figure->structured ? lay_out(builder, numbers.others + (turns ? 4 : 0)) : (Layers){0};
    /* Unless simplices are asked for, a cell that is swept through a layer stays in one piece. */
    const bool whole =
        builder->mesh->cell != SIM_TRIANGLE && builder->mesh->cell != SIM_TETRAHEDRON;
    const Vector way = vector_at(numbers.lengths);
    Entities swept = {0};
    if (turns)
        swept = revolve(worker, numbers, base, layers, whole);
    else if (vector_length(way) >= SIM_NO_LENGTH)
        GMSH(worker, ModelOccExtrude, GIVE(base), XYZ(way), TAKE(swept), layers.cells, layers.count,
             layers.ends, layers.count, whole);
    swept = sim_entities_of_dimension(worker, swept, figure->dimension);
    bool flat = swept.size == 0;
    for (int i = 0; i < sim_entity_count(swept); i++)
        flat |= fabs(sim_entity_signature(worker, sim_entity_at(swept, i)).measure) <
                pow(SIM_NO_LENGTH, 0.5 * (figure->dimension + 1));
    if (flat)
        SIM_GIVE_UP(worker, "this sweeps nothing out: the shape must move across itself");
    return swept;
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
    case SIM_FIGURE_UNION:
    case SIM_FIGURE_DIFFERENCE:
    case SIM_FIGURE_INTERSECTION:
        return combine(builder, figure);
    default:
        return figure->operands.count > 0 ? build_from_operand(builder, figure)
                                          : sim_build_primitive(builder, figure);
    }
}
