/* What can be seen of a body, as small flat pieces: its cells if they are lines or surfaces, and
 * else its outer faces or a cut through it. */
#ifndef SIM_PLOT_SHEET_H
#define SIM_PLOT_SHEET_H

#include "plot/figure.h"
#include "plot/stencil.h"

typedef struct Vertex {
    double position[3], arrow[3];
    double value; /* of a vector or a tensor, its magnitude */
} Vertex;

/* A triangle; or a line, which has its last corner twice. */
typedef struct Facet {
    Index corners[3];
    Index cell;
} Facet;

typedef struct Sheet {
    bool of_lines;
    Index vertex_count, facet_count;
    size_t vertex_capacity, facet_capacity;
    Vertex *vertices;
    Facet *facets;
    Index patch_count; /* how many cells or faces of cells it shows */
} Sheet;

/* Which of a body's arrays a sheet takes. */
typedef struct Subject {
    const Body *body;
    const DataArray *values; /* or null */
    double scale;            /* of the body's deformation */
} Subject;

/* sheet.c */

SimStatus sim_sheet_of_surface(Pool *pool, const Subject *subject, Sheet *sheet);
Vertex sim_vertex_at(const Subject *subject, const Stencil *stencil, int point, const Index *nodes);
SimStatus sim_sheet_add_vertex(Pool *pool, Sheet *sheet, Vertex vertex);

/* Leaves out one with a corner that has no position. */
SimStatus sim_sheet_add_facet(Pool *pool, Sheet *sheet, Facet facet);

/* Twice its area long. */
void sim_facet_area(const Sheet *sheet, const Facet *facet, double normal[3]);

/* slice.c */

/* Where the body's `slice` has the value `level`. */
SimStatus sim_sheet_of_slice(Pool *pool, const Subject *subject, double level, Sheet *sheet);

#endif
