/* Measures a figure's panels, sets them out on a page, and makes the file. */
#include "base/output_file.h"
#include "output/text.h"
#include "plot/canvas.h"

#include <cairo-svg.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* In points. Pages grow in steps, so that the frames of a film mostly have one size. */
enum {
    ROOM_WIDTH = 580,
    ROOM_HEIGHT = 440,
    MARGIN = 14,
    GUTTER = 26,
    TITLE_HEIGHT = 34,
    PAGE_STEP = 10
};
enum { USUAL_DENSITY = 2, MOST_PIXELS = 8000 };

typedef struct Page {
    const Figure *figure;
    Panels panels;
    Box cell; /* holds any panel, from that panel's own origin */
    int columns;
    Box content; /* the title and the panels, on the page, in points */
    double density;
    int size[2]; /* in pixels */
} Page;

static Canvas start_canvas(Context *context, cairo_surface_t *surface, double density) {
    cairo_t *cairo = cairo_create(surface);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    return (Canvas){context, cairo, density};
}

static SimStatus judge(Context *context, SimStatus status, cairo_status_t drawn) {
    if (status != SIM_OK || drawn == CAIRO_STATUS_SUCCESS)
        return status;
    return SIM_FAIL(context, SIM_BAD_INPUT, "cannot draw the picture: %s",
                    cairo_status_to_string(drawn));
}

static SimStatus end_canvas(const Canvas *canvas, SimStatus status) {
    status = judge(canvas->context, status, cairo_status(canvas->cairo));
    cairo_destroy(canvas->cairo);
    return status;
}

static SimStatus measure(Context *context, Page *page, double *title_width) {
    cairo_surface_t *surface = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, NULL);
    const Canvas canvas = start_canvas(context, surface, 0);
    SimStatus status = SIM_OK;
    for (int i = 0; status == SIM_OK && i < page->panels.count; i++)
        status = page->panels.items[i].draw(&canvas, page->panels.items[i].content);
    Box *cell = &page->cell;
    cairo_recording_surface_ink_extents(surface, &cell->x, &cell->y, &cell->width, &cell->height);
    if (page->figure->title)
        *title_width =
            sim_put_text(&canvas, 0, 0, (Lettering){.size = SIM_LARGE_TYPE}, page->figure->title);
    cairo_surface_destroy(surface);
    return end_canvas(&canvas, status);
}

static Box grid_of(const Page *page, int columns) {
    const int rows = (page->panels.count + columns - 1) / columns;
    return (Box){0, 0, columns * (page->cell.width + GUTTER) - GUTTER,
                 rows * (page->cell.height + GUTTER) - GUTTER};
}

/* Graphs share an abscissa, and so stand above each other. Bodies fill the shape of the room. */
static int count_columns(const Page *page, Box room) {
    int best = 1;
    double least = INFINITY;
    for (int columns = 1; page->figure->body && columns <= page->panels.count; columns++) {
        const Box grid = grid_of(page, columns);
        const double shrinkage = fmax(grid.width / (1.2 * room.width), grid.height / room.height);
        best = shrinkage < least ? columns : best;
        least = fmin(least, shrinkage);
    }
    return best;
}

static SimStatus lay_out(Context *context, Box room, Page *page) {
    const int *asked = page->figure->size;
    double title_width = 0;
    SIM_TRY(measure(context, page, &title_width));
    page->columns = count_columns(page, room);
    const Box grid = grid_of(page, page->columns);
    const double content[] = {fmax(grid.width, title_width),
                              grid.height + (page->figure->title ? TITLE_HEIGHT : 0)};
    double sides[2];
    for (int i = 0; i < 2; i++)
        sides[i] = PAGE_STEP * ceil((content[i] + 2 * MARGIN) / PAGE_STEP);
    page->density = asked[0] ? fmin(asked[0] / sides[0], asked[1] / sides[1])
                             : fmin(USUAL_DENSITY, MOST_PIXELS / fmax(sides[0], sides[1]));
    for (int i = 0; i < 2; i++)
        page->size[i] = asked[i] ? asked[i] : (int)ceil(sides[i] * page->density);
    page->content = (Box){(page->size[0] / page->density - content[0]) / 2,
                          (page->size[1] / page->density - content[1]) / 2, content[0], content[1]};
    return SIM_OK;
}

