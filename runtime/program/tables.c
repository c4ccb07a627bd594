/* Makes a program's tables, and again when their arguments change. */
#include "program/tables.h"
#include "base/csv_file.h"
#include "base/piecewise.h"
#include "simtable.h"

#include <limits.h>
#include <math.h>

typedef struct TableState {
    Pool pool;
    Piecewise function;
    double *arguments; /* that it was made from */
    int64_t edition;   /* how many times it has been made */
} TableState;

/* Kernels are given nothing of the run but its slots, so the tables stand just before those. */
typedef struct Store {
    size_t table_count;
    TableState *tables;
    double slots[];
} Store;

static const Store *store_of(const double *slots) {
    return (const Store *)((const char *)slots - offsetof(Store, slots));
}

SimStatus sim_slots_create(SimRun *run) {
    const SimProgram *program = run->scene.program;
    Store *store =
        sim_pool_array(&run->pool, 1, sizeof *store + (size_t)program->slot_count * sizeof(double));
    if (!store)
        return SIM_SOLVE_FAILED;
    SIM_NEW(&run->pool, store->tables, program->table_count);
    store->table_count = (size_t)program->table_count;
    for (size_t i = 0; i < store->table_count; i++)
        store->tables[i].pool.context = &run->context;
    run->scene.slots = store->slots;
    return SIM_OK;
}

void sim_tables_release(SimRun *run) {
    const Store *store = run->scene.slots ? store_of(run->scene.slots) : &(Store){0};
    for (size_t i = 0; i < store->table_count; i++)
        sim_pool_release(&store->tables[i].pool);
}

static const Piecewise *function_of(const double *values, double table) {
    const Store *store = store_of(values);
    return &store->tables[(size_t)table % store->table_count].function;
}

double sim_table_piece(const double *values, double table, double x) {
    return (double)sim_piecewise_find(function_of(values, table), x);
}

double sim_table_coefficient(const double *values, double table, double piece, double which) {
    const Piecewise *function = function_of(values, table);
    return which < (double)function->piece_size
               ? function->pieces[(size_t)piece * function->piece_size + (size_t)which]
               : 0;
}

static SimStatus find_column(SimRun *run, const CsvFile *csv, const SimTableColumn *spec, int slot,
                             int *column) {
    if (spec->by_name)
        return sim_csv_find_column(&run->context, csv, sim_text_in(run, slot), column);
    const double number = run->scene.slots[slot];
    if (number < 0 || number > INT_MAX || number != floor(number))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "a column's number is a whole number from 0 on, not %.10g", number);
    *column = (int)number;
    return SIM_OK;
}

static Scale scale_of(const char *unit) {
    Scale scale = {.factor = 1};
    sim_scale_read(unit, &scale, &(UnitFault){0});
    return scale;
}

static bool contradicts(Scale a, Scale b) {
    return sim_rates_clash(a.unit, b.unit) ||
           (sim_units_fit(a.unit, b.unit) &&
            (double)(a.factor + a.offset) != (double)(b.factor + b.offset));
}

/* A given unit settles a heading that makes no sense, but may not contradict one that does. */
static SimStatus find_scale(Context *context, const CsvFile *csv, CsvUnit headed,
                            const SimTableColumn *spec, Scale *scale) {
    static const char *const HINT = "hint: x_unit and y_unit give the units of the columns";
    if (spec->given_unit) {
        *scale = scale_of(spec->given_unit);
        if (headed.known && contradicts(headed.scale, *scale))
            return SIM_FAIL_IN_CSV(context, csv, headed.line,
                                   "a column is in %s, but the table says that it is in %s",
                                   headed.text, spec->given_unit);
        return SIM_OK;
    }
    if (*headed.text && !headed.known)
        return SIM_FAIL_IN_CSV(context, csv, headed.line, "'%s' is not a known unit\n%s",
                               headed.text, HINT);
    *scale = headed.known ? headed.scale : scale_of("1");
    if (spec->expected_unit &&
        !(headed.known && sim_units_fit(scale->unit, scale_of(spec->expected_unit).unit)))
        return SIM_FAIL_IN_CSV(context, csv, headed.known ? headed.line : csv->headings[0].line,
                               "a column %s%s, but the program was compiled for one in %s\n%s",
                               headed.known ? "is in " : "has no unit", headed.text,
                               spec->expected_unit, HINT);
    return SIM_OK;
}

