/* The built-in functions and names. Each file of them ends in a table. */
#ifndef SIMC_MODEL_BUILTIN_H
#define SIMC_MODEL_BUILTIN_H

#include "model/checker.h"

enum { MAX_BUILTIN_PARAMETERS = 10 };

/* What an argument is made into before the built-in sees it. */
typedef enum Wanted {
    WANT_ANY,     /* that does not vary in space */
    WANT_SYNTAX,  /* left unchecked, since the built-in knows the mesh */
    WANT_SEVERAL, /* of a first parameter: every argument without a name, each as WANT_ANY */
    WANT_TENSOR,
    WANT_SIZED,
    WANT_SCALAR,
    WANT_SQUARE,
    WANT_UNIFORM,
    WANT_REGION,
    WANT_FIELD,
    WANT_ANY_FIELD, /* of whichever mesh */
    WANT_EQUATION   /* or a coupling */
} Wanted;

typedef struct Parameter {
    const char *name;
    Wanted wanted;
    bool optional;
    const char *words; /* that it may be, as a message lists them; or null */
} Parameter;

#define REQUIRED(name, wanted)                                                                     \
    { name, wanted, false, NULL }
#define OPTIONAL(name, wanted)                                                                     \
    { name, wanted, true, NULL }
#define ONE_OF(name, words)                                                                        \
    { name, WANT_ANY, true, words }
#define CELL_OPTION                                                                                \
    ONE_OF("cell", "line, triangle, quadrilateral, tetrahedron, hexahedron or prism")

typedef struct Builtin Builtin;

/* An argument that was left out is null. None is unknown. */
typedef struct Call {
    const Builtin *builtin;
    Span span;
    const Syntax *syntax[MAX_BUILTIN_PARAMETERS];
    const Expr *values[MAX_BUILTIN_PARAMETERS];
    Exprs several;
    LIST(Span) several_spans;
} Call;

/* One with no parameters is a name, not a function. */
struct Builtin {
    const char *name;
    const Expr *(*check)(Checker *checker, const Call *call);
    int variant; /* tells apart those that share `check` */
    Parameter parameters[MAX_BUILTIN_PARAMETERS];
};

/* Each ends with an entry that has no name. */
extern const Builtin SCALAR_BUILTINS[], UNIT_BUILTINS[], COMPLEX_BUILTINS[], ALGEBRA_BUILTINS[],
    CALCULUS_BUILTINS[], REDUCTION_BUILTINS[], REGION_BUILTINS[], DOMAIN_BUILTINS[],
    PRIMITIVE_BUILTINS[], FIGURE_BUILTINS[], GEOMETRY_BUILTINS[], FIELD_BUILTINS[],
    TABLE_BUILTINS[], AXISYMMETRIC_BUILTINS[], COUPLING_BUILTINS[], ANALYSIS_BUILTINS[];

void declare_builtins(Checker *checker);
const Expr *call_builtin(Checker *checker, const Builtin *builtin, Span span, Arguments arguments);

/* Where a built-in has a parameter. At the place of one that it lacks, nothing is ever given. */
int parameter_place(const Call *call, const char *name);

static inline const Expr *argument_named(const Call *call, const char *name) {
    return call->values[parameter_place(call, name)];
}

static inline const Syntax *syntax_named(const Call *call, const char *name) {
    return call->syntax[parameter_place(call, name)];
}

/* An argument that is one number in this unit, or else the default. */
const Expr *scalar_argument(Checker *checker, const Call *call, const char *name, Unit unit,
                            double otherwise);

/* A built-in name that stands only for itself, such as `triangle`. */
Expr *new_symbol(Checker *checker, const Call *call);
const Expr *check_symbol(Checker *checker, const Call *call);

/* The table's entry for `triangle`, `vector` and their kin; 0 for anything else. */
static inline int symbol_value(const Expr *expr) {
    return expr->type == TYPE_SYMBOL ? ((const Builtin *)expr->object)->variant : 0;
}

/* `max` or `min` of two values, and of the components of one. */
const Expr *make_extreme(Checker *checker, bool largest, const Expr *a, const Expr *b, Span span);
const Expr *extreme_component(Checker *checker, bool largest, const Expr *tensor, Span span);
const Expr *make_norm(Checker *checker, const Expr *tensor, Span span);
const Expr *make_trace(Checker *checker, const Expr *tensor, Span span);

/* By the coordinates of the present mesh alone, so without hoop terms. */
const Expr *make_gradient(Checker *checker, const Expr *a, Span span);

#endif
