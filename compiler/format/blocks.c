/* The lines that statements and blocks take, and the blank lines between them. */
#include "format/passes.h"

/* `if a {` and `} else if b {` are each one line, unless a comment is in the way. */
static bool belongs_to_line_above(const Piece *piece) {
    if (piece->starts_statement || piece->kind == TOKEN_EOF || piece->comments.count > 0)
        return false;
    const TokenKind before = piece[-1].kind;
    return piece->kind == TOKEN_OPEN_BRACE ||
           (before == TOKEN_CLOSE_BRACE && piece->kind == TOKEN_ELSE) ||
           (before == TOKEN_ELSE && piece[-2].kind == TOKEN_CLOSE_BRACE);
}

static bool ends_statements(const Piece *piece) {
    return piece->kind == TOKEN_CLOSE_BRACE || piece->kind == TOKEN_EOF;
}

static Piece *statement_end(Piece *piece) {
    do
        piece = next_sibling(piece);
    while (!piece->starts_statement && !ends_statements(piece));
    return piece;
}

static bool fits_on_one_line(const Piece *first, const Piece *end) {
    int column = INDENT * first->depth + first->width;
    for (const Piece *piece = first + 1; piece < end && column <= LINE_WIDTH; piece++) {
        if (piece->starts_line)
            return false;
        column += display_width(piece->gap) + piece->width;
    }
    return column <= LINE_WIDTH;
}

static void open_statements(Piece *piece) {
    while (!ends_statements(piece)) {
        Piece *end = statement_end(piece);
        piece->starts_line = true;
        if (!fits_on_one_line(piece, end))
            for (; piece < end; piece = next_sibling(piece))
                if (piece->kind == TOKEN_OPEN_BRACE)
                    open_statements(piece + 1);
        piece = end;
    }
    piece->starts_line = true;
}

/* What stays is between statements, or between the comments there. */
static void drop_blank_lines(Piece *piece, bool is_first) {
    const bool within_statement = !piece->starts_statement && !ends_statements(piece);
    bool at_top = is_first || piece[-1].kind == TOKEN_OPEN_BRACE;
    for (int i = 0; i < piece->comments.count; i++) {
        Comment *comment = &piece->comments.items[i];
        comment->follows_blank_line &= !within_statement && !at_top;
        at_top = false;
    }
    piece->follows_blank_line &= piece->starts_statement && !at_top;
}

void open_blocks(Pieces pieces) {
    for (int i = 0; i < pieces.count; i++) {
        Piece *piece = &pieces.items[i];
        piece->starts_line &= !belongs_to_line_above(piece);
        drop_blank_lines(piece, i == 0);
    }
    open_statements(pieces.items);
}
