/* Collects what is wrong with a program. Reporting never prints and never exits. */
#ifndef SIMC_SYNTAX_DIAGNOSTICS_H
#define SIMC_SYNTAX_DIAGNOSTICS_H

#include "syntax/source.h"

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct Note {
    Span span;
    const char *message;
} Note;

typedef struct Diagnostic {
    Severity severity;
    Span span;
    const char *message;
    const char *hint; /* or null */
    LIST(Note) notes; /* other places that matter, such as the call that led here */
} Diagnostic;

/* Start from (Diagnostics){.arena = arena}. */
typedef struct Diagnostics {
    Arena *arena;
    LIST(Diagnostic *) entries;
    int error_count;
} Diagnostics;

/* Messages start in lower case, quote the user's names as 'name' and have no full stop. A report
 * with the span and severity of an earlier one is dropped, but can still be given hints and notes.
 */
Diagnostic *report(Diagnostics *diagnostics, Severity severity, Span span, const char *format, ...)
    SIM_PRINTF(4);
void add_hint(Diagnostics *diagnostics, Diagnostic *entry, const char *format, ...) SIM_PRINTF(3);
void add_note(Diagnostics *diagnostics, Diagnostic *entry, Span span, const char *format, ...)
    SIM_PRINTF(4);

/* Each as "FILE:LINE:COLUMN: error: ...", the excerpt, "hint: ...", then its notes. */
void diagnostics_print(const Diagnostics *diagnostics, FILE *stream);

#endif
