/* The Schur complement S = C - B inv(A) G of a field that constrains earlier ones, from the matrix
 * alone. With D the diagonal of A:
 *
 * - Over short distances A is a stiffness, and B inv(A) G acts like its diagonal, which is in
 *   proportion to that of B inv(D) G. For Stokes flow that is the mass matrix over the viscosity.
 * - Over long ones, inertia or the friction of walls rules, and inv(A) acts like a diagonal W: the
 *   response to a uniform load. Then B W G is a Laplacian, as in Darcy's law. Stabilising adds
 * terms to B that would make it indefinite, so the nearest multiple of G' stands for B.
 *
 * The inverse of S is taken as the sum of the inverses for these two limits.
 */
#include "solver/split.h"

#include "algebra/vector.h"

#include <math.h>

/* A coupling counts as a constraint if it adds this share to the field's own diagonal. */
static const double CONSTRAINING = 0.01;

/* Over the diagonal of B inv(D) G: the multiple that gave the fewest iterations for flow and for
 * rubber, on stable pairs and stabilised ones. Half or twice this adds about a tenth. */
static const double SHORT_RANGE = 3;

typedef struct Complement {
    Split *split;
    Block *block;
    BlockRows own;
    double *added; /* the diagonal of -B inv(D) G */
    bool *joined;  /* for each earlier block: whether it is part of that */
} Complement;

static BlockRows coupling(const Complement *task, const Block *rows, const Block *columns) {
    return sim_matrix_part(&task->split->system->matrix, rows->field, columns->field);
}

static SimStatus add_grid(const Complement *task, const BlockRows *matrix, const double *diagonal) {
    const LinearSystem *system = task->split->system;
    Block *block = task->block;
    const MultigridInput input = {*matrix, system->unstored, diagonal, system->spaces[block->field],
                                  system->symmetric};
    return sim_multigrid_create(&task->split->pool, &input, &block->grids[block->grid_count++]);
}

/* added -= the diagonal of b inv(D) G */
static void find_added(const Complement *task, const Block *earlier, BlockRows b, double *added) {
    const BlockRows g = coupling(task, earlier, task->block);
#pragma omp parallel for num_threads(                                                              \
    sim_threads_for(task->split->pool.context, sim_entry_count(&b)))
    for (Index row = 0; row < b.row_count; row++)
        for (size_t k = b.row_start[row]; k < b.row_start[row + 1]; k++) {
            const double *out = sim_block_at(&b, k), *back = sim_find_block(&g, b.columns[k], row);
            const double *diagonal = earlier->diagonal + (size_t)b.columns[k] * b.width;
            for (int r = 0; back && r < b.height; r++)
                for (int c = 0; c < b.width; c++)
                    if (diagonal[c] != 0)
                        added[row * b.height + r] -=
                            out[r * b.width + c] * back[c * b.height + r] / diagonal[c];
        }
}

/* A coupling that lowers the diagonal is one of a definite system, which needs no complement. */
static SimStatus join_earlier(Complement *task, int place, const double *own_diagonal) {
    SIM_SCRATCH(scratch, task->split->pool.context);
    const BlockMatrix *matrix = &task->split->system->matrix;
    const Block *earlier = &task->split->blocks[place];
    const Index size = sim_field_length(matrix, task->block->field);
    const BlockRows b = coupling(task, task->block, earlier);
    if (!b.row_start || !coupling(task, earlier, task->block).row_start)
        return SIM_OK;
    double *added, share = 0;
    Index reached = 0;
    SIM_NEW(&scratch, added, size);
    find_added(task, earlier, b, added);
    for (Index i = 0; i < size; i++)
        if (added[i] != 0) {
            const double part = fabs(added[i]) / (fabs(added[i]) + fabs(own_diagonal[i]));
            share += added[i] * own_diagonal[i] < 0 ? -part : part;
            reached++;
        }
    task->joined[place] = share > 0;
    task->block->constrains |= share > CONSTRAINING * reached;
    if (task->joined[place])
        sim_combine(scratch.context, size, SHORT_RANGE, added, 1, task->added);
    return SIM_OK;
}

