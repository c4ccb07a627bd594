/* Builds the pattern of one pair of fields, and records where each element entry goes in it, so
 * that assembly never searches. */
#ifndef SIM_ASSEMBLY_PATTERN_H
#define SIM_ASSEMBLY_PATTERN_H

#include "algebra/block_matrix.h"
#include "assembly/sweep.h"

/* The element matrices that one strip adds to one pair of fields. */
typedef struct Contribution {
    Index count;
    NodeList rows, columns;
    /* Set here: [entry][row][column], the block's place in its row. Assembly is bound by memory, so
     * these are as narrow as the longest row allows. */
    void *places;
    int place_size; /* 1, 2 or 4 bytes */
} Contribution;

SimStatus sim_pattern_create(Pool *pool, Index row_count, Index column_count, size_t block_size,
                             Contribution *const *contributions, int count, Submatrix *part);

#endif
