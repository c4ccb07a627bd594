/* The spaces within a line. */
#include "format/passes.h"

/* Products stand closer than sums, as in print: k*dot(a, b) + c. */
static bool touches_both_sides(TokenKind kind) {
    return kind == TOKEN_TIMES || kind == TOKEN_DIVIDE || kind == TOKEN_POWER || kind == TOKEN_DOT;
}

static bool touches_next(const Piece *piece) {
    const TokenKind kind = piece->kind;
    return touches_both_sides(kind) || kind == TOKEN_OPEN_PARENTHESIS ||
           kind == TOKEN_OPEN_BRACKET || is_sign(piece);
}

static bool touches_previous(const Piece *piece) {
    const TokenKind kind = piece->kind;
    return touches_both_sides(kind) || kind == TOKEN_CLOSE_PARENTHESIS ||
           kind == TOKEN_CLOSE_BRACKET || kind == TOKEN_COMMA || kind == TOKEN_COLON ||
           kind == TOKEN_PERCENT || is_applied(piece);
}

static const char *gap_before(const Piece *piece) {
    if (piece->label_gap)
        return piece->label_gap;
    if (piece->starts_statement && piece[-1].kind != TOKEN_OPEN_BRACE)
        return "; ";
    return touches_next(piece - 1) || touches_previous(piece) ? "" : " ";
}

void choose_gaps(Pieces pieces) {
    for (int i = 0; i < pieces.count; i++)
        pieces.items[i].gap = i > 0 ? gap_before(&pieces.items[i]) : "";
}
