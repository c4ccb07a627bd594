/* Where the formulas of a `write` or a `plot` are sampled: on a region, or along a path. */
#include "model/file_request.h"
#include "model/units.h"

/* All that the items' fields live on. An item with none here is known on the whole mesh. */
static const RegionDecl *region_of_items(Checker *checker, const Action *action,
                                         const RegionDecl *cells) {
    const RegionDecl *region = NULL;
    for (int i = 0; i < action->items.count; i++) {
        const Item *item = &action->items.items[i];
        FieldDecls read = {0}, fields = {0};
        collect_fields(checker->arena, item->value, &read);
        for (int k = 0; k < read.count; k++)
            if (!is_foreign(read.items[k], cells->mesh))
                PUSH(checker->arena, fields, read.items[k]);
        const RegionDecl *own = home_of_formula(
            checker->arena, fields, fields_always_read(checker->arena, item->value, fields));
        if (own && region && own->dimension != region->dimension)
            fail_with_hint(checker, item->span,
                           "write them to two files, or choose with region = ...",
                           "'%s' lives on a region of another dimension than what comes before it",
                           item->name);
        else if (own)
            region = region ? region_union(checker->arena, region, own) : own;
    }
    return region ? region : cells;
}

void narrow_site(Checker *checker, const Request *request) {
    Output *output = request->output;
    if (!request->options[OPTION_REGION] && !request->options[OPTION_ALONG] && !output->path)
        output->region = region_of_items(checker, request->action, output->region);
}

/* `along` is a tuple of positions, or the same written as line(p, q). */
static const Expr *check_along(Checker *checker, const Syntax *syntax) {
    if (!calls_builtin(checker, syntax, "line"))
        return check_expr(checker, syntax);
    Exprs corners = {0};
    for (int i = 0; i < syntax->arguments.count; i++)
        PUSH(checker->arena, corners, check_expr(checker, syntax->arguments.items[i].value));
    return corners.count > 0 ? make_tuple(checker, corners, syntax->span)
                             : number_expr(checker, 0, syntax->span);
}

static bool list_corners(Checker *checker, const Request *request, const Expr *along,
                         Exprs *corners) {
    const Syntax *from = request->options[OPTION_FROM], *to = request->options[OPTION_TO];
    if (along && (from || to)) {
        fail(checker, (from ? from : to)->span, "give either 'along', or 'from' and 'to'");
    } else if (along) {
        if (items_of(checker, along, corners) && corners->count >= 2)
            return true;
        if (!is_excused(along))
            fail(checker, request->options[OPTION_ALONG]->span,
                 "'along' takes two or more positions, or a region of lines");
    } else if (from && to) {
        PUSH(checker->arena, *corners, check_expr(checker, from));
        PUSH(checker->arena, *corners, check_expr(checker, to));
        return true;
    } else {
        fail(checker, (from ? from : to)->span, "a line needs both 'from' and 'to'");
    }
    return false;
}

static bool choose_path(Checker *checker, const Request *request, const Expr *along,
                        int usual_points) {
    const Syntax *const *options = request->options;
    const Syntax *needless =
        options[OPTION_REGION] ? options[OPTION_REGION] : options[OPTION_DEGREE];
    Output *output = request->output;
    Exprs corners = {0}, positions = {0};
    if (needless) {
        fail(checker, needless->span, "a line takes no region and no degree: 'points' divides it");
        return false;
    }
    if (!list_corners(checker, request, along, &corners))
        return false;
    for (int i = 0; i < corners.count; i++) {
        const Span span = options[along ? OPTION_ALONG : i == 0 ? OPTION_FROM : OPTION_TO]->span;
        const Expr *position = as_position(checker, as_uniform(checker, corners.items[i], span),
                                           output->region->mesh, span);
        if (is_unknown(position))
            return false;
        PUSH(checker->arena, positions, position);
    }
    const Span span = request->statement->span;
    output->path = make_tuple(checker, positions, span);
    output->points = options[OPTION_POINTS]
                         ? check_file_option(checker, options[OPTION_POINTS], SCALAR_SHAPE, NO_UNIT)
                         : number_expr(checker, usual_points, span);
    return true;
}

static const RegionDecl *cells_of_items(Checker *checker, const Request *request) {
    const Expr *probe = request->probes.items[0];
    for (int i = 1; !probe->mesh && i < request->probes.count; i++)
        probe = request->probes.items[i];
    return infer_cells(checker, probe, 0, request->statement->span);
}

static const RegionDecl *given_region(Checker *checker, const Request *request, const Expr *along) {
    const Syntax *option = request->options[OPTION_REGION];
    if (option)
        return as_region(checker, check_expr(checker, option), option->span)->region;
    const Span span = request->options[OPTION_ALONG]->span;
    const RegionDecl *region = as_region(checker, along, span)->region;
    if (!region || region->dimension == 1)
        return region;
    fail(checker, span, "'along' needs a region of lines, but this one has dimension %d",
         region->dimension);
    return NULL;
}

bool choose_site(Checker *checker, const Request *request, const RegionDecl *region,
                 int usual_points) {
    const Syntax *const *options = request->options;
    Output *output = request->output;
    const Expr *along = options[OPTION_ALONG] ? check_along(checker, options[OPTION_ALONG]) : NULL;
    if (options[OPTION_REGION] || (along && along->type == TYPE_REGION))
        region = given_region(checker, request, along);
    else if (!region)
        region = cells_of_items(checker, request);
    if (!region)
        return false;
    output->region = region;
    output->materials = material_regions(checker, region->mesh);
    if (region->is_points)
        fail(checker, request->statement->span,
             "values at points are printed: print at(u, position)");
    if (options[OPTION_FROM] || options[OPTION_TO] ||
        (along && (along->type != TYPE_REGION || options[OPTION_REGION])))
        return choose_path(checker, request, along, usual_points);
    if (options[OPTION_POINTS])
        fail(checker, options[OPTION_POINTS]->span,
             "'points' divides a line, which 'from' and 'to' give");
    if (options[OPTION_DEGREE])
        constant_integer(checker, check_expr(checker, options[OPTION_DEGREE]),
                         options[OPTION_DEGREE]->span, "the degree", 1, SIM_MAX_DEGREE,
                         &output->degree);
    return !region->is_points;
}
