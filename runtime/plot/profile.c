/* Makes curves of a dataset whose cells are lines. */
#include "plot/figure.h"
#include "plot/ruler.h"
#include "plot/stencil.h"

#include <stdlib.h>

enum { POINTS_IN_A_CURVE = 2000 };

/* One component of each point. */
typedef struct Strided {
    const double *values;
    size_t stride;
} Strided;

/* A cell, and the way through it in which `key` rises. */
typedef struct Piece {
    double key;
    Index cell;
    bool reversed;
    Index start, end; /* the nodes at its ends */
} Piece;

SimStatus sim_curve_add(Pool *pool, Curve *curve, double x, double y) {
    SIM_GROW(pool, curve->points, curve->count, curve->capacity);
    curve->points[curve->count][0] = x;
    curve->points[curve->count++][1] = y;
    return SIM_OK;
}

static int widest_axis(const Dataset *dataset) {
    int widest = 0;
    double most = 0;
    for (int axis = 0; axis < dataset->dimension; axis++) {
        Interval interval = SIM_EMPTY_INTERVAL;
        for (Index i = 0; i < dataset->point_count; i++)
            sim_interval_take(&interval, dataset->points[i][axis]);
        widest = interval.upper - interval.lower > most ? axis : widest;
        most = fmax(most, interval.upper - interval.lower);
    }
    return widest;
}

static int compare_pieces(const void *left, const void *right) {
    const Piece *a = left, *b = right;
    return a->key != b->key ? SIM_COMPARE(a->key, b->key) : a->cell - b->cell;
}

static SimStatus order_pieces(Pool *pool, const Dataset *dataset, Strided key, Piece **pieces) {
    SIM_NEW(pool, *pieces, dataset->cell_count);
    for (Index cell = 0; cell < dataset->cell_count; cell++) {
        Index ends[] = {dataset->cell_points[dataset->cell_start[cell]],
                        dataset->cell_points[dataset->cell_start[cell + 1] - 1]};
        const double first = key.values[(size_t)ends[0] * key.stride],
                     last = key.values[(size_t)ends[1] * key.stride];
        const bool reversed = last < first;
        for (int i = 0; dataset->point_nodes && i < 2; i++)
            ends[i] = dataset->point_nodes[ends[i]];
        (*pieces)[cell] =
            (Piece){fmin(first, last), cell, reversed, ends[reversed], ends[!reversed]};
    }
    qsort(*pieces, (size_t)dataset->cell_count, sizeof **pieces, compare_pieces);
    return SIM_OK;
}

static SimStatus trace(Pool *pool, const Dataset *dataset, const Piece *pieces,
                       const Stencil *stencil, Strided x, Strided y, Curve *curve) {
    for (Index i = 0; i < dataset->cell_count; i++) {
        const Index *nodes = dataset->cell_points + dataset->cell_start[pieces[i].cell];
        if (i > 0 && pieces[i].start != pieces[i - 1].end)
            SIM_TRY(sim_curve_add(pool, curve, NAN, NAN));
        for (int k = 0; k < stencil->point_count; k++) {
            const int point = pieces[i].reversed ? stencil->point_count - 1 - k : k;
            SIM_TRY(sim_curve_add(pool, curve,
                                  sim_stencil_value(stencil, point, nodes, x.values, x.stride),
                                  sim_stencil_value(stencil, point, nodes, y.values, y.stride)));
        }
    }
    return SIM_OK;
}

/* Brings an abscissa of positions to a unit that suits them. */
static void scale_lengths(Chart *chart, Curve *curves) {
    double reach = 0;
    for (size_t i = 0; i < curves->count; i++)
        reach = fmax(reach, fabs(curves->points[i][0]));
    const LengthScale lengths = sim_length_scale(chart->abscissa.unit, reach);
    chart->abscissa.unit = lengths.unit;
    for (size_t c = 0; c < chart->curve_count; c++)
        for (size_t i = 0; i < curves[c].count; i++)
            curves[c].points[i][0] *= lengths.factor;
}

SimStatus sim_chart_profile(Pool *pool, const Dataset *dataset, int count,
                            const DataArray *abscissa, Chart *chart) {
    static const char *const AXES[] = {"x", "y", "z"};
    const int axis = widest_axis(dataset);
    const Strided along = dataset->distances ? (Strided){dataset->distances, 1}
                                             : (Strided){&dataset->points[0][axis], 3};
    chart->abscissa.name = dataset->distances ? "distance" : AXES[axis];
    if (abscissa)
        chart->abscissa = (Label){abscissa->name, abscissa->unit};

    const int divisions =
        dataset->degree > 1
            ? sim_divisions_for(dataset->degree, 1, dataset->cell_count, POINTS_IN_A_CURVE)
            : 1;
    Stencils stencils = {.pool = pool, .degree = dataset->degree, .divisions = divisions};
    const Stencil *stencil;
    Piece *pieces;
    Curve *curves = NULL;
    size_t capacity = 0;
    SIM_TRY(sim_stencil_for(&stencils, SIM_LINE, &stencil));
    SIM_TRY(order_pieces(pool, dataset, along, &pieces));
    for (const DataArray *array = dataset->arrays; array < dataset->arrays + count; array++)
        for (size_t c = 0, size = sim_array_components(array); c < size; c++) {
            SIM_GROW(pool, curves, chart->curve_count, capacity);
            Curve *curve = &curves[chart->curve_count++];
            curve->label = (Label){array->name, array->unit};
            if (size > 1)
                SIM_TRY(sim_component_name(pool, array, c, false, &curve->label.name));
            SIM_TRY(trace(pool, dataset, pieces, stencil,
                          abscissa ? (Strided){abscissa->values, 1} : along,
                          (Strided){array->values + c, size}, curve));
        }
    if (!abscissa && curves)
        scale_lengths(chart, curves);
    chart->curves = curves;
    return SIM_OK;
}
