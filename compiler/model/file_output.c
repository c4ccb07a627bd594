/* `write`, `record` and `plot`. */
#include "model/file_output.h"
#include "model/builtin.h"

#include <string.h>
#include <strings.h>

static Item start_item(Checker *checker, const Argument *argument) {
    if (argument->unit)
        unsupported(checker, argument->unit->span, "units");
    const Span span = argument->value->span;
    return (Item){.name = argument->name ? argument->name : span_text(checker->arena, span),
                  .span = span};
}

static void check_extension(Checker *checker, const Action *action, Span span) {
    const char *name = known_text(checker, action->value);
    const char *extension = name && strrchr(name, '.') ? strrchr(name, '.') : "";
    if (!name)
        return;
    if (strcasecmp(extension, ".pvd") == 0)
        unsupported(checker, span, "a series in a .pvd file");
    else if (action->kind != ACTION_WRITE && strcasecmp(extension, ".mtx") != 0)
        fail(checker, span, "a Jacobian or a residual is written to a .mtx file");
    else if (action->kind == ACTION_WRITE && strcasecmp(extension, ".vtu") != 0 &&
             strcasecmp(extension, ".csv") != 0)
        fail_with_hint(checker, span,
                       "a .mtx file takes 'jacobian' or 'residual', in the block of "
                       "solve assembly(...)",
                       "fields are written to a .vtu or a .csv file");
}

/* All that the items' fields live on. An item without fields is known on the whole mesh. */
static const RegionDecl *region_of_items(Checker *checker, const Action *action,
                                         const RegionDecl *cells) {
    const RegionDecl *region = NULL;
    for (int i = 0; i < action->items.count; i++) {
        const Item *item = &action->items.items[i];
        FieldDecls fields = {0};
        collect_fields(checker->arena, item->value, &fields);
        const RegionDecl *own = home_of_fields(fields, NULL);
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

static void check_written_fields(Checker *checker, const Statement *statement, const Expr *probe,
                                 Action *action) {
    static const char *const OPTIONS[] = {"region", "degree", "every"};
    const Syntax *options[SIM_COUNT_OF(OPTIONS)] = {0};
    Output *output = NEW(checker->arena, Output);
    action->output = output;
    match_arguments(checker, "write", statement->options, SIM_COUNT_OF(OPTIONS), OPTIONS, options);
    if (options[1])
        constant_integer(checker, check_expr(checker, options[1]), options[1]->span, "the degree",
                         1, SIM_MAX_DEGREE, &output->degree);
    if (options[2])
        unsupported(checker, options[2]->span, "'every'");
    const RegionDecl *region =
        options[0] ? as_region(checker, check_expr(checker, options[0]), options[0]->span)->region
                   : infer_cells(checker, probe, 0, statement->span);
    if (!region)
        return;
    if (region->is_points)
        fail(checker, statement->span, "values at points are printed: print at(u, position)");
    for (int i = 0; i < statement->arguments.count; i++) {
        Item item = start_item(checker, &statement->arguments.items[i]);
        item.value = check_on(checker, statement->arguments.items[i].value, region->mesh);
        item.value = as_untested(checker, as_tensor(checker, item.value, item.span), item.span);
        for (int j = 0; j < i; j++)
            if (strcmp(action->items.items[j].name, item.name) == 0)
                fail(checker, item.span, "'%s' is written twice", item.name);
        PUSH(checker->arena, action->items, item);
    }
    output->region = options[0] ? region : region_of_items(checker, action, region);
    output->materials = material_regions(checker, region->mesh);
}

void check_file_output(Checker *checker, const Statement *statement) {
    if (statement->kind != STATEMENT_WRITE) {
        unsupported(
            checker, statement->keyword,
            arena_format(checker->arena, "'%s'", span_text(checker->arena, statement->keyword)));
        return;
    }
    const Span span = statement->target->span;
    Action *action = add_action(checker, ACTION_WRITE, statement->span);
    action->value = as_uniform(
        checker, as_type(checker, check_expr(checker, statement->target), TYPE_TEXT, span), span);
    const Expr *probe = NULL;
    for (int i = 0; i < statement->arguments.count; i++) {
        const Expr *item = check_expr(checker, statement->arguments.items[i].value);
        if (!probe || (!probe->mesh && item->mesh))
            probe = item;
        if (item->depends & ON_ERROR)
            return;
    }
    if (probe && probe->type == TYPE_ASSEMBLED && statement->arguments.count == 1) {
        action->kind = (ActionKind)probe->count;
        action->system = probe->object;
        match_arguments(checker, "write", statement->options, 0, NULL, NULL);
    } else {
        check_written_fields(checker, statement, probe, action);
    }
    check_extension(checker, action, span);
}
