/* The `plot` statement: makes a figure, and leaves it to the journal to draw. */
#include "assembly/batch.h"
#include "output/text.h"
#include "program/sampling.h"

#include <math.h>
#include <string.h>

enum { SMALLEST_SIZE = 100, LARGEST_SIZE = 6000, USUAL_CONTOURS = 10, MOST_CONTOURS = 200 };

/* Null if it is not given. */
static const double *setting(const SimRun *run, const SimPlot *plot, SimSetting which) {
    return plot->settings[which].size > 0 ? &run->scene.slots[plot->settings[which].slot] : NULL;
}

static const char *text_setting(const SimRun *run, const SimPlot *plot, SimSetting which) {
    return setting(run, plot, which) ? sim_text_in(run, plot->settings[which].slot) : NULL;
}

static SimStatus start_figure(SimRun *run, const SimPlot *plot, Figure *figure) {
    const double *range = setting(run, plot, SIM_SETTING_RANGE),
                 *size = setting(run, plot, SIM_SETTING_SIZE);
    *figure = (Figure){.title = text_setting(run, plot, SIM_SETTING_TITLE),
                       .has_range = range != NULL,
                       .log_values = plot->log_values,
                       .chart.log_abscissa = plot->log_abscissa};
    if (range && (range[0] > range[1] || (plot->log_values && range[0] <= 0)))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "the range (%.10g, %.10g) must %s", range[0],
                        range[1],
                        range[0] > range[1] ? "rise" : "be above 0 on a logarithmic axis");
    if (range)
        memcpy(figure->range, range, sizeof figure->range);
    for (int i = 0; size && i < 2; i++) {
        if (!(size[i] >= SMALLEST_SIZE && size[i] <= LARGEST_SIZE))
            return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                            "a side of a picture has from %d to %d pixels, not %.10g",
                            SMALLEST_SIZE, LARGEST_SIZE, size[i]);
        figure->size[i] = (int)lround(size[i]);
    }
    return SIM_OK;
}

static SimStatus find_curve(SimRun *run, Curves *curves, Label label, Curve **curve) {
    for (size_t i = 0; i < curves->count; i++) {
        *curve = &curves->items[i];
        if (strcmp((*curve)->label.name, label.name) == 0 &&
            sim_same_text((*curve)->label.unit, label.unit))
            return SIM_OK;
    }
    SIM_GROW(&run->pool, curves->items, curves->count, curves->capacity);
    *curve = &curves->items[curves->count++];
    (*curve)->label.unit = label.unit;
    return sim_format(&run->pool, &(*curve)->label.name, "%s", label.name);
}

/* A second run from the start jumps most of the way back. Unloading goes back step by step. */
static bool starts_again(const Curve *curve, double frame) {
    if (curve->count < 3)
        return false;
    const double first = curve->points[0][0], last = curve->points[curve->count - 1][0];
    return last > curve->points[curve->count - 2][0] && last > first && frame < (first + last) / 2;
}

/* Each component has a curve, unless `x` is a tuple: the components are then the points of one. */
static SimStatus gather_column(SimRun *run, const SimColumn *column, const double *x, int x_count,
                               bool is_frame, Curves *curves) {
    SIM_SCRATCH(scratch, &run->context);
    const DataArray array = sim_column_array(column, &run->scene.slots[column->item.slot]);
    for (int c = 0; c < column->item.size; c++) {
        Label label = {array.name, array.unit};
        Curve *curve;
        if (x_count == 1)
            SIM_TRY(sim_component_name(&scratch, &array, (size_t)c, false, &label.name));
        SIM_TRY(find_curve(run, curves, label, &curve));
        if (x_count > 1 ? c == 0 : is_frame && starts_again(curve, *x))
            SIM_TRY(sim_curve_add(&run->pool, curve, NAN, NAN));
        SIM_TRY(sim_curve_add(&run->pool, curve, x[c % x_count], array.values[c]));
    }
    return SIM_OK;
}

static SimStatus gather_history(SimRun *run, const SimPlot *plot, Curves *curves, Chart *chart) {
    const SimOutput *output = &plot->output;
    const int aid = plot->aids[SIM_AID_ABSCISSA];
    const SimColumn frame = {.item = {.name = plot->frame_name,
                                      .slot = output->frame_slot,
                                      .size = 1,
                                      .unit = plot->frame_unit}};
    const SimColumn *x = aid < 0 ? &frame : &output->columns[aid];
    for (int i = 0; i < plot->shown_count; i++)
        SIM_TRY(gather_column(run, &output->columns[i], &run->scene.slots[x->item.slot],
                              x->item.size, plot->follows_frame, curves));
    chart->abscissa = (Label){x->item.name, x->item.unit};
    chart->marked = true;
    chart->may_count = aid < 0;
    chart->curve_count = curves->count;
    chart->curves = curves->items;
    return SIM_OK;
}

static SimStatus choose_palette(SimRun *run, const char *name, Palette *palette) {
    static const char *const NAMES[] = SIM_PALETTE_NAMES;
    for (*palette = 0; *palette < SIM_COUNT_OF(NAMES); ++*palette)
        if (!name || strcmp(name, NAMES[*palette]) == 0)
            return SIM_OK;
    return SIM_FAIL(&run->context, SIM_BAD_INPUT, SIM_UNKNOWN_PALETTE, name);
}

