#include "output/text.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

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

void sim_put_csv_text(FILE *stream, const char *text, const char *suffix) {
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
    fprintf(stream, "%s%s", suffix, quoted ? "\"" : "");
}
