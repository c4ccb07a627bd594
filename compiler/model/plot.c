/* `plot`: which kind of picture its items make, and what else that shows. */
#include "config.h"
#include "model/file_request.h"
#include "model/units.h"

enum { POINTS_ON_A_LINE = 401, MOST_NAMED_PARTS = 20 };

/* A formula without fields is known everywhere, so a coarse mesh need not make it look coarse. */
enum { SMOOTH_CURVE_DEGREE = 6, SMOOTH_SURFACE_DEGREE = 3 };

/* Items that are regions are drawn with their edges. False after a report. */
static bool collect_regions(Checker *checker, const Request *request, RegionDecls *regions,
                            const RegionDecl **all) {
    for (int i = 0; i < request->probes.count; i++) {
        const Argument *argument = &request->statement->arguments.items[i];
        const Span span = argument->value->span;
        if (request->probes.items[i]->type != TYPE_REGION)
            continue;
        const RegionDecl *region = as_region(checker, request->probes.items[i], span)->region;
        if (!region)
            return false;
        if (*all && (region->mesh != (*all)->mesh || region->dimension != (*all)->dimension ||
                     region->is_points)) {
            fail(checker, span, "the regions in one plot must have one mesh and one dimension");
            return false;
        }
        RegionDecl *named = arena_copy(checker->arena, region, 1, sizeof *region);
        named->label = argument->name ? argument->name : span_text(checker->arena, span);
        PUSH(checker->arena, *regions, named);
        *all = *all ? region_union(checker->arena, *all, region) : region;
    }
    return true;
}

static RegionDecls named_groups(Checker *checker, const RegionDecl *cells, Span span) {
    RegionDecls groups = {0};
    for (int i = 0; i < cells->mesh->group_count; i++) {
        const Group *group = &cells->mesh->groups[i];
        if (!*group->name || group->region.dimension != cells->dimension)
            continue;
        const RegionDecl region = {.kind = SIM_REGION_GROUP,
                                   .mesh = cells->mesh,
                                   .name = group->name,
                                   .label = group->name,
                                   .span = span,
                                   .dimension = cells->dimension,
                                   .cells = cells};
        PUSH(checker->arena, groups, arena_copy(checker->arena, &region, 1, sizeof region));
    }
    return groups;
}

/* The regions that are listed; else, on a bare mesh, its named parts; else the materials. */
static RegionDecls choose_parts(Checker *checker, const Request *request, const Plot *plot,
                                RegionDecls listed) {
    const Output *output = request->output;
    if (listed.count > 1)
        return listed;
    RegionDecls parts = named_groups(checker, output->region->cells, request->statement->span);
    if (plot->shown_count == 0 && output->region == output->region->cells && parts.count > 1 &&
        parts.count <= MOST_NAMED_PARTS)
        return parts;
    parts = (RegionDecls){0};
    for (int i = 0; i < output->materials.count; i++)
        if (output->materials.items[i]->dimension >= output->region->dimension)
            PUSH(checker->arena, parts, output->materials.items[i]);
    return parts;
}

static bool varies_in_space(const Request *request) {
    for (FileOption option = OPTION_REGION; option <= OPTION_POINTS; option++)
        if (request->options[option])
            return true;
    for (int i = 0; i < request->probes.count; i++)
        if (request->probes.items[i]->type == TYPE_REGION ||
            (request->probes.items[i]->depends & ON_PLACE))
            return true;
    return false;
}

static bool counts_frames(Checker *checker, const Expr *value) {
    const Variable *variable = origin_of(checker, value)->variable;
    const int slot = variable ? variable->slot : -1;
    return slot == SIM_SLOT_TIME || slot == SIM_SLOT_FREQUENCY || slot == SIM_SLOT_MODE ||
           slot == SIM_SLOT_STEP;
}

/* As in a `record`, a list of single values may start with the time or the frequency. */
static bool starts_with_abscissa(Checker *checker, const Request *request) {
    return !request->output->region && !request->options[OPTION_X] && request->probes.count > 1 &&
           counts_frames(checker, request->probes.items[0]);
}

static void add_shown_items(Checker *checker, const Request *request, int first, Plot *plot) {
    for (int i = first; i < request->probes.count; i++) {
        const Argument *argument = &request->statement->arguments.items[i];
        if (request->probes.items[i]->type == TYPE_REGION)
            continue;
        Item item = check_file_item(checker, request, argument);
        item.value = as_tensor(checker, item.value, item.span);
        add_file_item(checker, request, item);
    }
    plot->shown_count = request->action->items.count;
}

