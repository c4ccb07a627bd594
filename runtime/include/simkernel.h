/* The contract between generated element kernels and the code that calls them.
 *
 * A kernel works on a batch of SIM_LANES members of a region (cells, facets or edges), all of one
 * shape. It sees flat arrays, and knows nothing of meshes or sparse matrices. Each array is a
 * sequence of items, and an item is SIM_LANES doubles, one for each member. Sizes and offsets count
 * items, and arrays start on a 64-byte boundary. A caller with fewer members repeats one.
 *
 * Nodes are in the order of their element. That of a Lagrange element is the lattice order of the
 * reference cell: x fastest, then y, then z.
 *
 * Side 0 is the member itself. A facet or edge may have further sides: cells that it is a part of,
 * whose fields it reads. The caller relabels such a cell by one of its symmetries, so that the
 * member is always the same part of it, vertex for vertex. So no kernel takes a facet number.
 * Where two sides are the cells of one region before and beyond a facet, each field of that region
 * has the nodes of the first and then those of the second, in its input and in every block.
 */
#ifndef SIMKERNEL_H
#define SIMKERNEL_H

enum { SIM_LANES = 8, SIM_MAX_SIDES = 8 };

typedef enum SimShape {
    SIM_POINT,
    SIM_LINE,
    SIM_TRIANGLE,
    SIM_QUADRILATERAL,
    SIM_TETRAHEDRON,
    SIM_HEXAHEDRON,
    SIM_PRISM,
    SIM_SHAPE_COUNT
} SimShape;

typedef enum SimFamily {
    SIM_LAGRANGE,
    SIM_DISCONTINUOUS,
    SIM_GLOBAL,     /* one node, which every member of every mesh has */
    SIM_QUADRATURE, /* its nodes are the points of the integration rule of its degree */
    SIM_SERENDIPITY,
    SIM_CROUZEIX_RAVIART
} SimFamily;

/* With a shape, this fixes the nodes and the basis. */
typedef struct SimElement {
    SimFamily family;
    int degree;
} SimElement;

typedef enum SimInputKind {
    SIM_INPUT_COORDINATES, /* [node][axis] of a side */
    SIM_INPUT_FIELD,       /* [node][component] of the field `source` */
    SIM_INPUT_DIRECTION,   /* the same, of a vector that the Jacobian is applied to */
    SIM_INPUT_DIAMETER,    /* of a side */
    SIM_INPUT_INSIDE,      /* 1 where a side lies in the region `source`, else 0 */
    SIM_INPUT_BORROWED,    /* [point]: the value number `source` from other meshes */
    /* [node]: one derivative of the basis of `element` on a side. Only a kernel whose point is
     * given at run time asks for this; the others have their tables compiled in. */
    SIM_INPUT_BASIS
} SimInputKind;

typedef struct SimInput {
    SimInputKind kind;
    int side;
    int source;
    SimElement element;
    int derivative[3]; /* the order along each reference axis */
    int offset;
} SimInput;

/* A part of the output. Of a residual it is [node][component] of `row_field`. Of a Jacobian it is
 * [row node][column node][row component][column component]; blocks that are zero are left out.
 *
 * In place of a column field, SIM_FIRST_BORROWED - k stands for the value number k from other
 * meshes. Such a block is [point][node][component]: the slopes of the rows by that value at each
 * point. In the kernel of the mesh that lends the value, it has the weights of the nodes in the
 * value. */
enum { SIM_FIRST_BORROWED = -2 };

typedef struct SimBlock {
    int row_field, column_field;
    int offset;
} SimBlock;

/* `values` holds the program's parameters and variables. Every output is overwritten. */
typedef void SimKernelFunction(const double *values, const double *inputs, double *outputs,
                               double *scratch);

typedef struct SimKernel {
    SimKernelFunction *function;
    int input_size, output_size, scratch_size;
    int input_count;
    const SimInput *inputs;
    int block_count;
    const SimBlock *blocks;
    int point_count; /* where there are no blocks, the output is [component][point] */
} SimKernel;

#endif
