/* The program as it was written. Names and texts are NUL-terminated UTF-8. */
#ifndef SIMC_SYNTAX_AST_H
#define SIMC_SYNTAX_AST_H

#include "syntax/source.h"

typedef struct Syntax Syntax;
typedef struct Statement Statement;

typedef enum Operator {
    OPERATOR_OR,
    OPERATOR_AND,
    OPERATOR_NOT,
    OPERATOR_LESS,
    OPERATOR_LESS_EQUAL,
    OPERATOR_GREATER,
    OPERATOR_GREATER_EQUAL,
    OPERATOR_EQUAL,
    OPERATOR_NOT_EQUAL,
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_NEGATE,
    OPERATOR_POWER
} Operator;

/* `name = value`, or a value alone. It serves calls, tuples, indices, options, properties, output
 * items and the parameters of a declaration, where `a` has only a name and `b = 1` has both. */
typedef struct Argument {
    const char *name; /* or null */
    Span name_span;
    const Syntax *value;
    const Syntax *unit;        /* of an output item's `in [unit]`, or null */
    const char *documentation; /* as a statement's */
} Argument;

typedef LIST(Argument) Arguments;

typedef enum SyntaxKind {
    SYNTAX_NUMBER,    /* number */
    SYNTAX_IMAGINARY, /* number */
    SYNTAX_TEXT,      /* text, with its escapes resolved */
    SYNTAX_NAME,      /* text */
    SYNTAX_TUPLE,     /* arguments */
    SYNTAX_UNIT,      /* left [right]; left is null where the unit stands alone */
    SYNTAX_UNARY,     /* operation left */
    SYNTAX_BINARY,    /* left operation right */
    SYNTAX_IF,        /* if condition then left else right */
    SYNTAX_CALL,      /* left(arguments) */
    SYNTAX_INDEX,     /* left[arguments] */
    SYNTAX_MEMBER,    /* left.text */
    SYNTAX_BROKEN     /* in a draft: a syntax error, with the names in it as arguments */
} SyntaxKind;

struct Syntax {
    SyntaxKind kind;
    Span span;  /* all of it, with any parentheses round it */
    Span focus; /* the operator, or the member's name; else as `span` without the parentheses */
    double number;
    const char *text;
    Operator operation;
    const Syntax *condition, *left, *right;
    Arguments arguments;
    int depth; /* of the tree from here down */
};

typedef LIST(const Statement *) Block;

typedef enum StatementKind {
    STATEMENT_IMPORT, /* name */
    STATEMENT_CONST,  /* name = value, and so on up to STATEMENT_COUPLING */
    STATEMENT_PARAM,
    STATEMENT_LET,
    STATEMENT_VAR,
    STATEMENT_MESH,
    STATEMENT_REGION,
    STATEMENT_FIELD,
    STATEMENT_COUPLING,
    STATEMENT_FUNCTION,  /* name(arguments) body; `= e` gives a body of one `return` */
    STATEMENT_RETURN,    /* value */
    STATEMENT_GEOMETRY,  /* name { arguments } */
    STATEMENT_MATERIAL,  /* name on region { arguments } */
    STATEMENT_EQUATION,  /* name(arguments) body */
    STATEMENT_OVER,      /* region, options: target = value */
    STATEMENT_POINTWISE, /* name: target = value */
    STATEMENT_FIX,       /* target = value on region */
    STATEMENT_TIE,       /* target on region to value */
    STATEMENT_USE,       /* value */
    STATEMENT_SOLVE,     /* value body */
    STATEMENT_SET,       /* target = value */
    STATEMENT_FOR,       /* name in value body */
    STATEMENT_WHILE,     /* value body */
    STATEMENT_BREAK,
    STATEMENT_IF,     /* value body else otherwise; `else if` is an `otherwise` of one `if` */
    STATEMENT_PRINT,  /* arguments */
    STATEMENT_WRITE,  /* target, options: arguments */
    STATEMENT_RECORD, /* as STATEMENT_WRITE */
    STATEMENT_PLOT,   /* as STATEMENT_WRITE */
    STATEMENT_CHECK,  /* value within tolerance, which may be null */
    STATEMENT_BROKEN  /* in a draft: a broken value; name(arguments), if it seems to declare */
} StatementKind;

struct Statement {
    StatementKind kind;
    Span span;
    Span keyword;
    const char *documentation; /* the `##` lines above it, joined by newlines; or null */
    const char *name;
    Span name_span;
    const Syntax *target, *value, *region, *tolerance;
    bool percent; /* the tolerance is followed by % */
    Arguments arguments, options;
    Block body, otherwise;
    int depth; /* of the tree from here down */
};

/* The operator as it is written: "<=". */
const char *operator_spelling(Operator operation);

#endif
