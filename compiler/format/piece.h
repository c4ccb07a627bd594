/* A program as the formatter sees it: each written token, with all that comes before it. */
#ifndef SIMC_FORMAT_PIECE_H
#define SIMC_FORMAT_PIECE_H

#include "syntax/diagnostics.h"
#include "syntax/token.h"
#include "syntax/unicode.h"

typedef enum CommentPlace {
    COMMENT_ALONE,
    COMMENT_TRAILING, /* after code */
    COMMENT_HANGING   /* alone, but it goes on with a trailing one that is straight above it */
} CommentPlace;

typedef struct Comment {
    const char *text; /* from the '#', without white space at the end */
    CommentPlace place;
    bool follows_blank_line;
} Comment;

typedef struct Piece Piece;

/* Bracket means any of ( [ { and their partners. */
struct Piece {
    TokenKind kind;
    Span span;
    const char *text; /* as it is written */
    int width;
    const char *documentation; /* of the statement that it starts, or null */
    Piece *opening;            /* the innermost bracket that it is in, or that it closes; or null */
    Piece *closing;            /* of an opening bracket */
    int depth;                 /* how many brackets are open before it */
    bool starts_statement;     /* or a property */

    LIST(Comment) comments; /* if there are any, the piece starts a line */
    bool starts_line;
    bool follows_blank_line;

    /* An output item without a name is labelled with its text, so the spaces in it are part of the
     * results. This is what the label has before the piece; null outside one and at its start. */
    const char *label_gap;

    const char *gap; /* what stands before it, unless it starts a line */
    int column;      /* from 0 */
    int margin;      /* the column at which its line starts */
};

/* The last is the end of the file, which starts a line. */
typedef LIST(Piece) Pieces;

/* False, with a report, if the source has a syntax error. */
bool read_pieces(Diagnostics *diagnostics, const Source *source, Pieces *pieces);

/* Whether the piece is a '(' or '[' that calls or indexes what stands before it. */
bool is_applied(const Piece *piece);

/* Whether the piece is a '-' with no left side. */
bool is_sign(const Piece *piece);

/* Whether the piece opens a written-out tuple. */
bool opens_tuple(const Piece *piece);

/* The piece after this one and, if it is an opening bracket, after all that it holds. */
static inline Piece *next_sibling(const Piece *piece) {
    return (piece->closing ? piece->closing : (Piece *)piece) + 1;
}

static inline int end_column(const Piece *piece) {
    return piece->column + piece->width;
}

static inline bool is_closing(const Piece *piece) {
    return piece->opening && piece->opening->closing == piece;
}

/* Whether the piece stands within '(' or '['. */
static inline bool is_enclosed(const Piece *piece) {
    return piece->opening && piece->opening->kind != TOKEN_OPEN_BRACE;
}

#endif
