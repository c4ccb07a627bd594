#include "mesh/grid.h"

#include "base/threads.h"

#include <float.h>
#include <math.h>

enum { MOST_CUTS = 6 };

/* How a box is cut into cells, none of them mirrored. Bit k of a corner is its place on axis k. */
typedef struct Cut {
    int count;
    uint8_t corners[MOST_CUTS][SIM_MAX_VERTICES];
} Cut;

static const Cut cuts[SIM_SHAPE_COUNT] = {
    [SIM_LINE] = {1, {{0, 1}}},
    [SIM_TRIANGLE] = {2, {{0, 1, 3}, {0, 3, 2}}},
    [SIM_QUADRILATERAL] = {1, {{0, 1, 2, 3}}},
    [SIM_TETRAHEDRON] =
        {6, {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}},
    [SIM_HEXAHEDRON] = {1, {{0, 1, 2, 3, 4, 5, 6, 7}}},
    [SIM_PRISM] = {2, {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}}},
};

/* An unused axis has one tick, at 0. */
typedef struct Axis {
    Index tick_count;
    double *ticks;
} Axis;

static SimStatus check_axis(Context *context, const Grid *grid, int axis) {
    const char name = "xyz"[axis];
    const double divisions = grid->divisions[axis];
    /* Allows for the rounding in a length divided by a spacing. */
    if (!(round(divisions) >= 1 && fabs(divisions - round(divisions)) <= 1e-12 * divisions))
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "the grid's divisions must be positive whole numbers, but along %c "
                        "there are %.15g",
                        name, divisions);
    const double length = grid->upper[axis] - grid->lower[axis];
    if (!(length > 0 && isfinite(length)))
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "the grid's upper corner must lie a finite way beyond its lower one, but "
                        "%c runs from %.15g to %.15g",
                        name, grid->lower[axis], grid->upper[axis]);
    if (!(grid->grading[axis] > 0 && isfinite(grid->grading[axis])))
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "the grid's grading must be positive and finite, but along %c it is %g",
                        name, grid->grading[axis]);
    return SIM_OK;
}

static SimStatus check_grid(Context *context, const Grid *grid) {
    if (grid->shape == SIM_POINT)
        return SIM_FAIL(context, SIM_BAD_INPUT, "a grid cannot be made of points");
    double cells = cuts[grid->shape].count;
    double nodes = 1;
    for (int axis = 0; axis < sim_cell(grid->shape)->dimension; axis++) {
        SIM_TRY(check_axis(context, grid, axis));
        cells *= grid->divisions[axis];
        nodes *= grid->divisions[axis] + 1;
    }
    if (SIM_MAX(cells, nodes) >= SIM_INDEX_MAX)
        return SIM_FAIL(context, SIM_SOLVE_FAILED,
                        "the grid is too large: it has %.4g cells and %.4g nodes, and a mesh must "
                        "have fewer than %d of each\nhint: use fewer divisions",
                        cells, nodes, SIM_INDEX_MAX);
    return SIM_OK;
}

static SimStatus divide_axis(Pool *pool, const Grid *grid, int k, Axis *axis) {
    const bool used = k < sim_cell(grid->shape)->dimension;
    const Index count = used ? (Index)round(grid->divisions[k]) : 0;
    axis->tick_count = count + 1;
    SIM_NEW(pool, axis->ticks, axis->tick_count);
    if (!used)
        return SIM_OK;
    const double length = grid->upper[k] - grid->lower[k];
    const double growth = count > 1 ? log(grid->grading[k]) / (count - 1) : 0;
    double *ticks = axis->ticks;
    for (Index i = 0; i < count; i++)
        ticks[i] =
            grid->lower[k] +
            (growth == 0 ? length * i / count : length * expm1(growth * i) / expm1(growth * count));
    ticks[count] = grid->upper[k];
    for (Index i = 0; i < count; i++)
        if (!(ticks[i + 1] - ticks[i] > 4 * DBL_EPSILON * fabs(ticks[i])))
            return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                            "the grid's cells at %c = %.15g are flat: rounding cannot tell their "
                            "sides apart",
                            "xyz"[k], ticks[i]);
    return SIM_OK;
}

