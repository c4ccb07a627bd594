/* What the files that draw with cairo share. Lengths are in points, with y downwards. */
#ifndef SIM_PLOT_CANVAS_H
#define SIM_PLOT_CANVAS_H

#include "plot/colour.h"
#include "plot/ruler.h"

#include <cairo.h>

/* A figure is drawn twice: first to measure its panels, and then into the file. */
typedef struct Canvas {
    Context *context;
    cairo_t *cairo;
    double density; /* pixels a point; 0 while it is measured */
} Canvas;

typedef struct Box {
    double x, y, width, height;
} Box;

/* One plot of a figure. Its frame starts at the origin, and its labels lie round that. */
typedef struct Panel {
    SimStatus (*draw)(const Canvas *canvas, const void *content);
    const void *content;
} Panel;

typedef struct Panels {
    int count;
    Panel *items;
} Panels;

/* chart.c, body.c. No frame is larger than `room`. */
SimStatus sim_chart_panels(Pool *pool, const Figure *figure, Box room, Panels *panels);
SimStatus sim_body_panels(Pool *pool, const Figure *figure, Box room, Panels *panels);

/* canvas.c */

enum { SIM_SMALL_TYPE = 11, SIM_PLAIN_TYPE = 13, SIM_LARGE_TYPE = 16 };

/* `across` and `down` say which point of the text is at (x, y): from 0 at its left and top to 1. */
typedef struct Lettering {
    double size, across, down;
    bool upright; /* it runs upwards */
    bool faint;
} Lettering;

/* Any bytes will do. A long text is cut short. Returns its width. */
double sim_put_text(const Canvas *canvas, double x, double y, Lettering lettering,
                    const char *text);

/* "name [unit]" */
double sim_put_label(const Canvas *canvas, double x, double y, Lettering lettering, Label label);

void sim_set_colour(const Canvas *canvas, Colour colour);
void sim_stroke(const Canvas *canvas, Colour colour, double width);
void sim_stroke_line(const Canvas *canvas, const double from[2], const double to[2], Colour colour,
                     double width);

/* Adds an arrow to the path. */
void sim_trace_arrow(const Canvas *canvas, const double tail[2], const double tip[2]);

typedef enum Side { SIDE_BOTTOM, SIDE_LEFT, SIDE_RIGHT } Side;

typedef struct Axis {
    Side side;
    Ruler ruler;
    Label label;
    bool ruled; /* lines cross the box at its ticks */
} Axis;

/* Draws ticks and a label along a side of a box. Returns how far they reach from it. */
double sim_draw_axis(const Canvas *canvas, Box box, const Axis *axis);

/* The same for a box that is filled with a colour map. */
double sim_draw_colour_bar(const Canvas *canvas, Box box, const Axis *axis, const ColourMap *map);

/* Where an entry of the legend beside a frame has its sample, with the label to the right. */
Box sim_legend_entry(const Canvas *canvas, Box frame, size_t entry, Label label);

#endif
