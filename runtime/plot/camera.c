#include "plot/camera.h"

#include "mesh/map.h"

#include <string.h>

/* A body that would be thinner than the first number of points is stretched to the second. */
enum { THINNEST = 8, STRETCHED = 70, LINES_MARGIN = 12 };

static bool normalise(double vector[3]) {
    const double length = hypot(hypot(vector[0], vector[1]), vector[2]);
    for (int axis = 0; length > 0 && axis < 3; axis++)
        vector[axis] = fabs(vector[axis]) > 1e-9 * length ? vector[axis] / length : 0;
    return length > 0;
}

static void take_extent(const Sheet *sheet, const double direction[3], Interval *extent) {
    for (Index i = 0; i < sheet->vertex_count; i++)
        sim_interval_take(extent, sim_dot(direction, sheet->vertices[i].position));
}

static double thickness(const Sheet *sheet, const double direction[3]) {
    Interval extent = SIM_EMPTY_INTERVAL;
    take_extent(sheet, direction, &extent);
    return fmax(extent.upper - extent.lower, 0);
}

static bool is_flat_across(const Sheet *sheet, const double direction[3]) {
    double size = 0;
    for (int axis = 0; axis < 3; axis++)
        size = fmax(size, thickness(sheet, (double[]){axis == 0, axis == 1, axis == 2}));
    return thickness(sheet, direction) <= 1e-7 * size;
}

/* The sides from which the other two axes run to the right and upwards come first. */
static void choose_view(const Sheet *sheet, double view[3]) {
    static const double CORNER[3] = {0.55, -0.9, 0.55};
    double candidates[][3] = {{0, 0, 1}, {0, -1, 0}, {1, 0, 0}, {0, 0, 0}},
           *largest = candidates[3], area[3];
    for (Index i = 0; i < sheet->facet_count; i++) {
        sim_facet_area(sheet, &sheet->facets[i], area);
        const double sign = sim_dot(area, CORNER) < 0 ? -1 : 1;
        if (sim_dot(area, area) > sim_dot(largest, largest))
            for (int axis = 0; axis < 3; axis++)
                largest[axis] = sign * area[axis];
    }
    const double *chosen = CORNER;
    for (int i = 3; i >= 0; i--)
        if (normalise(candidates[i]) && is_flat_across(sheet, candidates[i]))
            chosen = candidates[i];
    memcpy(view, chosen, sizeof(double[3]));
}

/* z is up, unless the view is along it. */
static void orient(Camera *camera) {
    double *right = camera->axes[0], *up = camera->axes[1], *eye = camera->axes[2];
    normalise(eye);
    memcpy(right, (double[]){-eye[1], eye[0], 0}, sizeof(double[3]));
    if (!normalise(right))
        right[0] = eye[2];
    for (int axis = 0; axis < 3; axis++)
        up[axis] = eye[(axis + 1) % 3] * right[(axis + 2) % 3] -
                   eye[(axis + 2) % 3] * right[(axis + 1) % 3];
}

static void widen(Interval *interval, double margin) {
    *interval = (Interval){interval->lower - margin, interval->upper + margin};
}

static void frame(Camera *camera, bool of_lines, double width, double height) {
    Interval *extents = camera->extents;
    double sizes[2];
    for (int i = 0; i < 2; i++)
        sizes[i] = extents[i].upper - extents[i].lower;
    const double longest = fmax(sizes[0], sizes[1]);
    for (int i = 0; i < 2; i++) {
        if (of_lines || !(sizes[i] > 1e-14 * longest))
            widen(&extents[i], longest > 0 ? longest * LINES_MARGIN / height : 0.5);
        const Ruler sound = sim_ruler_over(extents[i], false);
        extents[i] = (Interval){sound.lower, sound.upper};
        sizes[i] = sound.upper - sound.lower;
    }
    camera->zoom[2] = fmin(width / sizes[0], height / sizes[1]);
    for (int i = 0; i < 2; i++) {
        const bool thin = sizes[i] * camera->zoom[2] < THINNEST;
        camera->zoom[i] = thin ? STRETCHED / sizes[i] : camera->zoom[2];
        camera->stretched |= thin;
    }
    camera->width = sizes[0] * camera->zoom[0];
    camera->height = sizes[1] * camera->zoom[1];
}

Camera sim_camera_for(const Sheet *sheet, const Sheet *background, const double view[3],
                      double width, double height) {
    Camera camera = {0};
    memcpy(camera.axes[2], view, sizeof camera.axes[2]);
    if (!normalise(camera.axes[2]))
        choose_view(sheet, camera.axes[2]);
    orient(&camera);
    camera.face_on = is_flat_across(sheet, camera.axes[2]);
    for (int i = 0; i < 3; i++) {
        camera.extents[i] = SIM_EMPTY_INTERVAL;
        take_extent(sheet, camera.axes[i], &camera.extents[i]);
        take_extent(background, camera.axes[i], &camera.extents[i]);
    }
    frame(&camera, sheet->of_lines, width, height);
    return camera;
}

void sim_camera_project(const Camera *camera, const double position[3], double seen[3]) {
    for (int i = 0; i < 3; i++)
        seen[i] = (sim_dot(camera->axes[i], position) - camera->extents[i].lower) * camera->zoom[i];
    seen[1] = camera->height - seen[1];
}

int sim_camera_axis(const Camera *camera, int own) {
    for (int axis = 0; axis < 3; axis++)
        if (camera->axes[own][axis] > 1 - 1e-12)
            return axis;
    return -1;
}
