/* Gives the compiler's reports as the protocol's diagnostics. */
#include "server/answers.h"

#include <string.h>

enum { WIRE_ERROR = 1, WIRE_WARNING = 2 };

/* A fault in a module is shown at the call that led there, or else at the import. */
static Span place_in_document(const Inquiry *inquiry, const Diagnostic *entry) {
    Span span = entry->span;
    for (int i = 0; i < entry->notes.count && !is_in_document(inquiry, span); i++)
        if (is_in_document(inquiry, entry->notes.items[i].span))
            span = entry->notes.items[i].span;
    while (span.source && !is_in_document(inquiry, span))
        span = span.source->import;
    return span.source ? span : (Span){inquiry->source, 0, 0};
}

static void relate(const Inquiry *inquiry, json_t *related, Span span, const char *message) {
    if (span.source)
        json_array_append_new(related, json_pack("{soso}", "location", location_of(inquiry, span),
                                                 "message", wire_text(inquiry->arena, message)));
}

static json_t *new_diagnostic(json_t *range, int severity, json_t *message) {
    return json_pack("{sosissso}", "range", range, "severity", severity, "source", "simc",
                     "message", message);
}

static json_t *diagnostic_of(const Inquiry *inquiry, const Diagnostic *entry) {
    Arena *arena = inquiry->arena;
    const Span span = entry->span;
    const char *message = entry->message;
    json_t *related = json_array();
    if (span.source && !is_in_document(inquiry, span)) {
        message = arena_format(arena, "in %s, line %d: %s", file_name_of(span.source),
                               span_line(span), message);
        relate(inquiry, related, span, "it arises here");
    }
    if (entry->hint)
        message = arena_format(arena, "%s\nhint: %s", message, entry->hint);
    for (int i = 0; i < entry->notes.count; i++)
        relate(inquiry, related, entry->notes.items[i].span, entry->notes.items[i].message);
    json_t *diagnostic = new_diagnostic(
        wire_range(place_in_document(inquiry, entry)),
        entry->severity == SEVERITY_ERROR ? WIRE_ERROR : WIRE_WARNING, wire_text(arena, message));
    if (json_array_size(related) > 0)
        json_object_set(diagnostic, "relatedInformation", related);
    return diagnostic;
}

json_t *answer_diagnostics(Inquiry *inquiry) {
    const Diagnostics faults = inquire_faults(inquiry);
    json_t *diagnostics = json_array();
    for (int i = 0; i < faults.entries.count; i++)
        json_array_append_new(diagnostics, diagnostic_of(inquiry, faults.entries.items[i]));
    return diagnostics;
}

json_t *failed_diagnosis(json_t *reason) {
    const Source empty = {.text = "", .line_starts = {.items = (int[]){0}, .count = 1}};
    return json_pack("[o]", new_diagnostic(wire_range((Span){&empty, 0, 0}), WIRE_ERROR, reason));
}
