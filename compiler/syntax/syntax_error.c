/* Words a syntax error from the token that was found and the tokens that could have stood there. */
#include "base/spelling.h"
#include "syntax/parser_state.h"

/* What is said when a statement lacks one of the words that hold it together. */
typedef struct Joint {
    TokenKind statement, missing;
    const char *after;
} Joint;

static const Joint JOINTS[] = {
    {TOKEN_OVER, TOKEN_COLON, "the region"},
    {TOKEN_OVER, TOKEN_ASSIGN, "the left side"},
    {TOKEN_POINTWISE, TOKEN_COLON, "the field"},
    {TOKEN_POINTWISE, TOKEN_ASSIGN, "the left side"},
    {TOKEN_FIX, TOKEN_ASSIGN, "the field"},
    {TOKEN_FIX, TOKEN_ON, "the value"},
    {TOKEN_TIE, TOKEN_ON, "the field"},
    {TOKEN_TIE, TOKEN_TO, "the first region"},
    {TOKEN_MATERIAL, TOKEN_ON, "the material's name"},
    {TOKEN_MATERIAL, TOKEN_OPEN_BRACE, "the region"},
    {TOKEN_FOR, TOKEN_IN, "the loop's variable"},
    {TOKEN_FOR, TOKEN_OPEN_BRACE, "the loop's values"},
    {TOKEN_WHILE, TOKEN_OPEN_BRACE, "the condition"},
    {TOKEN_IF, TOKEN_OPEN_BRACE, "the condition"},
    {TOKEN_WRITE, TOKEN_COLON, "the file's name"},
    {TOKEN_RECORD, TOKEN_COLON, "the file's name"},
    {TOKEN_PLOT, TOKEN_COLON, "the file's name"},
};

static const char *const EXAMPLES[TOKEN_INVALID] = {
    [TOKEN_IMPORT] = "import heat",
    [TOKEN_FUNCTION] = "function square(a) = a^2",
    [TOKEN_GEOMETRY] = "geometry plate { steel = rectangle((0, 0), (1, 1)) }",
    [TOKEN_MATERIAL] = "material steel on plate { k = 50 }",
    [TOKEN_EQUATION] = "equation heat { ... }",
    [TOKEN_OVER] = "over plate: dot(grad(u), grad(test(u))) = 0",
    [TOKEN_POINTWISE] = "pointwise q: dt(q) = -q",
    [TOKEN_FIX] = "fix u = 0 on plate.xmin",
    [TOKEN_TIE] = "tie u on plate.xmax to plate.xmin",
    [TOKEN_SET] = "set k = 2",
    [TOKEN_FOR] = "for i in range(1, 10) { ... }",
    [TOKEN_WHILE] = "while change > 1e-6 { ... }",
    [TOKEN_IF] = "if a < b { ... } else { ... }",
    [TOKEN_WRITE] = "write \"plate.vtu\": u",
    [TOKEN_RECORD] = "record \"probe.csv\": t, value = at(u, 0)",
    [TOKEN_PLOT] = "plot \"plate.png\": u",
};

typedef struct Mistake {
    Arena *arena;
    const Token *statement; /* its first token */
    const Token *found;
    const bool *expects; /* by kind of token */
} Mistake;

/* Null if the mistake is at the start of its statement. */
static const Token *previous(const Mistake *mistake) {
    return mistake->found > mistake->statement ? mistake->found - 1 : NULL;
}

static bool wants_statement(const Mistake *mistake) {
    return mistake->expects[TOKEN_LET];
}

static bool wants_expression(const Mistake *mistake) {
    return mistake->expects[TOKEN_NUMBER];
}

static bool follows_expression(const Mistake *mistake) {
    return mistake->expects[TOKEN_TIMES];
}

static const char *describe_kind(Arena *arena, TokenKind kind) {
    const bool is_written = kind >= TOKEN_IMPORT && kind < TOKEN_NAME;
    return is_written ? arena_format(arena, "'%s'", token_spelling(kind)) : token_spelling(kind);
}

static const char *describe(Arena *arena, const Token *token) {
    if (token->kind == TOKEN_END || token->kind == TOKEN_EOF || token->kind == TOKEN_TEXT)
        return token_spelling(token->kind);
    return arena_format(arena, "'%s'", span_text(arena, token->span));
}

/* The expected tokens, less those that would only make an expression longer. */
static const char *list_expected(const Mistake *mistake) {
    if (wants_statement(mistake))
        return "a statement";
    if (wants_expression(mistake))
        return "an expression";
    if (mistake->expects[TOKEN_END])
        return token_spelling(TOKEN_END);
    if (mistake->expects[TOKEN_EOF])
        return "nothing more";
    const char *list = NULL;
    for (TokenKind kind = TOKEN_IMPORT; kind < TOKEN_INVALID; kind++) {
        const bool lengthens = is_binary_operator(kind) || kind == TOKEN_OPEN_PARENTHESIS ||
                               kind == TOKEN_OPEN_BRACKET || kind == TOKEN_DOT ||
                               (kind == TOKEN_ASSIGN && mistake->expects[TOKEN_COMMA]);
        if (!mistake->expects[kind] || (lengthens && follows_expression(mistake)))
            continue;
        const char *item = describe_kind(mistake->arena, kind);
        list = list ? arena_format(mistake->arena, "%s or %s", list, item) : item;
    }
    return list ? list : "something else";
}

