/* Cuts a file into rows and cells, and tells the headings from the data. */
#include "base/csv_file.h"

#include "base/c_locale.h"
#include "base/input_file.h"

#include <string.h>

/* In order of preference: a file with semicolons or tabs may have commas in its numbers. */
static const char SEPARATORS[] = "\t;|,";
static const char NO_BREAK_SPACE[] = "\xC2\xA0";

/* Cells are unquoted and ended in place. */
typedef struct Scanner {
    Pool *pool;
    const CsvFile *csv;
    char *at;
    size_t line;
    const char **cells; /* of all rows; it has room for as many as there can be */
} Scanner;

/* A spreadsheet's #N/A, #DIV/0! or #NAME? is a cell, and must not hide its row. */
static bool is_error_value(const char *text) {
    const size_t length = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) == 0 ||
           (*text == '#' && length > 3 && (text[length] == '!' || text[length] == '?'));
}

static size_t comment_mark_length(const char *line) {
    const size_t indent = strspn(line, " \t");
    const char *start = line + indent;
    const bool marked = *start == '#' || *start == '%' || strncmp(start, "//", 2) == 0;
    return marked && !is_error_value(start) ? indent + strspn(start, "#%/") : 0;
}

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text != '\0');
}

/* A tab that only indents, or that pads another separator, does not count. */
static bool separates(const char *line, char separator) {
    bool quoted = false;
    for (const char *at = line + strspn(line, " \t"); *at && *at != '\n'; at++) {
        quoted ^= *at == '"';
        if (*at == separator && !quoted &&
            (separator != '\t' || (!strchr(",;|", at[-1]) && !strchr(",;|\n", at[1]))))
            return true;
    }
    return false;
}

static char find_separator(const char *text) {
    size_t lines = 0, counts[sizeof SEPARATORS] = {0};
    for (const char *line = text; *line; line = next_line(line)) {
        if (comment_mark_length(line) > 0 || strchr("\n", line[strspn(line, " \t")]))
            continue;
        lines++;
        for (int i = 0; SEPARATORS[i]; i++)
            counts[i] += separates(line, SEPARATORS[i]);
    }
    for (int i = 0; SEPARATORS[i]; i++)
        if (2 * counts[i] >= lines)
            return SEPARATORS[i];
    return ' ';
}

static size_t space_length(const char *text, char separator) {
    if (*text == ' ' || (*text == '\t' && separator != '\t'))
        return 1;
    return text[0] == NO_BREAK_SPACE[0] && text[1] == NO_BREAK_SPACE[1] ? 2 : 0;
}

static void skip_spaces(Scanner *scanner) {
    for (size_t length; (length = space_length(scanner->at, scanner->csv->separator)) > 0;)
        scanner->at += length;
}

static bool is_at_cell_end(const Scanner *scanner) {
    const char separator = scanner->csv->separator;
    return !*scanner->at || *scanner->at == '\n' || *scanner->at == separator ||
           (separator == ' ' && space_length(scanner->at, separator) > 0);
}

/* Moves what is between the quotes to `*end`. A doubled quote stands for one. */
static SimStatus scan_quoted(Scanner *scanner, char **end) {
    const size_t line = scanner->line;
    for (scanner->at++; *scanner->at != '"' || *++scanner->at == '"'; scanner->at++) {
        if (!*scanner->at)
            return SIM_FAIL_IN_CSV(scanner->pool->context, scanner->csv, line,
                                   "a quote is opened here and never closed");
        scanner->line += *scanner->at == '\n';
        if (*scanner->at != ' ' || *end != scanner->cells[-1])
            *(*end)++ = *scanner->at;
    }
    return SIM_OK;
}

/* Leaves the scanner after the separator; `last` tells whether that ended the line. */
static SimStatus scan_cell(Scanner *scanner, bool *last) {
    const char separator = scanner->csv->separator;
    skip_spaces(scanner);
    char *start = scanner->at, *end = start;
    *scanner->cells++ = start;
    if (*start == '"')
        SIM_TRY(scan_quoted(scanner, &end));
    while (!is_at_cell_end(scanner))
        *end++ = *scanner->at++;
    const char *stop = scanner->at;
    if (separator == ' ')
        skip_spaces(scanner);
    *last = !*scanner->at || *scanner->at == '\n';
    scanner->at += *scanner->at && (*last || scanner->at == stop);
    *end = '\0';
    for (char *at = end; at > start; at--)
        if (space_length(at - 1, ' ') == (size_t)(end - at) + 1)
            *(end = at - 1) = '\0';
    return SIM_OK;
}

static SimStatus scan_row(Scanner *scanner, CsvRow *row) {
    *row = (CsvRow){.line = scanner->line, .cells = scanner->cells};
    for (bool last = false; !last; row->count++)
        SIM_TRY(scan_cell(scanner, &last));
    scanner->line++;
    return SIM_OK;
}

/* How many cells there are up to the last that is not empty. */
static int filled_count(const CsvRow *row) {
    int count = row->count;
    while (count > 0 && !*row->cells[count - 1])
        count--;
    return count;
}

