/* The memory of one call, and the slots and tables in it. */
#include "base/table_lookup.h"
#include "export/adapter.h"

#include <stdlib.h>

/* In doubles, and such that what follows is aligned for any vector. */
static size_t doubles_for(size_t bytes) {
    return (bytes + 63) / 64 * 8;
}

static double *take(double **next, size_t count) {
    *next += count;
    return *next - count;
}

static size_t room_for_table(const SimExportTable *table) {
    return table->pieces ? 0 : sim_piecewise_room((size_t)table->row_count, table->components);
}

static SimStatus make_table(const SimExportTable *table, const double *slots, double *room,
                            Piecewise *function) {
    const size_t count = (size_t)table->row_count;
    if (table->pieces)
        *function = (Piecewise){(size_t)table->piece_count, sim_piece_size(table->components),
                                table->starts, table->pieces};
    else if (sim_piecewise_first_disorder(slots + table->slot, count, table->components) < count)
        return SIM_BAD_INPUT;
    else
        *function = sim_piecewise_in(room, slots + table->slot, count, table->components);
    return SIM_OK;
}

static SimStatus fill_slots(const SimExport *library, const double *parameters, TableShelf *shelf,
                            double *table_room) {
    for (int i = 0; i < library->parameter_slots.count; i++)
        shelf->slots[library->parameter_slots.items[i]] = parameters[i];
    library->settle(NULL, shelf->slots);
    for (int i = 0; i < library->table_count; i++)
        SIM_TRY(make_table(&library->tables[i], shelf->slots,
                           take(&table_room, room_for_table(&library->tables[i])),
                           &shelf->functions[i]));
    return SIM_OK;
}

SimStatus sim_room_prepare(Room *room, const SimExportTerm *term, SimExportRole role,
                           const double *parameters, size_t spare) {
    const SimExport *library = term->library;
    size_t inputs = 0, outputs = 0, scratch = 0, tables = 0;
    for (int i = 0; i < term->variant_count; i++) {
        const SimExportKernel *kernel = &term->variants[i].kernels[role];
        inputs = SIM_MAX(inputs, (size_t)kernel->input_size * (size_t)library->lanes);
        outputs = SIM_MAX(outputs, (size_t)kernel->output_size * (size_t)library->lanes);
        scratch = SIM_MAX(scratch, (size_t)kernel->scratch_size * (size_t)library->lanes);
    }
    for (int i = 0; i < library->table_count; i++)
        tables += room_for_table(&library->tables[i]);
    const size_t slots =
                     doubles_for(sizeof(TableShelf) + (size_t)library->slot_count * sizeof(double)),
                 functions = doubles_for((size_t)library->table_count * sizeof(Piecewise));
    const size_t total = inputs + outputs + scratch + slots + functions + tables + spare;
    room->allocation = NULL;
    if (total > STACK_ROOM) {
        room->allocation = aligned_alloc(64, doubles_for(total * sizeof(double)) * sizeof(double));
        if (!room->allocation)
            return SIM_SOLVE_FAILED;
    }
    double *next = room->allocation ? room->allocation : room->stack;
    room->inputs = take(&next, inputs);
    room->outputs = take(&next, outputs);
    room->scratch = take(&next, scratch);
    room->spare = take(&next, spare);
    TableShelf *shelf = (TableShelf *)take(&next, slots);
    shelf->count = (size_t)library->table_count;
    shelf->functions = (Piecewise *)take(&next, functions);
    room->slots = shelf->slots;
    return fill_slots(library, parameters, shelf, next);
}

void sim_room_release(const Room *room) {
    free(room->allocation);
}