static SimStatus draft_nodes(Pool *pool, const Axis axes[3], MeshDraft *draft) {
    SIM_NEW(pool, draft->coordinates, axes[0].tick_count * axes[1].tick_count * axes[2].tick_count);
    for (Index k = 0; k < axes[2].tick_count; k++)
        for (Index j = 0; j < axes[1].tick_count; j++)
            for (Index i = 0; i < axes[0].tick_count; i++) {
                double *position = draft->coordinates[draft->node_count++];
                position[0] = axes[0].ticks[i];
                position[1] = axes[1].ticks[j];
                position[2] = axes[2].ticks[k];
            }
    return SIM_OK;
}

/* Cuts a row of boxes along x. `node` is at the lowest corner of the first, and `steps` lead from
 * there to the vertices of that box's cells. */
static void cut_row(SimShape shape, Index box_count, const Index *steps, Index node, size_t cell,
                    const MeshDraft *draft) {
    const size_t per_box = (size_t)cuts[shape].count,
                 length = (size_t)sim_cell(shape)->vertex_count;
    for (size_t c = cell; c < cell + (size_t)box_count * per_box; c++)
        draft->cells[c] = (DraftCell){(int64_t)c + 1, c * length, (uint8_t)shape, 1};
    Index *nodes = draft->cell_nodes + cell * length;
    for (Index box = 0; box < box_count; box++)
        for (size_t v = 0; v < per_box * length; v++)
            *nodes++ = node + box + steps[v];
}

static SimStatus draft_cells(Pool *pool, SimShape shape, const Axis axes[3], MeshDraft *draft) {
    Index boxes[3];
    for (int k = 0; k < 3; k++)
        boxes[k] = SIM_MAX(axes[k].tick_count - 1, 1);
    const int length = sim_cell(shape)->vertex_count;
    const size_t per_row = (size_t)boxes[0] * (size_t)cuts[shape].count;
    draft->cell_count = (Index)per_row * boxes[1] * boxes[2];
    SIM_NEW(pool, draft->cells, draft->cell_count);
    SIM_NEW(pool, draft->cell_nodes, (size_t)draft->cell_count * (size_t)length);
    const Index row = axes[0].tick_count, layer = row * axes[1].tick_count;
    Index steps[MOST_CUTS * SIM_MAX_VERTICES] = {0};
    for (int v = 0; v < cuts[shape].count * length; v++) {
        const int corner = cuts[shape].corners[v / length][v % length];
        steps[v] = (corner & 1) + (corner >> 1 & 1) * row + (corner >> 2) * layer;
    }
#pragma omp parallel for num_threads(sim_threads_for(pool->context, (size_t)draft->cell_count))
    for (Index r = 0; r < boxes[1] * boxes[2]; r++)
        cut_row(shape, boxes[0], steps, r % boxes[1] * row + r / boxes[1] * layer,
                (size_t)r * per_row, draft);
    return SIM_OK;
}

SimStatus sim_grid_draft(Pool *pool, const Grid *grid, MeshDraft *draft) {
    SIM_TRY(check_grid(pool->context, grid));
    Axis axes[3];
    for (int k = 0; k < 3; k++)
        SIM_TRY(divide_axis(pool, grid, k, &axes[k]));
    *draft = (MeshDraft){
        .name = "the grid", .dimension = sim_cell(grid->shape)->dimension, .regular = true};
    SIM_TRY(draft_nodes(pool, axes, draft));
    return draft_cells(pool, grid->shape, axes, draft);
}

SimStatus sim_grid_create(Pool *pool, const Grid *grid, const Mesh **mesh) {
    SIM_SCRATCH(scratch, pool->context);
    MeshDraft draft;
    SIM_TRY(sim_grid_draft(&scratch, grid, &draft));
    return sim_mesh_from_draft(pool, &draft, mesh);
}
