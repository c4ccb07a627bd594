/* Gives the lexer's matches their values. Each function yields an invalid token for a bad match. */
#ifndef SIMC_SYNTAX_LEXEME_H
#define SIMC_SYNTAX_LEXEME_H

#include "syntax/token.h"

/* A name, a keyword, or else one character that has no place in the language. The token's span
 * says how far it reaches. */
Token read_word(Arena *arena, const Source *source, int start);

/* The span holds the digits and the exponent; the token also takes any letters that follow. */
Token read_number(Arena *arena, Span span);

/* The span holds both quotation marks. */
Token read_text(Arena *arena, Span span);

/* A symbol of another language, or of a typeset formula. */
Token read_foreign_symbol(Arena *arena, Span span);

Token invalid_token(Span span, const char *message, const char *hint);

#endif
