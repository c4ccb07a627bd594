#include "plot/canvas.h"

#include <string.h>

enum { LONGEST_TEXT = 90, TICK_LENGTH = 4, GAP = 4, LEGEND_ROW = 19, LEGEND_ROWS = 20 };

/* Of the type's size: the height of a digit. */
#define DIGIT_HEIGHT 0.73

typedef struct Line {
    char text[4 * LONGEST_TEXT + sizeof "…"];
} Line;

static bool is_drawable(cairo_t *cairo, const char *text) {
    cairo_glyph_t *glyphs = NULL;
    int count = 0;
    const cairo_status_t status = cairo_scaled_font_text_to_glyphs(
        cairo_get_scaled_font(cairo), 0, 0, text, -1, &glyphs, &count, NULL, NULL, NULL);
    cairo_glyph_free(glyphs);
    return status != CAIRO_STATUS_INVALID_STRING;
}

/* One text that is not UTF-8 would make cairo refuse the whole picture. */
static Line tidy(cairo_t *cairo, const char *text) {
    const bool sound = is_drawable(cairo, text);
    Line line = {""};
    size_t length = 0;
    for (int letters = 0; text[length]; length++) {
        const unsigned char byte = (unsigned char)text[length];
        letters += !sound || (byte & 0xC0) != 0x80;
        if (letters > LONGEST_TEXT) {
            memcpy(line.text + length, "…", sizeof "…");
            break;
        }
        line.text[length] = (char)(byte < ' ' ? ' ' : byte > '~' && !sound ? '?' : byte);
    }
    return line;
}

static double text_width(const Canvas *canvas, double size, const char *text) {
    cairo_text_extents_t extents;
    cairo_set_font_size(canvas->cairo, size);
    cairo_text_extents(canvas->cairo, text, &extents);
    return extents.x_advance;
}

double sim_put_text(const Canvas *canvas, double x, double y, Lettering lettering,
                    const char *text) {
    cairo_t *cairo = canvas->cairo;
    const Line line = tidy(cairo, text);
    const double width = text_width(canvas, lettering.size, line.text);
    cairo_save(cairo);
    cairo_translate(cairo, x, y);
    cairo_rotate(cairo, lettering.upright ? -M_PI / 2 : 0);
    cairo_move_to(cairo, -lettering.across * width,
                  (1 - lettering.down) * DIGIT_HEIGHT * lettering.size);
    sim_set_colour(canvas, lettering.faint ? SIM_FAINT_INK : SIM_INK);
    cairo_show_text(cairo, line.text);
    cairo_new_path(cairo);
    cairo_restore(cairo);
    return width;
}

double sim_put_label(const Canvas *canvas, double x, double y, Lettering lettering, Label label) {
    char text[16 * LONGEST_TEXT];
    snprintf(text, sizeof text, "%s%s%s%s%s", label.name ? label.name : "",
             label.name && label.unit ? " " : "", label.unit ? "[" : "",
             label.unit ? label.unit : "", label.unit ? "]" : "");
    return sim_put_text(canvas, x, y, lettering, text);
}

void sim_set_colour(const Canvas *canvas, Colour colour) {
    cairo_set_source_rgb(canvas->cairo, colour.red, colour.green, colour.blue);
}

void sim_stroke(const Canvas *canvas, Colour colour, double width) {
    sim_set_colour(canvas, colour);
    cairo_set_line_width(canvas->cairo, width);
    cairo_stroke(canvas->cairo);
}

void sim_stroke_line(const Canvas *canvas, const double from[2], const double to[2], Colour colour,
                     double width) {
    cairo_move_to(canvas->cairo, from[0], from[1]);
    cairo_line_to(canvas->cairo, to[0], to[1]);
    sim_stroke(canvas, colour, width);
}

void sim_trace_arrow(const Canvas *canvas, const double tail[2], const double tip[2]) {
    const double angle = atan2(tip[1] - tail[1], tip[0] - tail[0]),
                 head = fmin(5, 0.45 * hypot(tip[0] - tail[0], tip[1] - tail[1]));
    cairo_move_to(canvas->cairo, tail[0], tail[1]);
    cairo_line_to(canvas->cairo, tip[0], tip[1]);
    cairo_move_to(canvas->cairo, tip[0] - head * cos(angle - 0.45),
                  tip[1] - head * sin(angle - 0.45));
    cairo_line_to(canvas->cairo, tip[0], tip[1]);
    cairo_line_to(canvas->cairo, tip[0] - head * cos(angle + 0.45),
                  tip[1] - head * sin(angle + 0.45));
}

