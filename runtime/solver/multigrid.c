/* Builds the levels. All of this is in double precision, so that the coarse matrices keep the small
 * energies of stiff inclusions and slender bodies. */
#include "solver/multigrid.h"

#include "algebra/vector.h"
#include "solver/coarsening.h"

#include <math.h>

enum { COARSEST_SIZE = 500, SWEEPS = 2, MUCH_FINER = 3 };

/* Of the diagonal: well above what single precision makes of a sum over a row. */
static const double LEAST_STIFFNESS = 1e-6;

typedef struct Builder {
    Pool *pool;
    const MultigridInput *input;
    Multigrid *multigrid;
} Builder;

static SimStatus build_level(const Builder *builder, Grid *grid, const Space *space, Level *level,
                             SoftMotion *motion);

static double sign_of(Index size, const double *diagonal) {
    Index balance = 0;
    for (Index i = 0; i < size; i++)
        balance += SIM_COMPARE(diagonal[i], 0);
    return balance < 0 ? -1 : 1;
}

static SimStatus new_level(Pool *pool, const Grid *grid, Level **made) {
    const Index size = grid->matrix.row_count * grid->matrix.height;
    double *scales;
    SIM_NEW(pool, *made, 1);
    SIM_NEW(pool, scales, size);
#pragma omp parallel for num_threads(sim_threads_for(pool->context, size))
    for (Index i = 0; i < size; i++)
        scales[i] = grid->diagonal[i] == 0 ? 0 : 1 / sqrt(fabs(grid->diagonal[i]));
    **made = (Level){pool->context, size, grid->sign, scales, .sweeps = SWEEPS};
    return SIM_OK;
}

static SimStatus prepare_smoother(Pool *pool, const Grid *grid, Level *level) {
    const Index size = level->size;
    const bool unstored = level->unstored;
    float **const vectors[] = {&level->right_side, &level->x, &level->change, &level->image};
    for (size_t i = 0; i < SIM_COUNT_OF(vectors); i++)
        SIM_NEW(pool, *vectors[i], size);
    for (int i = 0; i < 2 && (unstored || size <= COARSEST_SIZE); i++)
        SIM_NEW(pool, level->wide[i], size);
    if (!unstored)
        SIM_TRY(sim_single_rows(pool, &grid->matrix, grid->sign, level->scales, level->scales,
                                &level->matrix));
    return sim_estimate_radius(level);
}

/* A copy without the rows and columns of some unknowns. */
static SimStatus drop_unknowns(Pool *pool, const BlockRows *matrix, const bool *dropped,
                               BlockRows *copy) {
    const int size = matrix->height;
    *copy = *matrix;
    SIM_NEW(pool, copy->values, sim_entry_count(matrix));
    for (Index row = 0; row < matrix->row_count; row++)
        for (size_t k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++)
            for (int i = 0; i < size * size; i++)
                if (!dropped[row * size + i / size] &&
                    !dropped[matrix->columns[k] * size + i % size])
                    sim_block_at(copy, k)[i] = sim_block_at(matrix, k)[i];
    return SIM_OK;
}

/* The way from one grid to the next. */
typedef struct Step {
    BlockRows up, down;
    Grid coarse;
    const Space *space; /* of the coarse grid; null for aggregates */
} Step;

static SimStatus project(Pool *pool, const Grid *grid, Step *step) {
    return sim_blocks_triple_product(pool, &step->down, &grid->matrix, &step->up,
                                     &step->coarse.matrix);
}

static SimStatus lower_degree(Pool *pool, const Grid *grid, const Space *space,
                              const Unstored *unstored, Step *step) {
    bool *dropped;
    SIM_TRY(sim_space_create(pool, space->region, 1, &step->space));
    SIM_TRY(sim_raise_degree(pool, step->space, space, grid->matrix.height, grid->diagonal,
                             &step->up, unstored ? &dropped : NULL));
    SIM_TRY(sim_blocks_transpose(pool, &step->up, &step->down));
    return unstored ? drop_unknowns(pool, &unstored->coarse, dropped, &step->coarse.matrix)
                    : project(pool, grid, step);
}

/* Leaves the step empty if aggregates would not make the grid much smaller. */
static SimStatus aggregate(Pool *pool, Grid *grid, const Space *space, Step *step) {
    SIM_SCRATCH(scratch, pool->context);
    Aggregates aggregates;
    if (space)
        SIM_TRY(sim_find_modes(&scratch, space, grid));
    SIM_TRY(sim_aggregate(&scratch, grid, &aggregates));
    if (aggregates.count == 0 || aggregates.count > 0.7 * grid->matrix.row_count)
        return SIM_OK;
    step->coarse.mode_count = grid->mode_count;
    step->coarse.translations = grid->translations;
    SIM_TRY(sim_smoothed_prolongation(pool, grid, &aggregates, &step->up, &step->coarse.modes));
    sim_pool_release(&scratch);
    SIM_TRY(sim_blocks_transpose(pool, &step->up, &step->down));
    return project(pool, grid, step);
}

