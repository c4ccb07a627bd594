/* What the tokens say of a place in a text, which need not parse. */
#ifndef SIMC_SERVER_CURSOR_H
#define SIMC_SERVER_CURSOR_H

#include "model/names.h"
#include "syntax/token.h"

typedef struct Cursor {
    const Token *token;     /* that holds the byte at the place; or null */
    const Token *statement; /* the first token of that token's statement */
    const Token *bracket;   /* the innermost '(' or '[' that is open there; or null */
} Cursor;

Cursor cursor_at(Arena *arena, const Source *source, int offset);

/* The source with a letter put in at a place, so that a name stands there whatever has been typed
 * so far. The checker then meets it, and notes what is in scope. */
const Source *with_name_at(Arena *arena, const Source *source, int offset);

/* The token before one of the cursor's statement, or null. `token` may be null too. */
const Token *token_before(Cursor cursor, const Token *token);

/* By its text, since a bracket or a quote that is never closed is an invalid token. */
bool token_starts_with(const Token *token, char first);

/* Whether the token is a name that is being declared, and so is the user's to choose. */
bool is_at_new_name(Cursor cursor);

/* Whether it starts an option of its statement, and if so, of which kind that is. */
bool is_at_option(Cursor cursor, StatementKind *kind);
bool is_in_unit(Cursor cursor);

/* The last name before the '(' of the innermost call that the cursor is in; or null. */
const Token *enclosing_callee(Cursor cursor);

/* The first tokens of that call's arguments, up to the one that the cursor is in. */
typedef LIST(const Token *) ArgumentStarts;
ArgumentStarts arguments_so_far(Arena *arena, Cursor cursor, const Token *callee);

/* For each argument, the number of its parameter; past the last for one that has none. */
const int *places_of_arguments(Arena *arena, ArgumentStarts arguments, const Description *callee);

#endif