/* The point at a share of the way along a side, and some way out from it. */
static void beside(Box box, Side side, double share, double out, double point[2]) {
    point[0] = side == SIDE_BOTTOM ? box.x + share * box.width
               : side == SIDE_LEFT ? box.x - out
                                   : box.x + box.width + out;
    point[1] = box.y + box.height + (side == SIDE_BOTTOM ? out : -share * box.height);
}

static double widest_tick(const Canvas *canvas, const Ticks *ticks) {
    double widest = 0;
    for (int i = 0; i < ticks->count; i++)
        widest = fmax(widest, text_width(canvas, SIM_SMALL_TYPE, sim_tick_text(ticks, i).text));
    return widest;
}

static void choose_ticks(const Canvas *canvas, Box box, const Axis *axis, Ticks *ticks) {
    const bool level = axis->side == SIDE_BOTTOM;
    const double length = level ? box.width : box.height;
    sim_ruler_ticks(&axis->ruler, length / (level ? 95 : 68), ticks);
    const double needed = level ? 1.7 * widest_tick(canvas, ticks) : 0;
    if (needed > 95)
        sim_ruler_ticks(&axis->ruler, length / needed, ticks);
}

double sim_draw_axis(const Canvas *canvas, Box box, const Axis *axis) {
    const Side side = axis->side;
    const bool level = side == SIDE_BOTTOM;
    const Lettering numbers = {SIM_SMALL_TYPE, .across = level ? 0.5 : side == SIDE_LEFT,
                               .down = level ? 0 : 0.5};
    Ticks ticks;
    double from[2], to[2];
    choose_ticks(canvas, box, axis, &ticks);
    for (int i = 0; i < ticks.count; i++) {
        const double share = sim_ruler_share(&axis->ruler, ticks.values[i]);
        beside(box, side, share, 0, from);
        beside(box, side, share, level ? -box.height : -box.width, to);
        if (axis->ruled)
            sim_stroke_line(canvas, from, to, SIM_GREY(0.9), 0.75);
        beside(box, side, share, TICK_LENGTH, to);
        sim_stroke_line(canvas, from, to, SIM_FAINT_INK, 0.75);
        beside(box, side, share, TICK_LENGTH + GAP, to);
        sim_put_text(canvas, to[0], to[1], numbers, sim_tick_text(&ticks, i).text);
    }
    beside(box, side, 0, 0, from);
    beside(box, side, 1, 0, to);
    sim_stroke_line(canvas, from, to, SIM_FAINT_INK, 0.75);
    const double reach = TICK_LENGTH + 3.5 * GAP +
                         (level ? DIGIT_HEIGHT * SIM_SMALL_TYPE : widest_tick(canvas, &ticks));
    beside(box, side, 0.5, reach, to);
    const bool is_short = !axis->label.unit && axis->label.name && strlen(axis->label.name) <= 3;
    const Lettering lettering =
        is_short && !level ? (Lettering){SIM_PLAIN_TYPE, side == SIDE_LEFT, .down = 0.5}
                           : (Lettering){SIM_PLAIN_TYPE, 0.5, side == SIDE_LEFT, .upright = !level};
    sim_put_label(canvas, to[0], to[1], lettering, axis->label);
    return reach + SIM_PLAIN_TYPE;
}

double sim_draw_colour_bar(const Canvas *canvas, Box box, const Axis *axis, const ColourMap *map) {
    enum { STOPS = 64 };
    double from[2], to[2];
    beside(box, axis->side, 0, 0, from);
    beside(box, axis->side, 1, 0, to);
    cairo_pattern_t *gradient = cairo_pattern_create_linear(from[0], from[1], to[0], to[1]);
    for (int i = 0; i <= STOPS; i++) {
        const Colour colour = sim_colour_at(map, (double)i / STOPS);
        cairo_pattern_add_color_stop_rgb(gradient, (double)i / STOPS, colour.red, colour.green,
                                         colour.blue);
    }
    cairo_rectangle(canvas->cairo, box.x, box.y, box.width, box.height);
    cairo_set_source(canvas->cairo, gradient);
    cairo_fill_preserve(canvas->cairo);
    cairo_pattern_destroy(gradient);
    sim_stroke(canvas, SIM_FAINT_INK, 0.75);
    return sim_draw_axis(canvas, box, axis);
}

Box sim_legend_entry(const Canvas *canvas, Box frame, size_t entry, Label label) {
    const size_t column = entry / LEGEND_ROWS, row = entry % LEGEND_ROWS;
    const Box sample = {frame.x + frame.width + 18 + 150 * (double)column,
                        frame.y + 4 + LEGEND_ROW * (double)row, 22, 12};
    sim_put_label(canvas, sample.x + sample.width + 2 * GAP, sample.y + sample.height / 2,
                  (Lettering){SIM_PLAIN_TYPE - 1, .down = 0.5}, label);
    return sample;
}
