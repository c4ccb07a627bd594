/* What the files that lay out a kernel share. */
#ifndef SIMC_KERNEL_BUILDER_H
#define SIMC_KERNEL_BUILDER_H

#include "kernel/pullback.h"

/* In place of a factor of the cell: all of it. */
enum { WHOLE_CELL = -1 };

/* One reference derivative of an element's basis on a side. All zeros stand for none. */
typedef struct Basis {
    int side;
    SimElement element;
    int derivative[3];
    /* If not 0, each function is multiplied by its own derivative `partner`, as on a diagonal. */
    int paired, partner[3];
} Basis;

typedef struct Tabulation {
    Basis basis;
    int factor;
    int point_count, node_count;
    const double *values; /* [point][node] */
} Tabulation;

typedef LIST(const Element *) Elements;

typedef struct Builder {
    Arena *arena;
    Dag *dag;
    const Setting *setting;
    Kernel *kernel;
    Pullback pullback;
    int scratch_used;   /* may be wound back, to use temporaries again */
    Elements *elements; /* those made so far */
    LIST(const Tabulation *) tabulations;
    LIST(const Table *) tables;
} Builder;

/* builder.c */

Builder *builder_start(Dag *dag, const Setting *setting, const char *name);
int take_scratch(Builder *builder, int size);
int take_output(Builder *builder, int size);

/* The input's offset; it is added if it is new. */
int take_input(Builder *builder, KernelInput input, int size);
void add_store(Builder *builder, const Node *value, Storage storage, int offset, int point_stride);
Contraction new_contraction(View result);

/* Roughly the number of instructions that the steps carry out. */
double cost_of(Contractions steps);

/* Adds a round to the Repeat that has these steps, or makes one. */
void add_round(Builder *builder, Contractions steps, int source, int result);

/* basis.c */

Basis basis_of(const FieldDecl *field, int side, const int derivative[3]);
bool same_basis(Basis a, Basis b);
int node_count_of(const Builder *builder, Basis basis, int factor);

/* A field that is read on both sides of a facet has the nodes of the first, then those of the
 * second.
 */
typedef struct FieldSides {
    int count, node_count;
    int sides[2], first_nodes[2];
} FieldSides;

FieldSides sides_of_field(const Builder *builder, const FieldDecl *field);

const Quadrature *points_of(const Builder *builder, int factor);

/* Whether the basis is values, and each point is one of its nodes. */
bool is_sampled_at_nodes(const Builder *builder, Basis basis);

/* Whether the basis and the points are both products over the factors of the cell. */
bool can_factorise(const Builder *builder, Basis basis);

/* The part of a derivative that acts on one factor. */
Basis within_factor(const Builder *builder, Basis basis, int factor);

/* Tables of equal contents are the same table. */
View table_view(Builder *builder, const double *values, int size);

/* The basis, with its points along one axis and its nodes along another. If the point is given at
 * run time this is an input; else it is a table, which may have the weights in it. */
View basis_view(Builder *builder, Basis basis, int factor, bool weighted, int point_axis,
                int node_axis);

/* weight * row * column: points along AXIS_SUM, or else summed. */
View pair_view(Builder *builder, Basis row, Basis column, int factor, bool summed);

/* interpolate.c */

/* Provides the terminals that the stores read, and finishes the kernel. */
Kernel *builder_finish(Builder *builder);

/* tangent.c */

/* An entry of D with the geometry folded in. */
typedef struct Entry {
    Basis row, column;
    const Node *value;
} Entry;

typedef LIST(Entry) Entries;

/* measure K' D K for one pair of components, in a fixed order so that pairs of the same structure
 * get the same code. */
Entries change_variables(Builder *builder, Coefficients matrix);

/* residual.c */

/* What multiplies one reference derivative of a field's test functions, for each component. */
typedef struct Flux {
    Basis basis;
    const Node **values;
} Flux;

typedef LIST(Flux) Fluxes;

/* It is added, with values of 0, if it is new. */
Flux *flux_for(Builder *builder, Fluxes *fluxes, Basis basis, int components);

/* Adds a block from the fluxes on each side of its field, unless there are none. */
void add_fluxes(Builder *builder, Fluxes fluxes[2], KernelBlock block);

/* Adds the blocks of a Jacobian whose trial terminals are borrowed values. */
void add_borrowed_blocks(Builder *builder, Coefficients jacobian);

/* integrate.c */

/* Values at the points, to be summed against a test function and, in a Jacobian, a trial one. */
typedef struct Integrand {
    Basis row, column; /* a residual has no column */
    View value;        /* along AXIS_POINT and AXIS_COMPONENT */
} Integrand;

typedef LIST(Integrand) Integrands;

/* Where the sums go: a view whose strides on AXIS_ROW and AXIS_COLUMN are those of whole nodes. */
typedef struct Sink {
    View view;
    int components;
    bool accumulates;
} Sink;

/* Appends the steps of whichever algorithm takes fewest operations. */
void integrate(Builder *builder, Integrands integrands, Sink sink, Contractions *steps);

#endif
