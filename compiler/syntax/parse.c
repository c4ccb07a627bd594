#include "syntax/parser_state.h"

/* A file with more is no program, and the rest would bury the first. */
enum { MAX_SYNTAX_ERRORS = 20 };

const Token *parser_advance(Parser *parser) {
    const Token *token = parser->next;
    if (token == parser->first || token[-1].kind == TOKEN_END || token[-1].kind == TOKEN_OPEN_BRACE)
        parser->statement = token;
    parser->next++;
    return token;
}

/* The token that ends the statement, past any blocks that it has. */
static const Token *statement_end(const Token *token) {
    for (int depth = 0; token->kind != TOKEN_EOF; token++) {
        if (token->kind == TOKEN_END && depth <= 0)
            break;
        depth += (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
    }
    return token;
}

void parser_reject(Parser *parser, const Expected *expected) {
    const Token *found = parser->next - 1;
    if (++parser->error_count <= MAX_SYNTAX_ERRORS)
        report_syntax_error(parser, found, expected);
    else if (parser->error_count == MAX_SYNTAX_ERRORS + 1)
        report(parser->diagnostics, SEVERITY_ERROR, (Span){0}, "'%s' has more syntax errors",
               found->span.source->path);
    if (found->kind != TOKEN_END)
        parser->next = statement_end(found);
}

bool parser_admits_depth(Parser *parser, Span span, int depth) {
    if (depth <= MAX_SYNTAX_DEPTH)
        return true;
    Diagnostic *entry = report(parser->diagnostics, SEVERITY_ERROR, span,
                               "this is nested more than %d levels deep", MAX_SYNTAX_DEPTH);
    add_hint(parser->diagnostics, entry, "each term of a sum is a level; name parts with 'let'");
    return false;
}

static Parser parse(Diagnostics *diagnostics, const Source *source, TokenKind goal,
                    bool keeps_broken) {
    const Tokens tokens = lay_out(diagnostics->arena, lex(diagnostics->arena, source));
    Parser parser = {.diagnostics = diagnostics,
                     .goal = goal,
                     .first = tokens.items,
                     .keeps_broken = keeps_broken};
    grammar_parse(&parser);
    return parser;
}

Block parse_program(Diagnostics *diagnostics, const Source *source) {
    return parse(diagnostics, source, TOKEN_PROGRAM_GOAL, false).program;
}

Block parse_draft(Diagnostics *diagnostics, const Source *source) {
    return parse(diagnostics, source, TOKEN_PROGRAM_GOAL, true).program;
}

const Syntax *parse_expression(Diagnostics *diagnostics, const Source *source) {
    const Parser parser = parse(diagnostics, source, TOKEN_EXPRESSION_GOAL, false);
    return parser.error_count == 0 ? parser.expression : NULL;
}