static SimStatus choose_contours(SimRun *run, Pool *pool, const SimPlot *plot, Body *body) {
    const SimItem *item = &plot->settings[SIM_SETTING_CONTOURS];
    const double *given = setting(run, plot, SIM_SETTING_CONTOURS);
    if (given && item->rank > 0) {
        double *levels;
        SIM_NEW(pool, levels, item->size);
        body->contours = memcpy(levels, given, (size_t)item->size * sizeof *levels);
        body->contour_count = item->size;
    } else if (given) {
        if (*given != floor(*given) || *given < 0 || *given > MOST_CONTOURS)
            return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                            "'contours' is a count up to %d or a tuple of values, not %.10g",
                            MOST_CONTOURS, *given);
        body->contour_count = *given == true ? USUAL_CONTOURS : (int)*given;
    }
    return SIM_OK;
}

static SimStatus assign_parts(SimRun *run, Pool *pool, const SimPlot *plot, Body *body) {
    const Region *region = run->scene.regions[plot->output.region].members;
    int *parts;
    SIM_NEW(pool, parts, region->count);
    for (int i = 0; i < plot->parts.count; i++) {
        const int part = plot->parts.items[i];
        SIM_TRY(sim_refresh_region(run, part));
        SIM_TRY(sim_scene_prepare_hosts(&run->scene, part));
        for (Index member = 0; member < region->count; member++)
            if (sim_scene_contains(&run->scene, part, region, member, region->members[member].cell))
                parts[member] = i + 1;
    }
    body->part_count = plot->parts.count;
    body->part_names = plot->part_names;
    body->cell_parts = parts;
    return SIM_OK;
}

static const DataArray *aid_of(const SimPlot *plot, const Dataset *dataset, SimAid aid) {
    return plot->aids[aid] < 0 ? NULL : &dataset->arrays[plot->aids[aid]];
}

static SimStatus describe_body(SimRun *run, Pool *pool, const SimPlot *plot, const Dataset *dataset,
                               const Body **described) {
    const double *scale = setting(run, plot, SIM_SETTING_SCALE),
                 *edges = setting(run, plot, SIM_SETTING_EDGES),
                 *view = setting(run, plot, SIM_SETTING_VIEW);
    Body *body;
    SIM_NEW(pool, body, 1);
    *body = (Body){.dataset = *dataset,
                   .shown_count = plot->shown_count,
                   .deform = aid_of(plot, dataset, SIM_AID_DEFORM),
                   .scale = scale ? *scale : NAN,
                   .arrows = aid_of(plot, dataset, SIM_AID_ARROWS),
                   .slice = aid_of(plot, dataset, SIM_AID_SLICE),
                   .slices_middle = plot->slices_middle,
                   .length_unit = plot->length_unit,
                   .edges = edges && *edges != 0};
    *described = body;
    if (view && view[0] == 0 && view[1] == 0 && view[2] == 0)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "the view (0, 0, 0) has no direction");
    if (view)
        memcpy(body->view, view, sizeof body->view);
    SIM_TRY(choose_palette(run, text_setting(run, plot, SIM_SETTING_COLOURS), &body->palette));
    SIM_TRY(choose_contours(run, pool, plot, body));
    return assign_parts(run, pool, plot, body);
}

/* A picture shows where values are missing, so the run goes on. */
static void warn_of_gaps(SimRun *run, const SimPlot *plot, const Sampled *sampled,
                         JournalFile *file) {
    if (file->drawing.warned || (!sampled->faulty && sampled->dataset.cell_count > 0))
        return;
    file->drawing.warned = true;
    if (sampled->faulty)
        sim_sweep_diagnose(&run->scene, sampled->faulty, SIM_KERNEL_VALUES);
    else
        sim_set_message(&run->context, "its region is empty");
    sim_warn(&run->context, "%s: '%s' lacks values: %s", plot->output.place.position, file->name,
             run->context.message);
    sim_forget_failure(&run->scene);
}

static SimStatus make_figure(SimRun *run, Pool *pool, const SimPlot *plot, JournalFile *file,
                             Figure *figure) {
    SIM_TRY(start_figure(run, plot, figure));
    if (plot->kind == SIM_PLOT_HISTORY)
        return gather_history(run, plot, &file->curves, &figure->chart);
    Sampled sampled;
    SIM_TRY(sim_sample_output(run, pool, &plot->output, &sampled));
    warn_of_gaps(run, plot, &sampled, file);
    if (plot->kind == SIM_PLOT_BODY)
        return describe_body(run, pool, plot, &sampled.dataset, &figure->body);
    figure->chart.abscissa.unit = plot->length_unit;
    return sim_chart_profile(pool, &sampled.dataset, plot->shown_count,
                             aid_of(plot, &sampled.dataset, SIM_AID_ABSCISSA), &figure->chart);
}

static SimStatus plot_figure(SimRun *run, const SimPlot *plot) {
    SIM_SCRATCH(scratch, &run->context);
    const char *name;
    JournalFile *file;
    Figure figure;
    SIM_TRY(sim_file_name(run, &scratch, plot->output.name_slot, &name));
    if (!sim_has_extension(name, ".png") && !sim_has_extension(name, ".svg"))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "a plot is drawn in a .png or an .svg file, not in '%s'", name);
    SIM_TRY(sim_journal_file(run, name, JOURNAL_PICTURE, &file));
    SIM_TRY(make_figure(run, &scratch, plot, file, &figure));

    const Pool outdated = file->drawing.pool;
    file->drawing.pool = scratch;
    scratch = outdated;
    file->drawing.figure = figure;
    file->drawing.draw = sim_draw_figure;
    return sim_journal_update(run, file, false);
}

SimStatus sim_plot(SimRun *run, const SimPlot *plot) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    return sim_place_failure(&run->scene, &plot->output.place, plot_figure(run, plot));
}
