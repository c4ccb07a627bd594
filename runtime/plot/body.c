/* Draws the view of a body, with its axes, arrows and colour bar. */
#include "mesh/map.h"
#include "plot/canvas.h"
#include "plot/view.h"

enum { ARROW_SPACING = 24, BAR_THICKNESS = 13, AXIS_OFFSET = 7, RASTER_MARGIN = 4 };

static const char *const AXIS_NAMES[] = {"x", "y", "z"};

/* Its pixels fall on those of the file. */
static Window window_for(const Canvas *canvas, const Camera *camera) {
    const double margin = ceil(RASTER_MARGIN * canvas->density), density = canvas->density;
    return (Window){-margin / density, -margin / density, density,
                    (int)(ceil(camera->width * density) + 2 * margin),
                    (int)(ceil(camera->height * density) + 2 * margin)};
}

static SimStatus put_raster(const Canvas *canvas, const Raster *raster, const Paint *paint) {
    const Window *window = &raster->window;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, window->width, window->height);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
    const SimStatus status = pixels ? sim_raster_paint(canvas->context, raster, paint, pixels)
                                    : SIM_FAIL(canvas->context, SIM_SOLVE_FAILED, "out of memory");
    cairo_surface_mark_dirty(image);
    cairo_save(canvas->cairo);
    cairo_translate(canvas->cairo, window->x, window->y);
    cairo_scale(canvas->cairo, 1 / window->density, 1 / window->density);
    cairo_set_source_surface(canvas->cairo, image, 0, 0);
    cairo_paint(canvas->cairo);
    cairo_restore(canvas->cairo);
    cairo_surface_destroy(image);
    return status;
}

/* They stand on a grid over the picture, wherever that meets the body. A length goes as the root of
 * the magnitude, so that slow parts show too. White on a dark edge shows on every colour. */
static void draw_arrows(const Canvas *canvas, const View *view, const Raster *raster) {
    const Camera *camera = &view->camera;
    const double spacing = fmin(ARROW_SPACING, fmax(fmin(camera->width, camera->height) / 6, 12));
    const int columns = (int)ceil(camera->width / spacing),
              rows = (int)ceil(camera->height / spacing);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            const double x = (column + 0.5) * camera->width / columns,
                         y = (row + 0.5) * camera->height / rows;
            Vertex seen;
            if (!sim_raster_probe(raster, x, y, &seen))
                continue;
            const double size = hypot(hypot(seen.arrow[0], seen.arrow[1]), seen.arrow[2]),
                         reach = 0.42 * spacing * sqrt(size / view->longest_arrow),
                         dx = reach * sim_dot(seen.arrow, camera->axes[0]) / size,
                         dy = -reach * sim_dot(seen.arrow, camera->axes[1]) / size;
            if (hypot(dx, dy) > 1.5)
                sim_trace_arrow(canvas, (double[]){x - dx, y - dy}, (double[]){x + dx, y + dy});
        }
    cairo_set_source_rgba(canvas->cairo, 0, 0, 0, 0.45);
    cairo_set_line_width(canvas->cairo, 2.1);
    cairo_stroke_preserve(canvas->cairo);
    sim_stroke(canvas, SIM_PAPER, 1);
}

static SimStatus draw_sheet(const Canvas *canvas, const View *view, const Sheet *sheet,
                            const Paint *paint) {
    SIM_SCRATCH(scratch, canvas->context);
    Raster raster;
    if (sheet->facet_count == 0)
        return SIM_OK;
    SIM_TRY(sim_raster_create(&scratch, sheet, &view->camera, window_for(canvas, &view->camera),
                              &raster));
    SIM_TRY(put_raster(canvas, &raster, paint));
    if (view->longest_arrow > 0 && !paint->pale)
        draw_arrows(canvas, view, &raster);
    return SIM_OK;
}

static void draw_triad(const Canvas *canvas, const Camera *camera) {
    const double origin[] = {-34, camera->height - 14};
    for (int axis = 0; axis < 3; axis++) {
        const double dx = camera->axes[0][axis], dy = -camera->axes[1][axis],
                     length = hypot(dx, dy);
        if (length < 0.1)
            continue;
        sim_trace_arrow(canvas, origin, (double[]){origin[0] + 26 * dx, origin[1] + 26 * dy});
        sim_stroke(canvas, SIM_FAINT_INK, 1);
        sim_put_text(canvas, origin[0] + (26 + 8 / length) * dx,
                     origin[1] + (26 + 8 / length) * dy - 1,
                     (Lettering){SIM_SMALL_TYPE, 0.5, 0.5, .faint = true}, AXIS_NAMES[axis]);
    }
}

