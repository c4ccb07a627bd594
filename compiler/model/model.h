/* A checked program: names resolved, functions inlined, compile-time loops unrolled, and every
 * formula a tree of tensors with known shapes. The trees keep the user's names and spans. */
#ifndef SIMC_MODEL_MODEL_H
#define SIMC_MODEL_MODEL_H

#include "model/field_decl.h"
#include "model/operation.h"
#include "model/shape.h"
#include "syntax/ast.h"
#include "syntax/diagnostics.h"

typedef struct Expr Expr;
typedef LIST(const Expr *) Exprs;
typedef LIST(const char *) Texts;

typedef struct TableDecl TableDecl; /* in table.h */

/* A param, a var or a loop's counter. */
typedef struct Variable {
    const char *name;
    const char *documentation;
    Shape shape;
    bool is_text;
    bool is_complex; /* the imaginary parts follow the real ones */
    int slot;
    Span declaration;         /* no place if it is built in, or does not outlast its statement */
    Unit unit;                /* free until it is given something other than a bare 0 */
    const char *written_unit; /* of a param, as SimParameter has it */
    const Expr *initial;      /* what the compiler assumes when it must read a mesh file; or null */
    Span initial_span;
    const struct Variable *given; /* of a param: 1 once the user, or a `set`, has given a value */
    const Expr *followed;         /* its default, if that can change */
} Variable;

typedef enum ExprKind {
    EXPR_NUMBER, /* also a text, by its number in Model.texts */
    EXPR_VARIABLE,
    EXPR_NAMED, /* a let or a function's argument: what `diff` may differentiate by */
    EXPR_TUPLE,
    EXPR_INDEX,    /* the item of the first operand that the second picks */
    EXPR_IDENTITY, /* unsized */
    EXPR_FIT,   /* a zero or an unsized matrix given a size; in 1D, a scalar as a vector or back */
    EXPR_APPLY, /* `operation` on each component; a scalar operand serves them all */
    EXPR_CONTRACT, /* sums over the last `count` indices of one operand and the first of the other
                    */
    EXPR_TRANSPOSE,
    EXPR_TRACE, /* over the last two indices */
    EXPR_DETERMINANT,
    EXPR_INVERSE,
    EXPR_CROSS,
    EXPR_CURL, /* of the vector whose gradient is the operand */
    EXPR_GRAD,
    EXPR_DIFF, /* the first operand by the second */
    EXPR_VARIATION,
    EXPR_FROZEN,
    EXPR_SIDE,   /* the operand on side `count` of a facet, from 0 */
    EXPR_TESTED, /* the terms of the operand that test `field` */
    EXPR_RATE,
    EXPR_OLD,
    EXPR_REAL,
    EXPR_IMAGINARY,
    EXPR_I,
    EXPR_FIELD, /* if it is complex, its amplitude */
    EXPR_TEST,
    EXPR_POSITION,
    EXPR_LUMPED_RADIUS, /* at a node of `rule = nodal`, the mean of x over its share of the cell */
    EXPR_NORMAL,
    EXPR_TANGENT,
    EXPR_CELL_SIZE,
    EXPR_CELL_METRIC,
    EXPR_INSIDE,  /* 1 in `region`, else 0 */
    EXPR_INVALID, /* using this value is the error that `name` words */
    EXPR_QUERY,
    EXPR_OTHER /* not a tensor: it does not outlive checking */
} ExprKind;

typedef enum Type {
    TYPE_TENSOR,
    TYPE_TEXT,
    TYPE_UNKNOWN, /* after an error, or until a mesh or an argument is known */
    TYPE_LIST,    /* a tuple of anything but like tensors */
    TYPE_RANGE,
    TYPE_SYMBOL,
    TYPE_REGION,
    TYPE_FIGURE,
    TYPE_GEOMETRY,
    TYPE_NEW_MESH,
    TYPE_NEW_FIELD,
    TYPE_FUNCTION,
    TYPE_BUILTIN,
    TYPE_MODULE,
    TYPE_EQUATION,
    TYPE_COUPLING,
    TYPE_ANALYSIS,
    TYPE_ASSEMBLED /* `jacobian` or `residual` */
} Type;