static const Joint *missing_joint(const Mistake *mistake) {
    /* The name of an argument or of an option is followed by '=' too. */
    const Token *found = mistake->found;
    const bool in_option = found - mistake->statement > 2 && found[-2].kind == TOKEN_COMMA;
    if (in_option || mistake->expects[TOKEN_CLOSE_PARENTHESIS])
        return NULL;
    for (size_t i = 0; i < SIM_COUNT_OF(JOINTS); i++)
        if (JOINTS[i].statement == mistake->statement->kind && mistake->expects[JOINTS[i].missing])
            return &JOINTS[i];
    return NULL;
}

static bool keyword_stands_for_name(const Mistake *mistake) {
    const Token *found = mistake->found;
    if (!is_keyword(found->kind) || !mistake->expects[TOKEN_NAME])
        return false;
    if (!previous(mistake))
        return found[1].kind == TOKEN_ASSIGN;
    /* In `fix u = on wall` it is the value that is missing. */
    const bool operand_follows = found[1].kind == TOKEN_NAME || found[1].kind == TOKEN_NUMBER;
    return !operand_follows && (!wants_expression(mistake) || !is_binary_operator(found->kind));
}

static const char *word_message(const Mistake *mistake) {
    Arena *arena = mistake->arena;
    const char *found = describe(arena, mistake->found);
    if (wants_statement(mistake))
        return arena_format(arena, "a statement cannot start with %s", found);
    if (!previous(mistake))
        return arena_format(arena, "expected %s, but found %s", list_expected(mistake), found);

    const Joint *joint = missing_joint(mistake);
    const char *wanted = joint ? describe_kind(arena, joint->missing) : list_expected(mistake);
    const char *after = joint ? joint->after : describe(arena, previous(mistake));
    if (mistake->found->kind == TOKEN_END)
        return arena_format(arena, "expected %s after %s", wanted, after);
    return arena_format(arena, "expected %s after %s, but found %s", wanted, after, found);
}

static const char *suggest_keyword(const Mistake *mistake) {
    if (mistake->found->kind != TOKEN_NAME)
        return NULL;
    Spelling spelling = {.written = mistake->found->text};
    for (TokenKind kind = TOKEN_IMPORT; is_keyword(kind); kind++)
        if (mistake->expects[kind])
            sim_spelling_offer(&spelling, token_spelling(kind));
    return spelling.best ? arena_format(mistake->arena, "did you mean '%s'?", spelling.best) : NULL;
}

static const char *hint_for_statement(const Mistake *mistake) {
    const Token *found = mistake->found;
    if (found->kind == TOKEN_NAME && found[1].kind == TOKEN_ASSIGN)
        return arena_format(mistake->arena,
                            "write 'let %s = ...' to declare it, or 'set %s = ...' to change it",
                            found->text, found->text);
    return suggest_keyword(mistake);
}

static bool statement_holds(const Mistake *mistake, TokenKind kind) {
    for (const Token *token = mistake->statement; token <= mistake->found; token++)
        if (token->kind == kind)
            return true;
    return false;
}

static const char *hint_after_expression(const Mistake *mistake) {
    const TokenKind found = mistake->found->kind;
    if (found == TOKEN_ASSIGN && !mistake->expects[TOKEN_COLON])
        return "write '==' to compare two values";
    if (is_binary_operator(found))
        return "comparisons do not chain; write 'a < b and b < c'";
    if (found == TOKEN_PERCENT)
        return "'%' only follows the tolerance of a 'check'; a remainder is mod(a, b)";
    if (found == TOKEN_COMMA && mistake->expects[TOKEN_CLOSE_BRACKET])
        return "square brackets hold a unit here; a vector is written (a, b)";
    if (found == TOKEN_COMMA && mistake->statement->kind == TOKEN_NAME)
        return "separate these by ';' or by new lines";
    if (missing_joint(mistake))
        return NULL;
    if (found == TOKEN_NAME && previous(mistake)->kind == TOKEN_NUMBER)
        return "write '*' for a product; a unit stands in brackets, as in 2 [mm]";
    if (found == TOKEN_NAME || found == TOKEN_NUMBER || found == TOKEN_OPEN_PARENTHESIS)
        return "an operator or a comma may be missing; a product needs its '*'";
    return NULL;
}

static const char *word_hint(const Mistake *mistake) {
    const TokenKind found = mistake->found->kind;
    const bool joins = is_binary_operator(found) || found == TOKEN_THEN || found == TOKEN_ELSE ||
                       found == TOKEN_ASSIGN || found == TOKEN_COMMA;
    if (joins && !previous(mistake) && !wants_expression(mistake))
        return arena_format(mistake->arena, "to continue the line above, move the '%s' to its end",
                            token_spelling(found));
    if (wants_statement(mistake))
        return hint_for_statement(mistake);
    if (mistake->expects[TOKEN_ASSIGN] && statement_holds(mistake, TOKEN_EQUAL))
        return "write '=' here; '==' compares two values";
    const char *hint = suggest_keyword(mistake);
    if (!hint && follows_expression(mistake))
        hint = hint_after_expression(mistake);
    const char *example = EXAMPLES[mistake->statement->kind];
    if (!hint && example)
        hint = arena_format(mistake->arena, "for example: %s", example);
    return hint;
}

void report_syntax_error(const Parser *parser, const Token *found, const Expected *expected) {
    const Mistake mistake = {parser->diagnostics->arena, parser->statement, found, expected->kinds};
    const char *message = found->text;
    const char *hint = found->hint;
    if (keyword_stands_for_name(&mistake)) {
        message =
            arena_format(mistake.arena, "'%s' is a keyword, so it cannot be a name", found->text);
        hint = "choose another name";
    } else if (found->kind != TOKEN_INVALID) {
        message = word_message(&mistake);
        hint = word_hint(&mistake);
    }
    report(parser->diagnostics, SEVERITY_ERROR, found->span, "%s", message)->hint = hint;
}
