/* What the grammar, the code that drives it and the code that words its errors share. */
#ifndef SIMC_SYNTAX_PARSER_STATE_H
#define SIMC_SYNTAX_PARSER_STATE_H

#include "syntax/parse.h"
#include "syntax/token.h"

struct Parser {
    Diagnostics *diagnostics;
    TokenKind goal;         /* the first token, which chooses between a program and an expression */
    const Token *first;     /* of the source */
    const Token *next;      /* null until the goal has been given */
    const Token *statement; /* the first token of the statement being read */
    bool keeps_broken;
    int error_count;
    Block program;
    const Syntax *expression;
};

/* The tokens that could have stood where an error was found. */
typedef struct Expected {
    bool kinds[TOKEN_INVALID];
} Expected;

const Token *parser_advance(Parser *parser);

/* Reports the token that was read last, and moves on to the end of its statement. */
void parser_reject(Parser *parser, const Expected *expected);

/* False, with a report, if a tree of this depth is too deep. */
bool parser_admits_depth(Parser *parser, Span span, int depth);

/* Says in the user's terms why `found` cannot stand where it does. */
void report_syntax_error(const Parser *parser, const Token *found, const Expected *expected);

#endif
