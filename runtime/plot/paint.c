/* Colours the samples of a raster, draws its lines, and averages them into pixels. */
#include "mesh/map.h"
#include "plot/raster.h"

/* The widths of lines, in points. */
#define OUTLINE_WIDTH 0.75
#define FINE_WIDTH 0.5

/* The cosine of the least angle between facets that counts as an edge of the body. */
#define CREASE 0.8

/* A facet as the eye sees it. */
typedef struct Look {
    float normal[3]; /* to the right, upwards, and towards the eye */
    float light;
    Index cell;
    int part;
} Look;

/* The shade of a sample, and between which contours it lies. */
typedef struct Tint {
    int16_t shade; /* -1 where there is no value */
    int16_t band;
} Tint;

typedef struct Painter {
    const Raster *raster;
    const Paint *paint;
    Look *looks; /* from 1, as samples count facets */
    Tint *tints;
    Colour *part_colours;
    int outline_width, fine_width; /* in samples */
    double edge_strength;
} Painter;

static Look look_of(const Raster *raster, const Paint *paint, const Facet *facet) {
    static const double LAMP[] = {-0.35, 0.62, 0.7};
    const Camera *camera = raster->camera;
    Look look = {{0, 0, 1}, 1, facet->cell, paint->pale ? 0 : paint->cell_parts[facet->cell]};
    double area[3], seen[3];
    sim_facet_area(raster->sheet, facet, area);
    const double size =
        copysign(hypot(hypot(area[0], area[1]), area[2]), sim_dot(area, camera->axes[2]));
    if (camera->face_on || size == 0)
        return look;
    for (int i = 0; i < 3; i++)
        look.normal[i] = (float)(seen[i] = sim_dot(area, camera->axes[i]) / size);
    const double depth = paint->pale ? 0.08 : 0.27;
    look.light = (float)fmin(1, 1 - depth + 1.12 * depth * fmax(sim_dot(seen, LAMP), 0));
    return look;
}

static Tint tint_of(const Painter *painter, const Sample *sample) {
    const Paint *paint = painter->paint;
    const Vertex *vertices = painter->raster->sheet->vertices;
    const Index *corners = painter->raster->sheet->facets[sample->facet - 1].corners;
    const double first = vertices[corners[0]].value,
                 value = first + sample->weights[0] * (vertices[corners[1]].value - first) +
                         sample->weights[1] * (vertices[corners[2]].value - first),
                 share = sim_ruler_share(&paint->ruler, value);
    Tint tint = {(int16_t)(isnan(share) ? -1
                           : share <= 0 ? 0
                           : share >= 1 ? SIM_SHADES - 1
                                        : share * SIM_SHADES),
                 0};
    for (int i = 0; i < paint->contour_count; i++)
        tint.band += value > paint->contours[i];
    return tint;
}

/* Whether the second sample is off the plane of the first one's facet. */
static bool is_off_plane(const Painter *painter, const Sample *a, const Sample *b, int axis,
                         double points) {
    const float *normal = painter->looks[a->facet].normal;
    const double across = axis == 0 ? normal[0] * points : -normal[1] * points;
    return fabs(across + normal[2] * (b->nearness - a->nearness)) > 1;
}

static bool is_outline(const Painter *painter, const Sample *a, const Sample *b, int axis) {
    if (a->facet == b->facet)
        return false;
    if (!a->facet || !b->facet)
        return true;
    const Look *first = &painter->looks[a->facet], *second = &painter->looks[b->facet];
    const Raster *raster = painter->raster;
    if (first->part != second->part)
        return true;
    if (raster->camera->face_on || raster->sheet->of_lines)
        return false;
    const double points = painter->outline_width / raster->density;
    const float *m = first->normal, *n = second->normal;
    return m[0] * n[0] + m[1] * n[1] + m[2] * n[2] < CREASE ||
           (is_off_plane(painter, a, b, axis, points) &&
            is_off_plane(painter, b, a, axis, -points));
}

/* How strongly a fine line is drawn between two samples. */
static double fine_line(const Painter *painter, size_t a, size_t b) {
    const Index first = painter->raster->samples[a].facet,
                second = painter->raster->samples[b].facet;
    if (!first || !second)
        return 0;
    const Tint *tints = painter->tints;
    if (tints[a].band != tints[b].band && tints[a].shade >= 0 && tints[b].shade >= 0)
        return 0.6;
    return painter->looks[first].cell != painter->looks[second].cell ? painter->edge_strength : 0;
}

typedef struct Ink {
    double strength;
    bool is_outline;
} Ink;

/* A sample is on a line if two that stand astride it, a line's width apart, differ. */
static Ink ink_at(const Painter *painter, int x, int y) {
    const Raster *raster = painter->raster;
    const int wide = painter->outline_width, fine = painter->fine_width;
    if (x < wide || y < wide || x >= raster->width - wide || y >= raster->height - wide)
        return (Ink){0};
    const size_t at = (size_t)y * (size_t)raster->width + (size_t)x;
    double ink = 0;
    for (int axis = 0; axis < 2; axis++) {
        const size_t step = axis == 0 ? 1 : (size_t)raster->width,
                     before = at - step * (size_t)(wide / 2), near = at - step * (size_t)(fine / 2);
        if (is_outline(painter, &raster->samples[before],
                       &raster->samples[before + step * (size_t)wide], axis))
            return (Ink){painter->paint->pale ? 0.28 : 0.85, true};
        const double strength = fine_line(painter, near, near + step * (size_t)fine);
        ink = SIM_MAX(ink, strength);
    }
    return (Ink){ink, false};
}

