/* What the files that check meshes, geometries and figures share. */
#ifndef SIMC_MODEL_GEOMETRY_H
#define SIMC_MODEL_GEOMETRY_H

#include "model/builtin.h"
#include "model/figure.h"
#include "model/file_facts.h"

/* file_facts.c */

/* Asks the editor, if there is one, and else the file. False after a report. */
bool learn_file_facts(Checker *checker, FileQuestion question, Span span, FileFacts *facts);

/* domain.c */

/* A bit for the shape, and for those of its faces, edges and vertices. */
unsigned shapes_within(SimShape shape);

/* A pure number for each axis, from as many or from one. An argument that is left out gives 1. */
const Expr *per_axis(Checker *checker, const Call *call, int argument, int dimension);

/* Reads the `cell =` of a grid or a mesh, as `what` says. False after a report. */
bool check_cell_shape(Checker *checker, const Expr *value, int dimension, const char *what,
                      Span span, SimShape *shape);

/* Where the file that a text names is when the run starts. Null after a report. */
const char *path_at_start(Checker *checker, const Expr *name, Span span);

/* Reads a mesh's file for its shapes and names. False after a report. */
bool read_facts(Checker *checker, MeshDecl *mesh);

/* figure.c. A figure is put together in a Figure, and `finish_figure` makes it a value. A fault in
 * any of its numbers has been reported by then, and makes that value unknown. */

/* A position or a displacement of `least` to 3 coordinates. Null is the origin. */
void add_position(Checker *checker, Figure *figure, const Expr *value, int least, Span span);

/* These take an argument of a call, or else the default. */
void add_place(Checker *checker, Figure *figure, const Call *call, int argument, int least);
void add_length(Checker *checker, Figure *figure, const Call *call, int argument);
void add_number(Checker *checker, Figure *figure, const Call *call, int argument, double otherwise);
void add_direction(Checker *checker, Figure *figure, const Call *call, int argument, int axis);

/* A vector with `filler` added until it has three components. */
const Expr *padded_vector(Checker *checker, const Expr *vector, double filler);

/* Takes a figure, a tuple of them (their union), or a file. False after a report. */
bool add_operand(Checker *checker, Figure *figure, const Expr *value, Span span);
const Expr *finish_figure(Checker *checker, Figure figure);
const Expr *as_figure(Checker *checker, const Expr *value, Span span);

/* Whether a value is a figure, or `load(...)`, which may stand for one. */
bool may_be_figure(const Expr *value);

/* figure_primitive.c */

const Expr *point_figure(Checker *checker, const Expr *position, Span span);

/* The function that a cell's name also is, as `line`; or null. */
const Builtin *figure_named(const char *name);
const Builtin *figure_called(const Expr *symbol);

/* figure_operation.c */

const Expr *combine_figures(Checker *checker, Operator operation, const Expr *a, const Expr *b,
                            Span span, Span focus);
const Expr *unite_figures(Checker *checker, Exprs items, Span span);
const Expr *boundary_figure(Checker *checker, const Expr *whole, Span span);

/* geometry.c */

const Expr *check_geometry_block(Checker *checker, const Statement *statement);
const Expr *geometry_member(Checker *checker, const Expr *geometry, const Syntax *syntax);

/* What `generate` gives for `load(...)` when it has no other arguments. */
const Expr *generate_plainly(Checker *checker, const Expr *file);

#endif
