/* Curves between two axes. */
#include "output/text.h"
#include "plot/canvas.h"

enum { MOST_MARKS = 40 };

/* Points that are nearer than this along the abscissa cannot be told apart. */
#define COLUMN_WIDTH 0.25

/* The curves of one unit. */
typedef struct Graph {
    const Chart *chart;
    const char *unit;
    bool counts; /* the points' numbers stand for their abscissae */
    Box frame;
    Axis axes[2];
} Graph;

static bool belongs(const Graph *graph, size_t curve) {
    return sim_same_text(graph->chart->curves[curve].label.unit, graph->unit);
}

static double coordinate(const Graph *graph, const Curve *curve, size_t point, int axis) {
    return axis == 0 && graph->counts ? (double)point + 1 : curve->points[point][axis];
}

/* False for a gap. A point far outside is brought within reach of cairo's fixed-point numbers. */
static bool locate(const Graph *graph, const Curve *curve, size_t point, double place[2]) {
    for (int axis = 0; axis < 2; axis++) {
        const double share =
            sim_ruler_share(&graph->axes[axis].ruler, coordinate(graph, curve, point, axis));
        if (isnan(share))
            return false;
        const double near = fmin(fmax(share, -200), 200);
        place[axis] = axis == 0 ? near * graph->frame.width : (1 - near) * graph->frame.height;
    }
    return true;
}

/* Of the points in one column only the first, the highest, the lowest and the last are kept, so a
 * file does not grow with their number. */
static void trace_curve(cairo_t *cairo, const Graph *graph, const Curve *curve) {
    double first[2], next[2];
    for (size_t i = 0; i < curve->count;) {
        if (!locate(graph, curve, i++, first)) {
            cairo_new_sub_path(cairo);
            continue;
        }
        cairo_line_to(cairo, first[0], first[1]);
        Interval heights = {first[1], first[1]};
        double last[2] = {first[0], first[1]};
        for (; i < curve->count && locate(graph, curve, i, next) &&
               fabs(next[0] - first[0]) < COLUMN_WIDTH;
             i++) {
            sim_interval_take(&heights, next[1]);
            last[0] = next[0];
            last[1] = next[1];
        }
        if (heights.upper - heights.lower > fabs(last[1] - first[1])) {
            cairo_line_to(cairo, first[0], heights.lower);
            cairo_line_to(cairo, first[0], heights.upper);
        }
        if (heights.upper > heights.lower)
            cairo_line_to(cairo, last[0], last[1]);
    }
}

/* Whether a curve would hide an earlier one, as an exact solution does a good approximation. */
static bool hides_another(const Graph *graph, size_t number) {
    const Curve *curves = graph->chart->curves, *curve = &curves[number];
    for (size_t other = 0; other < number; other++) {
        if (!belongs(graph, other) || curves[other].count != curve->count)
            continue;
        size_t close = 0;
        double a[2], b[2];
        for (size_t i = 0; i < curve->count; i++)
            close += locate(graph, curve, i, a) && locate(graph, &curves[other], i, b) &&
                     hypot(a[0] - b[0], a[1] - b[1]) < 1.5;
        if (2 * close > curve->count)
            return true;
    }
    return false;
}

