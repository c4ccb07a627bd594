#include "syntax/source.h"

#include "base/input_file.h"
#include "syntax/unicode.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_SOURCE_MEGABYTES = 64,
    EXCERPT_INDENT = 4,
    TAB_WIDTH = 4,
    EXCERPT_REACH = 160 /* the bytes of a very long line that are shown on each side of the caret */
};

static const char *absolute_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *folder = slash ? arena_text(arena, path, (size_t)(slash - path) + 1) : ".";
    char *resolved = realpath(folder, NULL);
    if (resolved)
        folder = arena_text(arena, resolved, strlen(resolved));
    free(resolved);
    return folder;
}

static Source *new_source(Arena *arena, const char *path, const char *folder, const char *text,
                          size_t length) {
    Source *source = NEW(arena, Source);
    *source = (Source){.path = arena_text(arena, path, strlen(path)),
                       .folder = folder,
                       .text = text,
                       .length = (int)length};
    PUSH(arena, source->line_starts, 0);
    for (int i = 0; i < source->length; i++)
        if (text[i] == '\n')
            PUSH(arena, source->line_starts, i + 1);
    return source;
}

Source *source_read(Arena *arena, const char *path) {
    InputFile file;
    if (sim_input_read_text(&arena->pool, path, &file) != SIM_OK)
        return NULL;
    if (file.size > (size_t)MAX_SOURCE_MEGABYTES << 20) {
        sim_set_message(&arena->context, "'%s' is larger than the %d MB that a program may have",
                        path, MAX_SOURCE_MEGABYTES);
        return NULL;
    }
    return new_source(arena, path, absolute_folder(arena, path), file.bytes, file.size);
}

const Source *source_from_text(Arena *arena, const char *path, const char *text) {
    const size_t length = strlen(text);
    return new_source(arena, path, absolute_folder(arena, "."), arena_text(arena, text, length),
                      length);
}

Source *source_from_buffer(Arena *arena, const char *path, const char *bytes, size_t size) {
    char *text = arena_array(arena, size + 1, 1);
    size_t length = 0;
    for (size_t i = 0; i < size; i++)
        if (bytes[i] != '\n' || i == 0 || bytes[i - 1] != '\r')
            text[length++] = bytes[i] == '\r' ? '\n' : bytes[i];
    return new_source(arena, path, absolute_folder(arena, path), text, length);
}

const char *file_name_of(const Source *source) {
    const char *slash = strrchr(source->path, '/');
    return slash ? slash + 1 : source->path;
}

int span_line(Span span) {
    if (!span.source)
        return 0;
    int low = 0;
    int high = span.source->line_starts.count;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (span.source->line_starts.items[middle] <= span.start)
            low = middle;
        else
            high = middle;
    }
    return low + 1;
}

static int line_start(Span span) {
    return span.source->line_starts.items[span_line(span) - 1];
}

static int line_end(Span span) {
    const int line = span_line(span);
    const Source *source = span.source;
    return line < source->line_starts.count ? source->line_starts.items[line] - 1 : source->length;
}

const char *span_place(Arena *arena, Span span) {
    if (!span.source)
        return "simc";
    int column = 1;
    for (int at = line_start(span); at < span.start; column++)
        at += character_at(span.source->text + at).length;
    return arena_format(arena, "%s:%d:%d", span.source->path, span_line(span), column);
}

/* A source line and its caret line, which grow together. */
typedef struct Excerpt {
    Arena *arena;
    Utf8 line, marks;
} Excerpt;

static void show(Excerpt *excerpt, uint32_t code, char mark) {
    utf8_append(excerpt->arena, &excerpt->line, character_is_invisible(code) ? 0xFFFD : code);
    for (int i = 0; mark && i < character_width(code); i++)
        PUSH(excerpt->arena, excerpt->marks, mark);
}

static void show_run(Excerpt *excerpt, int count, uint32_t code, char mark) {
    for (int i = 0; i < count; i++)
        show(excerpt, code, mark);
}

/* A `mark` of 0 leaves the caret line as it is. */
static void show_source(Excerpt *excerpt, const char *from, const char *to, char mark) {
    while (from < to) {
        const Character character = character_at(from);
        if (character.code == '\t')
            show_run(excerpt, TAB_WIDTH, ' ', mark);
        else
            show(excerpt, character.code, mark);
        from += character.length;
    }
}

const char *span_excerpt(Arena *arena, Span span) {
    if (!span.source)
        return "";
    const char *text = span.source->text;
    int first = line_start(span);
    while (span.start - first > EXCERPT_REACH)
        first += character_at(text + first).length;
    const int last = SIM_MIN(line_end(span), span.start + EXCERPT_REACH);
    const int marked_end = SIM_MIN(span.end, last);

    Excerpt excerpt = {.arena = arena};
    show_run(&excerpt, EXCERPT_INDENT, ' ', ' ');
    show_run(&excerpt, first > line_start(span) ? 3 : 0, '.', ' ');
    show_source(&excerpt, text + first, text + span.start, ' ');
    const int caret = excerpt.marks.count;
    show_source(&excerpt, text + span.start, text + marked_end, '~');
    show_source(&excerpt, text + marked_end, text + last, 0);
    show_run(&excerpt, last < line_end(span) ? 3 : 0, '.', 0);
    if (excerpt.marks.count == caret)
        PUSH(arena, excerpt.marks, ' ');
    excerpt.marks.items[caret] = '^';
    return arena_format(arena, "%s\n%s\n", utf8_finish(arena, &excerpt.line),
                        utf8_finish(arena, &excerpt.marks));
}

const char *span_text(Arena *arena, Span span) {
    if (!span.source)
        return "";
    const char *text = span.source->text;
    Utf8 line = {0};
    bool quoted = false;
    bool in_comment = false;
    bool after_space = false;
    for (int at = span.start; at < span.end; at++) {
        const char byte = text[at];
        in_comment = byte != '\n' && (in_comment || (byte == '#' && !quoted));
        if (in_comment || (!quoted && strchr(" \t\n\r\f\v", byte))) {
            after_space = true;
            continue;
        }
        if (after_space && line.count > 0)
            PUSH(arena, line, ' ');
        after_space = false;
        PUSH(arena, line, byte);
        if (byte == '"')
            quoted = !quoted;
        else if (quoted && byte == '\\' && at + 1 < span.end)
            PUSH(arena, line, text[++at]);
    }
    return utf8_finish(arena, &line);
}
