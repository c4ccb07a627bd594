#include "plot/view.h"

#include "output/text.h"

/* The share of the body's size that the largest displacement is scaled to. */
#define VISIBLE_SHARE 0.1

static double largest_magnitude(const DataArray *array, Index count) {
    const size_t size = sim_array_components(array);
    double largest = 0;
    for (size_t point = 0; point < (size_t)count; point++) {
        double magnitude = 0;
        for (size_t c = 0; c < size; c++)
            magnitude = hypot(magnitude, array->values[point * size + c]);
        largest = fmax(largest, magnitude);
    }
    return largest;
}

static Interval interval_of(const double *values, Index count, size_t stride) {
    Interval interval = SIM_EMPTY_INTERVAL;
    for (size_t i = 0; i < (size_t)count; i++)
        sim_interval_take(&interval, values[i * stride]);
    return interval;
}

/* A displacement that can be seen as it is keeps its true size. */
static double deformation_scale(const Body *body) {
    if (!body->deform || !isnan(body->scale))
        return body->deform ? body->scale : 0;
    double size = 0;
    for (int axis = 0; axis < 3; axis++) {
        const Interval extent =
            interval_of(&body->dataset.points[0][axis], body->dataset.point_count, 3);
        size = hypot(size, extent.upper - extent.lower);
    }
    const bool lifts = body->deform->rank == 0;
    const double wanted = (lifts ? 2 : 1) * VISIBLE_SHARE * size /
                          largest_magnitude(body->deform, body->dataset.point_count);
    return !isnormal(wanted) || (!lifts && wanted > 0.25 && wanted < 1.5)
               ? 1
               : sim_round_number(wanted);
}

static SimStatus make_sheet(Pool *pool, const Subject *subject, Sheet *sheet) {
    const Body *body = subject->body;
    if (!body->slice)
        return sim_sheet_of_surface(pool, subject, sheet);
    const Interval values = interval_of(body->slice->values, body->dataset.point_count, 1);
    return sim_sheet_of_slice(pool, subject,
                              body->slices_middle ? (values.lower + values.upper) / 2 : 0, sheet);
}

/* A cut that is seen face on needs nothing behind it, and one seen askew needs the whole body. */
static SimStatus make_background(Pool *pool, const Subject *subject, View *view) {
    const Body *body = subject->body;
    const Subject at_rest = {.body = body};
    if (body->slice && !view->camera.face_on)
        return sim_sheet_of_surface(pool, &at_rest, &view->background);
    return subject->scale != 0 && body->deform->rank > 0
               ? make_sheet(pool, &at_rest, &view->background)
               : SIM_OK;
}

/* No line is drawn at an extreme, where rounding would decide its course. */
static SimStatus choose_contours(Pool *pool, const Body *body, Interval values, Paint *paint) {
    paint->contour_count = body->contour_count;
    paint->contours = body->contours;
    if (body->contours || body->contour_count == 0)
        return SIM_OK;
    Ticks *ticks;
    SIM_NEW(pool, ticks, 1);
    sim_ruler_ticks(&paint->ruler, body->contour_count, ticks);
    const double margin = 1e-3 * (paint->ruler.upper - paint->ruler.lower) * !paint->ruler.log;
    paint->contour_count = 0;
    paint->contours = ticks->values;
    for (int i = 0; i < ticks->count; i++)
        if (ticks->values[i] > values.lower + margin && ticks->values[i] < values.upper - margin)
            ticks->values[paint->contour_count++] = ticks->values[i];
    return SIM_OK;
}

