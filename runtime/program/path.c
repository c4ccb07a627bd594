/* Values at evenly spaced points of a path: a line, or several that join end to end. */
#include "program/sampling.h"

#include <math.h>

enum { MAX_POINTS = 10000000 };

static double leg_length(const double *start, int dimension) {
    double length = 0;
    for (int axis = 0; axis < dimension; axis++)
        length = hypot(length, start[dimension + axis] - start[axis]);
    return length;
}

/* Exact at both ends, and where they agree. */
static double between(double a, double b, double share) {
    return share < 1 ? a + share * (b - a) : b;
}

static SimStatus place_points(Pool *pool, const double *corners, int leg_count, Dataset *dataset) {
    const int dimension = dataset->dimension;
    double length = 0, *distances;
    for (int leg = 0; leg < leg_count; leg++)
        length += leg_length(corners + leg * dimension, dimension);
    if (!(length > 0) || !isfinite(length))
        return SIM_FAIL(pool->context, SIM_BAD_INPUT, "this line has no length: it ends at %s",
                        length > 0 ? "infinity" : "its start");
    SIM_NEW(pool, dataset->points, dataset->point_count);
    SIM_NEW(pool, distances, dataset->point_count);
    double passed = 0, span = leg_length(corners, dimension);
    for (Index i = 0, leg = 0; i < dataset->point_count; i++) {
        distances[i] = length * ((double)i / (dataset->point_count - 1));
        for (; leg + 1 < leg_count && distances[i] >= passed + span; leg++) {
            passed += span;
            corners += dimension;
            span = leg_length(corners, dimension);
        }
        const double share = distances[i] < length ? (distances[i] - passed) / span : 1;
        for (int axis = 0; axis < dimension; axis++)
            dataset->points[i][axis] = between(corners[axis], corners[dimension + axis], share);
    }
    dataset->distances = distances;
    return SIM_OK;
}

static SimStatus join_points(Pool *pool, Dataset *dataset) {
    const size_t count = (size_t)dataset->point_count - 1;
    uint8_t *shapes;
    size_t *start;
    Index *points;
    SIM_NEW(pool, shapes, count);
    SIM_NEW(pool, start, count + 1);
    SIM_NEW(pool, points, 2 * count);
    for (size_t i = 0; i < count; i++) {
        shapes[i] = SIM_LINE;
        start[i + 1] = 2 * (i + 1);
        points[2 * i] = (Index)i;
        points[2 * i + 1] = (Index)i + 1;
    }
    dataset->degree = 1;
    dataset->cell_count = (Index)count;
    dataset->cell_shapes = shapes;
    dataset->cell_start = start;
    dataset->cell_points = points;
    return SIM_OK;
}

/* The places in the mesh of a dataset's points: none for one that is outside, and several for one
 * at which the formula jumps. */
typedef struct Places {
    size_t count;
    Location *locations;
    Index *points;
} Places;

static SimStatus find_places(SimRun *run, Pool *pool, const SimFormula *formula,
                             const Dataset *dataset, Places *places) {
    size_t capacity = 0;
    *places = (Places){0};
    for (Index point = 0; point < dataset->point_count; point++) {
        Location found[SIM_MAX_LOCATIONS];
        int count = 0;
        SIM_TRY(sim_try_locating_for(run, formula, dataset->points[point], found, &count));
        if (places->count + (size_t)count >= capacity) {
            capacity = 2 * capacity + SIM_MAX_LOCATIONS;
            SIM_RESIZE(pool, places->locations, capacity);
            SIM_RESIZE(pool, places->points, capacity);
        }
        for (int i = 0; i < count; i++) {
            places->locations[places->count] = found[i];
            places->points[places->count++] = point;
        }
    }
    return SIM_OK;
}

static SimStatus sample_column(SimRun *run, Pool *pool, const SimColumn *column, Sampled *sampled,
                               DataArray *array) {
    const SimFormula *formula = run->scene.program->formulas[column->formula];
    Places places;
    const Sweep *sweep;
    size_t *start;
    double *values;
    SIM_TRY(sim_refresh_formula(run, column->formula, &(Stamp){0}));
    SIM_TRY(find_places(run, pool, formula, &sampled->dataset, &places));
    if (places.count == 0)
        sim_warn(&run->context, "%s: '%s' has no value on this line, which lies outside '%s'",
                 formula->place.position, column->item.name,
                 run->scene.program->regions[formula->region]->label);
    SIM_NEW(pool, start, places.count);
    for (size_t i = 0; i < places.count; i++)
        start[i] = i;
    SIM_TRY(sim_sweep_create(pool, &run->scene, formula, places.locations, (Index)places.count,
                             &sweep));
    const Gathering gathering = {sampled->dataset.point_count, start, places.points};
    SIM_TRY(sim_gather_samples(run, pool, sweep, gathering, sampled, &values));
    *array = sim_column_array(column, values);
    return SIM_OK;
}

SimStatus sim_sample_path(SimRun *run, Pool *pool, const SimOutput *output, Sampled *sampled) {
    const double count = run->scene.slots[output->points_slot];
    if (count != floor(count) || count < 2 || count > MAX_POINTS)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "'points' must be a whole number from 2 to %d, not %.10g", MAX_POINTS,
                        count);
    DataArray *arrays;
    SIM_NEW(pool, arrays, output->column_count);
    *sampled = (Sampled){.dataset = {.dimension = output->path.extents[1],
                                     .point_count = (Index)count,
                                     .array_count = output->column_count,
                                     .arrays = arrays}};
    SIM_TRY(place_points(pool, &run->scene.slots[output->path.slot], output->path.extents[0] - 1,
                         &sampled->dataset));
    SIM_TRY(join_points(pool, &sampled->dataset));
    for (int i = 0; i < output->column_count; i++)
        SIM_TRY(sample_column(run, pool, &output->columns[i], sampled, &arrays[i]));
    return SIM_OK;
}
