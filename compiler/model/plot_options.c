/* The options of `plot`. */
#include "model/file_request.h"
#include "model/units.h"

#include <string.h>

/* The word that an option is, bare or in quotes, unless the program has given it a meaning. */
static const char *word_of(Checker *checker, const Syntax *syntax) {
    if (syntax->kind == SYNTAX_NAME &&
        find_name(checker, syntax->text) != find_in(checker->builtins, NULL, syntax->text))
        return "";
    return syntax->kind == SYNTAX_NAME || syntax->kind == SYNTAX_TEXT ? syntax->text : "";
}

/* The direction that `x`, `-x` or a plane such as `yz` names; null for anything else. */
static const Expr *named_direction(Checker *checker, const Syntax *syntax) {
    static const char *const NAMES[] = {"x", "y", "z", "yz", "xz", "xy"};
    const bool negated = syntax->kind == SYNTAX_UNARY && syntax->operation == OPERATOR_NEGATE;
    const char *word = word_of(checker, negated ? syntax->left : syntax);
    const double sign = negated != (*word == '-') ? -1 : 1;
    word += *word == '-';
    for (int i = 0; i < (int)SIM_COUNT_OF(NAMES); i++) {
        if (strcmp(word, NAMES[i]) != 0)
            continue;
        const double length =
            strcmp(word, "xz") == 0 ? -sign : sign; /* so that x runs to the right */
        Exprs components = {0};
        for (int axis = 0; axis < 3; axis++)
            PUSH(checker->arena, components,
                 number_expr(checker, axis == i % 3 ? length : 0, syntax->span));
        return make_tuple(checker, components, syntax->span);
    }
    return NULL;
}

static void add_aid(Checker *checker, const Request *request, SimAid aid, Item item, Plot *plot) {
    if (item.value->is_complex)
        item.value = make_real_part(checker, item.value, item.span);
    plot->aids[aid] = request->action->items.count;
    PUSH(checker->arena, request->action->items, item);
}

static void check_abscissa(Checker *checker, const Request *request, const Argument *argument,
                           Plot *plot) {
    Item item = check_file_item(checker, request, argument);
    const bool is_table = plot->kind == SIM_PLOT_HISTORY && item.value->shape.rank == 1 &&
                          item.value->shape.extents[0] > 1;
    if (!is_table)
        item.value = as_scalar(checker, item.value, item.span);
    for (int i = 0; is_table && i < plot->shown_count; i++) {
        Item *shown = &request->action->items.items[i];
        shown->value = as_shape(checker, shown->value, item.value->shape, shown->span);
    }
    add_aid(checker, request, SIM_AID_ABSCISSA, item, plot);
}

static void check_vector_aid(Checker *checker, const Request *request, FileOption option,
                             SimAid aid, Plot *plot) {
    const Item item =
        check_file_item(checker, request, &(Argument){.value = request->options[option]});
    const Shape shape = item.value->shape;
    const bool lifts =
        aid == SIM_AID_DEFORM && shape.rank == 0 && request->output->region->mesh->dimension < 3;
    if (!is_unknown(item.value) && !lifts && (shape.rank != 1 || shape.extents[0] > 3))
        fail(checker, item.span, "'%s' needs a vector in space, but this is %s",
             file_option_name(option), describe(checker, item.value));
    add_aid(checker, request, aid, item, plot);
}

static const Expr *height_above(Checker *checker, const Expr *point, const Expr *normal,
                                const MeshDecl *mesh, Span span) {
    const Expr *position = with_unit(
        checker, new_leaf(checker, EXPR_POSITION, VECTOR_SHAPE(3), span, ON_PLACE), METRES);
    if (point)
        position = make_binary(checker, OPERATOR_SUBTRACT, position,
                               as_position(checker, point, mesh, span), span, span);
    normal = as_shape(checker, normal, VECTOR_SHAPE(3), span);
    const Expr *unknown = UNKNOWN_AMONG(checker, span, position, normal);
    return unknown ? unknown : make_contract(checker, position, normal, 1, span);
}