/* `zoom` is the surface's units to a point. Each panel starts on a whole pixel. */
static SimStatus draw_page(Context *context, const Page *page, cairo_surface_t *surface,
                           double zoom) {
    const Canvas canvas = start_canvas(context, surface, page->density);
    const Box content = page->content, grid = grid_of(page, page->columns);
    sim_set_colour(&canvas, SIM_PAPER);
    cairo_paint(canvas.cairo);
    cairo_scale(canvas.cairo, zoom, zoom);
    if (page->figure->title)
        sim_put_text(&canvas, content.x + content.width / 2, content.y + 4,
                     (Lettering){SIM_LARGE_TYPE, .across = 0.5}, page->figure->title);
    SimStatus status = SIM_OK;
    for (int i = 0; status == SIM_OK && i < page->panels.count; i++) {
        const int row = i / page->columns, column = i % page->columns;
        const double x = content.x + (content.width - grid.width) / 2 +
                         column * (page->cell.width + GUTTER),
                     y = content.y + content.height - grid.height +
                         row * (page->cell.height + GUTTER);
        cairo_save(canvas.cairo);
        cairo_translate(canvas.cairo, round((x - page->cell.x) * page->density) / page->density,
                        round((y - page->cell.y) * page->density) / page->density);
        status = page->panels.items[i].draw(&canvas, page->panels.items[i].content);
        cairo_restore(canvas.cairo);
    }
    return end_canvas(&canvas, status);
}

/* Whoever opened the stream tests it. */
static cairo_status_t put_bytes(void *stream, const unsigned char *bytes, unsigned count) {
    fwrite(bytes, 1, count, stream);
    return CAIRO_STATUS_SUCCESS;
}

static SimStatus write_png(Context *context, FILE *stream, const void *content) {
    const Page *page = content;
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, page->size[0], page->size[1]);
    SimStatus status = draw_page(context, page, surface, page->density);
    if (status == SIM_OK)
        status =
            judge(context, status, cairo_surface_write_to_png_stream(surface, put_bytes, stream));
    cairo_surface_destroy(surface);
    return status;
}

/* cairo names surfaces and images by a count of all that the process has made. Counting from the
 * first in the file instead makes a picture's bytes independent of those drawn before it. */
static void put_renumbered(FILE *stream, const char *svg) {
    static const char *const NAMES[] = {"id=\"surface", "id=\"image", "#surface", "#image"};
    const char *page = strstr(svg, "<g id=\"surface");
    const long first = page ? strtol(page + strlen("<g id=\"surface"), NULL, 10) : 0;
    while (*svg) {
        for (size_t i = 0; i < SIM_COUNT_OF(NAMES); i++) {
            const size_t length = strlen(NAMES[i]);
            if (strncmp(svg, NAMES[i], length) != 0 || !isdigit((unsigned char)svg[length]))
                continue;
            char *end;
            fprintf(stream, "%s%ld", NAMES[i], strtol(svg + length, &end, 10) - first);
            svg = end;
        }
        if (*svg)
            fputc(*svg++, stream);
    }
}

static SimStatus write_svg(Context *context, FILE *stream, const void *content) {
    const Page *page = content;
    const double zoom = page->figure->size[0] ? page->density : 1;
    char *svg = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&svg, &size);
    if (!memory)
        return SIM_FAIL(context, SIM_SOLVE_FAILED, "out of memory");
    cairo_surface_t *surface =
        cairo_svg_surface_create_for_stream(put_bytes, memory, page->size[0] * zoom / page->density,
                                            page->size[1] * zoom / page->density);
    cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    SimStatus status = draw_page(context, page, surface, zoom);
    cairo_surface_finish(surface);
    status = judge(context, status, cairo_surface_status(surface));
    cairo_surface_destroy(surface);
    if (fclose(memory) != 0)
        status = judge(context, status, CAIRO_STATUS_NO_MEMORY);
    if (status == SIM_OK)
        put_renumbered(stream, svg);
    free(svg);
    return status;
}

SimStatus sim_draw_figure(Context *context, const char *path, const Figure *figure) {
    SIM_SCRATCH(scratch, context);
    const double shape =
        figure->size[0] ? fmin(fmax((double)figure->size[1] / figure->size[0], 0.2), 3) : 0;
    const Box room = {0, 0, ROOM_WIDTH, shape ? 1.15 * shape * ROOM_WIDTH : ROOM_HEIGHT};
    Page page = {.figure = figure};
    SIM_TRY(
        (figure->body ? sim_body_panels : sim_chart_panels)(&scratch, figure, room, &page.panels));
    SIM_TRY(lay_out(context, room, &page));
    return sim_output_write(context, path, sim_has_extension(path, ".svg") ? write_svg : write_png,
                            &page);
}
