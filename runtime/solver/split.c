#include "solver/split.h"

#include "algebra/vector.h"

#include <math.h>
#include <string.h>

/* Of |A||x|: what rounding leaves of Ax for a null vector. */
static const double NULL_RESIDUAL = 1e-13;

static bool has_own_block(const LinearSystem *system, int field) {
    const BlockRows own = sim_matrix_part(&system->matrix, field, field);
    return sim_peak(&(Context){.threads = 1}, sim_entry_count(&own), NULL, own.values) > 0;
}

/* Fields that have equations of their own come first, and of those the larger. */
static SimStatus order_blocks(Split *split) {
    SIM_SCRATCH(scratch, split->pool.context);
    const BlockMatrix *matrix = &split->system->matrix;
    int64_t *ranks;
    SIM_NEW(&scratch, ranks, matrix->field_count);
    for (int field = 0; field < matrix->field_count; field++) {
        const bool own = matrix->field_count == 1 || has_own_block(split->system, field);
        ranks[field] = sim_field_length(matrix, field) + (own ? (int64_t)SIM_INDEX_MAX : 0);
        if (split->system->spaces[field]->family == SIM_GLOBAL)
            ranks[field] = 0;
        int place = field;
        for (; place > 0 && ranks[split->blocks[place - 1].field] < ranks[field]; place--)
            split->blocks[place] = split->blocks[place - 1];
        split->blocks[place] = (Block){.field = field};
    }
    return SIM_OK;
}

/* A loose motion of one block is a null vector if no other field minds it. */
static SimStatus try_loose_motion(Split *split, int field, const double *motion) {
    SIM_SCRATCH(scratch, split->pool.context);
    const Context *context = scratch.context;
    const BlockMatrix *matrix = &split->system->matrix;
    const Index size = sim_unknown_count(matrix), length = sim_field_length(matrix, field);
    double *x, *image = split->work;
    SIM_NEW(&scratch, x, size);
    sim_combine(context, length, 1 / sim_peak(context, length, NULL, motion), motion, 0,
                x + matrix->field_start[field]);
    SIM_TRY(sim_system_apply(context, split->system, x, image));
    const double residual = sim_peak(context, size, split->row_scales, image);
    sim_system_magnitude(context, split->system, x, image);
    if (residual <= NULL_RESIDUAL * sim_peak(context, size, split->row_scales, image)) {
        SIM_NEW(&split->pool, split->null_vector, size);
        memcpy(split->null_vector, x, (size_t)size * sizeof *x);
    }
    return SIM_OK;
}

/* A field's columns share one scale, from the geometric mean of its diagonal. If a penalty's rows
 * and columns shared its size, its rounding errors would outweigh all else in both. */
static void find_scales(Split *split, const Block *block) {
    const Index first = split->system->matrix.field_start[block->field],
                length = sim_field_length(&split->system->matrix, block->field);
    double exponents = 0, count = 0;
    for (Index i = 0; i < length; i++)
        if (isnormal(block->diagonal[i])) {
            exponents += ilogb(block->diagonal[i]);
            count++;
        } else {
            split->is_blind |= !split->system->held[first + i];
        }
    const double scale = count > 0 ? exp2(-exponents / count / 2) : 1;
    for (Index i = 0; i < length; i++) {
        split->column_scales[first + i] = scale;
        split->row_scales[first + i] =
            isnormal(block->diagonal[i]) ? 1 / (scale * fabs(block->diagonal[i])) : scale;
    }
}

SimStatus sim_split_create(const LinearSystem *system, Split *split) {
    const BlockMatrix *matrix = &system->matrix;
    split->system = system;
    split->is_matrix_free = system->unstored != NULL;
    SIM_NEW(&split->pool, split->blocks, matrix->field_count);
    split->block_count = matrix->field_count;
    SIM_NEW(&split->pool, split->row_scales, sim_unknown_count(matrix));
    SIM_NEW(&split->pool, split->column_scales, sim_unknown_count(matrix));
    SIM_NEW(&split->pool, split->work, sim_unknown_count(matrix));
    SIM_TRY(order_blocks(split));
    for (int place = 0; place < split->block_count; place++) {
        SIM_TRY(sim_invert_block(split, place));
        find_scales(split, &split->blocks[place]);
    }
    for (const Block *block = split->blocks; block < split->blocks + split->block_count; block++)
        for (int g = 0; g < block->grid_count && !split->null_vector; g++)
            if (block->grids[g].motion.is_loose)
                SIM_TRY(try_loose_motion(split, block->field, block->grids[g].motion.values));
    return SIM_OK;
}

void sim_split_release(Split *split) {
    for (int place = 0; place < split->block_count; place++)
        for (int g = 0; g < split->blocks[place].grid_count; g++)
            sim_multigrid_release(&split->blocks[place].grids[g]);
    sim_pool_release(&split->pool);
    *split = (Split){.pool = split->pool};
}

SimStatus sim_block_add(const Block *block, double factor, const double *right_side, double *x) {
    for (int g = 0; g < block->grid_count; g++)
        SIM_TRY(sim_multigrid_add(&block->grids[g], factor, right_side, x));
    return SIM_OK;
}

static SimStatus apply_triangular(void *self, const double *right_side, double *x) {
    const Split *split = self;
    const Context *context = split->pool.context;
    const BlockMatrix *matrix = &split->system->matrix;
    memset(x, 0, (size_t)sim_unknown_count(matrix) * sizeof *x);
    for (int place = split->block_count - 1; place >= 0; place--) {
        const int field = split->blocks[place].field;
        const double *left = right_side + matrix->field_start[field];
        if (place < split->block_count - 1)
            left = memcpy(split->work, left, sim_field_length(matrix, field) * sizeof *left);
        for (int later = place + 1; later < split->block_count; later++) {
            const int other = split->blocks[later].field;
            const BlockRows coupling = sim_matrix_part(matrix, field, other);
            sim_blocks_apply(context, &coupling, -1, x + matrix->field_start[other], 1,
                             split->work);
        }
        SIM_TRY(sim_block_add(&split->blocks[place], 1, left, x + matrix->field_start[field]));
    }
    return SIM_OK;
}

static SimStatus apply_definite(void *self, const double *right_side, double *x) {
    const Split *split = self;
    const BlockMatrix *matrix = &split->system->matrix;
    memset(x, 0, (size_t)sim_unknown_count(matrix) * sizeof *x);
    for (const Block *block = split->blocks; block < split->blocks + split->block_count; block++) {
        const Index first = matrix->field_start[block->field];
        if (block->grid_count > 0)
            SIM_TRY(
                sim_block_add(block, block->grids[0].finest->sign, right_side + first, x + first));
    }
    return SIM_OK;
}

Operator sim_split_triangular(Split *split) {
    return (Operator){split, apply_triangular};
}

Operator sim_split_definite(Split *split) {
    return (Operator){split, apply_definite};
}
