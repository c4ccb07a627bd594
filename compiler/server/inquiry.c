#include "server/inquiry.h"

#include "lower/passes.h"
#include "model/editor.h"
#include "server/uri.h"
#include "support/text.h"

#include <string.h>

static Source *open_source(void *state, const char *path) {
    Inquiry *inquiry = state;
    const char *canonical = canonical_uri(inquiry->arena, path);
    json_object_set_new(inquiry->modules, canonical, json_true());
    const Document *open = document_at(inquiry->workspace, canonical);
    return open ? source_from_buffer(inquiry->arena, path, open->text, (size_t)open->length) : NULL;
}

/* The server hears at once, so that the work is not lost if this inquiry is given up. */
static FileFacts file_facts(void *state, FileQuestion question) {
    Inquiry *inquiry = state;
    json_t *learnt = NULL;
    const FileFacts facts =
        recall_file_facts(inquiry->arena, &inquiry->workspace->files, question, &learnt);
    if (learnt)
        channel_send(inquiry->server, json_pack("{so}", "files", learnt));
    return facts;
}

static Request request_for(Inquiry *inquiry, bool wants_names) {
    Editor *editor = NEW(inquiry->arena, Editor);
    *editor = (Editor){inquiry, open_source, file_facts, wants_names};
    return (Request){.stdlib_folder = inquiry->workspace->stdlib_folder, .editor = editor};
}

Diagnostics inquire_faults(Inquiry *inquiry) {
    Diagnostics diagnostics = {.arena = inquiry->arena};
    const Request request = request_for(inquiry, false);
    compile_source(&diagnostics, inquiry->source, &request);
    return diagnostics;
}

const NameIndex *inquire_names(Inquiry *inquiry) {
    Diagnostics *unwanted = NEW(inquiry->arena, Diagnostics);
    unwanted->arena = inquiry->arena;
    const Request request = request_for(inquiry, true);
    return check_source(unwanted, inquiry->source, &request)->names;
}

bool is_in_document(const Inquiry *inquiry, Span span) {
    return span.source && span.source->text == inquiry->source->text;
}

json_t *location_of(const Inquiry *inquiry, Span span) {
    const char *canonical = canonical_uri(inquiry->arena, span.source->path);
    const Document *open = is_in_document(inquiry, span)
                               ? inquiry->document
                               : document_at(inquiry->workspace, canonical);
    return json_pack("{ssso}", "uri", open ? open->uri : canonical, "range", wire_range(span));
}

static const char *fenced(Arena *arena, const char *language, const char *text) {
    const size_t length = fence_length(text);
    const char *fence = memset(NEW_ARRAY(arena, char, length + 1), '`', length);
    return *text ? arena_format(arena, "%s%s\n%s\n%s", fence, language, text, fence) : "";
}

json_t *markup_of(const Inquiry *inquiry, const char *code, const char *text) {
    Arena *arena = inquiry->arena;
    const bool markdown = inquiry->workspace->shows_markdown;
    const char *whole =
        arena_format(arena, "%s%s%s", markdown ? fenced(arena, "sim", code) : code,
                     *code && *text ? "\n\n" : "", markdown ? fenced(arena, "text", text) : text);
    return json_pack("{ssso}", "kind", markdown ? "markdown" : "plaintext", "value",
                     wire_text(arena, whole));
}
