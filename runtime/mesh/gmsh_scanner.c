#include "mesh/gmsh_scanner.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_LENGTH = 40 };

/* A piece of the file that is safe to put in a message. */
typedef struct Shown {
    char text[SHOWN_LENGTH + 1];
} Shown;

static Shown shown(GmshText text) {
    Shown result = {""};
    for (size_t i = 0; i < text.length && i < SHOWN_LENGTH; i++)
        result.text[i] = (char)(text.start[i] >= ' ' && text.start[i] <= '~' ? text.start[i] : '?');
    return result;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static bool is_space(char c) {
    return is_blank(c) || is_line_end(c);
}

static size_t line_of_item(const GmshScanner *scanner) {
    size_t line = 1;
    for (const char *c = scanner->file->bytes; c < scanner->item; c++)
        line += c[0] == '\n' || (c[0] == '\r' && c[1] != '\n');
    return line;
}

SimStatus sim_gmsh_fail(GmshScanner *scanner, const char *format, ...) {
    if (scanner->status != SIM_OK)
        return scanner->status;
    char cause[SIM_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    const InputFile *file = scanner->file;
    if (scanner->binary_file)
        sim_set_message(scanner->context, "%s: byte %td: %s", file->path,
                        scanner->item - file->bytes, cause);
    else
        sim_set_message(scanner->context, "%s:%zu: %s", file->path, line_of_item(scanner), cause);
    scanner->next = scanner->end;
    scanner->status = SIM_BAD_INPUT;
    return SIM_BAD_INPUT;
}

static void fail_truncated(GmshScanner *scanner) {
    scanner->item = scanner->end - 1;
    sim_gmsh_fail(scanner, "the file is truncated: it ends inside its $%s section",
                  shown(scanner->section).text);
}

static void skip_space(GmshScanner *scanner) {
    while (is_space(*scanner->next))
        scanner->next++;
    scanner->item = scanner->next;
}

static GmshText take_word(GmshScanner *scanner) {
    skip_space(scanner);
    while (scanner->next < scanner->end && !is_space(*scanner->next))
        scanner->next++;
    return (GmshText){scanner->item, (size_t)(scanner->next - scanner->item)};
}

/* Complains of the word at `item`. One that the end of the file cuts off is not to blame. */
static void fail_expecting(GmshScanner *scanner, const char *what) {
    if (scanner->status != SIM_OK)
        return;
    scanner->next = scanner->item;
    const GmshText word = take_word(scanner);
    if (word.length && word.start[0] == '$' && scanner->next < scanner->end)
        sim_gmsh_fail(scanner,
                      "expected %s but found '%s': the section holds less than it declares", what,
                      shown(word).text);
    else if (scanner->next < scanner->end)
        sim_gmsh_fail(scanner, "expected %s but found '%s'", what, shown(word).text);
    else
        fail_truncated(scanner);
}

bool sim_gmsh_text_is(GmshText text, const char *string) {
    return text.length == strlen(string) && memcmp(text.start, string, text.length) == 0;
}

GmshText sim_gmsh_rest_of_line(GmshScanner *scanner) {
    while (is_blank(*scanner->next))
        scanner->next++;
    GmshText line = {scanner->item = scanner->next, 0};
    for (; scanner->next < scanner->end && !is_line_end(*scanner->next); scanner->next++)
        if (!is_blank(*scanner->next))
            line.length = (size_t)(scanner->next - line.start) + 1;
    return line;
}

bool sim_gmsh_open_section(GmshScanner *scanner) {
    for (GmshText word = take_word(scanner); word.length; word = take_word(scanner)) {
        if (word.start[0] == '$') {
            scanner->section = (GmshText){word.start + 1, word.length - 1};
            return true;
        }
        sim_gmsh_rest_of_line(scanner);
    }
    return false;
}

static bool take_section_end(GmshScanner *scanner, const char *at) {
    const GmshText name = scanner->section;
    const size_t prefix = strlen("$End"), length = prefix + name.length;
    if ((size_t)(scanner->end - at) < length || memcmp(at, "$End", prefix) != 0 ||
        memcmp(at + prefix, name.start, name.length) != 0 || (unsigned char)at[length] > ' ')
        return false;
    scanner->next = at + length;
    scanner->in_binary = false;
    return true;
}

void sim_gmsh_close_section(GmshScanner *scanner) {
    const GmshText word = take_word(scanner);
    if (word.length && take_section_end(scanner, word.start))
        return;
    if (scanner->next == scanner->end)
        fail_truncated(scanner);
    sim_gmsh_fail(scanner, "expected $End%s but found '%s'%s", shown(scanner->section).text,
                  shown(word).text,
                  word.start[0] == '$' ? "" : ": the section holds more than it declares");
}

void sim_gmsh_skip_section(GmshScanner *scanner) {
    for (const char *at = scanner->next; at < scanner->end; at++)
        if (*at == '$' && take_section_end(scanner, at))
            return;
    fail_truncated(scanner);
}

void sim_gmsh_begin_data(GmshScanner *scanner) {
    if (!scanner->binary_file)
        return;
    sim_gmsh_rest_of_line(scanner);
    scanner->next += *scanner->next == '\r';
    scanner->next += *scanner->next == '\n';
    scanner->in_binary = true;
}

void sim_gmsh_end_record(GmshScanner *scanner, const char *start, const char *kind) {
    if (scanner->in_binary || sim_gmsh_rest_of_line(scanner).length == 0)
        return;
    scanner->item = start;
    sim_gmsh_fail(scanner, "this line has too many or too few numbers for its %s", kind);
}

static void take_bytes(GmshScanner *scanner, void *value, size_t size) {
    if ((size_t)(scanner->end - scanner->next) < size) {
        fail_truncated(scanner);
        return;
    }
    scanner->item = scanner->next;
    for (size_t i = 0; i < size; i++)
        ((char *)value)[i] = scanner->next[scanner->swapped ? size - 1 - i : i];
    scanner->next += size;
}

static int64_t text_integer(GmshScanner *scanner, const char *what, int64_t least, int64_t most) {
    skip_space(scanner);
    const bool negative = *scanner->next == '-';
    const char *digits = scanner->next + (negative || *scanner->next == '+'), *c = digits;
    int64_t value = 0;
    for (; *c >= '0' && *c <= '9' && value <= (INT64_MAX - (*c - '0')) / 10; c++)
        value = 10 * value + (*c - '0');
    value = negative ? -value : value;
    if (c == digits || !is_space(*c) || value < least || value > most) {
        fail_expecting(scanner, what);
        return 0;
    }
    scanner->next = c;
    return value;
}

static int64_t integer(GmshScanner *scanner, const char *what, size_t bytes, int64_t least,
                       int64_t most) {
    if (!scanner->in_binary)
        return text_integer(scanner, what, least, most);
    int32_t narrow = 0;
    int64_t value = 0;
    if (bytes == sizeof narrow) {
        take_bytes(scanner, &narrow, bytes);
        value = narrow;
    } else {
        take_bytes(scanner, &value, bytes);
    }
    if (value >= least && value <= most)
        return value;
    sim_gmsh_fail(scanner, "expected %s but found %" PRId64, what, value);
    return 0;
}

int sim_gmsh_int(GmshScanner *scanner, const char *what) {
    return (int)integer(scanner, what, sizeof(int32_t), -INT_MAX, INT_MAX);
}

int sim_gmsh_dimension(GmshScanner *scanner) {
    return (int)integer(scanner, "a dimension from 0 to 3", sizeof(int32_t), 0, 3);
}

int64_t sim_gmsh_size(GmshScanner *scanner, const char *what) {
    if (scanner->in_binary && scanner->size_bytes == sizeof(uint32_t))
        return (uint32_t)integer(scanner, what, sizeof(uint32_t), INT32_MIN, INT32_MAX);
    return integer(scanner, what, sizeof(int64_t), 0, INT64_MAX);
}

Index sim_gmsh_count(GmshScanner *scanner, const char *items, int numbers) {
    const int64_t count = sim_gmsh_size(scanner, "a count");
    const int64_t least_bytes = (int64_t)numbers * (scanner->in_binary ? 4 : 2);
    if (count <= (scanner->end - scanner->next) / least_bytes && count <= SIM_INDEX_MAX)
        return (Index)count;
    sim_gmsh_fail(scanner,
                  "the file is truncated or damaged: it is too short for the %" PRId64
                  " %s that it declares",
                  count, items);
    return 0;
}

static double any_real(GmshScanner *scanner, const char *what) {
    double value = 0;
    if (scanner->in_binary) {
        take_bytes(scanner, &value, sizeof value);
        return value;
    }
    skip_space(scanner);
    char *after;
    value = strtod(scanner->next, &after);
    if (after == scanner->next || !is_space(*after)) {
        fail_expecting(scanner, what);
        return 0;
    }
    scanner->next = after;
    return value;
}

double sim_gmsh_real(GmshScanner *scanner, const char *what) {
    const double value = any_real(scanner, what);
    if (isfinite(value))
        return value;
    sim_gmsh_fail(scanner, "expected %s but found %g", what, value);
    return 0;
}

void sim_gmsh_skip_reals(GmshScanner *scanner, int count, const char *what) {
    for (int i = 0; i < count; i++)
        any_real(scanner, what);
}