static SimStatus convert_to_si(Context *context, const SimTable *spec, const CsvFile *csv,
                               const int *columns, CsvNumbers numbers) {
    const size_t width = (size_t)spec->components + 1;
    for (size_t c = 0; c < width; c++) {
        const CsvUnit headed = sim_csv_unit(csv, columns[c]);
        Scale scale;
        const bool heeded = spec->checks_units || (headed.bracketed && headed.known);
        SIM_TRY(
            find_scale(context, csv, heeded ? headed : (CsvUnit){0}, &spec->columns[c], &scale));
        for (size_t row = 0; row < numbers.count && (scale.factor != 1 || scale.offset != 0);
             row++) {
            double *value = &numbers.values[row * width + c];
            *value = sim_scale_to_si(scale, *value);
            if (!isfinite(*value))
                return SIM_FAIL_IN_CSV(context, csv, numbers.lines[row], "a number is too large");
        }
    }
    return SIM_OK;
}

static SimStatus read_table(SimRun *run, const SimTable *spec, TableState *state) {
    SIM_SCRATCH(scratch, &run->context);
    const int width = spec->components + 1;
    const char *path = NULL;
    CsvFile csv;
    CsvNumbers numbers;
    int *columns;
    SIM_NEW(&scratch, columns, width);
    SIM_TRY(sim_find_input(run, &scratch, sim_text_in(run, spec->slot), &path));
    SIM_TRY(sim_note_input(run, sim_text_in(run, spec->slot), path, NULL));
    SIM_TRY(sim_csv_read(&scratch, path, &csv));
    for (int c = 0; c < width; c++)
        SIM_TRY(find_column(run, &csv, &spec->columns[c], spec->slot + 1 + c, &columns[c]));
    SIM_TRY(sim_csv_numbers(&scratch, &csv, columns, width, &numbers));
    const size_t row = sim_piecewise_first_disorder(numbers.values, numbers.count, width - 1);
    if (row < numbers.count)
        return SIM_FAIL_IN_CSV(&run->context, &csv, numbers.lines[row],
                               SIM_DISORDER_FORMAT "\nhint: " SIM_DISORDER_HINT,
                               numbers.values[(row - 1) * (size_t)width],
                               numbers.values[row * (size_t)width]);
    SIM_TRY(convert_to_si(&run->context, spec, &csv, columns, numbers));
    return sim_piecewise_create(&state->pool, numbers.values, numbers.count, spec->components,
                                &state->function);
}

static SimStatus make_table(SimRun *run, const SimTable *spec, TableState *state) {
    sim_pool_release(&state->pool);
    state->function = (Piecewise){0};
    if (spec->columns)
        return read_table(run, spec, state);
    const double *rows = state->arguments;
    const size_t width = (size_t)spec->components + 1, count = (size_t)spec->argument_count / width;
    const size_t row = sim_piecewise_first_disorder(rows, count, spec->components);
    if (row < count)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        SIM_DISORDER_FORMAT "\nhint: " SIM_DISORDER_HINT, rows[(row - 1) * width],
                        rows[row * width]);
    return sim_piecewise_create(&state->pool, rows, count, spec->components, &state->function);
}

SimStatus sim_query_table(SimRun *run, const SimQuery *query, double *result) {
    const SimTable *spec = run->scene.program->tables[query->table];
    const Store *store = store_of(run->scene.slots);
    TableState *state = &store->tables[query->table];
    if (!state->arguments)
        SIM_NEW(&run->pool, state->arguments, spec->argument_count);
    SIM_TRY(spec->prepare(run, run->scene.slots));
    if (sim_take_arguments(state->arguments, &run->scene.slots[spec->slot], spec->argument_count) ||
        !state->function.pieces) {
        SIM_TRY(make_table(run, spec, state));
        state->edition++;
    }
    *result = (double)state->edition * (double)store->table_count + query->table;
    return SIM_OK;
}
