#include "server/cursor.h"

#include "syntax/broken.h"

#include <string.h>

bool token_starts_with(const Token *token, char first) {
    return token && token->span.end > token->span.start &&
           token->span.source->text[token->span.start] == first;
}

/* 1 for an opening bracket, -1 for a closing one. */
static int nesting(const Token *token) {
    return (token_starts_with(token, '(') || token_starts_with(token, '[')) -
           (token_starts_with(token, ')') || token_starts_with(token, ']'));
}

const Token *token_before(Cursor cursor, const Token *token) {
    return token && token > cursor.statement ? token - 1 : NULL;
}

static const Token *bracket_round(Cursor cursor, const Token *token) {
    for (int depth = 0; token && depth <= 0;) {
        token = token_before(cursor, token);
        depth += nesting(token);
    }
    return token;
}

Cursor cursor_at(Arena *arena, const Source *source, int offset) {
    const Tokens tokens = lay_out(arena, lex(arena, source));
    Cursor cursor = {.statement = tokens.items};
    for (const Token *token = tokens.items; token->kind != TOKEN_EOF && !cursor.token; token++) {
        if (token->span.start <= offset && offset < token->span.end)
            cursor.token = token;
        else if (token->kind == TOKEN_END || token->kind == TOKEN_OPEN_BRACE)
            cursor.statement = token + 1;
    }
    cursor.bracket = bracket_round(cursor, cursor.token);
    return cursor;
}

const Source *with_name_at(Arena *arena, const Source *source, int offset) {
    const size_t length = (size_t)source->length;
    char *text = arena_copy(arena, source->text, length + 1, 1);
    memmove(text + offset + 1, text + offset, length - (size_t)offset);
    text[offset] = '_';
    return source_from_buffer(arena, source->path, text, length + 1);
}

bool is_at_new_name(Cursor cursor) {
    const Token *before = token_before(cursor, cursor.token);
    const TokenKind keyword = cursor.statement->kind;
    if (before == cursor.statement)
        return declares_name(keyword) || keyword == TOKEN_FOR;
    return (keyword == TOKEN_FUNCTION || keyword == TOKEN_EQUATION) && before &&
           cursor.bracket == cursor.statement + 2 &&
           (before == cursor.bracket || before->kind == TOKEN_COMMA);
}

bool is_at_option(Cursor cursor, StatementKind *kind) {
    static const StatementKind TAKES_OPTIONS[TOKEN_INVALID + 1] = {[TOKEN_OVER] = STATEMENT_OVER,
                                                                   [TOKEN_WRITE] = STATEMENT_WRITE,
                                                                   [TOKEN_RECORD] =
                                                                       STATEMENT_RECORD,
                                                                   [TOKEN_PLOT] = STATEMENT_PLOT};
    *kind = TAKES_OPTIONS[cursor.statement->kind];
    for (const Token *token = cursor.statement; token < cursor.token; token++)
        if (token->kind == TOKEN_COLON)
            return false;
    return *kind && !cursor.bracket && cursor.token[-1].kind == TOKEN_COMMA;
}

static bool ends_operand(const Token *token) {
    return token && (token->kind == TOKEN_NAME || token->kind == TOKEN_TEXT || nesting(token) < 0);
}

/* The ')' of `(a, b)`, not that of `f(a, b)` or `(a)`. */
static bool ends_tuple(Cursor cursor, const Token *token) {
    const Token *opening = token_starts_with(token, ')') ? bracket_round(cursor, token) : NULL;
    if (!opening || ends_operand(token_before(cursor, opening)))
        return false;
    for (int depth = 0; ++opening < token; depth += nesting(opening))
        if (depth == 0 && opening->kind == TOKEN_COMMA)
            return true;
    return false;
}

bool is_in_unit(Cursor cursor) {
    const Token *bracket = cursor.bracket;
    while (token_starts_with(bracket, '('))
        bracket = bracket_round(cursor, bracket);
    const Token *before = token_before(cursor, bracket);
    return bracket && (!ends_operand(before) || ends_tuple(cursor, before));
}

const Token *enclosing_callee(Cursor cursor) {
    for (const Token *open = cursor.bracket; open; open = bracket_round(cursor, open)) {
        const Token *before = token_before(cursor, open);
        if (token_starts_with(open, '(') && before && before->kind == TOKEN_NAME)
            return before;
    }
    return NULL;
}

ArgumentStarts arguments_so_far(Arena *arena, Cursor cursor, const Token *callee) {
    ArgumentStarts starts = {0};
    int depth = 0;
    for (const Token *token = callee + 1; token < cursor.token; token++) {
        depth += nesting(token);
        if (token == callee + 1 || (depth == 1 && token->kind == TOKEN_COMMA))
            PUSH(arena, starts, token + 1);
    }
    return starts;
}

static int place_of_name(const Description *callee, const char *name) {
    int place = 0;
    while (place < callee->parameters.count &&
           strcmp(callee->parameters.items[place].name, name) != 0)
        place++;
    return place;
}

const int *places_of_arguments(Arena *arena, ArgumentStarts arguments, const Description *callee) {
    int *places = NEW_ARRAY(arena, int, arguments.count);
    const bool takes_several = callee->parameters.count > 0 && callee->parameters.items[0].repeats;
    for (int i = 0, unnamed = 0; i < arguments.count; i++) {
        const Token *first = arguments.items[i];
        if (first->kind == TOKEN_NAME && first[1].kind == TOKEN_ASSIGN)
            places[i] = place_of_name(callee, first->text);
        else if (!takes_several)
            places[i] = unnamed++;
    }
    return places;
}