/* In single precision, between the scaled unknowns of the two levels. */
static SimStatus copy_transfer(Pool *pool, const BlockRows *matrix, bool upwards, Level *level) {
    SIM_SCRATCH(scratch, pool->context);
    const double *coarse = level->coarser->scales;
    double *sizes;
    SIM_NEW(&scratch, sizes, level->size);
#pragma omp parallel for num_threads(sim_threads_for(pool->context, level->size))
    for (Index i = 0; i < level->size; i++)
        sizes[i] = level->scales[i] > 0 ? 1 / level->scales[i] : 0;
    return upwards ? sim_single_rows(pool, matrix, 1, sizes, coarse, &level->up)
                   : sim_single_rows(pool, matrix, 1, coarse, sizes, &level->down);
}

/* A second visit keeps the count of iterations level, and is cheap below a much finer grid. But it
 * takes a residual, in which single precision must not drown the softest motion. */
static void count_visits(Level *level, const SoftMotion *coarse_motion) {
    const Level *coarser = level->coarser;
    double length = 0;
    for (Index i = 0; coarse_motion->values && i < coarser->size; i++)
        length +=
            coarser->scales[i] > 0 ? pow(coarse_motion->values[i] / coarser->scales[i], 2) : 0;
    const bool cheap = level->unstored || MUCH_FINER * sim_single_count(&coarser->matrix) <
                                              sim_single_count(&level->matrix);
    const bool safe = coarse_motion->energy >= LEAST_STIFFNESS * length;
    level->visits = coarser->coarser && cheap && safe ? 2 : 1;
}

static SimStatus coarsen(const Builder *builder, Grid *grid, const Space *space, Level *level,
                         SoftMotion *motion) {
    SIM_SCRATCH(scratch, level->context);
    Step step = {.coarse.sign = grid->sign};
    if (space && sim_has_lower_degree(space)) {
        level->sweeps = SIM_MAX(SWEEPS, space->degree);
        SIM_TRY(lower_degree(&scratch, grid, space, level->unstored, &step));
    } else {
        SIM_TRY(aggregate(&scratch, grid, space, &step));
    }
    if (!step.up.row_start)
        return SIM_OK;
    double *diagonal;
    SIM_TRY(sim_blocks_diagonal(&scratch, &step.coarse.matrix, &diagonal));
    step.coarse.diagonal = diagonal;
    SIM_TRY(new_level(builder->pool, &step.coarse, &level->coarser));
    /* A solve needs the most memory here, so each matrix goes as soon as it can. */
    SIM_TRY(copy_transfer(builder->pool, &step.down, false, level));
    sim_free_blocks(&scratch, &step.down);
    SIM_TRY(build_level(builder, &step.coarse, step.space, level->coarser, motion));
    sim_pool_free(&scratch, step.coarse.matrix.values);
    count_visits(level, motion);
    double *coarse_values = motion->values;
    motion->values = NULL;
    if (coarse_values && (motion->is_loose || level != builder->multigrid->finest)) {
        SIM_NEW(builder->pool, motion->values, level->size);
        sim_blocks_apply(level->context, &step.up, 1, coarse_values, 0, motion->values);
    }
    sim_pool_free(builder->pool, coarse_values);
    return copy_transfer(builder->pool, &step.up, true, level);
}

static SimStatus build_level(const Builder *builder, Grid *grid, const Space *space, Level *level,
                             SoftMotion *motion) {
    builder->multigrid->level_count++;
    SIM_TRY(prepare_smoother(builder->pool, grid, level));
    grid->radius = level->radius;
    if (level->size <= COARSEST_SIZE && !level->unstored)
        return sim_factorise_coarsest(builder->pool, &grid->matrix, builder->input->symmetric,
                                      level, motion);
    return coarsen(builder, grid, space, level, motion);
}

SimStatus sim_multigrid_create(Pool *pool, const MultigridInput *input, Multigrid *multigrid) {
    const Index size = input->matrix.row_count * input->matrix.height;
    Grid grid = {input->matrix, input->diagonal, .sign = sign_of(size, input->diagonal)};
    *multigrid = (Multigrid){0};
    SIM_TRY(new_level(pool, &grid, &multigrid->finest));
    multigrid->finest->unstored = input->unstored;
    return build_level(&(Builder){pool, input, multigrid}, &grid, input->space, multigrid->finest,
                       &multigrid->motion);
}

void sim_multigrid_release(Multigrid *multigrid) {
    for (Level *level = multigrid->finest; level; level = level->coarser)
        sim_direct_destroy(&level->direct);
    *multigrid = (Multigrid){0};
}

SimStatus sim_multigrid_add(const Multigrid *multigrid, double factor, const double *right_side,
                            double *x) {
    Level *level = multigrid->finest;
    /* NOLINTNEXTLINE(*DeadStores): the pragmas read it */
    const int threads = sim_threads_for(level->context, level->size);
    const double peak = sim_peak(level->context, level->size, level->scales, right_side);
    if (peak == 0)
        return SIM_OK;
    const double in = 1 / peak, out = factor * level->sign * peak;
#pragma omp parallel for simd num_threads(threads)
    for (Index i = 0; i < level->size; i++)
        level->right_side[i] = (float)(in * (level->scales[i] * right_side[i]));
    SIM_TRY(sim_cycle(level, true));
#pragma omp parallel for simd num_threads(threads)
    for (Index i = 0; i < level->size; i++)
        x[i] += out * level->scales[i] * level->x[i];
    return SIM_OK;
}
