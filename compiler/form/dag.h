/* The scalar DAG. Nodes are hash-consed, so equal formulas are the same pointer, and the
 * constructors fold constants, zeros and ones. */
#ifndef SIMC_FORM_DAG_H
#define SIMC_FORM_DAG_H

#include "model/model.h"
#include "support/map.h"

enum { MAX_DERIVATIVE_ORDER = 8 };

typedef enum TerminalKind {
    TERMINAL_FIELD,
    TERMINAL_TEST,
    TERMINAL_POSITION,
    TERMINAL_LUMPED_RADIUS,
    TERMINAL_NORMAL,
    TERMINAL_TANGENT,
    TERMINAL_CELL_SIZE,
    TERMINAL_CELL_METRIC,
    TERMINAL_INSIDE,
    TERMINAL_BORROWED /* set by lower/: number `component` of the values from other meshes */
} TerminalKind;

/* Which cell at a facet a value is taken from. Without a choice, it is the first. */
typedef enum Facing { FACING_EITHER, FACING_FIRST, FACING_SECOND } Facing;

/* A number that the mesh or a field provides at a point. */
typedef struct Terminal {
    TerminalKind kind;
    const FieldDecl *field;
    const RegionDecl *region;
    int component;
    Facing facing;
    int degree; /* of a borrowed value, in its own cells */
    /* Its derivatives. They keep their order on a curved surface, where they do not commute. */
    int order;
    uint8_t axes[MAX_DERIVATIVE_ORDER];
    /* Set by kernel/: the axes are those of the reference cell of `side`. */
    bool reference;
    int side;
    bool cellwise; /* the same at all points of a cell */
} Terminal;

typedef enum NodeKind {
    NODE_CONSTANT,
    NODE_SLOT,    /* number `index` of the program's slots */
    NODE_QUERY,   /* component `index` of the reduction `expr` */
    NODE_INVALID, /* NaN, for the reason that `expr` gives, or else `index` */
    NODE_TERMINAL,
    NODE_MARKER, /* its operand, made distinct for `diff`: component `index` of `expr` */
    NODE_I,      /* the imaginary unit, until complex.h */
    /* Wrappers, which are linear in their one operand. */
    NODE_FROZEN, /* which the Jacobian takes as given */
    NODE_RATE,   /* these two until time.h */
    NODE_OLD,
    NODE_REAL, /* these three until complex.h */
    NODE_IMAGINARY,
    NODE_COMPLEX, /* which has a root and a logarithm even where it is real and negative */
    NODE_OPERATION
} NodeKind;

enum { INVALID_INDEX, INVALID_ORDER, INVALID_RATE, INVALID_AGE, INVALID_HISTORY, INVALID_COMPLEX };

/* What a node has among its descendants, itself included. */
enum {
    HAS_SLOT = 1 << 0,
    HAS_QUERY = 1 << 1,
    HAS_TERMINAL = 1 << 2,
    HAS_POINT = 1 << 3, /* a terminal that is not cellwise */
    HAS_FIELD = 1 << 4,
    HAS_TEST = 1 << 5,
    HAS_MARKER = 1 << 6,
    HAS_RISK = 1 << 7, /* something that can make a value not finite */
    HAS_ANYTHING = 1 << 8,
    HAS_TIME = 1 << 9, /* something whose meaning the analysis gives */
    HAS_COMPLEX = 1 << 10
};

typedef struct Node Node;
typedef LIST(const Node *) Nodes;

struct Node {
    NodeKind kind;
    Operation operation;
    int arity;
    const Node *operands[3];
    double value;
    int index;
    const Expr *expr;
    const Terminal *terminal;

    int id; /* rises from operands to their users */
    unsigned has;
    Span span; /* of the text that first called for it */
    Node *next_in_bucket;
};

typedef struct Dag {
    Arena *arena;
    Span span; /* given to new nodes */
    Node **buckets;
    int bucket_count, node_count;
} Dag;

Dag *dag_create(Arena *arena);

const Node *node_constant(Dag *dag, double value);
const Node *node_leaf(Dag *dag, NodeKind kind, const Expr *expr, int index);
const Node *node_terminal(Dag *dag, Terminal terminal);
const Node *node_marker(Dag *dag, const Node *operand, const Expr *expr, int index);
const Node *node_wrap(Dag *dag, NodeKind wrapper, const Node *operand);

/* The operation as it is written. `node_apply` and those below it simplify first. */
const Node *operation_node(Dag *dag, Operation operation, const Node *const *operands);
const Node *node_apply(Dag *dag, Operation operation, const Node *const *operands);

#define NODE(dag, operation, ...) node_apply(dag, operation, (const Node *[3]){__VA_ARGS__})

const Node *node_add(Dag *dag, const Node *a, const Node *b);
const Node *node_subtract(Dag *dag, const Node *a, const Node *b);
const Node *node_multiply(Dag *dag, const Node *a, const Node *b);
const Node *node_reciprocal(Dag *dag, const Node *a);

const Node *node_complex(Dag *dag, const Node *real, const Node *imaginary);

/* sum + a*b */
const Node *node_add_product(Dag *dag, const Node *sum, const Node *a, const Node *b);

static inline bool node_is(const Node *node, double value) {
    return node->kind == NODE_CONSTANT && node->value == value;
}

static inline bool node_does(const Node *node, Operation operation) {
    return node->kind == NODE_OPERATION && node->operation == operation;
}

/* The nodes under the roots that have one of the bits `has`, each once and after its operands. */
Nodes nodes_under(Arena *arena, const Node *const *roots, int count, unsigned has);

/* The terminal with one more derivative; `commutes` if the order of the axes does not matter. */
Terminal terminal_derivative(Terminal terminal, int axis, bool commutes);

#endif
