/* A preconditioner that takes the fields in turn, each with multigrid. A field that constrains
 * earlier ones, as a pressure does, is solved for with an estimate of its Schur complement. */
#ifndef SIM_SOLVER_SPLIT_H
#define SIM_SOLVER_SPLIT_H

#include "solver/multigrid.h"

typedef struct Block {
    int field;
    const double *diagonal; /* of its matrix, or of the complement */
    bool constrains;
    int grid_count; /* its inverse is the sum of these */
    Multigrid grids[2];
} Block;

typedef struct Split {
    Pool pool;
    const LinearSystem *system; /* whose couplings are read at each application */
    int block_count;
    Block *blocks;                      /* in the order of elimination */
    double *row_scales, *column_scales; /* as for a DirectSolver */
    double *null_vector;                /* likewise; or null */
    bool is_blind;                      /* to some free unknown, which it would leave at 0 */
    bool is_matrix_free;
    double *work;
} Split;

/* A Split starts as (Split){.pool.context = context}, and returns to that. */
SimStatus sim_split_create(const LinearSystem *system, Split *split);
void sim_split_release(Split *split);

/* Back substitution through the blocks. */
Operator sim_split_triangular(Split *split);

/* The blocks alone, each with the sign that makes it positive. */
Operator sim_split_definite(Split *split);

/* x += factor * (the block's inverse) * right side, for vectors of its field. */
SimStatus sim_block_add(const Block *block, double factor, const double *right_side, double *x);

/* complement.c */

/* Gives a block its diagonal and its grids, once the earlier ones have theirs. */
SimStatus sim_invert_block(Split *split, int place);

#endif
