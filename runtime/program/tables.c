/* Makes a program's tables, and again when their arguments change. */
#include "program/tables.h"
#include "base/table_file.h"
#include "base/table_lookup.h"

struct TableState {
    Pool pool;
    double *arguments; /* that it was made from */
    int64_t edition;   /* how many times it has been made */
};

SimStatus sim_slots_create(SimRun *run) {
    const SimProgram *program = run->scene.program;
    TableShelf *shelf =
        sim_pool_array(&run->pool, 1, sizeof *shelf + (size_t)program->slot_count * sizeof(double));
    if (!shelf)
        return SIM_SOLVE_FAILED;
    shelf->count = (size_t)program->table_count;
    run->scene.slots = shelf->slots;
    SIM_NEW(&run->pool, shelf->functions, shelf->count);
    SIM_NEW(&run->pool, run->tables, shelf->count);
    for (size_t i = 0; i < shelf->count; i++)
        run->tables[i].pool.context = &run->context;
    return SIM_OK;
}

void sim_tables_release(SimRun *run) {
    for (int i = 0; run->tables && i < run->scene.program->table_count; i++)
        sim_pool_release(&run->tables[i].pool);
}

static SimStatus read_table(SimRun *run, const SimTable *spec, TableState *state,
                            Piecewise *function) {
    SIM_SCRATCH(scratch, &run->context);
    TableRequest request = {.components = spec->components,
                            .columns = spec->columns,
                            .choices = state->arguments + 1,
                            .texts = run->texts,
                            .checks_units = spec->checks_units};
    SIM_TRY(sim_find_input(run, &scratch, sim_text_in(run, spec->slot), &request.path));
    SIM_TRY(sim_note_input(run, sim_text_in(run, spec->slot), request.path, NULL));
    return sim_table_read(&state->pool, &request, function);
}

static SimStatus make_table(SimRun *run, const SimTable *spec, TableState *state,
                            Piecewise *function) {
    sim_pool_release(&state->pool);
    *function = (Piecewise){0};
    if (spec->columns)
        return read_table(run, spec, state, function);
    const double *rows = state->arguments;
    const size_t width = (size_t)spec->components + 1, count = (size_t)spec->argument_count / width;
    const size_t row = sim_piecewise_first_disorder(rows, count, spec->components);
    if (row < count)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        SIM_DISORDER_FORMAT "\nhint: " SIM_DISORDER_HINT, rows[(row - 1) * width],
                        rows[row * width]);
    return sim_piecewise_create(&state->pool, rows, count, spec->components, function);
}

SimStatus sim_query_table(SimRun *run, const SimQuery *query, double *result) {
    const SimTable *spec = run->scene.program->tables[query->table];
    const TableShelf *shelf = sim_shelf_of(run->scene.slots);
    TableState *state = &run->tables[query->table];
    Piecewise *function = &shelf->functions[query->table];
    if (!state->arguments)
        SIM_NEW(&run->pool, state->arguments, spec->argument_count);
    SIM_TRY(spec->prepare(run, run->scene.slots));
    if (sim_take_arguments(state->arguments, &run->scene.slots[spec->slot], spec->argument_count) ||
        !function->pieces) {
        SIM_TRY(make_table(run, spec, state, function));
        state->edition++;
    }
    *result = (double)state->edition * (double)shelf->count + query->table;
    return SIM_OK;
}
