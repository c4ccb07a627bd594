#include "format/verify.h"

#include <string.h>

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_comments(const Piece *a, const Piece *b) {
    if (a->comments.count != b->comments.count)
        return false;
    for (int i = 0; i < a->comments.count; i++)
        if (!same_text(a->comments.items[i].text, b->comments.items[i].text))
            return false;
    return true;
}

/* Null if nothing differs. */
static const char *difference(const Piece *a, const Piece *b) {
    if (a->kind != b->kind || !same_text(a->text, b->text) ||
        a->starts_statement != b->starts_statement)
        return "the statement";
    if (!same_comments(a, b))
        return "the comments";
    if (!same_text(a->documentation, b->documentation))
        return "the description";
    return same_text(a->label_gap, b->label_gap) ? NULL : "the label";
}

static bool refuse(Diagnostics *diagnostics, Span span, const char *what) {
    Diagnostic *entry =
        report(diagnostics, SEVERITY_ERROR, span, "formatting would change %s here", what);
    add_hint(diagnostics, entry, "this is a fault in simc; lay this place out in another way");
    return false;
}

bool verify_formatted(Diagnostics *diagnostics, Pieces before, const char *formatted) {
    Arena *arena = diagnostics->arena;
    Pieces after;
    Diagnostics unshown = {.arena = arena};
    if (!read_pieces(&unshown, source_from_text(arena, "", formatted), &after))
        return refuse(diagnostics, before.items->span, "the program that starts");
    /* Each ends with the end of the file, so the shorter differs before it runs out. */
    for (int i = 0; i < before.count; i++) {
        const char *what = difference(&before.items[i], &after.items[i]);
        if (what)
            return refuse(diagnostics, before.items[i].span, what);
    }
    return true;
}
