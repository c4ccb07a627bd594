#include "output/dataset.h"

#include "output/text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Of the mesh's size. Mesh generators place nodes far less exactly than to the last bit. */
#define SAME_COORDINATE 1e-10

typedef struct SortedPoint {
    double key;
    Index number;
} SortedPoint;

size_t sim_array_components(const DataArray *array) {
    size_t count = 1;
    for (int r = 0; r < array->rank; r++)
        count *= (size_t)array->extents[r];
    return count;
}

SimStatus sim_component_name(Pool *pool, const DataArray *array, size_t component, bool labelled,
                             const char **name) {
    size_t stride = sim_array_components(array);
    *name = array->name;
    for (int r = 0; r < array->rank; r++) {
        stride /= (size_t)array->extents[r];
        SIM_TRY(sim_format(pool, name, "%s_%zu", *name,
                           component / stride % (size_t)array->extents[r]));
    }
    return labelled && array->unit ? sim_format(pool, name, "%s [%s]", *name, array->unit) : SIM_OK;
}

static int compare_points(const void *left, const void *right) {
    const SortedPoint *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return SIM_COMPARE(a->number, b->number);
}

static double coordinate_tolerance(Index count, double (*points)[3]) {
    double tolerance = 0;
    for (Index i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            tolerance = fmax(tolerance, SAME_COORDINATE * fabs(points[i][axis] - points[0][axis]) +
                                            16 * DBL_EPSILON * fabs(points[i][axis]));
    return tolerance;
}

/* A comparison with a tolerance is not transitive. So this sorts exactly along one axis, and then
 * each run of nearly equal coordinates along the next; after x, by number. */
static void sort_along(int axis, double (*points)[3], double tolerance, SortedPoint *run,
                       Index count) {
    if (count < 2)
        return;
    for (Index i = 0; i < count; i++)
        run[i].key = axis >= 0 ? points[run[i].number][axis] : 0;
    qsort(run, (size_t)count, sizeof *run, compare_points);
    for (Index first = 0, end = 1; axis >= 0 && first < count; first = end++) {
        while (end < count && run[end].key - run[end - 1].key <= tolerance)
            end++;
        sort_along(axis - 1, points, tolerance, run + first, end - first);
    }
}

SimStatus sim_order_points(Pool *pool, Index count, double (*points)[3], Index **order) {
    SIM_SCRATCH(scratch, pool->context);
    SortedPoint *sorted;
    SIM_NEW(&scratch, sorted, count);
    SIM_NEW(pool, *order, count);
    for (Index i = 0; i < count; i++)
        sorted[i].number = i;
    sort_along(2, points, coordinate_tolerance(count, points), sorted, count);
    for (Index i = 0; i < count; i++)
        (*order)[i] = sorted[i].number;
    return SIM_OK;
}
