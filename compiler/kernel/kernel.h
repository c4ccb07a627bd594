/* A kernel, laid out as loops but not yet as instructions. It has three phases:
 *
 *   1. contractions with basis tables take nodal values to the points;
 *   2. the physics is evaluated at each point;
 *   3. contractions with basis tables take the results to the nodes.
 *
 * Only the second depends on the physics, and only the others on the degree. Everything but a
 * table holds one value for each member of the batch.
 */
#ifndef SIMC_KERNEL_KERNEL_H
#define SIMC_KERNEL_KERNEL_H

#include "element/quadrature.h"
#include "form/weak_form.h"

/* No array of a kernel may reach this size, which is 1 GB. */
enum { MAX_KERNEL_ITEMS = 1 << 24 };

typedef struct Table {
    int size;
    const double *values;
} Table;

/* The loops of a contraction. Rows and columns have one axis for each factor of the cell. */
enum {
    AXIS_SUM,
    AXIS_POINT,
    AXIS_COMPONENT,
    AXIS_ROW,
    AXIS_COLUMN = AXIS_ROW + 3,
    AXIS_COUNT = AXIS_COLUMN + 3
};

typedef enum Storage { STORAGE_TABLE, STORAGE_INPUTS, STORAGE_OUTPUTS, STORAGE_SCRATCH } Storage;

/* Which offset of a Repeat moves a view. */
typedef enum Shift { SHIFT_NONE, SHIFT_SOURCE, SHIFT_RESULT, SHIFT_COUNT } Shift;

/* An array as a loop nest sees it. */
typedef struct View {
    Storage storage;
    const Table *table;
    Shift shift;
    int offset;
    int strides[AXIS_COUNT];
} View;

typedef struct Product {
    View factor, value;
} Product;

/* result = the sum, over AXIS_SUM and the products, of factor * value; for all other indices. */
typedef struct Contraction {
    int extents[AXIS_COUNT];
    View result;
    bool accumulates; /* adds to the result */
    bool is_copy;     /* its one factor is 1 */
    LIST(Product) products;
} Contraction;

typedef LIST(Contraction) Contractions;

typedef struct Offsets {
    int by_shift[SHIFT_COUNT];
} Offsets;

/* The same contractions on several parts of the arrays: code for one pair of components serves all
 * pairs of the same structure. */
typedef struct Repeat {
    Contractions steps;
    LIST(Offsets) rounds;
} Repeat;

/* A view with no stride along AXIS_POINT is stored, or read, once for all points. */
typedef struct Store {
    const Node *value;
    View place;
} Store;

typedef struct KernelInput {
    SimInput input; /* whose `source` is one of the following */
    const FieldDecl *field;
    const RegionDecl *region;
} KernelInput;

typedef struct KernelBlock {
    const FieldDecl *row, *column;
    int offset;
    const Terminal *borrowed; /* in place of a column; or null */
} KernelBlock;

/* How much compile time a kernel's speed is worth. */
typedef enum Effort {
    EFFORT_FULL,  /* it assembles over cells */
    EFFORT_PLAIN, /* it runs on far fewer members, or far less often */
    EFFORT_LEAST  /* it runs once, to explain a failure */
} Effort;

/* The algorithms of the last phase. */
typedef enum Method {
    METHOD_SUMS,
    METHOD_TWO_STAGES,
    METHOD_REFERENCE_TENSOR,
    METHOD_FACTORISED,
    METHOD_COUNT
} Method;

typedef struct Kernel {
    const char *name;
    Effort effort;
    int input_size, output_size, scratch_size;
    LIST(KernelInput) inputs;
    LIST(KernelBlock) blocks;
    int output_points;

    Contractions to_points;
    int point_count;
    Map terminals; /* from a node to the View that holds it */
    LIST(Store) stores;
    LIST(Repeat) to_nodes;
    unsigned methods; /* a bit for each that is used */
} Kernel;

/* The points at which a kernel evaluates. */
typedef struct Points {
    bool given; /* one point, at run time */
    Quadrature all;
    int factor_count; /* more than 1 if they are the product of `factors` */
    Quadrature factors[3];
    int degree;    /* to which they are exact, if they are a rule of their own */
    bool measured; /* the weights are to be multiplied by the member's measure */
    /* If they are nodes of an element that is on no lattice: that, its side, and which they are.
     * There, the value of a field of that element is its nodal value. */
    const Element *element;
    int side;
    const int *nodes;
} Points;

/* What a kernel is generated for. See simkernel.h for sides. */
typedef struct Setting {
    const MeshDecl *mesh;
    int side_count;
    const RegionDecl *side_regions[SIM_MAX_SIDES];
    bool beyond[SIM_MAX_SIDES]; /* the side is the second of its region's two cells at a facet */
    SimShape shapes[SIM_MAX_SIDES];
    int parts[SIM_MAX_SIDES];
    int cell_side; /* the one that `normal` points out of and materials are taken from, or 0 */
    int far_side;  /* the one that the normal points into, if it is read; or 0 */
    FieldDecls fields;
    Points points;
} Setting;

/* What it computes at each point. */
Nodes kernel_values(Arena *arena, const Kernel *kernel);

/* The side that is a cell of the region, before the facet or beyond it; 0 if there is none. */
int side_in(const Setting *setting, const RegionDecl *region, bool beyond);

/* The side on which a field lives; of two, the first. */
int side_of_field(const Setting *setting, const FieldDecl *field);

/* The side that provides a terminal of a formula. */
int side_of_terminal(const Setting *setting, const Terminal *terminal);

/* That of the terminal's field, or else of the cells' map. */
SimElement element_under(const Setting *setting, const Terminal *terminal);

/* The values at each point or, if `summed`, their weighted sums. */
Kernel *kernel_for_values(Dag *dag, const Setting *setting, Nodes values, bool summed);
Kernel *kernel_for_residual(Dag *dag, const Setting *setting, Coefficients residual);

/* A trial terminal may be a borrowed value. */
Kernel *kernel_for_jacobian(Dag *dag, const Setting *setting, Coefficients jacobian,
                            bool symmetric);

/* What stands in for a Jacobian that is not assembled; simprogram.h says what each gives. The
 * unknowns must be fields of this mesh; for the last two they must be Lagrange fields, and none may
 * be read on both sides of a facet. */
Kernel *kernel_for_action(Dag *dag, const Setting *setting, Coefficients jacobian);
Kernel *kernel_for_diagonal(Dag *dag, const Setting *setting, Coefficients jacobian);
Kernel *kernel_for_coarse(Dag *dag, const Setting *setting, Coefficients jacobian, bool symmetric);

#endif
