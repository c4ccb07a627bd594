/* How the checker words its faults. */
#include "model/checker.h"

enum { MAX_CALL_NOTES = 4 };

Span with_caller(Checker *checker, Span span) {
    const Span *calls = checker->calls.items;
    if (!span.source || !span.source->is_library || span.source->caller.source ||
        checker->calls.count == 0 || calls[0].source->is_library)
        return span;
    Source *called = arena_copy(checker->arena, span.source, 1, sizeof *span.source);
    called->caller = calls[0];
    return (Span){called, span.start, span.end};
}

static bool encloses(Span outer, Span inner) {
    return outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end;
}

static const Expr *fail_list(Checker *checker, Span span, const char *hint, const char *format,
                             va_list arguments) {
    if (checker->at.tentative || checker->exhausted)
        return unknown_expr(checker, span, ON_ERROR);
    Diagnostics *diagnostics = checker->diagnostics;
    Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, with_caller(checker, span), "%s",
                               arena_format_list(checker->arena, format, arguments));
    if (hint)
        add_hint(diagnostics, entry, "%s", hint);
    for (int i = SIM_MIN(checker->calls.count, MAX_CALL_NOTES) - 1; i >= 0; i--) {
        const Span call = checker->calls.items[i];
        if (!encloses(call, span) && !encloses(call, entry->span) &&
            entry->notes.count < MAX_CALL_NOTES)
            add_note(diagnostics, entry, call, "called from here");
    }
    return unknown_expr(checker, span, ON_ERROR);
}

const Expr *fail(Checker *checker, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Expr *failure = fail_list(checker, span, NULL, format, arguments);
    va_end(arguments);
    return failure;
}

const Expr *fail_with_hint(Checker *checker, Span span, const char *hint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const Expr *failure = fail_list(checker, span, hint, format, arguments);
    va_end(arguments);
    return failure;
}

const Expr *fail_for_certain(Checker *checker, Span span, const char *hint, const char *format,
                             ...) {
    const bool tentative = checker->at.tentative;
    checker->at.tentative = false;
    va_list arguments;
    va_start(arguments, format);
    const Expr *failure = fail_list(checker, span, hint, format, arguments);
    va_end(arguments);
    checker->at.tentative = tentative;
    return failure;
}

const char *did_you_mean(Checker *checker, const char *name) {
    return name ? arena_format(checker->arena, "did you mean '%s'?", name) : NULL;
}

const char *describe(Checker *checker, const Expr *expr) {
    static const char *const TYPES[] = {
        [TYPE_TEXT] = "a text",
        [TYPE_UNKNOWN] = "a formula",
        [TYPE_LIST] = "a tuple of unlike things",
        [TYPE_RANGE] = "a range",
        [TYPE_REGION] = "a region",
        [TYPE_FIGURE] = "a shape",
        [TYPE_GEOMETRY] = "a geometry",
        [TYPE_NEW_MESH] = "a new mesh",
        [TYPE_NEW_FIELD] = "a new field",
        [TYPE_FUNCTION] = "a function",
        [TYPE_BUILTIN] = "a function",
        [TYPE_MODULE] = "a module",
        [TYPE_EQUATION] = "an equation",
        [TYPE_COUPLING] = "a coupling in stages",
        [TYPE_ANALYSIS] = "an analysis",
        [TYPE_ASSEMBLED] = "an assembled system",
    };
    if (expr->type == TYPE_SYMBOL)
        return arena_format(checker->arena, "'%s'", expr->name);
    return expr->type == TYPE_TENSOR ? shape_describe(checker->arena, expr->shape)
                                     : TYPES[expr->type];
}

const Expr *too_large(Checker *checker, Span span) {
    return fail(checker, span, "a tensor may have at most %d indices and %d components",
                SIM_MAX_RANK, MAX_TENSOR_SIZE);
}
