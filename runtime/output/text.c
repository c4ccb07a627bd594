#include "output/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

SimStatus sim_format(Pool *pool, const char **text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *room;
    SIM_NEW(pool, room, size);
    va_start(arguments, format);
    vsnprintf(room, size, format, arguments);
    va_end(arguments);
    *text = room;
    return SIM_OK;
}

bool sim_same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool sim_has_extension(const char *path, const char *extension) {
    return strrchr(path, '.') && strcasecmp(strrchr(path, '.'), extension) == 0;
}

void sim_put_number(FILE *stream, double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", value);
    if (strtod(digits, NULL) != value)
        snprintf(digits, sizeof digits, "%.17g", value);
    fputs(digits, stream);
}

void sim_put_xml_text(FILE *stream, const char *text) {
    for (const char *c = text; *c; c++) {
        if (strchr("&<>\"'\t\n\r", *c))
            fprintf(stream, "&#%d;", *c);
        else if ((unsigned char)*c < ' ')
            fputs("&#xFFFD;", stream);
        else
            fputc(*c, stream);
    }
}

void sim_put_csv_text(FILE *stream, const char *text) {
    const char first = text[strspn(text, " ")];
    const bool formula = first != '\0' && strchr("=+-@\t\r\n", first);
    const bool quoted = formula || strpbrk(text, "\",; \t\r\n");
    if (quoted)
        fputs(formula ? "\"'" : "\"", stream);
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            fputc('"', stream);
        fputc(*c, stream);
    }
    fputs(quoted ? "\"" : "", stream);
}
