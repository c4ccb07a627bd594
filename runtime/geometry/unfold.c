#include "geometry/unfold.h"

#include "mesh/soundness.h"

enum { GENTLE_ROUNDS = 8, ROUNDS = 30 };

/* What a gentle round leaves of a cell's bulge. The later ones leave nothing. */
static const double GENTLY = 0.75;

/* A node moves once in a round, however many cells ask. */
typedef struct Unfolding {
    const Mesh *mesh;
    MeshDraft *draft;
    const Element *straight[SIM_SHAPE_COUNT];
    int round;
    int *last_moved;
} Unfolding;

static void straighten(Unfolding *unfolding, Index cell) {
    const Mesh *mesh = unfolding->mesh;
    const Element *curved = mesh->geometry[mesh->cell_shapes[cell]];
    const Element *straight = unfolding->straight[curved->shape];
    const Index *nodes = mesh->cell_nodes + mesh->cell_start[cell];
    const double kept = unfolding->round <= GENTLE_ROUNDS ? GENTLY : 0;
    Index corners[SIM_MAX_VERTICES];
    for (int v = 0; v < straight->node_count; v++)
        corners[straight->vertex_nodes[v]] = nodes[curved->vertex_nodes[v]];
    for (int n = 0; n < curved->node_count; n++) {
        if (unfolding->last_moved[nodes[n]] == unfolding->round)
            continue;
        unfolding->last_moved[nodes[n]] = unfolding->round;
        double point[3], weights[SIM_MAX_VERTICES], target[3];
        for (int k = 0; k < 3; k++)
            point[k] = (double)curved->lattice[n][k] / curved->degree;
        sim_element_tabulate(straight, point, (int[3]){0}, weights);
        sim_blend_nodes(mesh, straight->node_count, corners, weights, target);
        double *position = mesh->coordinates + (size_t)nodes[n] * (size_t)mesh->dimension;
        const int64_t id = mesh->node_ids[nodes[n]];
        for (int k = 0; k < mesh->dimension; k++) {
            position[k] = target[k] + kept * (position[k] - target[k]);
            if (id > 0)
                unfolding->draft->coordinates[id - 1][k] = position[k];
        }
    }
}

SimStatus sim_unfold_cells(Context *context, MeshDraft *draft, double tolerated, bool *mended) {
    SIM_SCRATCH(scratch, context);
    Unfolding unfolding = {.draft = draft};
    MeshDraft unchecked = *draft;
    unchecked.regular = true;
    unchecked.node_ids = NULL; /* so that a node's id tells its place in the draft */
    SIM_TRY(sim_mesh_from_draft(&scratch, &unchecked, &unfolding.mesh));
    const Mesh *mesh = unfolding.mesh;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        SIM_TRY(sim_element_create(&scratch, shape, 1, &unfolding.straight[shape]));
    Index *flawed, count = 0;
    SIM_NEW(&scratch, flawed, mesh->cell_count);
    SIM_NEW(&scratch, unfolding.last_moved, mesh->node_count);
    SIM_TRY(sim_mesh_list_flaws(context, mesh, flawed, &count));
    *mended = count <= tolerated * mesh->cell_count;
    while (*mended && count > 0 && ++unfolding.round <= ROUNDS) {
        for (Index i = 0; i < count; i++)
            straighten(&unfolding, flawed[i]);
        SIM_TRY(sim_mesh_list_flaws(context, mesh, flawed, &count));
    }
    return SIM_OK;
}
