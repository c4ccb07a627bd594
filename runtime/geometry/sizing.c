/* The size of the cells, and the guards against a size with which meshing would never end. */
#include "geometry/builder.h"

#include <stdlib.h>

enum { SAMPLES = 1024 };

/* Gmsh would need an hour and tens of gigabytes for more. */
static const double MOST_CELLS = 5e7;

/* Relative to the model. Gmsh moves nodes by a hundredth of this to break ties. */
static const double SMALLEST_SIZE = 1e-7;

void sim_limit_cells(Worker *worker, double count) {
    if (count > MOST_CELLS)
        SIM_GIVE_UP(worker, "this would give %.2g cells or more, and the limit is %.0f million",
                    count, MOST_CELLS / 1e6);
}

/* Both the position and the size are zoomed. */
static double size_at(const Builder *builder, Vector position) {
    double *slots = builder->blueprint->slots, *own = slots + builder->geometry->size_slot;
    for (int k = 0; k < 3; k++)
        own[k] = vector_component(position, k) / builder->zoom;
    const SimStatus status = builder->geometry->size(builder->blueprint->run, slots);
    return status == SIM_OK ? own[3] * builder->zoom : NAN;
}

static _Noreturn void refuse_size(Builder *builder, Vector position, double size) {
    Context *context = &builder->worker->context;
    sim_worker_begin(builder->worker, &builder->geometry->size_place, NULL);
    if (isnan(size))
        sim_set_message(context, "the size is not a number");
    else
        sim_set_message(context,
                        size > 0 ? "the size is too small beside the geometry: it is %g"
                                 : "the size must be positive, but is %g",
                        size / builder->zoom);
    for (int k = 0; builder->geometry->size_varies && k < builder->mesh->dimension; k++)
        sim_append_message(context, "%s%g%s", k == 0 ? " at (" : ", ",
                           vector_component(position, k) / builder->zoom,
                           k + 1 == builder->mesh->dimension ? ")" : "");
    sim_worker_stop(builder->worker, SIM_BAD_INPUT);
}

static double give_size(int dimension, int tag, double x, double y, double z, void *data) {
    (void)dimension, (void)tag;
    Builder *builder = data;
    const double size = size_at(builder, (Vector){x, y, z});
    if (!(size >= builder->smallest_size))
        refuse_size(builder, (Vector){x, y, z}, size);
    builder->finest = SIM_MIN(builder->finest, size);
    /* Gmsh asks about once for each node. This catches what the estimate has missed. */
    if ((double)++builder->sizes_given > MOST_CELLS) {
        sim_worker_begin(builder->worker, &builder->geometry->size_place, NULL);
        sim_limit_cells(builder->worker, (double)builder->sizes_given);
    }
    return size;
}

static int compare_numbers(const void *a, const void *b) {
    return SIM_COMPARE(*(const double *)a, *(const double *)b);
}

/* Sizes are sampled in a box round the entity. Which of them are inside it is unknown, so the
 * largest are taken to be, and the result errs on the low side. It is the number of cells, of the
 * given dimension, to a unit of measure. */
static double least_density(const Builder *builder, Entity entity, double measure, int dimension) {
    static const double STEPS[] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    static const double PER_CUBE[] = {0, 1, 2.3, 4.5};
    double lower[3], upper[3], densities[SAMPLES], box = 1;
    sim_entity_box(builder->worker, entity, lower, upper);
    int axes = 0, count = 0;
    for (int k = 0; k < 3; k++)
        if (upper[k] - lower[k] > 100 * SIM_NO_LENGTH) {
            box *= upper[k] - lower[k];
            axes++;
        }
    for (int s = 1; s <= SAMPLES; s++) {
        double position[3];
        for (int k = 0; k < 3; k++)
            position[k] = lower[k] + fmod(s * STEPS[k], 1) * (upper[k] - lower[k]);
        const double size = size_at(builder, vector_at(position));
        if (size >= builder->smallest_size)
            densities[count++] = pow(size, -dimension);
    }
    qsort(densities, (size_t)count, sizeof *densities, compare_numbers);
    const double inside = axes == entity.dimension ? floor(SAMPLES * measure / box) : 1;
    count = (int)SIM_MIN(count, SIM_MAX(inside, 1));
    double mean = 0;
    for (int s = 0; s < count; s++)
        mean += densities[s] / count;
    return PER_CUBE[dimension] * mean;
}