static Colour surface_colour(const Painter *painter, size_t at) {
    const Look *look = &painter->looks[painter->raster->samples[at].facet];
    const int shade = painter->tints[at].shade;
    const Colour colour = painter->paint->pale   ? SIM_GREY(0.965)
                          : !painter->paint->map ? painter->part_colours[look->part]
                          : shade < 0            ? SIM_NO_VALUE
                                                 : painter->paint->map->shades[shade];
    return sim_mix(SIM_GREY(0), colour, look->light);
}

/* Fine lines are light where the surface is dark. */
static Colour inked(Colour surface, Ink ink) {
    const bool is_dark = 0.3 * surface.red + 0.6 * surface.green + 0.1 * surface.blue < 0.36;
    return is_dark && !ink.is_outline ? sim_mix(surface, SIM_PAPER, 0.6 * ink.strength)
                                      : sim_mix(surface, SIM_INK, ink.strength);
}

static uint32_t pixel_at(const Painter *painter, int column, int row) {
    double sum[4] = {0};
    for (int i = 0; i < SIM_OVERSAMPLING * SIM_OVERSAMPLING; i++) {
        const int x = column * SIM_OVERSAMPLING + i % SIM_OVERSAMPLING,
                  y = row * SIM_OVERSAMPLING + i / SIM_OVERSAMPLING;
        const size_t at = (size_t)y * (size_t)painter->raster->width + (size_t)x;
        const bool covered = painter->raster->samples[at].facet != 0;
        const Ink ink = ink_at(painter, x, y);
        const Colour colour = covered ? inked(surface_colour(painter, at), ink)
                                      : sim_mix(SIM_GREY(0), SIM_INK, ink.strength);
        sum[0] += covered ? 1 : ink.strength;
        sum[1] += colour.red;
        sum[2] += colour.green;
        sum[3] += colour.blue;
    }
    uint32_t pixel = 0;
    for (int i = 0; i < 4; i++)
        pixel = pixel << 8 |
                (uint32_t)(0.5F + (float)(255 * sum[i] / (SIM_OVERSAMPLING * SIM_OVERSAMPLING)));
    return pixel;
}

/* Edges fade as cells get small, lest they drown the colours. */
static double edge_strength(const Raster *raster, const Paint *paint) {
    const double cell_size =
        sqrt(raster->camera->width * raster->camera->height / fmax(raster->sheet->patch_count, 1));
    return paint->edges ? fmin(0.15 + cell_size / 20, paint->map ? 0.5 : 0.7) : 0;
}

static SimStatus prepare_facets(Pool *pool, Painter *painter) {
    const Sheet *sheet = painter->raster->sheet;
    int last_part = 0;
    SIM_NEW(pool, painter->looks, (size_t)sheet->facet_count + 1);
    for (Index i = 0; i < sheet->facet_count; i++) {
        painter->looks[i + 1] = look_of(painter->raster, painter->paint, &sheet->facets[i]);
        last_part = SIM_MAX(last_part, painter->looks[i + 1].part);
    }
    SIM_NEW(pool, painter->part_colours, last_part + 1);
    for (int part = 0; part <= last_part; part++)
        painter->part_colours[part] =
            part > 0 ? sim_area_colour((size_t)part - 1) : (Colour){0.89, 0.92, 0.95};
    return SIM_OK;
}

SimStatus sim_raster_paint(Context *context, const Raster *raster, const Paint *paint,
                           uint32_t *pixels) {
    SIM_SCRATCH(scratch, context);
    const size_t sample_count = (size_t)raster->width * (size_t)raster->height;
    Painter painter = {.raster = raster,
                       .paint = paint,
                       .outline_width = (int)fmax(1, round(OUTLINE_WIDTH * raster->density)),
                       .fine_width = (int)fmax(1, round(FINE_WIDTH * raster->density)),
                       .edge_strength = edge_strength(raster, paint)};
    SIM_TRY(prepare_facets(&scratch, &painter));
    SIM_NEW(&scratch, painter.tints, sample_count);
#pragma omp parallel for num_threads(context->threads) schedule(static)
    for (size_t at = 0; at < sample_count; at++)
        if (paint->map && raster->samples[at].facet)
            painter.tints[at] = tint_of(&painter, &raster->samples[at]);
#pragma omp parallel for num_threads(context->threads) schedule(static)
    for (int row = 0; row < raster->window.height; row++)
        for (int column = 0; column < raster->window.width; column++)
            pixels[(size_t)row * (size_t)raster->window.width + (size_t)column] =
                pixel_at(&painter, column, row);
    return SIM_OK;
}
