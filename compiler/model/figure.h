/* What a geometry is made of. The language calls these shapes; here that word is taken, by tensors
 * and by cells. The checker finds a figure's dimensions and kinds of cell, and leaves its numbers
 * to the run. */
#ifndef SIMC_MODEL_FIGURE_H
#define SIMC_MODEL_FIGURE_H

#include "model/model.h"

typedef struct Figure Figure;
typedef LIST(const Figure *) Figures;

struct Figure {
    SimFigureKind kind;
    Span span;
    int dimension;
    int space; /* the most coordinates that any of its positions has */
    Figures operands;
    Exprs lengths, others; /* its numbers, in the order of simgeometry.h */
    int weight;            /* how many figures are built to make it */

    bool structured;
    bool counted;           /* the size decides none of its cells */
    SimShape cell;          /* that it is filled with, unless another is asked for */
    const MeshDecl *script; /* the mesh that a .geo file gives by itself */
};

typedef struct GeometryPart {
    const char *name; /* null for a figure that is meshed without a `geometry` */
    Span span;
    const Figure *figure;
} GeometryPart;

struct GeometryDecl {
    const char *name;
    LIST(GeometryPart) parts;
};

#endif
