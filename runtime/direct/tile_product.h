/* The innermost product of a factorisation, where nearly all of its operations are. */
#ifndef SIM_DIRECT_TILE_PRODUCT_H
#define SIM_DIRECT_TILE_PRODUCT_H

#include "direct/front.h"

/* A group of strips shares each number that is loaded. */
enum { GROUP = 3 };

typedef struct TileProduct {
    int count; /* of the strips: from 1 to a group */
    Column *tiles[GROUP];
    int width; /* of each tile */
    const Column *rows[GROUP];
    const double (*factors)[STRIP];
    Index depth; /* of the rows and of the factors; at least 1 */
} TileProduct;

/* tiles[g][c] -= the sum over k of rows[g][k] * factors[k][c] */
typedef void TileKernel(const TileProduct *product);

/* The fastest that this processor can run, on vectors of at most so many numbers. Those with more
 * than two fuse their operations. */
TileKernel *sim_tile_kernel(int lanes);

#endif