/* A formula that is 0 on the cut, or, for a cut that is given by its normal alone, constant. */
static const Expr *check_cut(Checker *checker, const Syntax *syntax, const MeshDecl *mesh,
                             Plot *plot) {
    const Span span = syntax->span;
    if (is_comparison(syntax) && syntax->operation == OPERATOR_EQUAL)
        return make_binary(checker, OPERATOR_SUBTRACT, check_on(checker, syntax->left, mesh),
                           check_on(checker, syntax->right, mesh), span, syntax->focus);
    const Expr *direction = named_direction(checker, syntax);
    const Expr *value = direction ? direction : check_on(checker, syntax, mesh);
    Exprs items = {0};
    items_of(checker, value, &items);
    plot->slices_middle = items.count == 3;
    if (items.count == 2 || items.count == 3)
        return items.count == 2 ? height_above(checker, items.items[0], items.items[1], mesh, span)
                                : height_above(checker, NULL, value, mesh, span);
    if (is_excused(value) || ((value->depends & ON_PLACE) && !is_comparison(syntax)))
        return value;
    return fail_with_hint(checker, span,
                          "write slice = z == 0.5, slice = z, or slice = (point, normal)",
                          "this is no surface to cut along");
}

static void check_slice(Checker *checker, const Request *request, Plot *plot) {
    const Syntax *syntax = request->options[OPTION_SLICE];
    const RegionDecl *region = request->output->region;
    if (region->dimension != 3) {
        fail(checker, syntax->span, "only a solid can be sliced, and '%s' has dimension %d",
             region->label, region->dimension);
        return;
    }
    const Expr *cut = check_cut(checker, syntax, region->mesh, plot);
    add_aid(
        checker, request, SIM_AID_SLICE,
        (Item){.name = "slice",
               .span = syntax->span,
               .value = as_untested(checker, as_scalar(checker, cut, syntax->span), syntax->span)},
        plot);
}

/* Values of the first shown item. Bare numbers are in the unit that it is shown in. */
static const Expr *as_shown(Checker *checker, const Request *request, const Syntax *syntax,
                            const Expr *value, const Plot *plot) {
    if (plot->shown_count == 0 || (sim_units_fit(unit_of(value), NO_UNIT) && !is_quantity(syntax)))
        return value;
    const Item *shown = &request->action->items.items[0];
    const Argument *argument = request->statement->arguments.items;
    while (argument->value->span.start != shown->span.start)
        argument++;
    if (!argument->unit)
        return as_unit(checker, value, unit_of(shown->value), syntax->span);
    Item item = {.span = syntax->span, .value = value};
    express_item(checker, &item, argument->unit);
    return item.value;
}

static const Expr *check_contours(Checker *checker, const Request *request, const Plot *plot) {
    const Syntax *syntax = request->options[OPTION_CONTOURS];
    const Expr *value = as_tensor(checker, check_expr(checker, syntax), syntax->span);
    if (is_excused(value))
        return value;
    const bool is_level = value->shape.rank == 0 && !sim_units_fit(unit_of(value), NO_UNIT);
    if (value->shape.rank == 0 && !is_level)
        return check_file_option(checker, syntax, SCALAR_SHAPE, NO_UNIT);
    value = check_file_option(checker, syntax, VECTOR_SHAPE(shape_size(value->shape)), ANY_UNIT);
    return as_shown(checker, request, syntax, value, plot);
}

static void check_log(Checker *checker, const Syntax *syntax, Plot *plot) {
    if (syntax->kind == SYNTAX_TUPLE) {
        for (int i = 0; i < syntax->arguments.count; i++)
            check_log(checker, syntax->arguments.items[i].value, plot);
        return;
    }
    const char *word = word_of(checker, syntax);
    bool wanted = false;
    if (*word && !word[strspn(word, "xy")]) {
        plot->log_abscissa |= strchr(word, 'x') != NULL;
        plot->log_values |= strchr(word, 'y') != NULL;
        return;
    }
    const Expr *value = check_expr(checker, syntax);
    if (!known_truth(checker, value, &wanted) && !is_excused(value))
        fail(checker, syntax->span, "'log' is x, y, (x, y) or true");
    plot->log_values |= wanted;
}

