/* What a picture shows. It is plain data, and only drawing it needs cairo. */
#ifndef SIM_PLOT_FIGURE_H
#define SIM_PLOT_FIGURE_H

#include "output/dataset.h"

/* Either text may be null. */
typedef struct Label {
    const char *name, *unit;
} Label;

/* A point that is not finite leaves a gap. */
typedef struct Curve {
    Label label;
    size_t count, capacity;
    double (*points)[2];
} Curve;

/* Curves of one unit share a panel. */
typedef struct Chart {
    Label abscissa;
    bool log_abscissa;
    bool marked; /* the points are results, not samples, and are shown if they are few */
    size_t curve_count;
    const Curve *curves;
    /* If the abscissa of no curve changes, the points are counted from 1 in its place. */
    bool may_count;
} Chart;

typedef enum Palette { PALETTE_SEA, PALETTE_HEAT, PALETTE_BALANCE, PALETTE_GREY } Palette;

/* Cells in a plane or in space. Each of the first `shown_count` arrays colours a panel. With none,
 * the parts do. The other arrays here are the dataset's too, or null. */
typedef struct Body {
    Dataset dataset;
    int shown_count;
    const DataArray *deform; /* a vector; or a scalar, which lifts along the next axis */
    double scale;            /* of `deform`; NaN to choose one */
    const DataArray *arrows;
    const DataArray *slice; /* a solid is cut where this is 0, or halfway between its extremes */
    bool slices_middle;
    double view[3]; /* towards the eye; zero to choose */
    const char *length_unit;

    int part_count;
    const char *const *part_names;
    const int *cell_parts; /* from 1; 0 for a cell in none */

    Palette palette;
    bool edges;
    int contour_count;      /* about how many, unless they are listed */
    const double *contours; /* or null */
} Body;

typedef struct Figure {
    const char *title; /* or null */
    int size[2];       /* in pixels; zero to fit the content */
    bool has_range, log_values;
    double range[2];
    const Body *body; /* if null, it shows the chart */
    Chart chart;
} Figure;

/* A PNG or an SVG file, by the path's extension. */
SimStatus sim_draw_figure(Context *context, const char *path, const Figure *figure);

/* A curve for each component of the first `count` arrays of a dataset of lines. They run against
 * `abscissa`, or if that is null the distance or the coordinate that changes most. */
SimStatus sim_chart_profile(Pool *pool, const Dataset *dataset, int count,
                            const DataArray *abscissa, Chart *chart);

SimStatus sim_curve_add(Pool *pool, Curve *curve, double x, double y);

#endif
