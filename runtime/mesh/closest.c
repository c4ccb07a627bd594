#include "mesh/closest.h"

#include <math.h>
#include <string.h>

enum { MAX_STEPS = 60, MAX_HALVINGS = 12 };

/* Lengths in the reference cell. */
static const double LONGEST_STEP = 0.5; /* so as not to leap over a fold of the map */
static const double FINAL_STEP = 1e-9;  /* leaves an error of about its square */
static const double FAR_OUTSIDE = 4;
static const double NEAR_OUTSIDE = 0.01;

/* A reference point, and how far its image misses the target. */
typedef struct Trial {
    double point[3];
    double miss[3]; /* from the image to the target */
    double distance;
} Trial;

static double largest(const double v[3]) {
    return SIM_MAX(fabs(v[0]), SIM_MAX(fabs(v[1]), fabs(v[2])));
}

/* Targets are relative to the map's origin. */
static Trial try_point(const MemberMap *map, const double target[3], const double point[3]) {
    Trial trial = {.point = {point[0], point[1], point[2]}};
    sim_map_derivative(map, point, (int[3]){0}, trial.miss);
    for (int k = 0; k < 3; k++)
        trial.miss[k] = target[k] - trial.miss[k];
    trial.distance = sqrt(sim_dot(trial.miss, trial.miss));
    return trial;
}

static Trial try_step(const MemberMap *map, const double target[3], const Trial *from,
                      const double step[3], double length) {
    double point[3];
    for (int a = 0; a < 3; a++)
        point[a] = from->point[a] + length * step[a];
    return try_point(map, target, point);
}

/* Turns a Gauss-Newton step on a line or surface into Newton's, if the distance is convex there.
 * Without this, the search crawls when the target is far from a curved member. */
static void allow_for_curvature(const MemberMap *map, const Trial *trial, double gradients[3][3],
                                double step[3]) {
    const int dimension = map->element->shape == SIM_LINE ? 1 : 2;
    double matrix[2][2] = {{1, 0}, {0, 1}};
    for (int b = 0; b < dimension; b++)
        for (int c = 0; c < dimension; c++) {
            double bend[3];
            sim_map_derivative(map, trial->point, (int[3]){2 - b - c, b + c, 0}, bend);
            for (int a = 0; a < dimension; a++)
                matrix[a][c] -= sim_dot(gradients[a], gradients[b]) * sim_dot(trial->miss, bend);
        }
    const double determinant = matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0];
    if (!(determinant > 0 && matrix[0][0] + matrix[1][1] > 0))
        return;
    const double first = (matrix[1][1] * step[0] - matrix[0][1] * step[1]) / determinant;
    step[1] = (matrix[0][0] * step[1] - matrix[1][0] * step[0]) / determinant;
    step[0] = first;
}

/* False where the map is singular. */
static bool find_step(const MemberMap *map, const Trial *trial, bool bent, double step[3]) {
    Frame frame;
    sim_map_frame(map, trial->point, &frame);
    double gradients[3][3];
    sim_frame_invert(&frame, gradients);
    for (int a = 0; a < 3; a++)
        step[a] = a < frame.dimension ? sim_dot(gradients[a], trial->miss) : 0;
    if (bent)
        allow_for_curvature(map, trial, gradients, step);
    return isfinite(step[0] + step[1] + step[2]);
}

