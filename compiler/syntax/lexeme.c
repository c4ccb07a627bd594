#include "syntax/lexeme.h"

#include "syntax/unicode.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What to write for symbols that people bring along. `symbols` has a space round each. */
static const struct {
    const char *symbols, *hint;
} FOREIGN_SYMBOLS[] = {
    {" ** ² ³ ⁴ ⁻ ˆ ", "a power is written with '^', as in x^2"},
    {" && & ∧ ", "write 'and'"},
    {" || ∨ ", "write 'or'"},
    {" | ", "write 'or' between conditions, and abs(x) or norm(x) for a magnitude"},
    {" ! ~ ¬ ", "write 'not'"},
    {" <> ~= /= ≠ ", "write '!=' for 'is not equal to'"},
    {" =< ≤ ⩽ ", "write '<='"},
    {" => ≥ ⩾ ", "write '>='"},
    {" := ", "write '='"},
    {" += -= *= ", "write the change in full, as in 'set n = n + 1'"},
    {" // /* ", "a comment starts with '#'"},
    {" \\ ", "a line goes on by itself after an operator or a comma, and inside brackets"},
    {" ' ` ‘ ’ “ ” „ « » ", "a text stands between straight double quotes, as in \"plate.vtu\""},
    {" ‐ ‑ ‒ – — ", "this is a dash; write '-'"},
    {" × ", "write '*', or cross(a, b) for a vector product"},
    {" · ⋅ ∙ • ∗ ", "write '*', or dot(a, b) for a scalar product"},
    {" ÷ ∕ ⁄ ", "write '/'"},
    {" ⊗ ", "write outer(a, b)"},
    {" √ ", "write sqrt(x)"},
    {" ∇ ", "write grad(u), div(u) or curl(u)"},
    {" ∂ ", "write dt(u) for a rate, and grad(u)[0] for the derivative along x"},
    {" ∫ ", "write 'over REGION: ...' in an equation, or integral(e, REGION)"},
    {" ° º ℃ ", "degrees are units, as in 20 [degC]"},
};

static const char *spelt(Arena *arena, Span span) {
    return arena_text(arena, span.source->text + span.start, (size_t)(span.end - span.start));
}

Token invalid_token(Span span, const char *message, const char *hint) {
    return (Token){.kind = TOKEN_INVALID, .span = span, .text = message, .hint = hint};
}

static Token invalid_byte(Arena *arena, Span span, Character character) {
    if (character.code == 0)
        return invalid_token(span, "the file holds a NUL byte", "a program is a plain text file");
    return invalid_token(span, arena_format(arena, "the byte 0x%02X is not UTF-8", character.code),
                         "save the file with the encoding UTF-8");
}

Token read_foreign_symbol(Arena *arena, Span span) {
    const Character first = character_at(span.source->text + span.start);
    if (!first.valid || first.code == 0)
        return invalid_byte(arena, span, first);
    if (character_is_invisible(first.code))
        return invalid_token(
            span, arena_format(arena, "there is an invisible character here (U+%04X)", first.code),
            "delete it");

    const char *symbol = spelt(arena, span);
    const char *code = first.length > 1 ? arena_format(arena, " (U+%04X)", first.code) : "";
    Token token = invalid_token(
        span, arena_format(arena, "'%s'%s is not part of the language", symbol, code), NULL);
    const char *key = arena_format(arena, " %s ", symbol);
    for (size_t i = 0; i < SIM_COUNT_OF(FOREIGN_SYMBOLS); i++)
        if (strstr(FOREIGN_SYMBOLS[i].symbols, key))
            token.hint = FOREIGN_SYMBOLS[i].hint;
    return token;
}

static TokenKind word_kind(const char *word) {
    for (TokenKind kind = TOKEN_IMPORT; is_keyword(kind); kind++)
        if (strcmp(word, token_spelling(kind)) == 0)
            return kind;
    return TOKEN_NAME;
}

Token read_word(Arena *arena, const Source *source, int start) {
    Character next = character_at(source->text + start);
    if (!character_starts_name(next))
        return read_foreign_symbol(arena, (Span){source, start, start + next.length});
    Span span = {source, start, start};
    Utf8 letters = {0};
    for (; character_continues_name(next); next = character_at(source->text + span.end)) {
        utf8_append(arena, &letters, character_in_name(next.code));
        span.end += next.length;
    }
    const char *word = utf8_finish(arena, &letters);
    return (Token){.kind = word_kind(word), .span = span, .text = word};
}

Token read_number(Arena *arena, Span span) {
    const char *digits = spelt(arena, span);
    Token token = {.kind = TOKEN_NUMBER, .span = span};
    if (character_starts_name(character_at(span.source->text + span.end))) {
        const Token suffix = read_word(arena, span.source, span.end);
        token.span.end = suffix.span.end;
        token.kind = TOKEN_IMAGINARY;
        if (strcmp(suffix.text, "i") != 0)
            return invalid_token(
                token.span,
                arena_format(arena, "'%s%s' is neither a number nor a name", digits, suffix.text),
                arena_format(arena, "write %s*%s for a product, or %s [%s] for a unit", digits,
                             suffix.text, digits, suffix.text));
    }
    errno = 0;
    token.number = strtod(digits, NULL);
    if (isinf(token.number))
        return invalid_token(span, "this number is too large", "the largest is about 1.8e308");
    if (errno == ERANGE && token.number == 0)
        return invalid_token(span, "this number is too small", "the smallest is about 5e-324");
    return token;
}

/* 0 if the backslash and this letter are no escape. */
static uint32_t escaped(uint32_t letter) {
    switch (letter) {
    case 'n':
        return '\n';
    case 't':
        return '\t';
    case '"':
    case '\\':
        return letter;
    default:
        return 0;
    }
}

Token read_text(Arena *arena, Span span) {
    Utf8 text = {0};
    for (int at = span.start + 1; at < span.end - 1;) {
        const bool is_escape = span.source->text[at] == '\\';
        const Character character = character_at(span.source->text + at + is_escape);
        const Span place = {span.source, at, at + is_escape + character.length};
        if (!character.valid || character.code == 0)
            return invalid_byte(arena, place, character);
        const uint32_t code = is_escape ? escaped(character.code) : character.code;
        if (code == 0)
            return invalid_token(
                place, arena_format(arena, "'%s' has no meaning in a text", spelt(arena, place)),
                "the escapes are \\n, \\t, \\\" and \\\\; a path is written with '/'");
        utf8_append(arena, &text, code);
        at = place.end;
    }
    return (Token){.kind = TOKEN_TEXT, .span = span, .text = utf8_finish(arena, &text)};
}
