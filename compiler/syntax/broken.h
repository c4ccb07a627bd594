/* Stand-ins for statements that have syntax errors, made of what their tokens still tell. */
#ifndef SIMC_SYNTAX_BROKEN_H
#define SIMC_SYNTAX_BROKEN_H

#include "syntax/parser_state.h"

/* Whether a statement that starts with this keyword declares the name after it. */
bool declares_name(TokenKind kind);

/* If the parser keeps them, these add a stand-in for the faulty tokens that lead up to `end`. */
Block with_broken_statement(const Parser *parser, Block block, const Token *end);
Arguments with_broken_property(const Parser *parser, Arguments properties, const Token *end);

#endif
