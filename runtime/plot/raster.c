#include "plot/raster.h"

/* Half the width of a cell that is a line, in points. */
#define LINE_RADIUS 2.5

/* In samples: facets overlap by this much, so that rounding leaves no cracks between them. */
#define OVERLAP 0.02

/* Corners, in samples, with whole numbers at the samples' centres. */
typedef struct Shadow {
    double corners[3][3];
    int lower[2], upper[2]; /* the samples that it may cover */
} Shadow;

static Shadow shadow_of(const Raster *raster, const Facet *facet, double margin) {
    const double origin[] = {raster->window.x, raster->window.y};
    const int sizes[] = {raster->width, raster->height};
    Shadow shadow;
    for (int i = 0; i < 3; i++)
        sim_camera_project(raster->camera, raster->sheet->vertices[facet->corners[i]].position,
                           shadow.corners[i]);
    for (int axis = 0; axis < 2; axis++) {
        Interval reach = SIM_EMPTY_INTERVAL;
        for (int i = 0; i < 3; i++) {
            shadow.corners[i][axis] =
                (shadow.corners[i][axis] - origin[axis]) * raster->density - 0.5;
            sim_interval_take(&reach, shadow.corners[i][axis]);
        }
        shadow.lower[axis] = (int)fmin(fmax(ceil(reach.lower - margin), 0), sizes[axis]);
        shadow.upper[axis] = (int)fmax(fmin(floor(reach.upper + margin), sizes[axis] - 1), -1);
    }
    return shadow;
}

static void offer(Raster *raster, int x, int y, Index facet, const Shadow *shadow, double second,
                  double third) {
    Sample *sample = &raster->samples[(size_t)y * (size_t)raster->width + (size_t)x];
    const double first = shadow->corners[0][2];
    const float nearness = (float)(first + second * (shadow->corners[1][2] - first) +
                                   third * (shadow->corners[2][2] - first));
    if (!sample->facet || nearness > sample->nearness)
        *sample = (Sample){facet + 1, nearness, {(float)second, (float)third}};
}

static void cover_triangle(Raster *raster, Index facet) {
    const Shadow shadow = shadow_of(raster, &raster->sheet->facets[facet], OVERLAP);
    const double *a = shadow.corners[0], *b = shadow.corners[1], *c = shadow.corners[2];
    const double u[] = {b[0] - a[0], b[1] - a[1]}, v[] = {c[0] - a[0], c[1] - a[1]},
                 area = u[0] * v[1] - u[1] * v[0];
    if (!(fabs(area) > 1e-6))
        return;
    const double slack =
        fmin(OVERLAP * (fabs(u[0]) + fabs(u[1]) + fabs(v[0]) + fabs(v[1])) / fabs(area), 0.01);
    for (int y = shadow.lower[1]; y <= shadow.upper[1]; y++)
        for (int x = shadow.lower[0]; x <= shadow.upper[0]; x++) {
            const double second = ((x - a[0]) * v[1] - (y - a[1]) * v[0]) / area,
                         third = ((y - a[1]) * u[0] - (x - a[0]) * u[1]) / area;
            if (second >= -slack && third >= -slack && second + third <= 1 + slack)
                offer(raster, x, y, facet, &shadow, second, third);
        }
}

static void cover_line(Raster *raster, Index facet) {
    const double radius = LINE_RADIUS * raster->density;
    const Shadow shadow = shadow_of(raster, &raster->sheet->facets[facet], radius);
    const double *a = shadow.corners[0], *b = shadow.corners[1], u[] = {b[0] - a[0], b[1] - a[1]};
    for (int y = shadow.lower[1]; y <= shadow.upper[1]; y++)
        for (int x = shadow.lower[0]; x <= shadow.upper[0]; x++) {
            const double along =
                             ((x - a[0]) * u[0] + (y - a[1]) * u[1]) / (u[0] * u[0] + u[1] * u[1]),
                         share = fmin(fmax(along, 0), 1),
                         distance = hypot(x - a[0] - share * u[0], y - a[1] - share * u[1]);
            /* As on a round bar, the piece whose axis is nearest is in front. */
            Shadow surface = shadow;
            for (int i = 0; i < 3; i++)
                surface.corners[i][2] -= distance / raster->density;
            if (distance <= radius)
                offer(raster, x, y, facet, &surface, share, 0);
        }
}

SimStatus sim_raster_create(Pool *pool, const Sheet *sheet, const Camera *camera, Window window,
                            Raster *raster) {
    *raster = (Raster){sheet,
                       camera,
                       window,
                       SIM_OVERSAMPLING * window.width,
                       SIM_OVERSAMPLING * window.height,
                       SIM_OVERSAMPLING * window.density,
                       NULL};
    SIM_NEW(pool, raster->samples, (size_t)raster->width * (size_t)raster->height);
    for (Index facet = 0; facet < sheet->facet_count; facet++)
        (sheet->of_lines ? cover_line : cover_triangle)(raster, facet);
    return SIM_OK;
}

bool sim_raster_probe(const Raster *raster, double x, double y, Vertex *seen) {
    const double column = (x - raster->window.x) * raster->density,
                 row = (y - raster->window.y) * raster->density;
    if (!(column >= 0 && column < raster->width && row >= 0 && row < raster->height))
        return false;
    const Sample *sample = &raster->samples[(size_t)row * (size_t)raster->width + (size_t)column];
    if (!sample->facet)
        return false;
    const double weights[] = {1.0 - sample->weights[0] - sample->weights[1], sample->weights[0],
                              sample->weights[1]};
    *seen = (Vertex){0};
    for (int i = 0; i < 3; i++) {
        const Vertex *corner =
            &raster->sheet->vertices[raster->sheet->facets[sample->facet - 1].corners[i]];
        seen->value += weights[i] * corner->value;
        for (int axis = 0; axis < 3; axis++) {
            seen->position[axis] += weights[i] * corner->position[axis];
            seen->arrow[axis] += weights[i] * corner->arrow[axis];
        }
    }
    return true;
}
