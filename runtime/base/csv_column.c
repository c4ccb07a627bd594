/* What the cells of a column mean: its name, its unit and its numbers. */
#include "base/c_locale.h"
#include "base/csv_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_NUMBER_LENGTH = 400, MAX_LISTED_COLUMNS = 12 };

static const char DIGITS[] = "0123456789";

/* The minus sign and the en dash, which word processors put for a hyphen. */
static bool is_long_minus(const char *text) {
    return strncmp(text, "\xE2\x88\x92", 3) == 0 || strncmp(text, "\xE2\x80\x93", 3) == 0;
}

bool sim_csv_parse_number(const char *cell, double *number) {
    char plain[MAX_NUMBER_LENGTH + 1];
    size_t length = 0;
    for (; *cell; cell++) {
        if (length == MAX_NUMBER_LENGTH)
            return false;
        if (is_long_minus(cell)) {
            plain[length++] = '-';
            cell += 2;
        } else if (*cell == ',') {
            plain[length++] = '.';
        } else if (*cell == 'D' || *cell == 'd') { /* Fortran's exponent */
            plain[length++] = 'e';
        } else if ((*cell >= '0' && *cell <= '9') || strchr(".+-eE", *cell)) {
            plain[length++] = *cell;
        } else {
            return false;
        }
    }
    plain[length] = '\0';
    char *end = NULL;
    *number = strtod(plain, &end);
    return length > 0 && !*end;
}

static bool is_title(const CsvFile *csv, const CsvRow *heading) {
    return !*sim_csv_cell(heading, 1) && heading + 1 < csv->rows;
}

/* Where the brackets or parentheses that end a heading open; null if there are none. */
static const char *unit_start(const char *heading) {
    const size_t length = strlen(heading);
    if (length > 0 && heading[length - 1] == ']')
        return strrchr(heading, '[');
    int depth = 0;
    for (size_t i = length; i > 0 && heading[length - 1] == ')'; i--) {
        depth += (heading[i - 1] == ')') - (heading[i - 1] == '(');
        if (depth == 0)
            return &heading[i - 1];
    }
    return NULL;
}

/* As in `u[1]` and `load(t)`, which are names. */
static bool is_index_or_argument(const char *heading, const char *start) {
    const bool attached = start > heading && start[-1] != ' ';
    if (*start == '[')
        return attached && start[1 + strspn(start + 1, "0123456789, ")] == ']';
    return attached && strchr("txyzT", start[1]) && start[2] == ')';
}

static CsvUnit unit_in(const CsvRow *row, int column) {
    const char *heading = sim_csv_cell(row, column), *start = unit_start(heading);
    if (!start || is_index_or_argument(heading, start))
        return (CsvUnit){0};
    CsvUnit unit = {.line = row->line, .bracketed = *start == '['};
    snprintf(unit.text, sizeof unit.text, "%.*s", (int)strlen(start) - 2, start + 1);
    unit.known =
        sim_scale_read(strcmp(unit.text, "-") == 0 ? "1" : unit.text, &unit.scale, &(UnitFault){0});
    return unit.known || unit.bracketed ? unit : (CsvUnit){0};
}

CsvUnit sim_csv_unit(const CsvFile *csv, int column) {
    CsvUnit unit = {0};
    for (const CsvRow *row = csv->headings; row < csv->rows; row++) {
        const CsvUnit own = unit_in(row, column);
        if (*own.text && !is_title(csv, row) && (own.bracketed || !unit.bracketed))
            unit = own;
    }
    return unit;
}

typedef enum Match { MATCH_NONE, MATCH_BUT_FOR_CASE, MATCH_BUT_FOR_UNIT, MATCH_EXACT } Match;

static Match match_heading(const char *heading, const char *name) {
    const char *unit = unit_start(heading);
    size_t length = unit ? (size_t)(unit - heading) : strlen(heading);
    while (length > 0 && heading[length - 1] == ' ')
        length--;
    if (strcmp(heading, name) == 0)
        return MATCH_EXACT;
    if (length == strlen(name) && strncmp(heading, name, length) == 0)
        return MATCH_BUT_FOR_UNIT;
    const bool alike = strcasecmp(heading, name) == 0 ||
                       (length == strlen(name) && strncasecmp(heading, name, length) == 0);
    return alike ? MATCH_BUT_FOR_CASE : MATCH_NONE;
}

static SimStatus no_such_column(Context *context, const CsvFile *csv, const char *name) {
    if (csv->heading_count == 0)
        return SIM_FAIL_IN_CSV(context, csv, csv->rows[0].line,
                               "there is no column '%s', as no names stand above these numbers\n"
                               "hint: give the column's number, counted from 0",
                               name);
    const CsvRow *names = csv->headings;
    while (is_title(csv, names))
        names++;
    const SimStatus status = SIM_FAIL_IN_CSV(
        context, csv, names->line, "there is no column '%s'\nhint: the columns are", name);
    for (int i = 0; i < SIM_MIN(names->count, MAX_LISTED_COLUMNS); i++)
        sim_append_message(context, "%s '%.60s'", i ? "," : "", names->cells[i]);
    sim_append_message(context, "%s", names->count > MAX_LISTED_COLUMNS ? ", ..." : "");
    return status;
}