/* A script's own kernel knows no measures, so a tenth of the box stands in. */
static double measure_of(const Builder *builder, Entity entity) {
    double measure = 0, lower[3], upper[3];
    GMSH_TRY(builder->worker, ModelOccGetMass, entity.dimension, entity.tag, &measure);
    if (!sim_worker_take_error(builder->worker))
        return fabs(measure);
    sim_entity_box(builder->worker, entity, lower, upper);
    for (int k = 0; k < 3; k++)
        upper[k] -= lower[k];
    qsort(upper, 3, sizeof *upper, compare_numbers);
    measure = 0.1;
    for (int k = 3 - entity.dimension; k < 3; k++)
        measure *= upper[k];
    return measure;
}

static double least_cells(Builder *builder, int part) {
    const SimFigure *figure = &builder->geometry->figures[builder->geometry->parts[part].figure];
    if (figure->kind == SIM_FIGURE_MAPPED || figure->dimension == 0)
        return 0;
    const bool layered = sim_is_layered(figure); /* then only its base is sized */
    double count = 0, whole = 0;
    for (int i = 0; i < sim_entity_count(builder->parts[part]); i++) {
        const Entity entity = sim_entity_at(builder->parts[part], i);
        const double measure = measure_of(builder, entity);
        count += measure * least_density(builder, entity, measure, entity.dimension - layered);
        whole += measure;
    }
    if (!layered || whole == 0)
        return count;
    double base = 0;
    for (int i = 0; i < builder->bases[part].count; i++)
        base += builder->bases[part].pieces[i].measure;
    return count / whole * base * sim_layer_count(builder, figure);
}

static void check_cell_count(Builder *builder) {
    double count = 0;
    sim_worker_begin(builder->worker, &builder->geometry->size_place, "measure the geometry");
    for (int part = 0; part < builder->geometry->part_count; part++)
        count += least_cells(builder, part);
    sim_limit_cells(builder->worker, count);
}

void sim_set_sizes(Builder *builder) {
    Worker *worker = builder->worker;
    const SimGeometry *geometry = builder->geometry;
    double lower[3], upper[3];
    sim_entity_box(worker, WHOLE_MODEL, lower, upper);
    const double extent = vector_distance(vector_at(lower), vector_at(upper));
    builder->smallest_size = SMALLEST_SIZE * extent;
    builder->finest = geometry->size ? extent : extent / 20;
    if (!geometry->size && geometry->figures[0].kind == SIM_FIGURE_SCRIPT)
        return;
    GMSH(worker, OptionSetNumber, "Mesh.MeshSizeFromPoints", 0);
    GMSH(worker, OptionSetNumber, "Mesh.MeshSizeMin", 0);
    GMSH(worker, OptionSetNumber, "Mesh.MeshSizeMax", builder->finest);
    /* Otherwise the small cells on a boundary would spread over all that it bounds. */
    GMSH(worker, OptionSetNumber, "Mesh.MeshSizeExtendFromBoundary", !geometry->size_varies);
    if (!geometry->size)
        return;
    GMSH(worker, OptionSetNumber, "Mesh.LcIntegrationPrecision", 1e-6);
    if (!geometry->size_varies)
        give_size(0, 0, 0, 0, 0, builder);
    check_cell_count(builder);
    GMSH(worker, ModelMeshSetSizeCallback, give_size, builder);
}
