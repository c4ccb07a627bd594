/* Describes a table: the routine that computes its arguments, and the columns of its file. */
#include "model/table.h"
#include "lower/lowering.h"

static void describe_columns(Image *image, const TableDecl *table, SimTable *description) {
    SimTableColumn *columns = IMAGE_NEW(image, SimTableColumn, table->columns.count);
    image_link(image, &description->columns, columns);
    for (int i = 0; i < table->columns.count; i++) {
        const SimTableColumn *column = &table->columns.items[i];
        columns[i].by_name = column->by_name;
        image_link_text(image, &columns[i].given_unit, column->given_unit);
        image_link_text(image, &columns[i].expected_unit, column->expected_unit);
    }
}

void describe_table(Lowering *lowering, const TableDecl *table, SimTable *description) {
    for (int i = 0; i < table->arguments.count; i++)
        description->argument_count += shape_size(table->arguments.items[i]->shape);
    description->slot = take_slots(lowering, description->argument_count);
    description->components = shape_size(table->shape);
    description->checks_units = table->checks_units;
    if (table->columns.count > 0)
        describe_columns(lowering->image, table, description);
    Routine *prepare = new_routine(lowering, "table_arguments");
    image_link_code(lowering->image, &description->prepare, prepare);
    for (int i = 0, slot = description->slot; i < table->arguments.count; i++) {
        const Expr *argument = table->arguments.items[i];
        store_value(lowering, argument, argument->span, slot, &prepare->steps);
        slot += shape_size(argument->shape);
    }
}
