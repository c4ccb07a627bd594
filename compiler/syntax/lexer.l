/* Cuts a source into tokens. What counts as a letter is beyond a table of bytes, so the rules find
 * only the start of a word and lexeme.c finds its end. */

%option reentrant 8bit batch never-interactive warn nodefault
%option noyywrap nounput noyyalloc noyyrealloc noyyfree
%option prefix="lexer_" outfile="lex.yy.c"
%option extra-type="struct Lexer *"

%{
#include "syntax/lexeme.h"
#include "syntax/unicode.h"

typedef struct Lexer {
    Arena *arena;
    Span match;
    Tokens tokens;
    int indentation;
    Utf8 documentation; /* the `##` lines that wait for a token */
    bool line_is_blank;
} Lexer;

static void add(Lexer *lexer, Token token);
static void add_word(Token token, yyscan_t scanner);
static void add_comment(Lexer *lexer);
static void end_line(Lexer *lexer);

#define YY_USER_ACTION                                                                             \
    yyextra->match.start = yyextra->match.end;                                                     \
    yyextra->match.end += yyleng;

#define ARENA (yyextra->arena)
#define MATCH (yyextra->match)
#define SYMBOL(name) add(yyextra, (Token){.kind = TOKEN_##name, .span = MATCH})
%}

/* With the no-break, typographic and zero-width spaces, and a stray byte-order mark. */
SPACE     [ \t\r\f\v]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xE3\x80\x80|\xEF\xBB\xBF
MINUS     "-"|\xE2\x88\x92
NUMBER    ([0-9]+("."[0-9]*)?|"."[0-9]+)([eE][-+]?[0-9]+)?
OPEN_TEXT \"([^"\\\n]|\\.)*
FOREIGN   "**"|"&&"|"||"|"<>"|"~="|"/="|"=<"|"=>"|":="|"+="|"-="|"*="|"//"|"/*"

%%

^[ \t]+         yyextra->indentation = yyleng;
{SPACE}         ;
\n              end_line(yyextra);
#.*             add_comment(yyextra);

"("             SYMBOL(OPEN_PARENTHESIS);
")"             SYMBOL(CLOSE_PARENTHESIS);
"["             SYMBOL(OPEN_BRACKET);
"]"             SYMBOL(CLOSE_BRACKET);
"{"             SYMBOL(OPEN_BRACE);
"}"             SYMBOL(CLOSE_BRACE);
";"             SYMBOL(END);
","             SYMBOL(COMMA);
":"             SYMBOL(COLON);
"."             SYMBOL(DOT);
"="             SYMBOL(ASSIGN);
"%"             SYMBOL(PERCENT);
"<"             SYMBOL(LESS);
"<="            SYMBOL(LESS_EQUAL);
">"             SYMBOL(GREATER);
">="            SYMBOL(GREATER_EQUAL);
"=="            SYMBOL(EQUAL);
"!="            SYMBOL(NOT_EQUAL);
"+"             SYMBOL(PLUS);
{MINUS}         SYMBOL(MINUS);
"*"             SYMBOL(TIMES);
"/"             SYMBOL(DIVIDE);
"^"             SYMBOL(POWER);

{NUMBER}        add_word(read_number(ARENA, MATCH), yyscanner);
{OPEN_TEXT}\"   add(yyextra, read_text(ARENA, MATCH));
{OPEN_TEXT}     add(yyextra, invalid_token(MATCH, "this text has no closing '\"'", NULL));
{FOREIGN}       add(yyextra, read_foreign_symbol(ARENA, MATCH));
.               add_word(read_word(ARENA, MATCH.source, MATCH.start), yyscanner);

%%

static bool at_line_start(const Lexer *lexer) {
    const Tokens *tokens = &lexer->tokens;
    return tokens->count == 0 || tokens->items[tokens->count - 1].kind == TOKEN_NEWLINE;
}

static void add(Lexer *lexer, Token token) {
    token.indentation = lexer->indentation;
    if (lexer->documentation.count > 0)
        token.documentation = utf8_finish(lexer->arena, &lexer->documentation);
    lexer->documentation = (Utf8){0};
    lexer->line_is_blank = false;
    PUSH(lexer->arena, lexer->tokens, token);
}

/* Adds a token that may reach beyond the match. */
static void add_word(Token token, yyscan_t scanner) {
    Lexer *lexer = yyget_extra(scanner);
    for (; lexer->match.end < token.span.end; lexer->match.end++)
        input(scanner);
    add(lexer, token);
}

static void add_documentation(Lexer *lexer, const char *from, const char *to) {
    if (lexer->documentation.count > 0)
        utf8_append(lexer->arena, &lexer->documentation, '\n');
    from += *from == ' ';
    while (to > from && strchr(" \t\r", to[-1]))
        to--;
    for (; from < to; from += character_at(from).length)
        utf8_append(lexer->arena, &lexer->documentation, character_at(from).code);
}

static void add_comment(Lexer *lexer) {
    const Source *source = lexer->match.source;
    const char *from = source->text + lexer->match.start;
    const char *to = source->text + lexer->match.end;
    const char *nul = memchr(from, 0, (size_t)(to - from));
    lexer->line_is_blank = false;
    if (nul)
        add(lexer, read_word(lexer->arena, source, (int)(nul - source->text)));
    else if (at_line_start(lexer) && strspn(from, "#") == 2)
        add_documentation(lexer, from + 2, to);
}

static void end_line(Lexer *lexer) {
    if (lexer->line_is_blank)
        lexer->documentation.count = 0;
    if (!at_line_start(lexer))
        add(lexer, (Token){.kind = TOKEN_NEWLINE, .span = lexer->match});
    lexer->line_is_blank = true;
    lexer->indentation = 0;
}

/* flex takes its memory from the arena, as every pass does. It would grow only its stack of
 * buffers, and there is one buffer. */

void *yyalloc(yy_size_t size, yyscan_t scanner) {
    return arena_array(yyget_extra(scanner)->arena, size, 1);
}

void *yyrealloc(void *block, yy_size_t size, yyscan_t scanner) {
    (void)block, (void)size, (void)scanner;
    return NULL;
}

void yyfree(void *block, yyscan_t scanner) {
    (void)block, (void)scanner;
}

Tokens lex(Arena *arena, const Source *source) {
    Lexer lexer = {.arena = arena, .match = {.source = source}};
    yyscan_t scanner;
    yylex_init_extra(&lexer, &scanner);
    yy_scan_bytes(source->text, source->length, scanner);
    yylex(scanner);
    add(&lexer, (Token){.kind = TOKEN_EOF, .span = {source, source->length, source->length}});
    return lexer.tokens;
}
