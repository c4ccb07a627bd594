/* Adds a batch of element vectors or matrices, laid out as in simkernel.h, to the global ones. */
#ifndef SIM_ASSEMBLY_SCATTER_H
#define SIM_ASSEMBLY_SCATTER_H

#include "assembly/pattern.h"

void sim_scatter_vector(const double *batch, Index first, int lanes, NodeList rows, int components,
                        double *vector);

void sim_scatter_matrix(const double *batch, Index first, int lanes, const Contribution *to,
                        int block_size, const Submatrix *part);

/* Adds the outer product of two lanes, each [node][component], as the element matrix `entry`. */
void sim_scatter_product(const double *left, const double *right, Index entry,
                         const Contribution *to, const BlockMatrix *matrix, int row_field,
                         int column_field);

#endif
