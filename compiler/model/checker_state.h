/* What the checker knows while it works.
 *
 * A `let` or a function's argument is kept as syntax, and checked again for each mesh that it is
 * used on, because `X`, `grad` and `I` take their size from there. Where no mesh is known they are
 * of TYPE_UNKNOWN, which passes silently through every operation, as the result of an error does.
 */
#ifndef SIMC_MODEL_CHECKER_STATE_H
#define SIMC_MODEL_CHECKER_STATE_H

#include "model/names.h"
#include "syntax/ast.h"

enum { MAX_DEPTH = 30000, MAX_CALL_DEPTH = 200, MAX_EXPRS = 2000000, MAX_UNROLLED = 1000 };

typedef struct Binding Binding;
typedef struct Amplitudes Amplitudes; /* in solving.h */

typedef enum BindingKind { BINDING_VALUE, BINDING_FORMULA, BINDING_PROPERTY } BindingKind;

/* A formula's or property's value on one mesh. */
typedef struct Instance {
    const MeshDecl *mesh;
    const Amplitudes *amplitudes;
    const Expr *value;
    int material_count, units_settled, attempt; /* of the checker, when it was made */
    bool tentative;
} Instance;

/* A name. It is also a scope: this name and all that were declared before it. */
struct Binding {
    BindingKind kind;
    const char *name;
    Span span;
    const char *keyword; /* what declared it */
    Binding *previous;
    const Expr *value;
    const Syntax *formula;
    Binding *scope; /* of the formula */
    LIST(Instance) instances;
    int level;         /* while its value is being found, how many others' are, plus one */
    Binding *original; /* of a function's `var`, of which this is a later value */
    Binding *holder;   /* the binding, in a block that has ended, that has the value of this one */
};

typedef struct Material {
    const RegionDecl *region;
    LIST(Binding *) properties;
} Material;

typedef struct Module {
    const char *name;
    const Source *source;
    Binding *scope;
    bool finished;
} Module;

/* A function or an equation, with the names that it sees. */
typedef struct Closure {
    const Statement *statement;
    Binding *scope;
    const Module *module;
    Span call;   /* that gave an equation its arguments, which are then in the scope */
    int active;  /* how many calls of it are being checked */
    Lines lines; /* of an equation, once checked with `material_count` materials */
    bool checked, used;
    LIST(const struct Closure *) instances; /* of an equation, for each call with other arguments */
    int material_count;
    const Amplitudes *amplitudes;
} Closure;

/* A variable that has been given a value whose unit is not known yet. */
typedef struct Unsettled {
    const Variable *variable;
    const Expr *value;
    Span span;
} Unsettled;

typedef LIST(Unsettled) Unsettleds;

/* How a statement that is run at compile time ends. */
typedef enum Flow { FLOW_ON, FLOW_BREAK, FLOW_RETURN } Flow;

typedef enum Mode { MODE_PROGRAM, MODE_EQUATION, MODE_FUNCTION } Mode;

/* Where checking stands. Whoever changes it puts it back. */
typedef struct Position {
    Binding *scope;
    Binding *block_start; /* the scope as it was outside the innermost block */
    const MeshDecl *mesh;
    Mode mode;
    const Statement *statement; /* the latest that has been begun */
    Actions *actions;
    Lines *lines;
    const Module *module;
    const Material *material;
    const Variable *frame; /* what tells apart the results of the innermost analysis; or null */
    int blocks, loops;     /* how many enclose it */
    bool conditional;      /* it is in a branch that is chosen at run time */
    bool assembled;        /* it is in the block of `assembly`, whose matrix no checkpoint holds */
    bool tentative; /* the code may never be used as it is, so only unknown names are faults */
} Position;

typedef struct Checker {
    Arena *arena;
    Diagnostics *program_diagnostics;
    Diagnostics *diagnostics; /* the same, or those of an attempt that may be thrown away */
    const ModelOptions *options;
    Model *model;
    Position at;

    Binding *builtins;
    Binding *properties;      /* of all materials, also those further down */
    Binding *main_properties; /* of the main file, which sees them above their materials too */
    LIST(const Material *) materials;
    RegionDecls regions;
    LIST(System *) systems;
    const Amplitudes *amplitudes; /* or null */
    LIST(Module *) modules;
    Block main_block;
    bool *definition_used;
    Texts const_names;
    Spans *complex_vars; /* the declarations of those that a `set` makes complex */
    Exprs equations;     /* without parameters: each is checked, whether it is solved or not */
    Exprs sums;          /* of equations, that a `coupling` names */

    bool checks_units;
    TestedUnits reaction_units;
    Unsettleds unsettled;
    int units_settled; /* how many variables and reactions have gone from any unit to one */

    LIST(Span) calls;
    const Expr *returned;
    int depth, expr_count;
    int levels;         /* how many names' values are being found */
    int circle;         /* the level of the outermost of those that has met itself; 0 if none has */
    bool exhausted;     /* checking has stopped, and the reason has been reported */
    int attempt;        /* counts the attempts thrown away, whose errors must be found again */
    bool unroll_wanted; /* a loop's variable would serve better as a constant */
} Checker;

#endif
