/* A table's file and columns. The run reads the numbers. The compiler only looks at the headings,
 * if the file is there, for units to check the program with; a column without one fits any. */
#include "base/csv_file.h"
#include "base/input_file.h"
#include "model/table_arguments.h"
#include "model/units.h"

#include <limits.h>

static void add_column(Checker *checker, const Expr *column, const char *unit, TableDecl *table) {
    const Span span = column->span;
    const bool by_name = column->type == TYPE_TEXT;
    column = by_name ? column : as_unit(checker, as_scalar(checker, column, span), NO_UNIT, span);
    PUSH(checker->arena, table->arguments, as_uniform(checker, column, span));
    PUSH(checker->arena, table->columns, (SimTableColumn){.by_name = by_name, .given_unit = unit});
}

/* Reads `x_unit` or `y_unit`, which may be null. False after a report. */
static bool take_unit(Checker *checker, const Syntax *syntax, const char **text, Unit *unit) {
    if (!syntax)
        return true;
    Scale scale;
    if (!check_scale(checker, syntax, &scale))
        return false;
    const char *label = unit_label(checker, scale.unit);
    *text =
        syntax->kind == SYNTAX_UNIT && !syntax->left
            ? span_text(checker->arena, syntax->right->span)
            : arena_format(checker->arena, "%.15g*%s", (double)scale.factor, label ? label : "1");
    *unit = scale.unit;
    if (sim_scale_read(*text, &scale, &(UnitFault){0}))
        return true;
    fail(checker, syntax->span, "a unit must be positive");
    return false;
}

static CsvUnit heading_unit(Checker *checker, const CsvFile *csv, const Expr *column) {
    const ModelOptions *options = checker->options;
    int found = -1;
    double number = 0;
    if (column->type == TYPE_TEXT) {
        const char *name = initial_text(checker, column);
        if (name && sim_csv_find_column(&checker->arena->context, csv, name, &found) != SIM_OK)
            found = -1;
    } else if (options->fold(options->fold_memory, column, true, &number) && number >= 0 &&
               number < INT_MAX) {
        found = (int)number;
    }
    return found >= 0 ? sim_csv_unit(csv, found) : (CsvUnit){0};
}

/* Any fault of the file is left for the run to report, as it may be given another. */
static const Expr *take_heading_units(Checker *checker, Span span, TableDecl *table) {
    SIM_SCRATCH(scratch, &checker->arena->context);
    const char *name = initial_text(checker, table->arguments.items[0]), *path = NULL;
    CsvFile csv;
    if (!name ||
        sim_input_find(&scratch, name, &checker->model->source->folder, 1, &path) != SIM_OK ||
        sim_csv_read(&scratch, path, &csv) != SIM_OK)
        return NULL;
    for (int i = 0; i < table->columns.count; i++) {
        SimTableColumn *column = &table->columns.items[i];
        const CsvUnit headed = heading_unit(checker, &csv, table->arguments.items[1 + i]);
        Unit *unit = i == 0 ? &table->x_unit : &table->y_unit;
        if (column->given_unit || !headed.known)
            continue;
        if (!sim_units_fit(*unit, headed.scale.unit))
            return fail(checker, span, "the columns of a vector differ: one %s, another %s",
                        describe_unit(checker, *unit), describe_unit(checker, headed.scale.unit));
        *unit = headed.scale.unit;
        const char *label = unit_label(checker, *unit);
        column->expected_unit = label ? label : "1";
        PUSH(checker->arena, checker->model->inputs,
             arena_format(checker->arena, "column %d of the table at %d: %s", i, span.start,
                          column->expected_unit));
    }
    return NULL;
}

const Expr *take_table_file(Checker *checker, const Call *call, TableDecl *table) {
    const Expr *given[] = {call->values[TABLE_FILE], call->values[TABLE_X], call->values[TABLE_Y]};
    for (int i = 0, next = 0; i < call->several.count; i++) {
        while (next < (int)SIM_COUNT_OF(given) && given[next])
            next++;
        if (next == SIM_COUNT_OF(given))
            return fail(checker, call->span, "a table takes one file, one x and one y");
        given[next] = call->several.items[i];
    }
    const Span span = call->span;
    const char *x_unit = NULL, *y_unit = NULL;
    table->y_unit = OPEN_UNIT;
    if (!take_unit(checker, call->syntax[TABLE_X_UNIT], &x_unit, &table->x_unit) ||
        !take_unit(checker, call->syntax[TABLE_Y_UNIT], &y_unit, &table->y_unit))
        return unknown_expr(checker, span, ON_ERROR);
    PUSH(checker->arena, table->arguments,
         as_uniform(checker, as_type(checker, given[0], TYPE_TEXT, span), span));
    add_column(checker, given[1] ? given[1] : number_expr(checker, 0, span), x_unit, table);
    Exprs columns;
    if (given[2] && written_items(checker, given[2], &columns)) {
        table->shape = VECTOR_SHAPE(columns.count);
        for (int i = 0; i < columns.count; i++)
            add_column(checker, columns.items[i], y_unit, table);
    } else {
        add_column(checker, given[2] ? given[2] : number_expr(checker, 1, span), y_unit, table);
    }
    const Expr *failure =
        unknown_among(checker, span, table->arguments.count, table->arguments.items);
    return failure || !checker->checks_units ? failure : take_heading_units(checker, span, table);
}