static SimStatus choose_colours(Pool *pool, const Figure *figure, const DataArray *array,
                                View *view) {
    Interval values = SIM_EMPTY_INTERVAL;
    for (Index i = 0; i < view->sheet.vertex_count; i++)
        if (!figure->log_values || view->sheet.vertices[i].value > 0)
            sim_interval_take(&values, view->sheet.vertices[i].value);
    const bool has_range =
        figure->has_range && sim_same_text(array->unit, view->body->dataset.arrays[0].unit);
    Interval range = has_range ? (Interval){figure->range[0], figure->range[1]} : values;
    if (view->body->palette == PALETTE_BALANCE && !has_range && !figure->log_values)
        range = (Interval){fmin(values.lower, -values.upper), fmax(values.upper, -values.lower)};
    ColourMap *map;
    SIM_NEW(pool, map, 1);
    sim_colour_map(view->body->palette, map);
    view->paint.map = map;
    view->paint.ruler = sim_ruler_over(range, figure->log_values);
    if (!has_range)
        view->paint.ruler = sim_ruler_rounded(view->paint.ruler);
    view->label = (Label){array->name, array->unit};
    if (sim_array_components(array) > 1)
        SIM_TRY(sim_format(pool, &view->label.name, "|%s|", array->name));
    return choose_contours(pool, view->body, values, &view->paint);
}

static SimStatus add_remark(Pool *pool, View *view, const char *start, const char *number,
                            const char *unit) {
    return sim_format(pool, &view->caption, "%s%s%s%s%s%s", view->caption,
                      *view->caption ? "  ·  " : "", start, number, unit ? " " : "",
                      unit ? unit : "");
}

static SimStatus write_caption(Pool *pool, double scale, View *view) {
    static const char *const PLANES[] = {"x = ", "y = ", "z = "};
    const Body *body = view->body;
    const int right = sim_camera_axis(&view->camera, 0), up = sim_camera_axis(&view->camera, 1);
    view->caption = "";
    if (view->sheet.facet_count == 0)
        return add_remark(pool, view,
                          body->slice ? "the slice misses the body" : "the region is empty", "",
                          NULL);
    if (body->slice && view->camera.face_on && right >= 0 && up >= 0) {
        const double place = view->sheet.vertices[0].position[3 - right - up];
        const bool at_zero = fabs(place) * view->camera.zoom[2] < 1e-6;
        SIM_TRY(add_remark(pool, view, PLANES[3 - right - up],
                           sim_number_text(at_zero ? 0 : place * view->lengths.factor).text,
                           view->lengths.unit));
    }
    if (body->deform)
        SIM_TRY(add_remark(pool, view, scale == 1 ? "deformed, at true scale" : "deformation × ",
                           scale == 1 ? "" : sim_number_text(scale).text, NULL));
    if (body->arrows)
        SIM_TRY(add_remark(pool, view, "arrows up to ", sim_number_text(view->longest_arrow).text,
                           body->arrows->unit));
    return view->camera.stretched ? add_remark(pool, view, "not to scale", "", NULL) : SIM_OK;
}

static LengthScale choose_lengths(const Body *body) {
    double reach = 0;
    for (Index i = 0; i < body->dataset.point_count; i++)
        for (int axis = 0; axis < body->dataset.dimension; axis++)
            reach = fmax(reach, fabs(body->dataset.points[i][axis]));
    return sim_length_scale(body->length_unit, reach);
}

SimStatus sim_view_create(Pool *pool, const Figure *figure, const DataArray *values, double width,
                          double height, View *view) {
    const Body *body = figure->body;
    const Subject subject = {body, values, deformation_scale(body)};
    *view = (View){.body = body, .paint = {.cell_parts = body->cell_parts, .edges = body->edges}};
    view->lengths = choose_lengths(body);
    SIM_TRY(make_sheet(pool, &subject, &view->sheet));
    view->camera = sim_camera_for(&view->sheet, &view->background, body->view, width, height);
    SIM_TRY(make_background(pool, &subject, view));
    if (view->background.facet_count > 0)
        view->camera = sim_camera_for(&view->sheet, &view->background, body->view, width, height);
    for (Index i = 0; body->arrows && i < view->sheet.vertex_count; i++) {
        const double *arrow = view->sheet.vertices[i].arrow;
        view->longest_arrow = fmax(view->longest_arrow, hypot(hypot(arrow[0], arrow[1]), arrow[2]));
    }
    if (values)
        SIM_TRY(choose_colours(pool, figure, values, view));
    return write_caption(pool, subject.scale, view);
}
