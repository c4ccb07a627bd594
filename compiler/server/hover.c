/* Tells what a name or a unit means, and what a call takes. */
#include "server/answers.h"
#include "server/cursor.h"
#include "server/units.h"

#include <string.h>

const char *explanation_of(Arena *arena, const Description *description) {
    return arena_format(arena, "%s%s%s", description->summary,
                        *description->documentation ? "\n\n" : "", description->documentation);
}

static json_t *new_hover(const Inquiry *inquiry, Span span, const char *code, const char *text) {
    return json_pack("{soso}", "contents", markup_of(inquiry, code, text), "range",
                     wire_range(span));
}

/* The whole unit, and then the name under the cursor if that is only a part. */
static json_t *hover_on_unit(const Inquiry *inquiry, Cursor cursor) {
    Arena *arena = inquiry->arena;
    const Token *first = cursor.token, *last = cursor.token;
    while (!token_starts_with(first - 1, '['))
        first--;
    while (last->kind != TOKEN_CLOSE_BRACKET && last->kind != TOKEN_END)
        last++;
    const Span span = {inquiry->source, first->span.start, last[-1].span.end};
    const char *text = span_text(arena, span), *whole = unit_meaning(arena, text);
    const bool is_part = cursor.token->kind == TOKEN_NAME && last - first > 1;
    const char *part = is_part ? unit_meaning(arena, cursor.token->text) : NULL;
    if (!whole)
        return NULL;
    return new_hover(
        inquiry, span, arena_format(arena, "[%s]", text),
        arena_format(arena, "unit: %s%s%s", whole, part ? "\n" : "", part ? part : ""));
}

json_t *answer_hover(Inquiry *inquiry) {
    const Cursor cursor = cursor_at(inquiry->arena, inquiry->source, inquiry->offset);
    if (is_in_unit(cursor))
        return hover_on_unit(inquiry, cursor);
    const NameIndex *names = inquire_names(inquiry);
    const Mention *mention = mention_at(names, inquiry->source, inquiry->offset);
    Description about;
    if (!mention || !describe_mention(names, mention, &about))
        return NULL;
    return new_hover(inquiry, about.span, about.signature, explanation_of(inquiry->arena, &about));
}

/* A label is given by its place in the signature, where a short name could be found too early. */
static json_t *parameter_labels(Arena *arena, const Description *about) {
    const Source *signature = source_from_text(arena, "", about->signature);
    json_t *labels = json_array();
    int start = (int)strcspn(about->signature, "(") + 1;
    for (int i = 0; i < about->parameters.count; i++) {
        const int end = start + (int)strlen(about->parameters.items[i].text);
        json_array_append_new(labels, json_pack("{s[ii]}", "label", wire_column(signature, start),
                                                wire_column(signature, end)));
        start = end + (int)strlen(", ");
    }
    return labels;
}

json_t *answer_signature_help(Inquiry *inquiry) {
    Arena *arena = inquiry->arena;
    const Cursor cursor =
        cursor_at(arena, with_name_at(arena, inquiry->source, inquiry->offset), inquiry->offset);
    const Token *callee = enclosing_callee(cursor);
    const NameIndex *names = callee ? inquire_names(inquiry) : NULL;
    const Mention *mention = names ? mention_at(names, inquiry->source, callee->span.start) : NULL;
    Description about;
    if (!mention || !describe_mention(names, mention, &about) || about.parameters.count == 0)
        return NULL;
    const ArgumentStarts arguments = arguments_so_far(arena, cursor, callee);
    return json_pack("{s[{sososo}]sisi}", "signatures", "label", wire_text(arena, about.signature),
                     "documentation", wire_text(arena, about.documentation), "parameters",
                     parameter_labels(arena, &about), "activeSignature", 0, "activeParameter",
                     places_of_arguments(arena, arguments, &about)[arguments.count - 1]);
}