/* What a value depends on. With none of these it is known at compile time. */
enum {
    ON_RUN = 1,      /* a variable or a reduction */
    ON_PLACE = 2,    /* where in the mesh it is evaluated */
    ON_TEST = 4,     /* a test function */
    ON_COUNTER = 8,  /* a loop's variable */
    ON_SIZE = 16,    /* the size of `I`, which nothing has given */
    ON_ERROR = 32,   /* something that has been reported */
    ON_HISTORY = 64, /* `dt`, `old` or `time_step`, whose meaning the analysis gives */
    ON_ANYTHING = 127
};

/* What `dt` and `old` mean. */
typedef enum Timing {
    TIMING_PROGRAM, /* outside equations: as the next, but there is no past until a step is taken */
    TIMING_CHAIN,   /* the chain rule, down to the rates of fields */
    TIMING_STEADY,  /* 0, and the present value */
    TIMING_ONE_STEP,  /* a difference of the whole operand, from its value at the last step */
    TIMING_TWO_STEPS, /* and from that at the step before */
    TIMING_TRAPEZOID, /* one step, with the other terms averaged over it */
    TIMING_HARMONIC   /* a product with iω, and the present value */
} Timing;

/* In place of the degree of an integration rule: its points are the nodes of a field. */
enum { RULE_NODAL = -2 };

/* A reduction. Its operand is the formula, and for `at` the second is the position. */
typedef struct Query {
    SimQueryKind kind;
    const RegionDecl *region;
    const FieldDecl *field;
    const TableDecl *table;
    int degree; /* -1: estimate it */
    RegionDecls materials;
    Timing timing;
} Query;

/* The unit of the terms that test a field. */
typedef struct TestedUnit {
    const FieldDecl *field;
    Unit unit;
} TestedUnit;

typedef LIST(TestedUnit) TestedUnits;

/* The call of a built-in that a node is the result of, however that is put together. */
typedef struct WrittenCall {
    const char *name;
    Span span;
    const Syntax *first;
    Exprs arguments;
} WrittenCall;

struct Expr {
    ExprKind kind;
    Type type;
    Shape shape;
    Span span;
    Span focus; /* where a run-time error points */
    unsigned depends;
    const MeshDecl *mesh; /* of its first field or property */
    bool is_zero;         /* known to be zero; as a scalar it then fits any shape */
    bool is_complex;      /* it may have an imaginary part */
    const Expr *untested; /* a summand that has no test function, or null */
    int depth;
    Exprs operands;
    Unit unit;                /* read with unit_of */
    TestedUnits tested_units; /* and with tested_units */

    const WrittenCall *written; /* or null */
    const char *name;
    bool is_argument; /* that name is one */
    double number;
    int count;
    Operation operation;
    const Variable *variable;
    const FieldDecl *field;
    const RegionDecl *region;
    const Query *query;
    const void *object; /* of the checker's own types */
};

/* For the passes after checking: a node of one operand and its shape, and a vector of a value's
 * real parts and then its imaginary ones. */
Expr *wrapped_expr(Arena *arena, ExprKind kind, const Expr *operand);
const Expr *both_parts(Arena *arena, const Expr *value);

/* Some consecutive components of a field or a variable. */
typedef struct Destination {
    const FieldDecl *field;
    const Variable *variable;
    int first;
    Shape shape;
} Destination;

typedef enum LineKind {
    LINE_OVER,      /* `value` is the integrand */
    LINE_FIX,       /* `fixed` is given `value`; or in a direction, projection*fixed = value */
    LINE_TIE,       /* `fixed` repeats on `region` what it is on `image` */
    LINE_POINTWISE, /* as an `over` line, with the nodes of `fixed` for points and weights of 1 */
    LINE_REDUCTION  /* as an `over` line, with the rule of the reduction that it comes from */
} LineKind;

typedef struct Line {
    LineKind kind;
    Span span;
    const RegionDecl *region;
    const Expr *value;
    int degree;              /* -1: estimate it */
    const FieldDecl *lumped; /* at whose nodes, if the degree is RULE_NODAL; null for a global */
    Destination fixed;
    const Expr *projection;
    const RegionDecl *image;
} Line;

