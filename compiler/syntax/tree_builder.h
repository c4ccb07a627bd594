/* Makes the nodes of the syntax tree for the grammar's actions, and keeps track of its depth. */
#ifndef SIMC_SYNTAX_TREE_BUILDER_H
#define SIMC_SYNTAX_TREE_BUILDER_H

#include "syntax/token.h"

/* A copy of `fields` at `span`. Its focus is the span too, unless `fields` has one. */
Syntax *new_syntax(Arena *arena, Span span, Syntax fields);
Syntax *new_binary(Arena *arena, const Syntax *left, Operator operation, const Token *symbol,
                   const Syntax *right);

/* A copy of `fields` at `span`. `name` may be null. */
Statement *new_statement(Arena *arena, Span span, const Token *keyword, const Token *name,
                         Statement fields);

/* Either may be null. */
Argument new_argument(const Token *name, const Syntax *value);

Arguments with_argument(Arena *arena, Arguments arguments, Argument argument);
Block with_statement(Arena *arena, Block block, const Statement *statement);

#endif
