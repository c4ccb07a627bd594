#include "reference/reference.h"

#include "format/folder.h"
#include "format/piece.h"
#include "support/text.h"
#include "syntax/parse.h"

#include <string.h>

/* Keeps empty lines from the start, and from following each other. */
static void add_line(Arena *arena, Prose *prose, const char *line) {
    if (*line || (prose->count > 0 && *prose->items[prose->count - 1]))
        PUSH(arena, *prose, line);
}

static Prose trimmed(Prose prose) {
    prose.count -= prose.count > 0 && !*prose.items[prose.count - 1];
    return prose;
}

Prose prose_from_text(Arena *arena, const char *text) {
    Prose prose = {0};
    while (*text) {
        const size_t length = strcspn(text, "\n");
        add_line(arena, &prose, arena_text(arena, text, length));
        text += length + (text[length] == '\n');
    }
    return trimmed(prose);
}

const char *first_sentence(Arena *arena, Prose prose) {
    const char *text = "";
    for (int i = 0; i < prose.count && *prose.items[i]; i++) {
        text = arena_format(arena, "%s%s%s", text, i > 0 ? " " : "", prose.items[i]);
        const char *stop = strstr(text, ". ");
        if (stop)
            return arena_text(arena, text, (size_t)(stop + 1 - text));
    }
    return text;
}

static bool declares(const Statement *statement) {
    const StatementKind kind = statement->kind;
    return (kind >= STATEMENT_CONST && kind <= STATEMENT_FUNCTION) || kind == STATEMENT_GEOMETRY ||
           kind == STATEMENT_MATERIAL || kind == STATEMENT_EQUATION;
}

/* Comments that touch the first statement are about that, except the plain ones that open the file.
 * `is_topic` says whether that statement has a use for its `##` lines. */
static Prose read_introduction(Arena *arena, const Piece *first, bool is_topic) {
    int touching = first->comments.count;
    if (first->kind != TOKEN_EOF && !first->follows_blank_line)
        while (touching > 0 && !first->comments.items[--touching].follows_blank_line)
            continue;
    Prose prose = {0};
    for (int i = 0; i < first->comments.count; i++) {
        const Comment *comment = &first->comments.items[i];
        const size_t marks = strspn(comment->text, "#");
        const char *line = comment->text + marks;
        const bool is_for_statement = i >= touching && (marks == 2 ? is_topic : touching > 0);
        if (is_for_statement || (i == 0 && *line == '!'))
            continue;
        if (comment->follows_blank_line)
            add_line(arena, &prose, "");
        add_line(arena, &prose, line + (*line == ' '));
    }
    return trimmed(prose);
}

static const char *with_value(Arena *arena, const char *name, const Syntax *value) {
    return value ? arena_format(arena, "%s = %s", name, span_text(arena, value->span)) : name;
}

static const char *with_parameters(Arena *arena, const char *name, Arguments parameters) {
    Text list = {.arena = arena};
    for (int i = 0; i < parameters.count; i++) {
        const Argument *parameter = &parameters.items[i];
        text_join(&list, ", ", "%s",
                  with_value(arena, span_text(arena, parameter->name_span), parameter->value));
    }
    return arena_format(arena, "%s(%s)", name, text_of(&list));
}

/* It shows what a user may give or change, and not how the thing is made. */
static const char *signature_of(Arena *arena, const Statement *statement) {
    const StatementKind kind = statement->kind;
    const char *head = arena_format(arena, "%s %s", span_text(arena, statement->keyword),
                                    span_text(arena, statement->name_span));
    if (kind == STATEMENT_CONST || kind == STATEMENT_PARAM)
        return with_value(arena, head, statement->value);
    if (kind == STATEMENT_FUNCTION || (kind == STATEMENT_EQUATION && statement->arguments.count))
        return with_parameters(arena, head, statement->arguments);
    return head;
}

bool reference_read(Diagnostics *diagnostics, const Source *source, Reference *reference) {
    Arena *arena = diagnostics->arena;
    Pieces pieces;
    if (!read_pieces(diagnostics, source, &pieces))
        return false;
    const Block program = parse_program(diagnostics, source);
    const bool starts_with_topic = program.count > 0 && declares(program.items[0]);
    *reference =
        (Reference){.name = source_stem(arena, source->path),
                    .introduction = read_introduction(arena, pieces.items, starts_with_topic)};
    for (int i = 0; i < program.count; i++) {
        const Statement *statement = program.items[i];
        const char *description = statement->documentation ? statement->documentation : "";
        if (declares(statement))
            PUSH(arena, reference->topics,
                 (Topic){span_text(arena, statement->name_span), signature_of(arena, statement),
                         prose_from_text(arena, description)});
    }
    return true;
}
