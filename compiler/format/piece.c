#include "format/piece.h"

#include "format/labels.h"
#include "syntax/parse.h"
#include "syntax/unicode.h"

#include <string.h>

static bool is_number(const Piece *piece) {
    return piece->kind == TOKEN_NUMBER || piece->kind == TOKEN_IMAGINARY;
}

static bool follows_operand(const Piece *piece) {
    if (piece->starts_statement)
        return false;
    const TokenKind before = piece[-1].kind;
    return before == TOKEN_NAME || before == TOKEN_TEXT || before == TOKEN_CLOSE_PARENTHESIS ||
           before == TOKEN_CLOSE_BRACKET || is_number(piece - 1);
}

bool is_applied(const Piece *piece) {
    if (piece->kind == TOKEN_OPEN_PARENTHESIS)
        return follows_operand(piece);
    if (piece->kind != TOKEN_OPEN_BRACKET || !follows_operand(piece))
        return false;
    const Piece *before = piece - 1;
    return !is_number(before) && !(is_closing(before) && opens_tuple(before->opening));
}

bool is_sign(const Piece *piece) {
    return piece->kind == TOKEN_MINUS && !follows_operand(piece);
}

bool opens_tuple(const Piece *piece) {
    if (piece->kind != TOKEN_OPEN_PARENTHESIS || is_applied(piece))
        return false;
    for (const Piece *inner = piece + 1; inner != piece->closing; inner = next_sibling(inner))
        if (inner->kind == TOKEN_COMMA)
            return true;
    return false;
}

static int source_column(Arena *arena, const Source *source, int offset) {
    const int start = source->line_starts.items[span_line((Span){source, offset, offset}) - 1];
    return display_width(arena_text(arena, source->text + start, (size_t)(offset - start)));
}

static const char *comment_text(Arena *arena, const char *from, const char *to) {
    while (strchr(" \t\r\f\v", to[-1]))
        to--;
    return arena_text(arena, from, (size_t)(to - from));
}

/* Reads what stands from `start` up to the piece. A ';' at the start of a line is dropped, and it
 * takes the description above it, so a blank line has to detach that in its place. */
static void read_interval(Arena *arena, int start, Piece *piece) {
    const Source *source = piece->span.source;
    int trailing_column = -1;
    bool blank = false;
    for (int at = start, end = 0; at <= piece->span.start; at = end + 1) {
        const char *line = source->text + at;
        const char *newline = memchr(line, '\n', (size_t)(piece->span.start - at));
        end = newline ? (int)(newline - source->text) : piece->span.start;
        const char *mark = memchr(line, '#', (size_t)(end - at));
        const bool follows_code = at == start && start > 0;
        if (mark) {
            const int column = source_column(arena, source, (int)(mark - source->text));
            const bool hangs = !blank && column == trailing_column && mark[1] != '#';
            PUSH(arena, piece->comments,
                 (Comment){comment_text(arena, mark, source->text + end),
                           follows_code ? COMMENT_TRAILING
                           : hangs      ? COMMENT_HANGING
                                        : COMMENT_ALONE,
                           blank});
            trailing_column = follows_code || hangs ? column : -1;
            blank = false;
        }
        const char *code_end = mark ? mark : source->text + end;
        if (!follows_code)
            blank |= (newline && !mark) || memchr(line, ';', (size_t)(code_end - line));
        piece->starts_line |= newline || !follows_code || piece->kind == TOKEN_EOF;
    }
    piece->follows_blank_line = blank;
}

static Pieces cut(Arena *arena, const Source *source) {
    const Tokens tokens = lay_out(arena, lex(arena, source));
    Pieces pieces = {.items = NEW_ARRAY(arena, Piece, tokens.count), .capacity = tokens.count};
    TokenKind before = TOKEN_END;
    for (int i = 0, end = 0; i < tokens.count; before = tokens.items[i++].kind) {
        const Token *token = &tokens.items[i];
        if (token->kind == TOKEN_END)
            continue;
        const Span span = token->span;
        Piece piece = {.kind = token->kind, .span = span};
        piece.text = arena_text(arena, source->text + span.start, (size_t)(span.end - span.start));
        piece.width = display_width(piece.text);
        piece.starts_statement = (before == TOKEN_END || before == TOKEN_OPEN_BRACE) &&
                                 token->kind != TOKEN_CLOSE_BRACE && token->kind != TOKEN_EOF;
        piece.documentation = piece.starts_statement ? token->documentation : NULL;
        read_interval(arena, end, &piece);
        end = span.end;
        PUSH(arena, pieces, piece);
    }
    return pieces;
}

static void pair_brackets(Pieces pieces) {
    Piece *opening = NULL;
    for (Piece *piece = pieces.items; piece < pieces.items + pieces.count; piece++) {
        const TokenKind kind = piece->kind;
        piece->opening = opening;
        piece->depth = opening ? opening->depth + 1 : 0;
        if (kind == TOKEN_OPEN_PARENTHESIS || kind == TOKEN_OPEN_BRACKET ||
            kind == TOKEN_OPEN_BRACE) {
            opening = piece;
        } else if (opening && (kind == TOKEN_CLOSE_PARENTHESIS || kind == TOKEN_CLOSE_BRACKET ||
                               kind == TOKEN_CLOSE_BRACE)) {
            opening->closing = piece;
            opening = opening->opening;
        }
    }
}

bool read_pieces(Diagnostics *diagnostics, const Source *source, Pieces *pieces) {
    /* Errors are counted apart, since `diagnostics` would drop one that it already holds. */
    Diagnostics own = {.arena = diagnostics->arena};
    const Block program = parse_program(&own, source);
    if (own.error_count > 0) {
        parse_program(diagnostics, source);
        return false;
    }
    *pieces = cut(diagnostics->arena, source);
    pair_brackets(*pieces);
    mark_labels(diagnostics->arena, program, *pieces);
    return true;
}
