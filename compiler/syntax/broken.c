#include "syntax/broken.h"

#include "syntax/tree_builder.h"

static int opens_block(const Token *token) {
    return (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
}

static const Token *statement_start(const Parser *parser, const Token *end) {
    const Token *token = end;
    for (int depth = 0; token > parser->first; token--) {
        depth -= opens_block(token - 1);
        if (depth < 0 || (depth == 0 && token[-1].kind == TOKEN_END))
            break;
    }
    return token;
}

static Span span_up_to(const Token *first, const Token *end) {
    return (Span){first->span.source, first->span.start, SIM_MAX(first->span.end, end->span.start)};
}

/* A bracket that is never closed has become an invalid token, so its text is asked. */
static bool starts_argument(const Token *token) {
    const Span before = token[-1].span;
    return token[-1].kind == TOKEN_COMMA || before.source->text[before.start] == '(';
}

/* Holds each `a` and `a.b` from `first` on, but for the names of arguments. */
static const Syntax *broken_formula(Arena *arena, const Token *first, const Token *end) {
    Arguments names = {0};
    for (const Token *token = first; token < end; token++) {
        if (token->kind != TOKEN_NAME ||
            (token > first && token[1].kind == TOKEN_ASSIGN && starts_argument(token)))
            continue;
        Syntax *name =
            new_syntax(arena, token->span, (Syntax){.kind = SYNTAX_NAME, .text = token->text});
        for (; token[1].kind == TOKEN_DOT && token[2].kind == TOKEN_NAME; token += 2)
            name = new_syntax(arena, (Span){name->span.source, name->span.start, token[2].span.end},
                              (Syntax){.kind = SYNTAX_MEMBER,
                                       .left = name,
                                       .text = token[2].text,
                                       .focus = token[2].span});
        PUSH(arena, names, new_argument(NULL, name));
    }
    return new_syntax(arena, span_up_to(first, end),
                      (Syntax){.kind = SYNTAX_BROKEN, .arguments = names});
}

bool declares_name(TokenKind kind) {
    return kind >= TOKEN_IMPORT && kind <= TOKEN_EQUATION && kind != TOKEN_RETURN;
}

/* The keyword may be misspelt or left out, as in `parm k = 1` and `k = 1`. */
static const Token *declared_name(const Token *first) {
    if (first->kind == TOKEN_NAME && first[1].kind == TOKEN_ASSIGN)
        return first;
    if (first[1].kind != TOKEN_NAME)
        return NULL;
    const bool is_defined = first[2].kind == TOKEN_ASSIGN || first[2].kind == TOKEN_OPEN_BRACE ||
                            first[2].kind == TOKEN_OPEN_PARENTHESIS;
    return declares_name(first->kind) || (first->kind == TOKEN_NAME && is_defined) ? first + 1
                                                                                   : NULL;
}

static Arguments parameters_after(Arena *arena, const Token *name, const Token *end) {
    Arguments parameters = {0};
    for (const Token *token = name + 1; token < end && token->kind != TOKEN_CLOSE_PARENTHESIS;
         token++)
        if (token->kind == TOKEN_NAME && starts_argument(token))
            PUSH(arena, parameters, new_argument(token, NULL));
    return parameters;
}

static Arguments properties_after(Arena *arena, const Token *keyword, const Token *end) {
    Arguments properties = {0};
    for (const Token *token = keyword + 1; token < end; token++)
        if (token->kind == TOKEN_NAME && token[1].kind == TOKEN_ASSIGN && !starts_argument(token))
            PUSH(arena, properties, new_argument(token, broken_formula(arena, token, token)));
    return properties;
}

Block with_broken_statement(const Parser *parser, Block block, const Token *end) {
    if (!parser->keeps_broken)
        return block;
    Arena *arena = parser->diagnostics->arena;
    const Token *first = statement_start(parser, end), *name = declared_name(first);
    const Syntax *formula = broken_formula(arena, name && name > first ? name + 1 : first, end);
    Statement fields = {.kind = STATEMENT_BROKEN, .value = formula};
    if (first->kind == TOKEN_MATERIAL && name)
        fields = (Statement){.kind = STATEMENT_MATERIAL,
                             .region = formula,
                             .arguments = properties_after(arena, first, end)};
    else if ((first->kind == TOKEN_FUNCTION || first->kind == TOKEN_EQUATION) && name)
        fields.arguments = parameters_after(arena, name, end);
    return with_statement(arena, block,
                          new_statement(arena, span_up_to(first, end), first, name, fields));
}

Arguments with_broken_property(const Parser *parser, Arguments properties, const Token *end) {
    if (!parser->keeps_broken)
        return properties;
    Arena *arena = parser->diagnostics->arena;
    const Token *first = statement_start(parser, end);
    const bool is_named = first->kind == TOKEN_NAME;
    Argument property = new_argument(first, broken_formula(arena, first + is_named, end));
    if (!is_named)
        property.name = arena_format(arena, "(%d)", first->span.start);
    return with_argument(arena, properties, property);
}