/* -factor W, from one cycle for the load D. Jacobi's step bounds it from below. */
static SimStatus find_mobility(Pool *pool, const Block *block, const BlockRows *g, double factor,
                               BlockRows *mobility) {
    double *response;
    SIM_NEW(pool, response, (size_t)g->row_count * g->height);
    SIM_TRY(sim_block_add(block, 1, block->diagonal, response));
    for (Index i = 0; i < g->row_count * g->height; i++)
        response[i] =
            block->diagonal[i] == 0 ? 0 : -factor * fmax(response[i], 1) / block->diagonal[i];
    return sim_diagonal_blocks(pool, g->row_count, g->height, response, mobility);
}

static SimStatus trace_added(const Complement *task, const Block *earlier, BlockRows b,
                             double *trace) {
    SIM_SCRATCH(scratch, task->split->pool.context);
    double *added;
    SIM_NEW(&scratch, added, (size_t)b.row_count * b.height);
    find_added(task, earlier, b, added);
    *trace = 0;
    for (Index i = 0; i < b.row_count * b.height; i++)
        *trace += added[i];
    return SIM_OK;
}

static SimStatus add_long_range(Pool *pool, const Complement *task, const Block *earlier,
                                BlockRows *sum) {
    SIM_SCRATCH(scratch, pool->context);
    const BlockRows g = coupling(task, earlier, task->block);
    BlockRows transpose, mobility, flux;
    double of_b, of_transpose;
    SIM_TRY(sim_blocks_transpose(&scratch, &g, &transpose));
    SIM_TRY(trace_added(task, earlier, coupling(task, task->block, earlier), &of_b));
    SIM_TRY(trace_added(task, earlier, transpose, &of_transpose));
    SIM_TRY(find_mobility(&scratch, earlier, &g, of_b / of_transpose, &mobility));
    SIM_TRY(sim_blocks_product(&scratch, NULL, &mobility, &g, &flux));
    return sim_blocks_product(pool, sum, &transpose, &flux, sum);
}

static SimStatus add_long_range_grid(const Complement *task, int place) {
    SIM_SCRATCH(scratch, task->split->pool.context);
    BlockRows sum = task->own;
    for (int earlier = 0; earlier < place; earlier++)
        if (task->joined[earlier])
            SIM_TRY(add_long_range(&scratch, task, &task->split->blocks[earlier], &sum));
    double *diagonal;
    SIM_TRY(sim_blocks_diagonal(&scratch, &sum, &diagonal));
    return add_grid(task, &sum, diagonal);
}

static SimStatus add_short_range_grid(const Complement *task, double *diagonal) {
    SIM_SCRATCH(scratch, task->split->pool.context);
    const BlockRows *own = &task->own;
    const Index size = own->row_count * own->height;
    double *ones;
    SIM_NEW(&scratch, ones, size);
    for (Index i = 0; i < size; i++) {
        ones[i] = 1;
        diagonal[i] += task->added[i];
    }
    BlockRows identity, added, sum;
    SIM_TRY(sim_diagonal_blocks(&scratch, own->row_count, own->height, ones, &identity));
    SIM_TRY(sim_diagonal_blocks(&scratch, own->row_count, own->height, task->added, &added));
    SIM_TRY(sim_blocks_product(&scratch, own, &identity, &added, &sum));
    return add_grid(task, &sum, diagonal);
}

SimStatus sim_invert_block(Split *split, int place) {
    SIM_SCRATCH(scratch, split->pool.context);
    const LinearSystem *system = split->system;
    Block *block = &split->blocks[place];
    Complement task = {split, block,
                       .own = sim_matrix_part(&system->matrix, block->field, block->field)};
    if (system->unstored) {
        block->diagonal = system->unstored->diagonal;
        return add_grid(&task, &task.own, block->diagonal);
    }
    double *diagonal;
    SIM_TRY(sim_blocks_diagonal(&split->pool, &task.own, &diagonal));
    block->diagonal = diagonal;
    SIM_NEW(&scratch, task.added, sim_field_length(&system->matrix, block->field));
    SIM_NEW(&scratch, task.joined, place);
    bool joined = false;
    for (int earlier = 0; earlier < place; earlier++) {
        SIM_TRY(join_earlier(&task, earlier, diagonal));
        joined |= task.joined[earlier];
    }
    if (!joined)
        return task.own.row_start ? add_grid(&task, &task.own, diagonal) : SIM_OK;
    SIM_TRY(add_short_range_grid(&task, diagonal));
    return block->constrains ? add_long_range_grid(&task, place) : SIM_OK;
}
