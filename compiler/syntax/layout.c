/* Applies the rules that the grammar cannot state: which line ends end a statement, and where a
 * keyword is only a name. It follows the brackets to do so, and is thus the one to find those that
 * do not pair up. */
#include "syntax/lexeme.h"

/* A '{' that is still open. */
typedef struct Brace {
    const Token *token;
    int indentation;  /* of the statement that it belongs to */
    bool shows_depth; /* its content is indented or on its line, so a lost '}' can be placed */
} Brace;

typedef struct Layout {
    Arena *arena;
    Tokens output;
    Span last_span;     /* of the last token in the output */
    LIST(int) brackets; /* the open '(' and '[', as positions in the output */
    int square_brackets;
    LIST(Brace) braces;
    int missing_braces; /* how many more '{' than '}' the source has */
    int statement_indentation;
} Layout;

static TokenKind last_kind(const Layout *layout) {
    const Tokens *output = &layout->output;
    return output->count > 0 ? output->items[output->count - 1].kind : TOKEN_END;
}

static bool between_statements(const Layout *layout) {
    return last_kind(layout) == TOKEN_END || last_kind(layout) == TOKEN_OPEN_BRACE;
}

static void emit(Layout *layout, Token token) {
    if (between_statements(layout))
        layout->statement_indentation = token.indentation;
    layout->last_span = token.span;
    PUSH(layout->arena, layout->output, token);
}

/* Emits a token that the source does not hold, just after the last one. */
static void imply(Layout *layout, TokenKind kind) {
    Span span = layout->last_span;
    span.start = span.end;
    emit(layout, (Token){.kind = kind, .span = span});
}

/* Whether the token is a keyword that serves as a member, as an argument's name, or as the inch. */
static bool serves_as_name(const Layout *layout, const Token *token) {
    if (!is_keyword(token->kind))
        return false;
    const TokenKind before = last_kind(layout);
    const bool starts_argument = before == TOKEN_OPEN_PARENTHESIS || before == TOKEN_COMMA ||
                                 before == TOKEN_COLON || before == TOKEN_PRINT;
    return before == TOKEN_DOT || (starts_argument && token[1].kind == TOKEN_ASSIGN) ||
           (token->kind == TOKEN_IN && layout->square_brackets > 0);
}

/* Whether a line that starts with this token cannot be the rest of the line above. */
static bool starts_statement(const Token *token) {
    if (!is_statement_keyword(token->kind) || token->kind == TOKEN_IF)
        return false;
    const TokenKind after = token[1].kind;
    return after != TOKEN_ASSIGN && after != TOKEN_COMMA && after != TOKEN_CLOSE_PARENTHESIS;
}

static bool line_goes_on(const Layout *layout, const Token *next) {
    if (starts_statement(next))
        return false;
    const TokenKind last = last_kind(layout);
    return layout->brackets.count > 0 || is_binary_operator(last) || last == TOKEN_ASSIGN ||
           last == TOKEN_COMMA || last == TOKEN_COLON || last == TOKEN_THEN || last == TOKEN_ELSE ||
           next->kind == TOKEN_OPEN_BRACE ||
           (last == TOKEN_CLOSE_BRACE && next->kind == TOKEN_ELSE);
}

/* Blames the innermost open bracket, unless a bad token after it may have swallowed its partner. */
static void abandon_brackets(Layout *layout) {
    if (layout->brackets.count == 0)
        return;
    const int position = layout->brackets.items[layout->brackets.count - 1];
    layout->brackets.count = layout->square_brackets = 0;
    for (int i = position; i < layout->output.count; i++)
        if (layout->output.items[i].kind == TOKEN_INVALID)
            return;
    Token *opening = &layout->output.items[position];
    const char *message =
        arena_format(layout->arena, "this '%s' is never closed", token_spelling(opening->kind));
    *opening = invalid_token(opening->span, message, NULL);
}

static void end_statement(Layout *layout) {
    abandon_brackets(layout);
    if (!between_statements(layout))
        imply(layout, TOKEN_END);
}

static Token stray(Layout *layout, const Token *token) {
    const char *message =
        arena_format(layout->arena, "this '%s' has nothing to close", token_spelling(token->kind));
    return invalid_token(token->span, message, NULL);
}

