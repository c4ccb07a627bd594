/* Gathers nodes that are strongly coupled: first whole neighbourhoods, and then those left over. */
#include "solver/coarsening.h"

#include "algebra/vector.h"

#include <math.h>

/* Of the strongest couplings of the two nodes. Those across a jump in a coefficient, or along a
 * stretched cell, fall below it. */
static const double STRONG = 0.25;

enum { NONE = -1 };

typedef struct Gathering {
    const Grid *grid;
    Aggregates *aggregates;
    double *scales; /* 1 over the root of each node's own pull */
} Gathering;

/* How hard a block draws two nodes together. */
static double pull(const Grid *grid, size_t block) {
    const double *values = sim_block_at(&grid->matrix, block);
    double trace = 0;
    for (int c = 0; c < grid->translations; c++)
        trace += values[c * grid->matrix.width + c];
    return -grid->sign * trace;
}

static void find_scales(const Context *context, const Gathering *task) {
    const Grid *grid = task->grid;
    const Index nodes = grid->matrix.row_count;
#pragma omp parallel for num_threads(sim_threads_for(context, nodes))
    for (Index node = 0; node < nodes; node++) {
        double sum = 0;
        for (int c = 0; c < grid->translations; c++)
            sum += fabs(grid->diagonal[node * grid->matrix.height + c]);
        task->scales[node] = sum > 0 ? 1 / sqrt(sum) : 0;
    }
}

static SimStatus mark_strong(Context *context, const Gathering *task) {
    SIM_SCRATCH(scratch, context);
    const BlockRows *matrix = &task->grid->matrix;
    /* NOLINTNEXTLINE(*DeadStores): the pragmas read it */
    const int threads = sim_threads_for(context, sim_block_count(matrix));
    double *levels; /* a coupling is strong if its pull exceeds the product of two of these */
    SIM_NEW(&scratch, levels, matrix->row_count);
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index node = 0; node < matrix->row_count; node++) {
        double strongest = 0;
        for (size_t k = matrix->row_start[node]; k < matrix->row_start[node + 1]; k++) {
            const double strength = pull(task->grid, k) * task->scales[matrix->columns[k]];
            strongest = SIM_MAX(strongest, strength);
        }
        levels[node] = strongest > 0 && task->scales[node] > 0
                           ? sqrt(STRONG * strongest / task->scales[node])
                           : INFINITY;
    }
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index node = 0; node < matrix->row_count; node++)
        for (size_t k = matrix->row_start[node]; k < matrix->row_start[node + 1]; k++)
            task->aggregates->strong[k] =
                pull(task->grid, k) > levels[node] * levels[matrix->columns[k]];
    return SIM_OK;
}

/* Makes an aggregate of a node and its strong neighbours, if it has some and none is taken. */
static void try_root(const Gathering *task, Index node) {
    const BlockRows *matrix = &task->grid->matrix;
    Aggregates *aggregates = task->aggregates;
    const size_t first = matrix->row_start[node], end = matrix->row_start[node + 1];
    bool coupled = false;
    for (size_t k = first; k < end; k++) {
        if (aggregates->strong[k] && aggregates->of_node[matrix->columns[k]] != NONE)
            return;
        coupled |= aggregates->strong[k];
    }
    if (!coupled)
        return;
    for (size_t k = first; k < end; k++)
        if (aggregates->strong[k])
            aggregates->of_node[matrix->columns[k]] = aggregates->count;
    aggregates->of_node[node] = aggregates->count++;
}

/* The aggregate of the neighbour that pulls hardest; any strong one comes before the weak. */
static Index best_neighbour(const Gathering *task, const Index *of_node, Index node) {
    const BlockRows *matrix = &task->grid->matrix;
    Index best = NONE;
    double hardest = 0;
    bool strong = false;
    for (size_t k = matrix->row_start[node]; k < matrix->row_start[node + 1]; k++) {
        const bool is_strong = task->aggregates->strong[k];
        if (of_node[matrix->columns[k]] == NONE || is_strong < strong)
            continue;
        if (is_strong > strong || pull(task->grid, k) > hardest) {
            best = of_node[matrix->columns[k]];
            hardest = pull(task->grid, k);
            strong = is_strong;
        }
    }
    return best;
}

SimStatus sim_aggregate(Pool *pool, const Grid *grid, Aggregates *aggregates) {
    SIM_SCRATCH(scratch, pool->context);
    const Index nodes = grid->matrix.row_count;
    Gathering task = {grid, .aggregates = aggregates};
    *aggregates = (Aggregates){0};
    SIM_NEW(&scratch, task.scales, nodes);
    SIM_NEW(&scratch, aggregates->of_node, nodes);
    SIM_NEW(pool, aggregates->strong, sim_block_count(&grid->matrix));
    find_scales(pool->context, &task);
    SIM_TRY(mark_strong(pool->context, &task));
    for (Index node = 0; node < nodes; node++)
        aggregates->of_node[node] = NONE;
    for (Index node = 0; node < nodes; node++)
        if (aggregates->of_node[node] == NONE)
            try_root(&task, node);

    const Index *cores = aggregates->of_node;
    SIM_NEW(pool, aggregates->of_node, nodes);
#pragma omp parallel for num_threads(sim_threads_for(pool->context, nodes)) schedule(guided)
    for (Index node = 0; node < nodes; node++)
        aggregates->of_node[node] =
            cores[node] != NONE ? cores[node] : best_neighbour(&task, cores, node);
    return SIM_OK;
}