/* Axes if the picture's sides run along them, else a triad. Returns how far they reach below. */
static double draw_bearings(const Canvas *canvas, const View *view) {
    const Camera *camera = &view->camera;
    const int axes[] = {sim_camera_axis(camera, 0), sim_camera_axis(camera, 1)};
    if (axes[0] < 0 || axes[1] < 0) {
        draw_triad(canvas, camera);
        return 16;
    }
    double reach = 0;
    for (int i = 1; i >= 0; i--) {
        const Axis axis = {.side = i == 0 ? SIDE_BOTTOM : SIDE_LEFT,
                           .ruler = {camera->extents[i].lower * view->lengths.factor,
                                     camera->extents[i].upper * view->lengths.factor, .log = false},
                           .label = {AXIS_NAMES[axes[i]], view->lengths.unit}};
        const Box box = {i == 0 ? 0 : -AXIS_OFFSET, i == 0 ? AXIS_OFFSET : 0, camera->width,
                         camera->height};
        reach = AXIS_OFFSET + sim_draw_axis(canvas, box, &axis);
    }
    return reach;
}

/* Beside the body, or under one that is long and low. Returns how far down the panel now reaches.
 */
static double draw_key(const Canvas *canvas, const View *view, double bottom) {
    const double width = view->camera.width, height = view->camera.height;
    const bool below = height < 0.3 * width;
    const double length = below                                   ? 0.7 * width
                          : sim_camera_axis(&view->camera, 0) < 0 ? 0.8 * height
                                                                  : height;
    const Box bar = below ? (Box){(width - length) / 2, bottom + 14, length, BAR_THICKNESS}
                          : (Box){width + 24, (height - length) / 2, BAR_THICKNESS, length};
    const Axis axis = {
        .side = below ? SIDE_BOTTOM : SIDE_RIGHT, .ruler = view->paint.ruler, .label = view->label};
    const double reach = sim_draw_colour_bar(canvas, bar, &axis, view->paint.map);
    return below ? bar.y + bar.height + reach : bottom;
}

static void draw_parts(const Canvas *canvas, const View *view) {
    const Box frame = {0, 0, view->camera.width, view->camera.height};
    for (size_t i = 0; i < (size_t)view->body->part_count; i++) {
        const Box sample =
            sim_legend_entry(canvas, frame, i, (Label){view->body->part_names[i], NULL});
        cairo_rectangle(canvas->cairo, sample.x, sample.y, sample.width, sample.height);
        sim_set_colour(canvas, sim_area_colour(i));
        cairo_fill_preserve(canvas->cairo);
        sim_stroke(canvas, SIM_FAINT_INK, 0.75);
    }
}

static SimStatus draw_view(const Canvas *canvas, const void *content) {
    const View *view = content;
    const Camera *camera = &view->camera;
    const Lettering caption = {SIM_SMALL_TYPE, 0.5, 0, .faint = true};
    cairo_rectangle(canvas->cairo, 0, 0, camera->width, camera->height);
    sim_set_colour(canvas, SIM_PAPER);
    cairo_fill(canvas->cairo);
    if (view->sheet.facet_count == 0) {
        sim_put_text(canvas, camera->width / 2, camera->height / 2, caption, view->caption);
        return SIM_OK;
    }
    if (canvas->density > 0) {
        SIM_TRY(draw_sheet(canvas, view, &view->background, &(Paint){.pale = true}));
        SIM_TRY(draw_sheet(canvas, view, &view->sheet, &view->paint));
    }
    double bottom = camera->height + draw_bearings(canvas, view);
    if (view->paint.map)
        bottom = draw_key(canvas, view, bottom);
    else
        draw_parts(canvas, view);
    sim_put_text(canvas, camera->width / 2, bottom + 10, caption, view->caption);
    return SIM_OK;
}

SimStatus sim_body_panels(Pool *pool, const Figure *figure, Box room, Panels *panels) {
    const Body *body = figure->body;
    View *views;
    panels->count = SIM_MAX(body->shown_count, 1);
    SIM_NEW(pool, views, panels->count);
    SIM_NEW(pool, panels->items, panels->count);
    for (int i = 0; i < panels->count; i++) {
        SIM_TRY(sim_view_create(pool, figure,
                                body->shown_count > 0 ? &body->dataset.arrays[i] : NULL, room.width,
                                room.height * (panels->count > 1 ? 0.7 : 1), &views[i]));
        panels->items[i] = (Panel){draw_view, &views[i]};
    }
    return SIM_OK;
}
