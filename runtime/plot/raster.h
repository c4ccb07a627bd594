/* Turns a sheet into pixels. It first finds the nearest facet at each of several samples in a
 * pixel. Colours follow from the values there, and lines from where neighbouring samples differ, so
 * that hidden lines need no thought and the work does not grow with the mesh. */
#ifndef SIM_PLOT_RASTER_H
#define SIM_PLOT_RASTER_H

#include "plot/camera.h"
#include "plot/colour.h"

enum { SIM_OVERSAMPLING = 2 };

/* Where the pixels lie on the panel. */
typedef struct Window {
    double x, y; /* of the top left corner, in points */
    double density;
    int width, height;
} Window;

typedef struct Sample {
    Index facet;                /* from 1; 0 where nothing is seen */
    float nearness, weights[2]; /* the weights are those of its last two corners */
} Sample;

typedef struct Raster {
    const Sheet *sheet;
    const Camera *camera;
    Window window;
    int width, height; /* in samples */
    double density;    /* samples a point */
    Sample *samples;
} Raster;

/* raster.c */

SimStatus sim_raster_create(Pool *pool, const Sheet *sheet, const Camera *camera, Window window,
                            Raster *raster);

/* What is seen at a point of the panel; false if nothing is. */
bool sim_raster_probe(const Raster *raster, double x, double y, Vertex *seen);

/* paint.c */

typedef struct Paint {
    const ColourMap *map; /* if null, each part has its colour */
    Ruler ruler;
    const int *cell_parts;
    bool pale; /* it is a background, all in one light grey */
    bool edges;
    int contour_count;
    const double *contours;
} Paint;

/* Rows of premultiplied ARGB. */
SimStatus sim_raster_paint(Context *context, const Raster *raster, const Paint *paint,
                           uint32_t *pixels);

#endif
