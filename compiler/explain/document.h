/* A document of headings, paragraphs, formulas and tables, for a terminal or for LaTeX.
 *
 * The words of a heading, a paragraph or a cell are any text, which is escaped as need be. Formulas
 * get into them through `in_words`.
 */
#ifndef SIMC_EXPLAIN_DOCUMENT_H
#define SIMC_EXPLAIN_DOCUMENT_H

#include "explain/typeset.h"
#include "support/text.h"

typedef struct Document {
    Arena *arena;
    Notation notation;
    Text text;
    bool after_formula;
    Texts lessons;
} Document;

typedef LIST(Texts) Rows;

Document open_document(Arena *arena, Notation notation);
const char *close_document(Document *document);

/* Whichever of the two the document's notation needs. */
const char *in_notation(const Document *document, const char *text, const char *latex);

/* A formula in that notation, made ready to stand among words. */
const char *in_words(const Document *document, const char *formula);
const char *math_in_words(const Document *document, const Math *math);

/* The level is 1 or 2. */
void add_heading(Document *document, int level, const char *format, ...) SIM_PRINTF(3);
void add_paragraph(Document *document, const char *format, ...) SIM_PRINTF(2);

/* A paragraph that holds for any program, and so is left out if it has been said. */
void add_lesson(Document *document, const char *words);

/* On a line of its own, and in the document's notation. The remark is words, or null. */
void add_formula(Document *document, const char *formula, const char *remark);

/* The first row is the head. `sides` has an l or an r for each column; its last serves the rest. A
 * wide table is set in several parts, each with the first column. */
void add_table(Document *document, const char *sides, Rows rows);

#define ADD_ROW(arena, rows, ...)                                                                  \
    add_row(arena, rows, sizeof((const char *[]){__VA_ARGS__}) / sizeof(void *),                   \
            (const char *[]){__VA_ARGS__})
void add_row(Arena *arena, Rows *rows, int count, const char *const *cells);

/* "1 node", "12,345 nodes" */
const char *counted(Arena *arena, double count, const char *thing);

#endif
