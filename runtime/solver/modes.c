/* The near-null space of a field. */
#include "solver/coarsening.h"

static void add_rotations(const Space *space, double (*positions)[3], const Grid *grid) {
    const int dimension = grid->translations, count = grid->mode_count;
    const Mesh *mesh = space->region->mesh;
    for (Index node = 0; node < space->node_count; node++) {
        double *modes = grid->modes + (size_t)node * dimension * count;
        for (int mode = dimension; mode < count; mode++) {
            const int from = mode - dimension, to = (from + 1) % dimension;
            modes[from * count + mode] =
                (mesh->lower[to] + mesh->upper[to]) / 2 - positions[node][to];
            modes[to * count + mode] =
                positions[node][from] - (mesh->lower[from] + mesh->upper[from]) / 2;
        }
    }
}

SimStatus sim_find_modes(Pool *pool, const Space *space, Grid *grid) {
    SIM_SCRATCH(scratch, pool->context);
    const int components = grid->matrix.height;
    const bool turns = components > 1 && components == space->region->mesh->dimension;
    const size_t size = (size_t)space->node_count * components;
    grid->translations = components;
    grid->mode_count = turns ? components * (components + 1) / 2 : components;
    SIM_NEW(pool, grid->modes, size * grid->mode_count);
    for (size_t i = 0; i < size; i++)
        grid->modes[i * grid->mode_count + i % components] = 1;
    if (turns) {
        double(*positions)[3];
        SIM_TRY(sim_space_positions(&scratch, space, &positions));
        add_rotations(space, positions, grid);
    }
    return SIM_OK;
}
