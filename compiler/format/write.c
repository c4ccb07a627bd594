/* Turns pieces into text, and lines up the comments that follow code. */
#include "format/passes.h"
#include "syntax/unicode.h"

enum { USUAL_COMMENT_GAP = 4, LEAST_COMMENT_GAP = 2 };

typedef struct Line {
    Utf8 text;
    int width;
    const char *comment; /* that is to be lined up after the text, or null */
} Line;

typedef struct Page {
    Arena *arena;
    LIST(Line) lines;
} Page;

static Line *last_line(const Page *page) {
    return &page->lines.items[page->lines.count - 1];
}

static void append(Arena *arena, Line *line, const char *text) {
    line->width += display_width(text);
    for (; *text; text++)
        PUSH(arena, line->text, *text);
}

static void pad(Arena *arena, Line *line, int column) {
    while (line->width < column)
        append(arena, line, " ");
}

static void start_line(Page *page, int margin, bool follows_blank_line) {
    for (int i = 0; i <= follows_blank_line; i++)
        PUSH(page->arena, page->lines, (Line){0});
    pad(page->arena, last_line(page), margin);
}

/* A comment before a closing bracket belongs to what that closes. */
static int comment_margin(const Piece *piece) {
    if (!is_closing(piece))
        return piece->margin;
    const bool hangs = !is_enclosed(piece) || piece->opening[1].starts_line;
    return piece->margin + (hangs ? INDENT : 1);
}

static void add_comment(Page *page, const Comment *comment, int margin) {
    if (comment->place == COMMENT_ALONE) {
        start_line(page, margin, comment->follows_blank_line);
        append(page->arena, last_line(page), comment->text);
        return;
    }
    if (comment->place == COMMENT_HANGING)
        start_line(page, 0, false);
    last_line(page)->comment = comment->text;
}

static void add_piece(Page *page, const Piece *piece) {
    for (int i = 0; i < piece->comments.count; i++)
        add_comment(page, &piece->comments.items[i], comment_margin(piece));
    if (piece->kind == TOKEN_EOF)
        return;
    const char *gap = piece->gap;
    if (piece->starts_line) {
        start_line(page, piece->margin, piece->follows_blank_line);
        gap = piece->label_gap ? gap + (*gap == ' ') : ""; /* a label may hold no-break spaces */
    }
    append(page->arena, last_line(page), gap);
    append(page->arena, last_line(page), piece->text);
}

/* The widest text and the widest comment of some lines. */
typedef struct Extent {
    int text, comment;
} Extent;

/* Widens the extent by a line and those whose comments hang from it, and gives the next line. */
static Line *cover(Extent *extent, Line *line, const Line *end) {
    do {
        extent->text = SIM_MAX(extent->text, line->width);
        extent->comment = SIM_MAX(extent->comment, display_width(line->comment));
        line++;
    } while (line < end && line->comment && line->text.count == 0);
    return line;
}

static int room_between(Extent extent) {
    return LINE_WIDTH - extent.text - extent.comment;
}

/* Takes as many neighbouring comments as fit in one column, and gives the line after them. */
static Line *align_comments(Arena *arena, Line *first, const Line *end) {
    Extent extent = {0};
    Line *next = cover(&extent, first, end);
    while (next < end && next->comment) {
        Extent wider = extent;
        Line *after = cover(&wider, next, end);
        if (room_between(wider) < LEAST_COMMENT_GAP)
            break;
        extent = wider;
        next = after;
    }
    const bool is_tight = room_between(extent) < USUAL_COMMENT_GAP;
    for (Line *line = first; line < next; line++) {
        pad(arena, line, extent.text + (is_tight ? LEAST_COMMENT_GAP : USUAL_COMMENT_GAP));
        append(arena, line, line->comment);
    }
    return next;
}

const char *write_pieces(Arena *arena, Pieces pieces) {
    Page page = {.arena = arena};
    for (int i = 0; i < pieces.count; i++)
        add_piece(&page, &pieces.items[i]);
    if (page.lines.count == 0)
        return "";
    const Line *end = last_line(&page) + 1;
    for (Line *line = page.lines.items; line < end;)
        line = line->comment ? align_comments(arena, line, end) : line + 1;
    Utf8 text = {0};
    for (const Line *line = page.lines.items; line < end; line++) {
        for (int i = 0; i < line->text.count; i++)
            PUSH(arena, text, line->text.items[i]);
        PUSH(arena, text, '\n');
    }
    return utf8_finish(arena, &text);
}
