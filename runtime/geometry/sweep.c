/* Extrusion and revolution. */
#include "geometry/builder.h"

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

/* How many layers there are, and their grading. */
static const double *layer_numbers(Builder *builder, const SimFigure *figure) {
    return sim_figure_numbers(builder, figure).others +
           (figure->kind == SIM_FIGURE_REVOLVE ? 4 : 0);
}

double sim_layer_count(Builder *builder, const SimFigure *figure) {
    return layer_numbers(builder, figure)[0];
}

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
    sim_worker_begin(worker, &figure->place, "sweep this shape");
    const Numbers numbers = sim_figure_numbers(builder, figure);
    const bool turns = figure->kind == SIM_FIGURE_REVOLVE;
    const Layers layers =
        figure->structured ? lay_out(builder, layer_numbers(builder, figure)) : (Layers){0};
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
