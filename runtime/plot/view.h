/* One panel's view of a body, with all that is chosen for it. */
#ifndef SIM_PLOT_VIEW_H
#define SIM_PLOT_VIEW_H

#include "plot/raster.h"

typedef struct View {
    const Body *body;
    Sheet sheet;
    Sheet background; /* the body as it was before it was deformed or cut; it may be empty */
    Camera camera;
    LengthScale lengths;
    Paint paint;
    Label label;
    double longest_arrow;
    const char *caption; /* says what is not as it seems; it may be empty */
} View;

/* `values` colours it, or is null. The view fits into the width and the height. */
SimStatus sim_view_create(Pool *pool, const Figure *figure, const DataArray *values, double width,
                          double height, View *view);

#endif
