/* `write` and `record`, and what `plot` shares with them. */
#include "model/file_request.h"
#include "model/units.h"

#include <string.h>
#include <strings.h>

enum { POINTS_ON_A_LINE = 101 };

static const char *const OPTION_NAMES[OPTION_COUNT] = {
    [OPTION_EVERY] = "every",   [OPTION_REGION] = "region",   [OPTION_DEGREE] = "degree",
    [OPTION_FROM] = "from",     [OPTION_TO] = "to",           [OPTION_ALONG] = "along",
    [OPTION_POINTS] = "points", [OPTION_TIME] = "time",       [OPTION_X] = "x",
    [OPTION_TITLE] = "title",   [OPTION_SIZE] = "size",       [OPTION_RANGE] = "range",
    [OPTION_LOG] = "log",       [OPTION_COLOURS] = "colours", [OPTION_COLORS] = "colors",
    [OPTION_EDGES] = "edges",   [OPTION_MESH] = "mesh",       [OPTION_CONTOURS] = "contours",
    [OPTION_DEFORM] = "deform", [OPTION_SCALE] = "scale",     [OPTION_ARROWS] = "arrows",
    [OPTION_SLICE] = "slice",   [OPTION_VIEW] = "view"};

const char *file_option_name(FileOption option) {
    return OPTION_NAMES[option];
}

int file_option_count(StatementKind kind) {
    return kind == STATEMENT_PLOT    ? OPTION_COUNT
           : kind == STATEMENT_WRITE ? OPTION_X
                                     : OPTION_REGION;
}

const Expr *check_file_option(Checker *checker, const Syntax *syntax, Shape shape, Unit unit) {
    const Span span = syntax->span;
    const Expr *value =
        as_uniform(checker, as_shape(checker, check_expr(checker, syntax), shape, span), span);
    return value->is_complex ? fail(checker, span, "expected a real value, but this is complex")
                             : as_unit(checker, value, unit, span);
}

Item check_file_item(Checker *checker, const Request *request, const Argument *argument) {
    const Span span = argument->value->span;
    const RegionDecl *region = request->output->region;
    Item item = {.name = argument->name ? argument->name : span_text(checker->arena, span),
                 .span = span};
    if (region)
        item.value = as_untested(
            checker, as_tensor(checker, check_on(checker, argument->value, region->mesh), span),
            span);
    else
        item.value = as_uniform(checker, check_expr(checker, argument->value), span);
    express_item(checker, &item, argument->unit);
    return item;
}

void add_file_item(Checker *checker, const Request *request, Item item) {
    Action *action = request->action;
    for (int i = 0; i < action->items.count; i++)
        if (strcmp(action->items.items[i].name, item.name) == 0) {
            fail_with_hint(checker, item.span, "give one of them a name, as in name = ...",
                           "'%s' is written twice", item.name);
            return;
        }
    if (item.value->is_complex)
        item.value = make_real_part(checker, item.value, item.span);
    PUSH(checker->arena, action->items, item);
}

/* A name in a file changes only if the program asks for a unit. */
static void add_columns(Checker *checker, const Request *request) {
    const Arguments arguments = request->statement->arguments;
    for (int i = 0; i < arguments.count; i++) {
        Item item = check_file_item(checker, request, &arguments.items[i]);
        item.unit = arguments.items[i].unit ? item.unit : NULL;
        add_file_item(checker, request, item);
        if (!item.value->is_complex)
            continue;
        item.name = arena_format(checker->arena, "%s_imag", item.name);
        item.value = make_imaginary_part(checker, item.value, item.span);
        add_file_item(checker, request, item);
    }
}

void require_extension(Checker *checker, const Request *request, const char *const *extensions,
                       const char *message, const char *hint) {
    const char *name = known_text(checker, request->action->value);
    const char *extension = name && strrchr(name, '.') ? strrchr(name, '.') : "";
    for (; *extensions; extensions++)
        if (!name || strcasecmp(extension, *extensions) == 0)
            return;
    fail_with_hint(checker, request->statement->target->span, hint, "%s", message);
}

static void check_written_system(Checker *checker, const Request *request) {
    const Expr *probe = request->probes.items[0];
    request->action->kind = (ActionKind)probe->count;
    request->action->system = probe->object;
    require_extension(checker, request, (const char *[]){".mtx", NULL},
                      "a Jacobian or a residual is written to a .mtx file", NULL);
}

static void check_written_fields(Checker *checker, const Request *request) {
    require_extension(
        checker, request, (const char *[]){".vtu", ".csv", ".pvd", NULL},
        "fields are written to a .vtu or a .csv file, or a .pvd series",
        "'plot' draws pictures, and a .mtx file takes 'jacobian' or 'residual', in the block of "
        "solve assembly(...)");
    if (!choose_site(checker, request, NULL, POINTS_ON_A_LINE))
        return;
    add_columns(checker, request);
    narrow_site(checker, request);
}

static void check_record(Checker *checker, const Request *request) {
    require_extension(checker, request, (const char *[]){".csv", NULL},
                      "rows are recorded in a .csv file", NULL);
    add_columns(checker, request);
}

static const Expr *check_period(Checker *checker, const Syntax *syntax) {
    const Expr *period = check_file_option(checker, syntax, SCALAR_SHAPE, NO_UNIT);
    double number = 0;
    if (known_number(checker, period, &number) && !sim_is_period(number))
        return fail(checker, syntax->span, "'every' must be a whole number from 1 up, not %.10g",
                    number);
    return period;
}

static const Expr *check_frame(Checker *checker, const Request *request) {
    if (request->options[OPTION_TIME])
        return check_file_option(checker, request->options[OPTION_TIME], SCALAR_SHAPE, ANY_UNIT);
    const Variable *frame = checker->at.frame;
    return variable_expr(checker,
                         frame ? frame : find_in(checker->builtins, NULL, "t")->value->variable,
                         request->statement->span);
}

/* False if one of them is at fault. */
static bool probe_items(Checker *checker, Request *request) {
    const Arguments arguments = request->statement->arguments;
    for (int i = 0; i < arguments.count; i++) {
        PUSH(checker->arena, request->probes, check_expr(checker, arguments.items[i].value));
        if (request->probes.items[i]->depends & ON_ERROR)
            return false;
    }
    return true;
}

void check_file_output(Checker *checker, const Statement *statement) {
    const Span span = statement->target->span;
    Request request = {.statement = statement,
                       .action = add_action(checker, ACTION_WRITE, statement->span),
                       .output = NEW(checker->arena, Output)};
    request.output->statement = statement;
    request.action->output = request.output;
    request.action->value = as_uniform(
        checker, as_type(checker, check_expr(checker, statement->target), TYPE_TEXT, span), span);
    if (!probe_items(checker, &request))
        return;
    const bool is_system =
        request.probes.count == 1 && request.probes.items[0]->type == TYPE_ASSEMBLED;
    void (*check)(Checker *, const Request *) = check_plot;
    int option_count = file_option_count(statement->kind);
    if (statement->kind == STATEMENT_WRITE && !is_system) {
        check = check_written_fields;
    } else if (statement->kind != STATEMENT_PLOT) {
        check = statement->kind == STATEMENT_RECORD ? check_record : check_written_system;
        option_count = OPTION_REGION;
    }
    if (!match_arguments(checker, span_text(checker->arena, statement->keyword), statement->options,
                         option_count, OPTION_NAMES, request.options))
        return;
    if (request.options[OPTION_EVERY])
        request.output->every = check_period(checker, request.options[OPTION_EVERY]);
    request.output->frame = check_frame(checker, &request);
    check(checker, &request);
}
