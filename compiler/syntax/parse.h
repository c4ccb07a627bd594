/* Text to syntax tree. */
#ifndef SIMC_SYNTAX_PARSE_H
#define SIMC_SYNTAX_PARSE_H

#include "syntax/ast.h"
#include "syntax/diagnostics.h"

/* No tree is deeper than this, in expressions or in blocks, so later passes may recurse. */
enum { MAX_SYNTAX_DEPTH = 2000 };

/* A statement with a syntax error is reported and left out, and parsing goes on with the next. */
Block parse_program(Diagnostics *diagnostics, const Source *source);

/* The same for a text that is being edited. A faulty statement, property or part stays, as a
 * STATEMENT_BROKEN or with SYNTAX_BROKEN for its formulas, so that its name is still declared. */
Block parse_draft(Diagnostics *diagnostics, const Source *source);

/* The source as one expression, as given to -D. Null, with a report, if it is none. */
const Syntax *parse_expression(Diagnostics *diagnostics, const Source *source);

#endif