static int smooth_degree(Checker *checker, const Request *request, const Plot *plot) {
    const RegionDecl *region = request->output->region;
    int degree = region->dimension == 1 ? SMOOTH_CURVE_DEGREE : SMOOTH_SURFACE_DEGREE;
    bool wanted = false;
    for (int i = 0; i < request->action->items.count; i++) {
        FieldDecls fields = {0};
        collect_fields(checker->arena, request->action->items.items[i].value, &fields);
        wanted |= i < plot->shown_count && fields.count == 0 && region->dimension < 3;
        for (int k = 0; k < fields.count; k++)
            degree = SIM_MAX(degree, SIM_MIN(fields.items[k]->degree, SIM_MAX_DEGREE));
    }
    return wanted ? degree : 0;
}

static SimPlotKind kind_of(const Request *request, const Plot *plot) {
    const Output *output = request->output;
    if (!output->region)
        return SIM_PLOT_HISTORY;
    const bool follows_line =
        output->path || request->options[OPTION_ALONG] || output->region->mesh->dimension == 1;
    return follows_line && plot->shown_count > 0 ? SIM_PLOT_PROFILE : SIM_PLOT_BODY;
}

static bool suits_kind(Checker *checker, const Request *request, const Plot *plot) {
    const Output *output = request->output;
    const bool is_body = plot->kind == SIM_PLOT_BODY;
    if (is_body && (output->path || output->region->dimension == 0)) {
        fail(checker, request->statement->span, "%s",
             output->path ? "there is no value to draw along this line" : "points cannot be drawn");
        return false;
    }
    for (FileOption option = OPTION_X; option < OPTION_COUNT; option++)
        if (request->options[option] && (is_body ? option == OPTION_X : option >= OPTION_COLOURS)) {
            fail(checker, request->options[option]->span, "'%s' is for %s, but this plot shows %s",
                 file_option_name(option), is_body ? "curves" : "a coloured body",
                 is_body ? "a coloured body" : "curves");
            return false;
        }
    return true;
}

static void name_axes(Checker *checker, const Request *request, Plot *plot) {
    const Syntax *time = request->options[OPTION_TIME];
    const Expr *frame = request->output->frame;
    plot->length_unit = unit_label(checker, METRES);
    plot->frame_name = time ? span_text(checker->arena, time->span) : frame->variable->name;
    plot->frame_unit = unit_label(checker, unit_of(frame));
}

void check_plot(Checker *checker, const Request *request) {
#ifndef HAVE_CAIRO
    fail_with_hint(checker, request->statement->keyword,
                   "on Debian, install libcairo2-dev and build simc again",
                   "'plot' needs the cairo library, and this simc was built without it");
#endif
    Output *output = request->output;
    Plot *plot = NEW(checker->arena, Plot);
    RegionDecls listed = {0};
    const RegionDecl *all = NULL;
    output->plot = plot;
    require_extension(checker, request, (const char *[]){".png", ".svg", NULL},
                      "a plot is drawn in a .png or an .svg file", NULL);
    if (!collect_regions(checker, request, &listed, &all) ||
        (varies_in_space(request) && !choose_site(checker, request, all, POINTS_ON_A_LINE)))
        return;
    const bool leads = starts_with_abscissa(checker, request);
    add_shown_items(checker, request, leads, plot);
    if (output->region && !all)
        narrow_site(checker, request);
    plot->kind = kind_of(request, plot);
    if (!suits_kind(checker, request, plot))
        return;
    name_axes(checker, request, plot);
    if (all && plot->kind == SIM_PLOT_BODY)
        plot->settings[SIM_SETTING_EDGES] = number_expr(checker, 1, request->statement->span);
    check_plot_options(checker, request, leads ? &request->statement->arguments.items[0] : NULL,
                       plot);
    plot->follows_frame =
        !request->options[OPTION_X] ||
        counts_frames(checker, request->action->items.items[plot->aids[SIM_AID_ABSCISSA]].value);
    if (plot->kind == SIM_PLOT_BODY)
        plot->parts = choose_parts(checker, request, plot, listed);
    if (output->region && !output->degree)
        output->degree = smooth_degree(checker, request, plot);
}
