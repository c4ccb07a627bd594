/* Tokens, and the two steps that make them: the lexer cuts the text up, and the layout pass decides
 * where statements end. Neither reports. What is wrong becomes an invalid token, which is reported
 * when the parser meets it, so that errors come in order and one to a statement. */
#ifndef SIMC_SYNTAX_TOKEN_H
#define SIMC_SYNTAX_TOKEN_H

#include "syntax/parser.h"

struct Token {
    TokenKind kind;
    Span span;
    int indentation;  /* of its line, in bytes */
    double number;    /* of a number or an imaginary number */
    const char *text; /* a name, a keyword or a text; what is wrong with an invalid token */
    const char *hint; /* for an invalid token, or null */
    const char *documentation; /* the `##` lines just above it, or null */
};

typedef LIST(Token) Tokens;

/* A TOKEN_NEWLINE stands for one or more line ends. The last token is TOKEN_EOF. */
Tokens lex(Arena *arena, const Source *source);

/* In the result no TOKEN_NEWLINE is left, braces pair up, every statement is followed by one
 * TOKEN_END, and a keyword that stands where only a name can has become a name. */
Tokens lay_out(Arena *arena, Tokens tokens);

/* As it is written, or what it is called: "<=", "within", "a name". */
const char *token_spelling(TokenKind kind);

/* These rely on the order in which parser.y declares the tokens. */

static inline bool is_keyword(TokenKind kind) {
    return kind >= TOKEN_IMPORT && kind <= TOKEN_OR;
}

static inline bool is_statement_keyword(TokenKind kind) {
    return kind >= TOKEN_IMPORT && kind <= TOKEN_IF;
}

static inline bool is_binary_operator(TokenKind kind) {
    return kind >= TOKEN_AND && kind <= TOKEN_POWER;
}

#endif
