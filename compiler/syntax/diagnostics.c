#include "syntax/diagnostics.h"

#include <string.h>

/* Reports that have no place differ by their messages. */
static bool repeats(const Diagnostic *entry, const Diagnostic *earlier) {
    if (entry->severity != earlier->severity || entry->span.source != earlier->span.source)
        return false;
    if (!entry->span.source)
        return strcmp(entry->message, earlier->message) == 0;
    return entry->span.start == earlier->span.start && entry->span.end == earlier->span.end;
}

Diagnostic *report(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                   ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *entry = NEW(diagnostics->arena, Diagnostic);
    *entry = (Diagnostic){.severity = severity,
                          .span = span,
                          .message = arena_format_list(diagnostics->arena, format, arguments)};
    va_end(arguments);
    if (span.source && span.source->caller.source) {
        entry->span = span.source->caller;
        add_note(diagnostics, entry, span, LIBRARY_NOTE);
    }
    for (int i = 0; i < diagnostics->entries.count; i++)
        if (repeats(entry, diagnostics->entries.items[i]))
            return entry;
    PUSH(diagnostics->arena, diagnostics->entries, entry);
    diagnostics->error_count += severity == SEVERITY_ERROR;
    return entry;
}

void add_hint(Diagnostics *diagnostics, Diagnostic *entry, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    entry->hint = arena_format_list(diagnostics->arena, format, arguments);
    va_end(arguments);
}

void add_note(Diagnostics *diagnostics, Diagnostic *entry, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_format_list(diagnostics->arena, format, arguments);
    va_end(arguments);
    PUSH(diagnostics->arena, entry->notes, (Note){span, message});
}

static void print_at(Arena *arena, FILE *stream, Span span, const char *label,
                     const char *message) {
    fprintf(stream, "%s: %s: %s\n%s", span_place(arena, span), label, message,
            span_excerpt(arena, span));
}

void diagnostics_print(const Diagnostics *diagnostics, FILE *stream) {
    for (int i = 0; i < diagnostics->entries.count; i++) {
        const Diagnostic *entry = diagnostics->entries.items[i];
        const char *label = entry->severity == SEVERITY_ERROR ? "error" : "warning";
        print_at(diagnostics->arena, stream, entry->span, label, entry->message);
        if (entry->hint)
            fprintf(stream, "hint: %s\n", entry->hint);
        for (int j = 0; j < entry->notes.count; j++) {
            const Note *note = &entry->notes.items[j];
            print_at(diagnostics->arena, stream, note->span, "note", note->message);
        }
    }
}
