/* Indents lines, and breaks long ones. The author's breaks stay.
 *
 * A line's margin depends only on the lines above it, and a line is only cut where its first part
 * fits. So a second pass finds every line where the first has put it, and has nothing to cut. */
#include "format/passes.h"

#include <limits.h>

/* Where a line may be cut, from the best place to the worst. */
typedef enum Joint {
    AFTER_COLON,
    AFTER_DEFINITION,
    AFTER_ELSE,
    AFTER_THEN,
    AFTER_COMMA,
    AFTER_OR,
    AFTER_AND,
    AFTER_COMPARISON,
    AFTER_TERM,
    AFTER_PARENTHESIS,
    AFTER_FACTOR,
    AFTER_ARGUMENT_NAME,
    NO_JOINT
} Joint;

enum {
    SHORTEST_PART = 8,    /* in columns: less is not worth a line, nor a cut that gains less */
    FARTHEST_MARGIN = 60, /* beyond it, a line has too little room to be worth starting */
    COST_OF_DEPTH = AFTER_FACTOR - AFTER_COMMA, /* arguments are parted sooner than factors */
    COST_OF_BAD_SHAPE = 1 << 16
};

static bool follows_argument_name(const Piece *assign) {
    if (assign[-1].kind != TOKEN_NAME || assign[-1].starts_statement)
        return false;
    const TokenKind before = assign[-2].kind;
    return is_enclosed(assign) || before == TOKEN_COMMA || before == TOKEN_COLON ||
           before == TOKEN_PRINT;
}

/* Each of these lets a statement go on in the next line. */
static Joint joint_after(const Piece *piece) {
    switch (piece->kind) {
    case TOKEN_COLON:
        return AFTER_COLON;
    case TOKEN_ASSIGN:
        return follows_argument_name(piece) ? AFTER_ARGUMENT_NAME : AFTER_DEFINITION;
    case TOKEN_ELSE:
        return piece[-1].kind == TOKEN_CLOSE_BRACE ? NO_JOINT : AFTER_ELSE;
    case TOKEN_THEN:
        return AFTER_THEN;
    case TOKEN_COMMA:
        return AFTER_COMMA;
    case TOKEN_OR:
        return AFTER_OR;
    case TOKEN_AND:
        return AFTER_AND;
    case TOKEN_PLUS:
    case TOKEN_MINUS:
        return is_sign(piece) ? NO_JOINT : AFTER_TERM;
    case TOKEN_OPEN_PARENTHESIS:
        return AFTER_PARENTHESIS;
    case TOKEN_TIMES:
    case TOKEN_DIVIDE:
        return AFTER_FACTOR;
    case TOKEN_POWER:
        return NO_JOINT;
    default:
        return is_binary_operator(piece->kind) ? AFTER_COMPARISON : NO_JOINT;
    }
}

/* A unit or an index stays whole, and a label must not gain a space. */
static bool may_start_line(const Piece *piece) {
    if (joint_after(piece - 1) == NO_JOINT || is_closing(piece) ||
        (piece->label_gap && !*piece->label_gap))
        return false;
    for (const Piece *inner = piece; is_enclosed(inner); inner = inner->opening)
        if (inner->opening->kind == TOKEN_OPEN_BRACKET)
            return false;
    return true;
}

static bool leads_to_block(const Piece *piece) {
    while (!piece->starts_statement && !is_closing(piece) && piece->kind != TOKEN_EOF &&
           piece->kind != TOKEN_OPEN_BRACE)
        piece = next_sibling(piece);
    return piece->kind == TOKEN_OPEN_BRACE;
}

/* The column of a piece, if it starts a line. */
static int margin_of(const Piece *piece) {
    const Piece *opening = piece->opening;
    if (is_enclosed(piece)) {
        if (piece == opening + 1 || opening[1].starts_line)
            return opening->margin + (is_closing(piece) ? 0 : INDENT);
        return is_closing(piece) ? opening->column : opening[1].column;
    }
    const int margin = INDENT * (piece->depth - is_closing(piece));
    if (piece->starts_statement || is_closing(piece) || piece->kind == TOKEN_EOF ||
        piece->kind == TOKEN_OPEN_BRACE || piece[-1].kind == TOKEN_CLOSE_BRACE)
        return margin;
    return margin + (leads_to_block(piece) ? 2 * INDENT : INDENT); /* apart from the block's own */
}

static void place_next(Piece *piece) {
    piece[1].column = end_column(piece) + display_width(piece[1].gap);
    piece[1].margin = piece->margin;
}

/* Gives the last piece of the line. It stops early in one that is far too long for a single cut. */
static Piece *place_line(Piece *piece) {
    piece->column = piece->margin = margin_of(piece);
    while (!piece[1].starts_line && end_column(piece) <= 2 * LINE_WIDTH)
        place_next(piece++);
    return piece;
}

/* Of starting a line with this piece; INT_MAX if that would not help. */
static int cost_of_cut(const Piece *piece, const Piece *last) {
    if (!may_start_line(piece))
        return INT_MAX;
    const int margin = margin_of(piece), rest = end_column(last) - piece->column;
    if (margin + SHORTEST_PART > piece->column || margin + piece->width > LINE_WIDTH)
        return INT_MAX;
    const bool is_enough = margin + rest <= LINE_WIDTH;
    const bool wastes_room = is_enough ? rest < SHORTEST_PART : piece->column < FARTHEST_MARGIN;
    return COST_OF_BAD_SHAPE * (wastes_room + (margin > FARTHEST_MARGIN)) +
           COST_OF_DEPTH * piece->depth + (int)joint_after(piece - 1);
}

/* The last of the cheapest places, or null. */
static Piece *best_cut(Piece *first, const Piece *last) {
    Piece *best = NULL;
    int least = INT_MAX - 1;
    for (Piece *piece = first + 1; piece <= last && end_column(piece - 1) <= LINE_WIDTH; piece++) {
        const int cost = cost_of_cut(piece, last);
        if (cost <= least) {
            best = piece;
            least = cost;
        }
    }
    return best;
}

/* Gives the first piece of the next line. */
static Piece *settle_line(Piece *first) {
    Piece *last = place_line(first);
    Piece *cut = end_column(last) > LINE_WIDTH ? best_cut(first, last) : NULL;
    if (cut) {
        cut->starts_line = true;
        return cut;
    }
    while (!last[1].starts_line)
        place_next(last++);
    return last + 1;
}

void break_lines(Pieces pieces) {
    for (Piece *piece = pieces.items; piece->kind != TOKEN_EOF;)
        piece = settle_line(piece);
}
