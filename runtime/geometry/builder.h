/* What the files that turn a blueprint into a mesh share. They all run in the worker.
 *
 * OpenCASCADE takes points within 1e-7 to be one, whatever the unit. So Gmsh sees every length
 * multiplied by a zoom, which brings the model to a size at which that is harmless.
 */
#ifndef SIM_GEOMETRY_BUILDER_H
#define SIM_GEOMETRY_BUILDER_H

#include "geometry/entity.h"
#include "geometry/generate.h"

/* Zoomed lengths below this count as none. */
#define SIM_NO_LENGTH 1e-6

/* A piece of a mapped figure. It is found again once the parts have been joined. */
typedef struct Patch {
    const SimFigure *figure;
    Signature signature;
} Patch;

/* The pieces that a part was swept from. */
typedef struct Base {
    int count;
    const Signature *pieces;
} Base;

typedef struct Builder {
    Worker *worker;
    const Blueprint *blueprint;
    const SimMesh *mesh;
    const SimGeometry *geometry;
    double zoom;
    Entities *parts;
    Base *bases; /* of each part; empty unless it has layers */
    int patch_count;
    Patch *patches;
    double smallest_size, finest; /* that is allowed, and that has been asked for; zoomed */
    int64_t sizes_given;
} Builder;

/* A figure's numbers, of which the lengths are zoomed. */
typedef struct Numbers {
    const double *lengths, *others;
} Numbers;

/* generate.c */

/* Whether any figure is mapped or has layers. */
bool sim_has_structure(const SimGeometry *geometry);

/* figure.c */

Numbers sim_figure_numbers(Builder *builder, const SimFigure *figure);
const SimFigure *sim_figure_operand(const Builder *builder, const SimFigure *figure, int index);

/* New entities of the figure's dimension: at least one. */
Entities sim_build_figure(Builder *builder, const SimFigure *figure);

/* sweep.c */

static inline bool sim_is_layered(const SimFigure *figure) {
    return figure->structured && figure->kind != SIM_FIGURE_MAPPED;
}

double sim_layer_count(Builder *builder, const SimFigure *figure);

/* Extrudes or revolves a base that has been built. */
Entities sim_sweep(Builder *builder, const SimFigure *figure, Entities base);

/* The ratio of each cell's length to the one before. Both numbers are judged here. */
double sim_progression(Builder *builder, const char *what, double count, double grading);

/* curve.c */

/* A line, an arc or a spline. */
Entities sim_build_curve(Builder *builder, const SimFigure *figure);
Entities sim_build_outline(Builder *builder, const SimFigure *figure);
Entities sim_build_polygon(Builder *builder, const Vector *corners, int count);

/* primitive.c */

/* A point, or a surface or a solid that has no operands. */
Entities sim_build_primitive(Builder *builder, const SimFigure *figure);

/* Takes entities from the origin to `centre`, so that the z axis becomes `axis`. Returns what the
 * x axis becomes. */
Vector sim_set_down(Worker *worker, Entities entities, Vector centre, Vector axis);
Vector sim_require_direction(Worker *worker, const char *what, const double *numbers);

/* parts.c */

/* Builds and joins the parts, and makes each a physical group. */
void sim_build_parts(Builder *builder);

/* patch.c */

void sim_note_patches(Builder *builder, const SimFigure *figure, Entities entities);
void sim_map_patches(Builder *builder);

/* periodic.c */

void sim_pair_facets(Builder *builder, const Period *period);

/* sizing.c */

/* Tells Gmsh the sizes, unless they would give too many cells. */
void sim_set_sizes(Builder *builder);
void sim_limit_cells(Worker *worker, double count);

/* extract.c */

/* The entities of a dimension that are in physical groups; or all of them, if none is. */
Entities sim_kept_entities(Worker *worker, int dimension);

/* The mesh of the highest such entities and of all groups, with coordinates divided by `zoom`. */
void sim_extract_draft(Worker *worker, double zoom, MeshDraft *draft);

/* import.c */

/* Reads a file into the model. */
void sim_merge_file(Worker *worker, const SimPlace *place, const char *path);
Entities sim_import_shapes(Worker *worker, const SimPlace *place, const char *path, double scale);

#endif