typedef LIST(const Line *) Lines;

typedef struct System System; /* these two in analysis.h */
typedef struct Analysis Analysis;

typedef struct Item {
    const char *name; /* null for a text that is printed alone */
    Span span;
    const Expr *value;
    const char *unit; /* that the value is in; null for none */
} Item;

typedef struct Output Output; /* file_output.h */

typedef struct Action Action;
typedef LIST(const Action *) Actions;

typedef enum ActionKind {
    ACTION_SET,     /* destination = value */
    ACTION_DEFAULT, /* the same, unless the user gave the param a value */
    ACTION_IF,      /* value body otherwise */
    ACTION_LOOP,    /* body, until a break */
    ACTION_BREAK,
    ACTION_PAUSE,          /* the run can be saved here; the analysis, if it follows one */
    ACTION_ANALYSIS,       /* analysis; body: all of a `solve` statement */
    ACTION_SOLVE,          /* analysis: all of it, or up to its next result */
    ACTION_PRINT,          /* items */
    ACTION_CHECK,          /* value; if it compares: items are the sides' variables; tolerance */
    ACTION_WRITE,          /* value names the file; items, output */
    ACTION_WRITE_JACOBIAN, /* value names the file; system */
    ACTION_WRITE_RESIDUAL
} ActionKind;

struct Action {
    ActionKind kind;
    Span span;
    Destination destination;
    const Expr *value, *tolerance;
    Actions body, otherwise;
    const Analysis *analysis;
    const System *system;
    LIST(Item) items;
    const Output *output;
};

typedef struct Excerpts Excerpts; /* these two in excerpt.h */
typedef struct ExcerptRequest ExcerptRequest;
typedef struct SourceFile SourceFile; /* in identity.c */
typedef struct NameIndex NameIndex;   /* names.h */
typedef struct Editor Editor;         /* editor.h */

typedef struct Model {
    const Source *source;
    LIST(const SourceFile *) files; /* that one, and the modules */
    Texts definitions;
    Actions actions;
    LIST(Variable *) parameters;
    LIST(const Variable *) changed; /* by a `set` */
    int slot_count;
    Texts texts;
    Texts inputs;             /* all that checking read: sources, definitions, facts about meshes */
    NameIndex *names;         /* null unless an editor wants it */
    const Excerpts *excerpts; /* null unless they are asked for */
} Model;

/* The numbers in a value, or false if they are not known until the program runs. With `initial`,
 * variables count as their initial values. Only form/ knows tensor algebra, so it lends this,
 * with a `memory` of what it has folded. */
typedef bool ConstantFolder(void *memory, const Expr *expr, bool initial, double *values);

typedef struct ModelOptions {
    const char *stdlib_folder;
    Texts definitions; /* "name=value", for consts */
    Texts parameters;  /* "name=value", that the run will be given */
    ConstantFolder *fold;
    void *fold_memory;
    const Editor *editor;           /* or null */
    const ExcerptRequest *excerpts; /* or null */
} ModelOptions;

/* Reports all the faults that it can find. The model is usable only if there were none, but
 * its index of names always is, for as long as the options last. */
const Model *model_check(Diagnostics *diagnostics, const Source *source,
                         const ModelOptions *options);

/* search.c */

/* The nodes of a value that have one of the bits `depends`, each once and before its operands. A
 * null value has none. */
Exprs exprs_under(Arena *arena, const Expr *expr, unsigned depends);

/* Adds the fields that a value reads or tests, outside reductions, to a list without repeats. */
void collect_fields(Arena *arena, const Expr *expr, FieldDecls *fields);

/* The fields that it tests. */
FieldDecls fields_tested(Arena *arena, const Expr *expr);

/* home.c */

/* Those of the fields that a value reads whichever branches it takes, unless it fails. */
FieldDecls fields_always_read(Arena *arena, const Expr *expr, FieldDecls fields);

/* Where a formula may have a value, if it reads some of its fields `always` and the others in
 * branches. Null if none of them has a place. */
const RegionDecl *home_of_formula(Arena *arena, FieldDecls fields, FieldDecls always);

#endif