static void stroke_curve(const Canvas *canvas, size_t number, bool dashed) {
    static const double DASHES[] = {4, 7};
    cairo_set_dash(canvas->cairo, DASHES, dashed ? 2 : 0, 0);
    sim_stroke(canvas, sim_line_colour(number), 2);
    cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

static void draw_curve(const Canvas *canvas, const Graph *graph, size_t number, bool dashed) {
    cairo_t *cairo = canvas->cairo;
    const Curve *curve = &graph->chart->curves[number];
    cairo_save(cairo);
    cairo_rectangle(cairo, -4, -1, graph->frame.width + 8, graph->frame.height + 2);
    cairo_clip(cairo);
    trace_curve(cairo, graph, curve);
    stroke_curve(canvas, number, dashed);
    double place[2];
    for (size_t i = 0; graph->chart->marked && curve->count <= MOST_MARKS && i < curve->count; i++)
        if (locate(graph, curve, i, place)) {
            cairo_arc(cairo, place[0], place[1], dashed ? 2 : 3.2, 0, 2 * M_PI);
            cairo_fill(cairo);
        }
    cairo_restore(cairo);
}

static SimStatus draw_graph(const Canvas *canvas, const void *content) {
    const Graph *graph = content;
    sim_draw_axis(canvas, graph->frame, &graph->axes[1]);
    sim_draw_axis(canvas, graph->frame, &graph->axes[0]);
    for (size_t i = 0, entry = 0; i < graph->chart->curve_count; i++) {
        if (!belongs(graph, i))
            continue;
        const bool dashed = hides_another(graph, i);
        if (canvas->density > 0)
            draw_curve(canvas, graph, i, dashed);
        if (graph->axes[1].label.name)
            continue;
        const Box sample = sim_legend_entry(canvas, graph->frame, entry++,
                                            (Label){graph->chart->curves[i].label.name, NULL});
        cairo_move_to(canvas->cairo, sample.x, sample.y + sample.height / 2);
        cairo_rel_line_to(canvas->cairo, sample.width, 0);
        stroke_curve(canvas, i, dashed);
    }
    return SIM_OK;
}

static bool stands_still(const Chart *chart) {
    bool repeats = false;
    for (size_t c = 0; c < chart->curve_count; c++)
        for (size_t i = 1; i < chart->curves[c].count; i++) {
            if (chart->curves[c].points[i][0] != chart->curves[c].points[0][0])
                return false;
            repeats = true;
        }
    return repeats;
}

/* All graphs share the ruler of the abscissa. */
static Ruler fit_ruler(const Graph *graph, int axis, bool log) {
    Interval interval = SIM_EMPTY_INTERVAL;
    bool whole = axis == 0;
    for (size_t c = 0; c < graph->chart->curve_count; c++) {
        const Curve *curve = &graph->chart->curves[c];
        for (size_t i = 0; (axis == 0 || belongs(graph, c)) && i < curve->count; i++) {
            const double value = coordinate(graph, curve, i, axis);
            whole &= !(value > floor(value));
            if (!log || value > 0)
                sim_interval_take(&interval, value);
        }
    }
    Ruler ruler = sim_ruler_over(interval, log);
    ruler.whole = whole;
    return ruler;
}

static Graph graph_from(const Figure *figure, size_t first) {
    const Chart *chart = &figure->chart;
    Label label = chart->curves[first].label;
    Graph graph = {
        .chart = chart, .unit = label.unit, .counts = chart->may_count && stands_still(chart)};
    for (size_t i = first + 1; i < chart->curve_count; i++)
        label.name = belongs(&graph, i) ? NULL : label.name;
    const Ruler values =
        figure->has_range && first == 0
            ? sim_ruler_over((Interval){figure->range[0], figure->range[1]}, figure->log_values)
            : sim_ruler_padded(fit_ruler(&graph, 1, figure->log_values), 0.05);
    graph.axes[0] =
        (Axis){SIDE_BOTTOM, sim_ruler_rounded(fit_ruler(&graph, 0, chart->log_abscissa)),
               graph.counts ? (Label){"number", NULL} : chart->abscissa, true};
    graph.axes[1] = (Axis){SIDE_LEFT, values, label, true};
    return graph;
}

SimStatus sim_chart_panels(Pool *pool, const Figure *figure, Box room, Panels *panels) {
    const Chart *chart = &figure->chart;
    Graph *graphs;
    SIM_NEW(pool, graphs, chart->curve_count);
    SIM_NEW(pool, panels->items, chart->curve_count);
    panels->count = 0;
    for (size_t curve = 0; curve < chart->curve_count; curve++) {
        int known = 0;
        while (known < panels->count && !belongs(&graphs[known], curve))
            known++;
        if (known == panels->count)
            graphs[panels->count++] = graph_from(figure, curve);
    }
    for (int i = 0; i < panels->count; i++) {
        graphs[i].frame = (Box){0, 0, room.width, room.height * (panels->count > 1 ? 0.45 : 0.8)};
        panels->items[i] = (Panel){draw_graph, &graphs[i]};
    }
    return SIM_OK;
}
