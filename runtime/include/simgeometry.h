/* How a compiled program describes a geometry: named parts, each a tree of figures. */
#ifndef SIMGEOMETRY_H
#define SIMGEOMETRY_H

#include "simprogram.h"

/* With each kind stand its numbers: the lengths, then after a semicolon the others. A position or
 * a direction always takes three. */
typedef enum SimFigureKind {
    SIM_FIGURE_POINT,      /* position */
    SIM_FIGURE_LINE,       /* positions */
    SIM_FIGURE_ARC,        /* start, a position on the way, end */
    SIM_FIGURE_ARC_ABOUT,  /* start, centre, end */
    SIM_FIGURE_SPLINE,     /* positions */
    SIM_FIGURE_OUTLINE,    /* of operands of the kinds above, joined by straight lines */
    SIM_FIGURE_RECTANGLE,  /* lower, upper */
    SIM_FIGURE_DISK,       /* centre, radius; normal */
    SIM_FIGURE_ELLIPSE,    /* centre, two radii */
    SIM_FIGURE_BOX,        /* lower, upper */
    SIM_FIGURE_BALL,       /* centre, radius */
    SIM_FIGURE_CYLINDER,   /* base, top, radius */
    SIM_FIGURE_CONE,       /* base, top, their radii */
    SIM_FIGURE_TORUS,      /* centre, the radii of the ring and the tube; axis */
    SIM_FIGURE_CAD_FILE,   /* ; name, scale */
    SIM_FIGURE_SCRIPT,     /* ; name, scale. A .geo file, which is the only figure */
    SIM_FIGURE_UNION,      /* these and the rest have operands */
    SIM_FIGURE_DIFFERENCE, /* the first without the others */
    SIM_FIGURE_INTERSECTION,
    SIM_FIGURE_BOUNDARY,
    SIM_FIGURE_TRANSLATE, /* displacement */
    SIM_FIGURE_ROTATE,    /* fixed position; axis, angle */
    SIM_FIGURE_MIRROR,    /* fixed position; normal */
    SIM_FIGURE_SCALE,     /* fixed position; three factors */
    SIM_FIGURE_EXTRUDE,   /* displacement; then layers and grading, if it is `structured` */
    SIM_FIGURE_REVOLVE,   /* fixed position; axis, angle; then likewise */
    SIM_FIGURE_MAPPED     /* ; three divisions, three gradings */
} SimFigureKind;

typedef struct SimFigure {
    SimPlace place;
    SimFigureKind kind;
    int dimension;
    bool structured; /* its cells are counted out, not sized */
    SimNumbers operands;
    int slot, length_count;
} SimFigure;

typedef struct SimPart {
    SimPlace place;
    const char *name;
    int figure;
} SimPart;

/* A figure that is the operand of several others is made anew for each. */
typedef struct SimGeometry {
    int figure_count, part_count;
    const SimFigure *figures;
    const SimPart *parts;

    SimPlace size_place;
    SimRoutine *size; /* from the position at `size_slot` to the slot after those three; or null */
    int size_slot;
    bool size_varies;
} SimGeometry;

#endif
