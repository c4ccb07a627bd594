/* The last level of a multigrid. */
#include "solver/multigrid.h"

#include "algebra/vector.h"

#include <math.h>

/* The rounding errors of the finer levels keep a singular matrix from looking quite so. */
static const double SINGULAR_GROWTH = 1e11;

/* Of the diagonal: about the lowest eigenvalue that so small a matrix has when it is held. */
static const double SPRING = 1e-3;

static SimStatus to_scaled_sparse(Pool *pool, const BlockRows *matrix, const Level *level,
                                  SparseMatrix *sparse) {
    BlockRows transpose, sorted;
    SIM_TRY(sim_blocks_transpose(pool, matrix, &transpose));
    SIM_TRY(sim_blocks_transpose(pool, &transpose, &sorted));
    bool *idle;
    SIM_NEW(pool, idle, level->size);
    for (Index i = 0; i < level->size; i++)
        idle[i] = level->scales[i] == 0;
    const BlockMatrix whole = {1, &sorted.height, (Index[]){0, level->size},
                               &(Submatrix){sorted.row_start, sorted.columns, sorted.values}};
    SIM_TRY(sim_block_matrix_to_sparse(pool, &whole, idle, 1, sparse));
    for (Index i = 0; i < level->size; i++)
        for (size_t k = sparse->row_start[i]; !idle[i] && k < sparse->row_start[i + 1]; k++)
            sparse->values[k] *= level->sign * level->scales[i] * level->scales[sparse->columns[k]];
    return SIM_OK;
}

/* By inverse iteration, unless the solver has a null vector. */
static SimStatus seek_soft_motion(const Level *level, SoftMotion *motion) {
    const double *null_vector = sim_direct_null_vector(level->direct);
    double growth = INFINITY, *values = motion->values;
    for (Index i = 0; i < level->size; i++)
        values[i] = null_vector ? null_vector[i] : sim_noise(i);
    for (int step = 0; step < 3 && !null_vector; step++) {
        SIM_TRY(sim_direct_solve(level->direct, values, values));
        growth = sim_peak(level->context, level->size, NULL, values);
        sim_combine(level->context, level->size, 1 / growth, values, 0, values);
    }
    motion->is_loose = growth > SINGULAR_GROWTH;
    motion->energy = sim_dot(level->context, level->size, values, values) / growth;
    sim_scale(level->context, level->size, level->scales, values, values);
    return SIM_OK;
}

SimStatus sim_factorise_coarsest(Pool *pool, const BlockRows *matrix, bool symmetric, Level *level,
                                 SoftMotion *motion) {
    SIM_SCRATCH(scratch, pool->context);
    SparseMatrix sparse;
    const SparseSystem system = {.matrix = &sparse, .symmetric = symmetric};
    SIM_TRY(to_scaled_sparse(&scratch, matrix, level, &sparse));
    SIM_TRY(sim_direct_create(pool->context, &level->direct));
    SIM_TRY(sim_direct_refresh(level->direct, &system));
    SIM_NEW(pool, motion->values, level->size);
    SIM_TRY(seek_soft_motion(level, motion));
    if (!motion->is_loose)
        return SIM_OK;
    for (Index i = 0; i < level->size; i++)
        for (size_t k = sparse.row_start[i]; k < sparse.row_start[i + 1]; k++)
            sparse.values[k] += sparse.columns[k] == i ? SPRING : 0;
    SIM_TRY(sim_direct_refresh(level->direct, &system));
    if (sim_direct_null_vector(level->direct))
        sim_direct_destroy(&level->direct);
    return SIM_OK;
}
