/* The forms in which references are printed. */
#ifndef SIMC_REFERENCE_PRINT_H
#define SIMC_REFERENCE_PRINT_H

#include "reference/reference.h"

typedef struct Printer {
    void (*topic)(FILE *stream, const Reference *module, const Topic *topic);
    void (*module)(FILE *stream, const Reference *module);
    void (*library)(Arena *arena, FILE *stream, const Library *library);
} Printer;

/* For a terminal. Only a signature or a module's name starts in the first column of a module's
 * reference, so scripts can pick those out. Of the library it gives an index. */
extern const Printer PLAIN_PRINTER;

/* In prose, indented lines and what stands in backticks are code, and "- " starts a list at the top
 * of a paragraph or after a colon. All else is escaped. It gives the library's modules in full. */
extern const Printer MARKDOWN_PRINTER;

#endif
