/* Smoothed aggregation. On each aggregate the modes B are made orthonormal, as B inv(R), and then
 * one step of Jacobi's method lowers their energy. R is their form on the coarse level. */
#include "solver/coarsening.h"

#include "algebra/vector.h"
#include "base/vectorised.h"

#include <math.h>

/* A mode is left out where the earlier ones leave less than this of its square, as of a rotation
 * about a line of nodes. */
static const double DEPENDENT = 1e-10;

/* A row takes from no more aggregates than this. The others count as weak. */
enum { MAX_ROW = 32 };

typedef struct Smoothing {
    const Grid *grid;
    const Aggregates *aggregates;
    double *factors; /* R of each aggregate */
    BlockRows *prolongation;
} Smoothing;

static void sum_gram_matrices(const Smoothing *task) {
    const Grid *grid = task->grid;
    const int count = grid->mode_count, height = grid->matrix.height;
    for (Index node = 0; node < grid->matrix.row_count; node++) {
        const Index aggregate = task->aggregates->of_node[node];
        for (Index i = node * height; aggregate >= 0 && i < (node + 1) * height; i++) {
            const double *modes = grid->modes + (size_t)i * count;
            double *gram = task->factors + (size_t)aggregate * count * count;
            for (int r = 0; r < count; r++)
                for (int c = r; c < count; c++)
                    gram[r * count + c] += fabs(grid->diagonal[i]) * modes[r] * modes[c];
        }
    }
}

/* Cholesky's method, in place. A mode that is left out has a row of zeros. */
static void factorise(int count, double *matrix) {
    for (int r = 0; r < count; r++) {
        double *row = matrix + r * count;
        const double square = row[r];
        for (int k = 0; k < r; k++)
            for (int c = r; c < count; c++)
                row[c] -= matrix[k * count + r] * matrix[k * count + c];
        const double scale = row[r] > DEPENDENT * square ? 1 / sqrt(row[r]) : 0;
        for (int c = r; c < count; c++)
            row[c] *= scale;
    }
}

static int place_among(const Index *listed, int count, Index aggregate) {
    int place = 0;
    while (place < count && listed[place] != aggregate)
        place++;
    return place;
}

/* A node's own aggregate, and then those of its strong neighbours. */
static int list_aggregates(const Smoothing *task, Index node, Index *listed) {
    const BlockRows *matrix = &task->grid->matrix;
    const Index *of_node = task->aggregates->of_node;
    if (of_node[node] < 0)
        return 0;
    int count = 1;
    listed[0] = of_node[node];
    for (size_t k = matrix->row_start[node]; k < matrix->row_start[node + 1]; k++) {
        const Index aggregate = task->aggregates->strong[k] ? of_node[matrix->columns[k]] : -1;
        if (aggregate >= 0 && count < MAX_ROW && place_among(listed, count, aggregate) == count)
            listed[count++] = aggregate;
    }
    return count;
}

/* A neighbour in an aggregate that is not listed moves with the node's own. So the row stays short,
 * and still reproduces the modes. */
SIM_INLINE void sum_pulls(int height, int count, const Smoothing *task, Index node, int length) {
    const BlockRows *matrix = &task->grid->matrix;
    const size_t first = task->prolongation->row_start[node];
    for (size_t k = matrix->row_start[node]; k < matrix->row_start[node + 1]; k++) {
        const Index other = matrix->columns[k];
        const int place = place_among(task->prolongation->columns + first, length,
                                      task->aggregates->of_node[other]);
        double *sum = sim_block_at(task->prolongation, first + (place < length ? place : 0));
        sim_add_block_product(height, height, count, matrix->values + k * height * height,
                              task->grid->modes + (size_t)other * height * count, sum);
    }
}

SIM_INLINE void smooth_row(int height, int count, const Smoothing *task, Index node) {
    const Grid *grid = task->grid;
    const size_t first = task->prolongation->row_start[node];
    const int length = list_aggregates(task, node, task->prolongation->columns + first);
    if (length > 0)
        sum_pulls(height, count, task, node, length);
    for (int place = 0; place < length; place++) {
        const size_t aggregate = (size_t)task->prolongation->columns[first + place];
        const double *factor = task->factors + aggregate * count * count;
        for (int r = 0; r < height; r++) {
            const size_t unknown = (size_t)node * height + r;
            double *row = sim_block_at(task->prolongation, first + place) + r * count;
            if (grid->diagonal[unknown] == 0)
                continue;
            const double step = 4 / (3 * grid->radius * grid->diagonal[unknown]);
            for (int c = 0; c < count; c++) {
                double value = (place == 0 ? grid->modes[unknown * count + c] : 0) - step * row[c];
                for (int k = 0; k < c; k++)
                    value -= row[k] * factor[k * count + c];
                row[c] = factor[c * count + c] > 0 ? value / factor[c * count + c] : 0;
            }
        }
    }
}

SimStatus sim_smoothed_prolongation(Pool *pool, const Grid *grid, const Aggregates *aggregates,
                                    BlockRows *prolongation, double **coarse_modes) {
    const int count = grid->mode_count, height = grid->matrix.height;
    const Index nodes = grid->matrix.row_count;
    /* NOLINTNEXTLINE(*DeadStores): the pragmas read it */
    const int threads = sim_threads_for(pool->context, sim_entry_count(&grid->matrix));
    *prolongation = (BlockRows){nodes, aggregates->count, height, .width = count};
    SIM_NEW(pool, *coarse_modes, (size_t)aggregates->count * count * count);
    const Smoothing task = {grid, aggregates, *coarse_modes, prolongation};
    sum_gram_matrices(&task);
    for (size_t aggregate = 0; aggregate < (size_t)aggregates->count; aggregate++)
        factorise(count, task.factors + aggregate * count * count);

    SIM_NEW(pool, prolongation->row_start, (size_t)nodes + 1);
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index node = 0; node < nodes; node++) {
        Index listed[MAX_ROW];
        prolongation->row_start[node + 1] = (size_t)list_aggregates(&task, node, listed);
    }
    SIM_TRY(sim_reserve_blocks(pool, prolongation));
#pragma omp parallel for num_threads(threads) schedule(guided)
    for (Index node = 0; node < nodes; node++)
        SIM_WITH_BLOCK_SIZES(height, count, smooth_row, &task, node);
    return SIM_OK;
}
