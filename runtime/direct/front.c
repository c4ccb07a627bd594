/* Takes the pivots in blocks. The tiles of a block's columns are finished from left to right, and
 * then their product is taken from all later columns. */
#include "direct/front.h"

#include "base/threads.h"
#include "base/vectorised.h"
#include "direct/tile_product.h"

/* So many stay in the cache. */
enum { BLOCK_STRIPS = 16 };

typedef struct Block {
    DenseFront front;
    Index first, end; /* strips */
    Index depth;      /* pivots */
    Column *scaled;   /* its columns times D: [half][strip][column] */
} Block;

static size_t room_for(FrontShape shape, Index depth) {
    return (size_t)shape.strips * (size_t)depth;
}

size_t sim_elimination_room(FrontShape shape) {
    return room_for(shape, SIM_MIN(shape.pivots, STRIP * BLOCK_STRIPS));
}

SIM_INLINE Column *scaled_strip(const Block *block, int half, Index strip) {
    return block->scaled + half * room_for(block->front.shape, block->depth) +
           (size_t)strip * (size_t)block->depth;
}

SIM_INLINE int other_half(const Block *block, int half) {
    return block->front.halves - 1 - half;
}

SIM_INLINE Column *tile_at(const Block *block, int half, Index strip, Index across) {
    const FrontShape shape = block->front.shape;
    if (across < shape.pivot_strips)
        return block->front.panels[half] + sim_panel_offset(shape, strip) + STRIP * across;
    return block->front.updates[half] + sim_triangle_offset(strip - shape.pivot_strips) +
           STRIP * (across - shape.pivot_strips);
}

SIM_INLINE int tile_width(const Block *block, Index across) {
    const FrontShape shape = block->front.shape;
    return across == shape.pivot_strips - 1 ? shape.pivots - STRIP * across : STRIP;
}

/* Takes what the block's earlier columns give from up to a group of tiles, one below the other. */
static void subtract(const Block *block, int half, Index strip, Index end, Index across) {
    TileProduct product = {
        .count = end - strip,
        .width = tile_width(block, across),
        .factors = (const double(*)[STRIP])scaled_strip(block, other_half(block, half), across),
        .depth = SIM_MIN(block->depth, STRIP * (across - block->first))};
    for (int g = 0; g < product.count; g++) {
        product.tiles[g] = tile_at(block, half, strip + g, across);
        product.rows[g] = tile_at(block, half, strip + g, block->first);
    }
    if (product.depth > 0)
        sim_tile_kernel(STRIP)(&product);
}

/* Leaves column c of a tile, times its pivot, among the scaled ones. */
SIM_INLINE Column *reduce_column(const Block *block, int half, Index strip, Index across, int c) {
    const Index at = STRIP * (across - block->first);
    const Column *tile = tile_at(block, half, strip, across),
                 *diagonal = scaled_strip(block, other_half(block, half), across) + at;
    Column column = tile[c], *scaled = scaled_strip(block, half, strip) + at + c;
    for (int k = 0; k < c; k++)
        column -= tile[k] * diagonal[k][c];
    *scaled = column;
    return scaled;
}

SIM_INLINE void invert_unit_triangle(Column *tile, int width) {
    for (int c = width - 1; c >= 0; c--) {
        Column column = {0};
        column[c] = 1;
        for (int k = c + 1; k < width; k++)
            column -= tile[k] * tile[c][k];
        tile[c] = column;
    }
}

/* The lanes above the diagonal hold rubbish, which never reaches the others. */
static SIM_VECTORISED void finish_diagonal(const Block *block, Index across) {
    double *reciprocals = block->front.reciprocals + STRIP * across;
    const int width = tile_width(block, across);
    for (int c = 0; c < width; c++)
        for (int half = 0; half < block->front.halves; half++) {
            const Column *column = reduce_column(block, half, across, across, c);
            if (half == 0)
                reciprocals[c] = 1 / (*column)[c];
            tile_at(block, half, across, across)[c] = *column * reciprocals[c];
        }
    for (int half = 0; half < block->front.halves; half++)
        invert_unit_triangle(tile_at(block, half, across, across), width);
}

static SIM_VECTORISED void finish_tiles(const Block *block, Index strip, Index end, Index across) {
    const double *reciprocals = block->front.reciprocals + STRIP * across;
    for (int half = 0; half < block->front.halves; half++) {
        subtract(block, half, strip, end, across);
        for (int c = 0; c < tile_width(block, across); c++)
            for (Index s = strip; s < end; s++)
                tile_at(block, half, s, across)[c] =
                    *reduce_column(block, half, s, across, c) * reciprocals[c];
    }
}

static void finish_own_rows(const Block *block) {
    for (Index across = block->first; across < block->end; across++) {
        for (int half = 0; half < block->front.halves; half++)
            subtract(block, half, across, across + 1, across);
        finish_diagonal(block, across);
        for (Index strip = across + 1; strip < block->end; strip += GROUP)
            finish_tiles(block, strip, SIM_MIN(strip + GROUP, block->end), across);
    }
}

/* The groups below a block are counted from the last, which has the most work. */
static Index group_end(const Block *block, Index group) {
    return block->front.shape.strips - GROUP * group;
}

static void finish_group(const void *self, Index group, int worker) {
    (void)worker;
    const Block *block = self;
    const Index end = group_end(block, group), strip = SIM_MAX(end - GROUP, block->end);
    for (Index across = block->first; across < block->end; across++)
        finish_tiles(block, strip, end, across);
}

static void update_group(const void *self, Index group, int worker) {
    (void)worker;
    const Block *block = self;
    const Index end = group_end(block, group);
    for (int half = 0; half < block->front.halves; half++)
        for (Index across = block->end; across < end; across++)
            subtract(block, half, SIM_MAX(end - GROUP, across), end, across);
}

void sim_eliminate_front(const DenseFront *front, Column *workspace, int threads) {
    const FrontShape shape = front->shape;
    for (Index first = 0; first < shape.pivot_strips; first += BLOCK_STRIPS) {
        const Block block = {*front, first, SIM_MIN(first + BLOCK_STRIPS, shape.pivot_strips),
                             SIM_MIN(shape.pivots - STRIP * first, STRIP * BLOCK_STRIPS),
                             workspace};
        const Index groups = (shape.strips - block.end + GROUP - 1) / GROUP;
        finish_own_rows(&block);
        sim_share_out(threads, groups, finish_group, &block);
        sim_share_out(threads, groups, update_group, &block);
    }
}
