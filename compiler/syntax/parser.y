/* The grammar of the language. The layout pass has already decided where statements end. */

%require "3.8"
%expect 0
%locations
%define api.pure full
%define api.prefix {grammar_}
%define api.token.prefix {TOKEN_}
%define api.token.raw
%define api.location.type {Span}
%define api.value.type union
%define parse.error custom
%define parse.lac full /* so that the list of expected tokens is exact */
%param {Parser *parser}

%code requires {
#include "syntax/ast.h"

typedef struct Parser Parser;
typedef struct Token Token;
}

%code provides {
typedef grammar_token_kind_t TokenKind;
}

%code {
#include "syntax/broken.h"
#include "syntax/tree_builder.h"

/* No construct takes ten entries of the stack for a level of the tree. */
#define YYMAXDEPTH (10 * MAX_SYNTAX_DEPTH)

#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    ((whole) = (Span){YYRHSLOC(parts, count).source,                                               \
                      (count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end,                 \
                      YYRHSLOC(parts, count).end})

#define ARENA (parser->diagnostics->arena)
#define SYNTAX(name, span, ...)                                                                    \
    new_syntax(ARENA, span, (Syntax){.kind = SYNTAX_##name, __VA_ARGS__})
#define UNARY(name, whole, symbol, operand)                                                        \
    SYNTAX(UNARY, whole, .operation = OPERATOR_##name, .focus = (symbol)->span, .left = (operand))
#define BINARY(left, name, symbol, right) new_binary(ARENA, left, OPERATOR_##name, symbol, right)
#define STATEMENT(name, span, keyword, subject, ...)                                               \
    new_statement(ARENA, span, keyword, subject, (Statement){.kind = STATEMENT_##name, __VA_ARGS__})
#define WITH(list, argument) with_argument(ARENA, list, argument)
#define NO_ARGUMENTS ((Arguments){0})
#define NO_STATEMENTS ((Block){0})

static int yylex(YYSTYPE *value, Span *span, Parser *parser);
static void yyerror(const Span *span, Parser *parser, const char *message);
}

/* token.h relies on this order: the keywords that start a statement, the other keywords, the binary
 * operators (of which two are keywords), the rest, and INVALID last. */
%token EOF 0 "the end of the file"
%token <const Token *>
    IMPORT "import"  CONST "const"  PARAM "param"  LET "let"  VAR "var"  MESH "mesh"
    REGION "region"  FIELD "field"  COUPLING "coupling"  FUNCTION "function"  RETURN "return"
    GEOMETRY "geometry"  MATERIAL "material"  EQUATION "equation"  OVER "over"
    POINTWISE "pointwise"  FIX "fix"  TIE "tie"  USE "use"  SOLVE "solve"  SET "set"  FOR "for"
    WHILE "while"  BREAK "break"  PRINT "print"  WRITE "write"  RECORD "record"  PLOT "plot"
    CHECK "check"  IF "if"

    THEN "then"  ELSE "else"  ON "on"  TO "to"  IN "in"  WITHIN "within"  NOT "not"

    AND "and"  OR "or"  LESS "<"  LESS_EQUAL "<="  GREATER ">"  GREATER_EQUAL ">="  EQUAL "=="
    NOT_EQUAL "!="  PLUS "+"  MINUS "-"  TIMES "*"  DIVIDE "/"  POWER "^"

    ASSIGN "="  COLON ":"  COMMA ","  DOT "."  PERCENT "%"
    OPEN_PARENTHESIS "("  CLOSE_PARENTHESIS ")"  OPEN_BRACKET "["  CLOSE_BRACKET "]"
    OPEN_BRACE "{"  CLOSE_BRACE "}"

    NAME "a name"  NUMBER "a number"  IMAGINARY "an imaginary number"  TEXT "a text"
    END "the end of the statement"
    NEWLINE  PROGRAM_GOAL  EXPRESSION_GOAL  INVALID

%precedence "else"
%left "or"
%left "and"
%precedence "not"
%nonassoc "<" "<=" ">" ">=" "==" "!="
%left "+" "-"
%left "*" "/"
%precedence NEGATION
%right "^"

%type <Block> statements block
%type <Statement *> statement declaration equation_line action conditional
%type <Syntax *> expression operand literal unit
%type <Arguments> parameters parameter_list arguments argument_list expression_list options
%type <Arguments> properties items
%type <Argument> parameter argument named_argument item

%%

goal
    : PROGRAM_GOAL statements           { parser->program = $2; }
    | EXPRESSION_GOAL expression END    { if (parser_admits_depth(parser, @2, $2->depth))
                                              parser->expression = $2; }
    ;

statements
    : %empty                            { $$ = NO_STATEMENTS; }
    | statements statement END          { $$ = parser_admits_depth(parser, $2->keyword, $2->depth)
                                                   ? with_statement(ARENA, $1, $2) : $1; }
    | statements error END              { $$ = with_broken_statement(parser, $1, $3); yyerrok; }
    ;

block
    : "{" statements "}"                { $$ = $2; }
    ;

statement
    : declaration | equation_line | action | conditional
    ;

declaration
    : "import" NAME                     { $$ = STATEMENT(IMPORT, @$, $1, $2, .value = NULL); }
    | "const" NAME "=" expression       { $$ = STATEMENT(CONST, @$, $1, $2, .value = $4); }
    | "param" NAME "=" expression       { $$ = STATEMENT(PARAM, @$, $1, $2, .value = $4); }
    | "let" NAME "=" expression         { $$ = STATEMENT(LET, @$, $1, $2, .value = $4); }
    | "var" NAME "=" expression         { $$ = STATEMENT(VAR, @$, $1, $2, .value = $4); }
    | "mesh" NAME "=" expression        { $$ = STATEMENT(MESH, @$, $1, $2, .value = $4); }
    | "region" NAME "=" expression      { $$ = STATEMENT(REGION, @$, $1, $2, .value = $4); }
    | "field" NAME "=" expression       { $$ = STATEMENT(FIELD, @$, $1, $2, .value = $4); }
    | "coupling" NAME "=" expression    { $$ = STATEMENT(COUPLING, @$, $1, $2, .value = $4); }
    | "function" NAME parameters block
        { $$ = STATEMENT(FUNCTION, @$, $1, $2, .arguments = $3, .body = $4); }
    | "function" NAME parameters "=" expression
        { const Statement *result = STATEMENT(RETURN, @5, $4, NULL, .value = $5);
          $$ = STATEMENT(FUNCTION, @$, $1, $2, .arguments = $3,
                         .body = with_statement(ARENA, NO_STATEMENTS, result)); }
    | "geometry" NAME "{" properties "}"
        { $$ = STATEMENT(GEOMETRY, @$, $1, $2, .arguments = $4); }
    | "material" NAME "on" expression "{" properties "}"
        { $$ = STATEMENT(MATERIAL, @$, $1, $2, .region = $4, .arguments = $6); }
    | "equation" NAME block
        { $$ = STATEMENT(EQUATION, @$, $1, $2, .body = $3); }
    | "equation" NAME parameters block
        { $$ = STATEMENT(EQUATION, @$, $1, $2, .arguments = $3, .body = $4); }
    ;

equation_line
    : "over" expression options ":" expression "=" expression
        { $$ = STATEMENT(OVER, @$, $1, NULL, .region = $2, .options = $3, .target = $5,
                         .value = $7); }
    | "pointwise" NAME ":" expression "=" expression
        { $$ = STATEMENT(POINTWISE, @$, $1, $2, .target = $4, .value = $6); }
    | "fix" expression "=" expression "on" expression
        { $$ = STATEMENT(FIX, @$, $1, NULL, .target = $2, .value = $4, .region = $6); }
    | "tie" expression "on" expression "to" expression
        { $$ = STATEMENT(TIE, @$, $1, NULL, .target = $2, .region = $4, .value = $6); }
    | "use" expression
        { $$ = STATEMENT(USE, @$, $1, NULL, .value = $2); }
    ;

action
    : "return" expression               { $$ = STATEMENT(RETURN, @$, $1, NULL, .value = $2); }
    | "break"                           { $$ = STATEMENT(BREAK, @$, $1, NULL, .value = NULL); }
    | "solve" expression                { $$ = STATEMENT(SOLVE, @$, $1, NULL, .value = $2); }
    | "solve" expression block
        { $$ = STATEMENT(SOLVE, @$, $1, NULL, .value = $2, .body = $3); }
    | "set" expression "=" expression
        { $$ = STATEMENT(SET, @$, $1, NULL, .target = $2, .value = $4); }
    | "for" NAME "in" expression block
        { $$ = STATEMENT(FOR, @$, $1, $2, .value = $4, .body = $5); }
    | "while" expression block
        { $$ = STATEMENT(WHILE, @$, $1, NULL, .value = $2, .body = $3); }
    | "print" items
        { $$ = STATEMENT(PRINT, @$, $1, NULL, .arguments = $2); }
    | "write" expression options ":" items
        { $$ = STATEMENT(WRITE, @$, $1, NULL, .target = $2, .options = $3, .arguments = $5); }
    | "record" expression options ":" items
        { $$ = STATEMENT(RECORD, @$, $1, NULL, .target = $2, .options = $3, .arguments = $5); }
    | "plot" expression options ":" items
        { $$ = STATEMENT(PLOT, @$, $1, NULL, .target = $2, .options = $3, .arguments = $5); }
    | "check" expression
        { $$ = STATEMENT(CHECK, @$, $1, NULL, .value = $2); }
    | "check" expression "within" expression
        { $$ = STATEMENT(CHECK, @$, $1, NULL, .value = $2, .tolerance = $4); }
    | "check" expression "within" expression "%"
        { $$ = STATEMENT(CHECK, @$, $1, NULL, .value = $2, .tolerance = $4, .percent = true); }
    ;

conditional
    : "if" expression block
        { $$ = STATEMENT(IF, @$, $1, NULL, .value = $2, .body = $3); }
    | "if" expression block "else" block
        { $$ = STATEMENT(IF, @$, $1, NULL, .value = $2, .body = $3, .otherwise = $5); }
    | "if" expression block "else" conditional
        { $$ = STATEMENT(IF, @$, $1, NULL, .value = $2, .body = $3,
                         .otherwise = with_statement(ARENA, NO_STATEMENTS, $5)); }
    ;

expression
    : operand
    | literal
    | "if" expression "then" expression "else" expression
        { $$ = SYNTAX(IF, @$, .condition = $2, .left = $4, .right = $6); }
    | expression "or" expression        { $$ = BINARY($1, OR, $2, $3); }
    | expression "and" expression       { $$ = BINARY($1, AND, $2, $3); }
    | "not" expression                  { $$ = UNARY(NOT, @$, $1, $2); }
    | expression "<" expression         { $$ = BINARY($1, LESS, $2, $3); }
    | expression "<=" expression        { $$ = BINARY($1, LESS_EQUAL, $2, $3); }
    | expression ">" expression         { $$ = BINARY($1, GREATER, $2, $3); }
    | expression ">=" expression        { $$ = BINARY($1, GREATER_EQUAL, $2, $3); }
    | expression "==" expression        { $$ = BINARY($1, EQUAL, $2, $3); }
    | expression "!=" expression        { $$ = BINARY($1, NOT_EQUAL, $2, $3); }
    | expression "+" expression         { $$ = BINARY($1, ADD, $2, $3); }
    | expression "-" expression         { $$ = BINARY($1, SUBTRACT, $2, $3); }
    | expression "*" expression         { $$ = BINARY($1, MULTIPLY, $2, $3); }
    | expression "/" expression         { $$ = BINARY($1, DIVIDE, $2, $3); }
    | "-" expression %prec NEGATION     { $$ = UNARY(NEGATE, @$, $1, $2); }
    | expression "^" expression         { $$ = BINARY($1, POWER, $2, $3); }
    ;

/* After a literal, "[" starts a unit. */
literal
    : NUMBER                            { $$ = SYNTAX(NUMBER, @$, .number = $1->number); }
    | IMAGINARY                         { $$ = SYNTAX(IMAGINARY, @$, .number = $1->number); }
    | "(" expression_list "," ")"       { $$ = SYNTAX(TUPLE, @$, .arguments = $2); }
    | "(" expression_list "," expression ")"
        { $$ = SYNTAX(TUPLE, @$, .arguments = WITH($2, new_argument(NULL, $4))); }
    ;

/* After an operand, "[" indexes. */
operand
    : NAME                              { $$ = SYNTAX(NAME, @$, .text = $1->text); }
    | TEXT                              { $$ = SYNTAX(TEXT, @$, .text = $1->text); }
    | "(" expression ")"                { $$ = $2; $$->span = @$; }
    | unit                              { $$ = SYNTAX(UNIT, @$, .right = $1); }
    | literal unit                      { $$ = SYNTAX(UNIT, @$, .left = $1, .right = $2); }
    | operand "(" arguments ")"         { $$ = SYNTAX(CALL, @$, .left = $1, .arguments = $3); }
    | operand "[" expression_list trailing_comma "]"
        { $$ = SYNTAX(INDEX, @$, .left = $1, .arguments = $3); }
    | operand "." NAME
        { $$ = SYNTAX(MEMBER, @$, .left = $1, .text = $3->text, .focus = @3); }
    ;

unit
    : "[" expression "]"                { $$ = $2; }
    ;

expression_list
    : expression                        { $$ = WITH(NO_ARGUMENTS, new_argument(NULL, $1)); }
    | expression_list "," expression    { $$ = WITH($1, new_argument(NULL, $3)); }
    ;

arguments
    : %empty                            { $$ = NO_ARGUMENTS; }
    | argument_list trailing_comma      { $$ = $1; }
    ;

argument_list
    : argument                          { $$ = WITH(NO_ARGUMENTS, $1); }
    | argument_list "," argument        { $$ = WITH($1, $3); }
    ;

argument
    : expression                        { $$ = new_argument(NULL, $1); }
    | named_argument
    ;

named_argument
    : NAME "=" expression               { $$ = new_argument($1, $3); }
    ;

parameters
    : "(" ")"                           { $$ = NO_ARGUMENTS; }
    | "(" parameter_list trailing_comma ")"
        { $$ = $2; }
    ;

parameter_list
    : parameter                         { $$ = WITH(NO_ARGUMENTS, $1); }
    | parameter_list "," parameter      { $$ = WITH($1, $3); }
    ;

parameter
    : NAME                              { $$ = new_argument($1, NULL); }
    | named_argument
    ;

options
    : %empty                            { $$ = NO_ARGUMENTS; }
    | options "," named_argument        { $$ = WITH($1, $3); }
    ;

properties
    : %empty                            { $$ = NO_ARGUMENTS; }
    | properties named_argument END     { $$ = WITH($1, $2); }
    | properties error END              { $$ = with_broken_property(parser, $1, $3); yyerrok; }
    ;

items
    : item                              { $$ = WITH(NO_ARGUMENTS, $1); }
    | items "," item                    { $$ = WITH($1, $3); }
    ;

item
    : argument
    | argument "in" unit                { $$ = $1; $$.unit = $3; }
    ;

trailing_comma
    : %empty | ","
    ;

%%

const char *token_spelling(TokenKind kind) {
    return yysymbol_name((yysymbol_kind_t)kind);
}

static int yylex(YYSTYPE *value, Span *span, Parser *parser) {
    if (!parser->next) {
        parser->next = parser->first;
        *span = parser->first->span;
        return parser->goal;
    }
    const Token *token = parser_advance(parser);
    value->TOKEN_NAME = token; /* the members of all tokens have this type */
    *span = token->span;
    return token->kind;
}

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
    yysymbol_kind_t kinds[YYNTOKENS];
    const int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    Expected expected = {0};
    for (int i = 0; i < count; i++)
        expected.kinds[kinds[i]] = true;
    parser_reject(parser, &expected);
    return 0;
}

/* With a report of our own for syntax errors, bison calls this only when its stack is full. */
static void yyerror(const Span *span, Parser *parser, const char *message) {
    (void)message;
    parser_admits_depth(parser, *span, YYMAXDEPTH);
}