SimStatus sim_csv_find_column(Context *context, const CsvFile *csv, const char *name, int *column) {
    Match best = MATCH_NONE;
    const CsvRow *twice = NULL;
    for (const CsvRow *row = csv->rows, *found = NULL; row > csv->headings;) {
        row--;
        for (int i = 0; i < row->count; i++) {
            const Match match = match_heading(row->cells[i], name);
            if (match > best) {
                best = match;
                *column = i;
                found = row;
                twice = NULL;
            } else if (match == best && row == found) {
                twice = row;
            }
        }
    }
    if (twice)
        return SIM_FAIL_IN_CSV(context, csv, twice->line,
                               "several columns are called '%s'\n"
                               "hint: give the column's number, counted from 0",
                               name);
    return best == MATCH_NONE ? no_such_column(context, csv, name) : SIM_OK;
}

/* What the numbers have shown of a point or a comma. */
typedef struct Mark {
    char sign;
    const char *number; /* the first that has it */
    size_t line;
    bool is_decimal; /* in one of them it cannot stand between thousands */
} Mark;

static bool may_mark_thousands(const char *cell, const char *mark) {
    const char *first = cell + strcspn(cell, DIGITS);
    return first < mark && mark - first <= 3 && *first != '0' && strspn(mark + 1, DIGITS) == 3 &&
           !mark[4];
}

static void note_mark(const char *cell, size_t line, Mark *mark) {
    const char *found = strchr(cell, mark->sign);
    if (found && !mark->number)
        *mark = (Mark){mark->sign, cell, line, false};
    mark->is_decimal |= found && !may_mark_thousands(cell, found);
}

/* Semicolons go with decimal commas, and other separators with points. The other mark is taken for
 * a decimal one only where the numbers prove it. */
static SimStatus check_marks(Context *context, const CsvFile *csv, Mark point, Mark comma) {
    static const char *const HINT = "hint: save the numbers without marks between thousands";
    if (point.number && comma.number)
        return SIM_FAIL_IN_CSV(context, csv, comma.line,
                               "'%s' has a comma, but '%s' on line %zu has a point\n%s",
                               comma.number, point.number, point.line, HINT);
    const Mark unusual = csv->separator == ';' ? point : comma;
    if (unusual.number && !unusual.is_decimal)
        return SIM_FAIL_IN_CSV(context, csv, unusual.line,
                               "the %s in '%s' may mark decimals or thousands\n"
                               "%s, as 1234.5,2 or as 1234,5;2",
                               unusual.sign == ',' ? "comma" : "point", unusual.number, HINT);
    return SIM_OK;
}

static SimStatus read_cell(Context *context, const CsvFile *csv, const CsvRow *row, int column,
                           double *number) {
    const char *cell = sim_csv_cell(row, column);
    if (column >= row->count)
        return SIM_FAIL_IN_CSV(context, csv, row->line,
                               "this row has %d cell%s, so it has no column %d (counted from 0)",
                               row->count, row->count == 1 ? "" : "s", column);
    if (!*cell)
        return SIM_FAIL_IN_CSV(context, csv, row->line,
                               "the cell in column %d (counted from 0) is empty", column);
    if (!sim_csv_parse_number(cell, number))
        return SIM_FAIL_IN_CSV(context, csv, row->line, "'%.60s' is not a number", cell);
    if (!isfinite(*number))
        return SIM_FAIL_IN_CSV(context, csv, row->line, "'%.60s' is too large", cell);
    return SIM_OK;
}

static bool is_empty_in(const CsvRow *row, const int *columns, int column_count) {
    for (int c = 0; c < column_count; c++)
        if (*sim_csv_cell(row, columns[c]))
            return false;
    return true;
}

SimStatus sim_csv_numbers(Pool *pool, const CsvFile *csv, const int *columns, int column_count,
                          CsvNumbers *numbers) {
    SIM_USE_C_LOCALE();
    *numbers = (CsvNumbers){0};
    SIM_NEW(pool, numbers->lines, csv->row_count);
    SIM_NEW(pool, numbers->values, csv->row_count * (size_t)column_count);
    double *value = numbers->values;
    Mark point = {.sign = '.'}, comma = {.sign = ','};
    for (const CsvRow *row = csv->rows; row < csv->rows + csv->row_count; row++) {
        if (row > csv->rows && is_empty_in(row, columns, column_count))
            continue;
        for (int c = 0; c < column_count; c++) {
            SIM_TRY(read_cell(pool->context, csv, row, columns[c], value++));
            note_mark(row->cells[columns[c]], row->line, &point);
            note_mark(row->cells[columns[c]], row->line, &comma);
        }
        numbers->lines[numbers->count++] = row->line;
    }
    return check_marks(pool->context, csv, point, comma);
}