/* Minimises the distance over the map continued beyond its cell. */
static Trial descend(const Mesh *mesh, const MemberMap *map, const double target[3],
                     const double start[3]) {
    const ReferenceCell *cell = sim_cell(map->element->shape);
    const bool affine = map->element->degree == 1 && cell->factor_count == 1;
    const bool bent = !affine && cell->dimension < mesh->dimension;
    Trial trial = try_point(map, target, start);
    for (int s = 0; s < MAX_STEPS && cell->dimension > 0 && largest(trial.point) < FAR_OUTSIDE;
         s++) {
        double step[3];
        if (!find_step(map, &trial, bent, step))
            break;
        if (affine || largest(step) < FINAL_STEP)
            return try_step(map, target, &trial, step, 1);
        double length = SIM_MIN(1, LONGEST_STEP / largest(step));
        Trial next = try_step(map, target, &trial, step, length);
        /* Near the minimum, a sound step changes the distance by less than rounding. */
        for (int h = 0; !(next.distance <= trial.distance * (1 + 1e-12)); h++) {
            if (h == MAX_HALVINGS)
                return trial;
            length /= 2;
            next = try_step(map, target, &trial, step, length);
        }
        trial = next;
    }
    return trial;
}

/* Descends from `start`, and then comes back into the cell. Returns how far that was. */
static double settle(const Mesh *mesh, const MemberMap *map, const double target[3],
                     const double start[3], Location *location) {
    Trial trial = descend(mesh, map, target, start);
    memcpy(location->continued, trial.point, sizeof trial.point);
    memcpy(location->reference, trial.point, sizeof trial.point);
    const double outside = sim_cell_clamp(map->element->shape, location->reference);
    if (outside > 0)
        trial = try_point(map, target, location->reference);
    location->distance = trial.distance;
    return outside;
}

static double settle_from_centre(const Mesh *mesh, const MemberMap *map, const double target[3],
                                 Location *location) {
    double centre[3];
    sim_cell_centre(map->element->shape, centre);
    return settle(mesh, map, target, centre, location);
}

static void try_part(const Mesh *mesh, const MemberMap *map, const Part *part,
                     const double target[3], Location *best) {
    MemberMap restricted = {.element = mesh->geometry[part->shape]};
    int nodes[SIM_MAX_CELL_NODES];
    const int count = sim_element_trace(map->element, part, nodes);
    for (int n = 0; n < count; n++)
        memcpy(restricted.nodes[n], map->nodes[nodes[n]], sizeof *map->nodes);
    Location on_part;
    settle_from_centre(mesh, &restricted, target, &on_part);
    if (on_part.distance < best->distance) {
        best->distance = on_part.distance;
        sim_part_point(map->element->shape, part, on_part.reference, best->reference);
    }
}

/* The closest point is a free minimum on some vertex, edge or face. */
static void search_boundary(const Mesh *mesh, const MemberMap *map, const double target[3],
                            Location *best) {
    const ReferenceCell *cell = sim_cell(map->element->shape);
    for (int dimension = 0; dimension < cell->dimension; dimension++)
        for (int p = 0; p < cell->part_count[dimension]; p++)
            try_part(mesh, map, &cell->parts[dimension][p], target, best);
    /* On a strongly curved member, this is a better start than the centre was. */
    Location again = *best;
    settle(mesh, map, target, best->reference, &again);
    memcpy(best->continued, again.continued, sizeof again.continued);
    if (again.distance < best->distance)
        *best = again;
}

static void find_target(const MemberMap *map, const double position[3], double target[3]) {
    for (int k = 0; k < 3; k++)
        target[k] = position[k] - map->origin[k];
}

void sim_closest_point(const Mesh *mesh, const MemberMap *map, const double position[3],
                       Location *location) {
    double target[3];
    find_target(map, position, target);
    const bool inside = settle_from_centre(mesh, map, target, location) == 0;
    /* On a curved member, the descent may have stopped at a point that is not the closest. */
    if (!inside || (map->element->degree > 1 && location->distance > 0))
        search_boundary(mesh, map, target, location);
}

bool sim_member_holds(const Mesh *mesh, const MemberMap *map, const double position[3],
                      double slack, Location *location) {
    double target[3];
    find_target(map, position, target);
    const double outside = settle_from_centre(mesh, map, target, location);
    /* In a thin, slanted cell, clamping can move the point much further than it was outside. */
    if (location->distance > slack && outside > 0 && outside < NEAR_OUTSIDE)
        search_boundary(mesh, map, target, location);
    return location->distance <= slack;
}
