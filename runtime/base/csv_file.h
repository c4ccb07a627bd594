/* Reads tables of text as spreadsheets, instruments and people write them.
 *
 * The separator is a comma, a semicolon, a tab, a bar or spaces, whichever most lines have. Cells
 * may be quoted. Blank lines and comments (`#`, `%`, `//`) are passed over. The rows above the
 * first that holds a number are headings. Every failure names the file and, where there is one, the
 * line.
 */
#ifndef SIM_BASE_CSV_FILE_H
#define SIM_BASE_CSV_FILE_H

#include "base/pool.h"
#include "base/unit.h"

typedef struct CsvRow {
    size_t line;
    int count;
    const char **cells; /* without quotes, or the spaces round them */
} CsvRow;

typedef struct CsvFile {
    const char *path;
    char separator;
    size_t heading_count, row_count;
    const CsvRow *headings; /* a title, names, units; or else the comment just above the rows */
    const CsvRow *rows;     /* at least one */
} CsvFile;

/* csv_file.c */

SimStatus sim_csv_read(Pool *pool, const char *path, CsvFile *csv);

/* Empty beyond the end of the row. */
static inline const char *sim_csv_cell(const CsvRow *row, int column) {
    return column < row->count ? row->cells[column] : "";
}

/* csv_column.c */

/* Reads a decimal number with a point or a comma, and nothing else. It may overflow to infinity.
 * The thread must be in the C locale. */
bool sim_csv_parse_number(const char *cell, double *number);

/* The column under a heading such as `force` or `force [kN]`. Case counts only where it decides. */
SimStatus sim_csv_find_column(Context *context, const CsvFile *csv, const char *name, int *column);

/* The unit in a column's headings: `force [kN]`, or else `force (kN)`. */
typedef struct CsvUnit {
    char text[64]; /* empty if there is none */
    size_t line;
    bool bracketed; /* parentheses may hold any remark, so there only a known unit counts */
    bool known;
    Scale scale;
} CsvUnit;

CsvUnit sim_csv_unit(const CsvFile *csv, int column);

typedef struct CsvNumbers {
    size_t count;
    size_t *lines;
    double *values; /* [row][column] */
} CsvNumbers;

/* The finite numbers in some columns, from the rows in which those are not all empty. */
SimStatus sim_csv_numbers(Pool *pool, const CsvFile *csv, const int *columns, int column_count,
                          CsvNumbers *numbers);

#define SIM_FAIL_IN_CSV(context, csv, line, ...)                                                   \
    (sim_set_message(context, __VA_ARGS__),                                                        \
     sim_prefix_message(context, "'%s', line %zu: ", (csv)->path, line), SIM_BAD_INPUT)

#endif