static bool has_number(const CsvRow *row) {
    for (int i = 0; i < row->count; i++)
        if (sim_csv_parse_number(row->cells[i], &(double){0}))
            return true;
    return false;
}

static bool starts_with_number(const CsvRow *row) {
    return sim_csv_parse_number(row->cells[0], &(double){0});
}

/* How many rows a logger has put above the headings, up to its last setting such as `Rate,100`.
 * Data may start with a label too, but then a row without numbers has rows alike on both sides. */
static size_t preamble_length(const CsvRow *rows, size_t count) {
    size_t length = 0, settings_end = 0;
    int widest = 0;
    for (size_t i = 0; i + 1 < count && !starts_with_number(&rows[i]); i++) {
        const CsvRow *next = &rows[i + 1];
        if (has_number(&rows[i])) {
            settings_end = i + 1;
            widest = SIM_MAX(widest, filled_count(&rows[i]));
        } else if (starts_with_number(next) || (has_number(next) && filled_count(next) > widest)) {
            length = settings_end;
        }
    }
    return length;
}

/* Programs such as NumPy write the names of the columns as a comment. */
static bool scan_commented_heading(Scanner comment, const CsvRow *first, CsvRow *heading) {
    return comment.at && scan_row(&comment, heading) == SIM_OK && !has_number(heading) &&
           filled_count(heading) == filled_count(first);
}

static SimStatus scan_rows(Scanner *scanner, CsvFile *csv) {
    CsvRow *rows = NULL;
    size_t count = 0, capacity = 0;
    Scanner comment = {0};
    while (*scanner->at) {
        const size_t mark = comment_mark_length(scanner->at);
        if (mark > 0) {
            char *end = scanner->at + strcspn(scanner->at, "\n");
            if (count == 0)
                comment = (Scanner){scanner->pool, csv, scanner->at + mark, scanner->line, NULL};
            scanner->at = end + (*end != '\0');
            scanner->line++;
            *end = '\0';
            continue;
        }
        SIM_GROW(scanner->pool, rows, count + 1, capacity);
        CsvRow *row = &rows[count + 1]; /* the first place is kept for the comment */
        SIM_TRY(scan_row(scanner, row));
        count += filled_count(row) > 0;
    }
    const size_t preamble = rows ? preamble_length(rows + 1, count) : 0;
    size_t first = preamble;
    while (first < count && !has_number(&rows[1 + first]))
        first++;
    csv->heading_count = first - preamble;
    csv->row_count = count - first;
    if (!rows || csv->row_count == 0)
        return SIM_FAIL(scanner->pool->context, SIM_BAD_INPUT, "'%s' has no row of numbers",
                        csv->path);
    csv->rows = rows + 1 + first;
    comment.cells = scanner->cells;
    if (csv->heading_count == 0)
        csv->heading_count = scan_commented_heading(comment, csv->rows, rows);
    csv->headings = csv->rows - csv->heading_count;
    return SIM_OK;
}

/* A cell too many shifts the others, as a decimal comma between commas does. */
static SimStatus check_widths(Context *context, const CsvFile *csv) {
    const CsvRow *widest = csv->headings;
    for (size_t i = 1; i < csv->heading_count; i++)
        widest = csv->headings[i].count > widest->count ? &csv->headings[i] : widest;
    widest = widest->count > 1 ? widest : csv->rows;
    for (size_t i = 0; i < csv->row_count && csv->separator != ' '; i++)
        if (filled_count(&csv->rows[i]) > widest->count)
            return SIM_FAIL_IN_CSV(
                context, csv, csv->rows[i].line, "this row has %d cells, but line %zu has %d%s",
                filled_count(&csv->rows[i]), widest->line, widest->count,
                csv->separator == ','
                    ? "\nhint: numbers with decimal commas need semicolons or tabs between them"
                    : "");
    return SIM_OK;
}

SimStatus sim_csv_read(Pool *pool, const char *path, CsvFile *csv) {
    static const char DECLARATION[] = "sep="; /* a first line that Excel reads and writes */
    SIM_USE_C_LOCALE();
    InputFile file;
    SIM_TRY(sim_input_read_text(pool, path, &file));
    if (strlen(file.bytes) < file.size || file.size > SIM_INDEX_MAX)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "'%s' is not a table of text\nhint: save a spreadsheet as CSV", path);
    *csv = (CsvFile){.path = path};
    Scanner scanner = {.pool = pool, .csv = csv, .at = file.bytes, .line = 1};
    if (strncmp(file.bytes, DECLARATION, strlen(DECLARATION)) == 0) {
        scanner.at += next_line(file.bytes) - file.bytes;
        scanner.line++;
    }
    csv->separator = find_separator(scanner.at);
    size_t most = 2;
    for (const char *at = scanner.at; *at; at++)
        most += *at == '\n' || *at == csv->separator || space_length(at, csv->separator) > 0;
    SIM_NEW(pool, scanner.cells, most);
    SIM_TRY(scan_rows(&scanner, csv));
    return check_widths(pool->context, csv);
}