static void open_bracket(Layout *layout, const Token *token) {
    PUSH(layout->arena, layout->brackets, layout->output.count);
    layout->square_brackets += token->kind == TOKEN_OPEN_BRACKET;
    emit(layout, *token);
}

static void close_bracket(Layout *layout, const Token *token) {
    if (layout->brackets.count == 0) {
        emit(layout, stray(layout, token));
        return;
    }
    const Token *opening = &layout->output.items[layout->brackets.items[--layout->brackets.count]];
    const bool square = opening->kind == TOKEN_OPEN_BRACKET;
    layout->square_brackets -= square;
    if (square == (token->kind == TOKEN_CLOSE_BRACKET)) {
        emit(layout, *token);
        return;
    }
    const char *message = arena_format(layout->arena, "this '%s' is closed by a '%s'",
                                       token_spelling(opening->kind), token_spelling(token->kind));
    emit(layout, invalid_token(opening->span, message, NULL));
}

static void open_block(Layout *layout, const Token *token) {
    abandon_brackets(layout);
    emit(layout, *token);
    const int indentation = layout->statement_indentation;
    const bool shows_depth = token[1].kind != TOKEN_NEWLINE || token[2].indentation > indentation;
    PUSH(layout->arena, layout->braces, (Brace){token, indentation, shows_depth});
}

static void close_block(Layout *layout, const Token *token) {
    if (layout->braces.count == 0) {
        emit(layout, stray(layout, token));
        return;
    }
    layout->braces.count--;
    end_statement(layout);
    emit(layout, *token);
}

static void abandon_block(Layout *layout) {
    const Brace *brace = &layout->braces.items[--layout->braces.count];
    layout->missing_braces--;
    emit(layout,
         invalid_token(brace->token->span, "this '{' is never closed", "end the block with a '}'"));
    imply(layout, TOKEN_END);
    imply(layout, TOKEN_CLOSE_BRACE);
    imply(layout, TOKEN_END);
}

/* Whether a '}' is missing, and the indentation of the next line says that it belongs here. */
static bool leaves_block(const Layout *layout, const Token *next) {
    if (layout->missing_braces <= 0 || layout->braces.count == 0)
        return false;
    const Brace *brace = &layout->braces.items[layout->braces.count - 1];
    const int least = brace->indentation + (next->kind != TOKEN_CLOSE_BRACE);
    return brace->shows_depth && next->indentation < least;
}

static void end_line(Layout *layout, const Token *next) {
    if (line_goes_on(layout, next))
        return;
    end_statement(layout);
    while (leaves_block(layout, next))
        abandon_block(layout);
}

static void take(Layout *layout, const Token *token) {
    switch (token->kind) {
    case TOKEN_NEWLINE:
        end_line(layout, token + 1);
        break;
    case TOKEN_END:
        if (layout->brackets.count > 0)
            emit(layout, invalid_token(token->span, "a ';' cannot stand inside brackets",
                                       "items are separated by ',', and a matrix is written by "
                                       "rows, as ((a, b), (c, d))"));
        else
            end_statement(layout);
        break;
    case TOKEN_OPEN_PARENTHESIS:
    case TOKEN_OPEN_BRACKET:
        open_bracket(layout, token);
        break;
    case TOKEN_CLOSE_PARENTHESIS:
    case TOKEN_CLOSE_BRACKET:
        close_bracket(layout, token);
        break;
    case TOKEN_OPEN_BRACE:
        open_block(layout, token);
        break;
    case TOKEN_CLOSE_BRACE:
        close_block(layout, token);
        break;
    case TOKEN_EOF:
        end_statement(layout);
        while (layout->braces.count > 0)
            abandon_block(layout);
        emit(layout, *token);
        break;
    default:
        emit(layout, *token);
    }
}

Tokens lay_out(Arena *arena, Tokens tokens) {
    Layout layout = {.arena = arena};
    for (int i = 0; i < tokens.count; i++) {
        const TokenKind kind = tokens.items[i].kind;
        layout.missing_braces += (kind == TOKEN_OPEN_BRACE) - (kind == TOKEN_CLOSE_BRACE);
    }
    for (Token *token = tokens.items; token < tokens.items + tokens.count; token++) {
        if (serves_as_name(&layout, token))
            token->kind = TOKEN_NAME;
        take(&layout, token);
    }
    return layout.output;
}
