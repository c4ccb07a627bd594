/* A parallel projection of sheets onto a panel. */
#ifndef SIM_PLOT_CAMERA_H
#define SIM_PLOT_CAMERA_H

#include "plot/ruler.h"
#include "plot/sheet.h"

typedef struct Camera {
    double axes[3][3];    /* unit vectors: to the right, upwards, and towards the eye */
    Interval extents[3];  /* of what it shows, along those */
    double zoom[3];       /* points to a unit of length */
    double width, height; /* of the picture, in points */
    bool face_on;         /* all that it shows is flat and faces it, so nothing is shaded */
    bool stretched;       /* the body is too thin to be seen in its true proportions */
} Camera;

/* Looks from the direction `view`. If that is zero, it faces a flat sheet, and sees any other from
 * above a corner. Both sheets fit into the width and the height. */
Camera sim_camera_for(const Sheet *sheet, const Sheet *background, const double view[3],
                      double width, double height);

/* Points from the left and from the top, and the nearness to the eye in points. */
void sim_camera_project(const Camera *camera, const double position[3], double seen[3]);

/* The axis of space along which one of the camera's own runs forwards; -1 if there is none. */
int sim_camera_axis(const Camera *camera, int own);

#endif
