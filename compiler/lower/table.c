/* Describes a table: the routine that computes its arguments, and the columns of its file. */
#include "model/table.h"
#include "lower/lowering.h"

void describe_table(Lowering *lowering, const TableDecl *table, SimTable *description) {
    for (int i = 0; i < table->arguments.count; i++)
        description->argument_count += shape_size(table->arguments.items[i]->shape);
    description->slot = take_slots(lowering, description->argument_count);
    description->components = shape_size(table->shape);
    if (table->columns.count > 0)
        image_link_copy(lowering->image, &description->columns, table->columns.items,
                        table->columns.count, sizeof(SimColumn));
    Routine *prepare = new_routine(lowering, "table_arguments");
    image_link_code(lowering->image, &description->prepare, prepare);
    for (int i = 0, slot = description->slot; i < table->arguments.count; i++) {
        const Expr *argument = table->arguments.items[i];
        store_value(lowering, argument, argument->span, slot, &prepare->steps);
        slot += shape_size(argument->shape);
    }
}