static const Expr *check_text(Checker *checker, const Syntax *syntax) {
    return as_uniform(checker,
                      as_type(checker, check_expr(checker, syntax), TYPE_TEXT, syntax->span),
                      syntax->span);
}

static const Expr *check_palette(Checker *checker, const Syntax *syntax) {
    static const char *const NAMES[] = SIM_PALETTE_NAMES;
    const Expr *text = check_text(checker, syntax);
    const char *name = known_text(checker, text);
    for (size_t i = 0; i < SIM_COUNT_OF(NAMES); i++)
        if (!name || strcmp(name, NAMES[i]) == 0)
            return text;
    return fail(checker, syntax->span, SIM_UNKNOWN_PALETTE, name);
}

static void check_option(Checker *checker, const Request *request, FileOption option, Plot *plot) {
    const Syntax *syntax = request->options[option];
    const Expr **settings = plot->settings;
    switch (option) {
    case OPTION_X:
        check_abscissa(checker, request, &(Argument){.value = syntax}, plot);
        break;
    case OPTION_TITLE:
        settings[SIM_SETTING_TITLE] = check_text(checker, syntax);
        break;
    case OPTION_SIZE:
        settings[SIM_SETTING_SIZE] = check_file_option(checker, syntax, VECTOR_SHAPE(2), NO_UNIT);
        break;
    case OPTION_RANGE:
        settings[SIM_SETTING_RANGE] =
            as_shown(checker, request, syntax,
                     check_file_option(checker, syntax, VECTOR_SHAPE(2), ANY_UNIT), plot);
        break;
    case OPTION_LOG:
        check_log(checker, syntax, plot);
        break;
    case OPTION_COLOURS:
    case OPTION_COLORS:
        settings[SIM_SETTING_COLOURS] = check_palette(checker, syntax);
        break;
    case OPTION_EDGES:
    case OPTION_MESH:
        settings[SIM_SETTING_EDGES] = check_file_option(checker, syntax, SCALAR_SHAPE, NO_UNIT);
        break;
    case OPTION_CONTOURS:
        settings[SIM_SETTING_CONTOURS] = check_contours(checker, request, plot);
        break;
    case OPTION_DEFORM:
        check_vector_aid(checker, request, option, SIM_AID_DEFORM, plot);
        break;
    case OPTION_SCALE:
        settings[SIM_SETTING_SCALE] =
            request->options[OPTION_DEFORM]
                ? check_file_option(checker, syntax, SCALAR_SHAPE, ANY_UNIT)
                : fail(checker, syntax->span,
                       "'scale' magnifies a deformation, which 'deform' gives");
        break;
    case OPTION_ARROWS:
        check_vector_aid(checker, request, option, SIM_AID_ARROWS, plot);
        break;
    case OPTION_SLICE:
        check_slice(checker, request, plot);
        break;
    default:
        settings[SIM_SETTING_VIEW] = named_direction(checker, syntax);
        if (!settings[SIM_SETTING_VIEW])
            settings[SIM_SETTING_VIEW] =
                check_file_option(checker, syntax, VECTOR_SHAPE(3), ANY_UNIT);
    }
}

void check_plot_options(Checker *checker, const Request *request, const Argument *abscissa,
                        Plot *plot) {
    for (int aid = 0; aid < SIM_AID_COUNT; aid++)
        plot->aids[aid] = -1;
    if (abscissa)
        check_abscissa(checker, request, abscissa, plot);
    for (FileOption option = OPTION_X; option < OPTION_COUNT; option++)
        if (request->options[option])
            check_option(checker, request, option, plot);
}
