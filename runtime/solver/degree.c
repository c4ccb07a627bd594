/* Coarsening in the degree. */
#include "solver/coarsening.h"

#include <math.h>

static const double NEGLIGIBLE_WEIGHT = 1e-12;

/* The functions of degree 1 at the nodes of an element, as [node][vertex]. */
typedef double Weights[SIM_MAX_VERTICES];

typedef struct Raising {
    const Space *linear, *space;
    const double *diagonal;
    Weights *tables[SIM_SHAPE_COUNT];
    BlockRows *prolongation;
    bool *dropped;
} Raising;

/* One node of the fine space, in a member that has it. */
typedef struct Stencil {
    Index node;
    int count;
    const Index *vertices;
    const double *weights;
} Stencil;

bool sim_has_lower_degree(const Space *space) {
    if (space->family == SIM_GLOBAL || space->family == SIM_QUADRATURE ||
        space->region->dimension == 0)
        return false;
    return space->degree > sim_is_continuous((SimElement){space->family, space->degree});
}

static SimStatus tabulate(Pool *pool, Raising *raising) {
    for (int shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        const Element *element = raising->space->elements[shape];
        if (!element)
            continue;
        SIM_NEW(pool, raising->tables[shape], element->node_count);
        for (int node = 0; node < element->node_count; node++)
            sim_element_tabulate(raising->linear->elements[shape], element->points[node],
                                 (int[3]){0}, raising->tables[shape][node]);
    }
    return SIM_OK;
}

static void visit_nodes(const Raising *raising, void (*visit)(const Raising *, const Stencil *)) {
    const Space *space = raising->space, *linear = raising->linear;
    Index next = 0; /* nodes first appear in rising order */
    for (Index member = 0; member < space->region->count; member++) {
        const size_t first = space->member_start[member], *vertices = linear->member_start + member;
        Weights *table = raising->tables[sim_member_shape(space->region, member)];
        for (size_t n = first; n < space->member_start[member + 1]; n++)
            if (space->member_nodes[n] == next)
                visit(raising, &(Stencil){next++, (int)(vertices[1] - vertices[0]),
                                          linear->member_nodes + vertices[0], table[n - first]});
    }
}

static void count_weights(const Raising *raising, const Stencil *stencil) {
    const int components = raising->prolongation->height;
    for (int v = 0; v < stencil->count; v++) {
        raising->prolongation->row_start[stencil->node + 1] +=
            fabs(stencil->weights[v]) > NEGLIGIBLE_WEIGHT;
        for (int c = 0; raising->dropped && c < components &&
                        fabs(stencil->weights[v] - 1) < NEGLIGIBLE_WEIGHT;
             c++)
            raising->dropped[stencil->vertices[v] * components + c] |=
                raising->diagonal[stencil->node * components + c] == 0;
    }
}

static void store_weights(const Raising *raising, const Stencil *stencil) {
    const BlockRows *prolongation = raising->prolongation;
    const int components = prolongation->height;
    size_t block = prolongation->row_start[stencil->node];
    for (int v = 0; v < stencil->count; v++) {
        if (fabs(stencil->weights[v]) <= NEGLIGIBLE_WEIGHT)
            continue;
        for (int c = 0; c < components; c++)
            if (!(raising->dropped && raising->dropped[stencil->vertices[v] * components + c]) &&
                raising->diagonal[stencil->node * components + c] != 0)
                sim_block_at(prolongation, block)[c * components + c] = stencil->weights[v];
        prolongation->columns[block++] = stencil->vertices[v];
    }
}

SimStatus sim_raise_degree(Pool *pool, const Space *linear, const Space *space, int components,
                           const double *diagonal, BlockRows *prolongation, bool **dropped) {
    SIM_SCRATCH(scratch, pool->context);
    *prolongation =
        (BlockRows){space->node_count, linear->node_count, components, .width = components};
    SIM_NEW(pool, prolongation->row_start, (size_t)space->node_count + 1);
    if (dropped)
        SIM_NEW(pool, *dropped, (size_t)linear->node_count * components);
    Raising raising = {linear, space, diagonal, .prolongation = prolongation,
                       .dropped = dropped ? *dropped : NULL};
    SIM_TRY(tabulate(&scratch, &raising));
    visit_nodes(&raising, count_weights);
    SIM_TRY(sim_reserve_blocks(pool, prolongation));
    visit_nodes(&raising, store_weights);
    return SIM_OK;
}
