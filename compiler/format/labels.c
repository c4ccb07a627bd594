#include "format/labels.h"

#include <stdlib.h>
#include <string.h>

static int compare_start(const void *span, const void *piece) {
    return SIM_COMPARE(((const Span *)span)->start, ((const Piece *)piece)->span.start);
}

static void mark_label(Arena *arena, Span label, Pieces pieces) {
    Piece *first =
        bsearch(&label, pieces.items, (size_t)pieces.count, sizeof(Piece), compare_start);
    for (Piece *piece = first + 1; piece->span.start < label.end; piece++) {
        const char *pair =
            span_text(arena, (Span){label.source, piece[-1].span.start, piece->span.end});
        const char *rest = pair + strlen(piece[-1].text);
        piece->label_gap = arena_text(arena, rest, strlen(rest) - strlen(piece->text));
    }
}

/* These options of `plot` name its horizontal axis. */
static bool is_abscissa(const Argument *option) {
    return strcmp(option->name, "x") == 0 || strcmp(option->name, "time") == 0;
}

void mark_labels(Arena *arena, Block program, Pieces pieces) {
    for (int i = 0; i < program.count; i++) {
        const Statement *statement = program.items[i];
        const Arguments items = statement->arguments, options = statement->options;
        for (int k = 0; k < items.count; k++)
            if (!items.items[k].name)
                mark_label(arena, items.items[k].value->span, pieces);
        for (int k = 0; k < options.count; k++)
            if (statement->kind == STATEMENT_PLOT && is_abscissa(&options.items[k]))
                mark_label(arena, options.items[k].value->span, pieces);
        mark_labels(arena, statement->body, pieces);
        mark_labels(arena, statement->otherwise, pieces);
    }
}
