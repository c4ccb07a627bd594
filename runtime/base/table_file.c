#include "base/table_file.h"
#include "base/csv_file.h"
#include "base/unit.h"

#include <limits.h>
#include <math.h>

static SimStatus find_column(Context *context, const CsvFile *csv, const TableRequest *request,
                             int place, int *column) {
    const double number = request->choices[place];
    if (request->columns[place].by_name)
        return sim_csv_find_column(context, csv, request->texts[(size_t)number], column);
    if (number < 0 || number > INT_MAX || number != floor(number))
        return SIM_FAIL(context, SIM_BAD_INPUT,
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

static SimStatus convert_to_si(Context *context, const TableRequest *request, const CsvFile *csv,
                               const int *columns, CsvNumbers numbers) {
    const size_t width = (size_t)request->components + 1;
    for (size_t c = 0; c < width; c++) {
        const CsvUnit headed = sim_csv_unit(csv, columns[c]);
        Scale scale;
        const bool heeded = request->checks_units || (headed.bracketed && headed.known);
        SIM_TRY(
            find_scale(context, csv, heeded ? headed : (CsvUnit){0}, &request->columns[c], &scale));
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

SimStatus sim_table_read(Pool *pool, const TableRequest *request, Piecewise *function) {
    Context *context = pool->context;
    SIM_SCRATCH(scratch, context);
    const int width = request->components + 1;
    CsvFile csv;
    CsvNumbers numbers;
    int *columns;
    SIM_NEW(&scratch, columns, width);
    SIM_TRY(sim_csv_read(&scratch, request->path, &csv));
    for (int c = 0; c < width; c++)
        SIM_TRY(find_column(context, &csv, request, c, &columns[c]));
    SIM_TRY(sim_csv_numbers(&scratch, &csv, columns, width, &numbers));
    const size_t row = sim_piecewise_first_disorder(numbers.values, numbers.count, width - 1);
    if (row < numbers.count)
        return SIM_FAIL_IN_CSV(
            context, &csv, numbers.lines[row], SIM_DISORDER_FORMAT "\nhint: " SIM_DISORDER_HINT,
            numbers.values[(row - 1) * (size_t)width], numbers.values[row * (size_t)width]);
    SIM_TRY(convert_to_si(context, request, &csv, columns, numbers));
    return sim_piecewise_create(pool, numbers.values, numbers.count, request->components, function);
}
