#include "space/space.h"

#include "mesh/locate.h"

/* The geometry's basis at each node of an element. */
typedef double Weights[SIM_MAX_CELL_NODES];

static SimStatus tabulate_geometry(Pool *pool, const Space *space, Weights **tables) {
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        const Element *element = space->elements[shape];
        if (!element)
            continue;
        SIM_NEW(pool, tables[shape], element->node_count);
        for (int n = 0; n < element->node_count; n++)
            sim_element_tabulate(space->region->mesh->geometry[shape], element->points[n],
                                 (int[3]){0}, tables[shape][n]);
    }
    return SIM_OK;
}

SimStatus sim_space_positions(Pool *pool, const Space *space, double (**positions)[3]) {
    SIM_SCRATCH(scratch, pool->context);
    Weights *tables[SIM_SHAPE_COUNT] = {NULL};
    SIM_TRY(tabulate_geometry(&scratch, space, tables));
    SIM_NEW(pool, *positions, space->node_count);
    const Region *region = space->region;
    Index next = 0; /* nodes first appear in rising order */
    for (Index m = 0; m < region->count; m++) {
        Index mesh_nodes[SIM_MAX_CELL_NODES];
        int count = 0;
        const size_t start = space->member_start[m];
        for (size_t n = start; n < space->member_start[m + 1]; n++) {
            if (space->member_nodes[n] != next)
                continue;
            if (count == 0)
                count = sim_member_nodes(region, m, mesh_nodes);
            const double *weights = tables[sim_member_shape(region, m)][n - start];
            sim_blend_nodes(region->mesh, count, mesh_nodes, weights, (*positions)[next++]);
        }
    }
    return SIM_OK;
}

static void evaluate(const Space *space, const double *values, size_t components,
                     const Location *location, double *result) {
    const Element *element = space->elements[sim_member_shape(space->region, location->member)];
    const Index *nodes = space->member_nodes + space->member_start[location->member];
    double basis[SIM_MAX_ELEMENT_NODES];
    sim_element_tabulate(element, location->reference, (int[3]){0}, basis);
    for (size_t c = 0; c < components; c++) {
        double sum = 0;
        for (int n = 0; n < element->node_count; n++)
            sum += basis[n] * values[(size_t)nodes[n] * components + c];
        result[c] = sum;
    }
}

/* For each node of a space whose members share none, a place next to it inside its member. */
static SimStatus step_inside(Pool *pool, const Space *space, double (*positions)[3],
                             double (**inside)[3]) {
    static const double STEP = 1e-4;
    SIM_NEW(pool, *inside, space->node_count);
    for (Index m = 0; m < space->region->count; m++) {
        double reference[3], centre[3];
        sim_cell_centre(sim_member_shape(space->region, m), reference);
        sim_member_position(space->region, m, reference, centre);
        for (size_t n = space->member_start[m]; n < space->member_start[m + 1]; n++)
            for (int k = 0; k < 3; k++)
                (*inside)[n][k] = positions[n][k] + STEP * (centre[k] - positions[n][k]);
    }
    return SIM_OK;
}

/* Of several members at a position, takes the one that reaches on to `towards`. */
static void choose_side(const Locator *locator, const double position[3], const double towards[3],
                        Location *location) {
    enum { MOST_AT_A_VERTEX = 128 };
    Location found[MOST_AT_A_VERTEX], beside;
    const int count = sim_locate(locator, position, found, MOST_AT_A_VERTEX);
    if (count < 2 || !sim_locate_nearest(locator, towards, &beside))
        return;
    for (int i = 0; i < count; i++)
        if (found[i].member == beside.member)
            *location = found[i];
}

SimStatus sim_space_transfer(Context *context, const Space *from, const double *from_values,
                             const Space *to, double *to_values, int components) {
    if (from->region->count == 0 && to->node_count > 0)
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "a field cannot be carried over from an empty region");
    SIM_SCRATCH(scratch, context);
    const Locator *locator;
    double(*positions)[3], (*inside)[3] = NULL;
    SIM_TRY(sim_locator_create(&scratch, from->region, &locator));
    SIM_TRY(sim_space_positions(&scratch, to, &positions));
    if (to->family == SIM_DISCONTINUOUS)
        SIM_TRY(step_inside(&scratch, to, positions, &inside));
#pragma omp parallel for num_threads(context->threads) schedule(dynamic, 256)
    for (Index node = 0; node < to->node_count; node++) {
        Location location;
        sim_locate_nearest(locator, positions[node], &location);
        if (inside)
            choose_side(locator, positions[node], inside[node], &location);
        evaluate(from, from_values, (size_t)components, &location,
                 to_values + (size_t)node * (size_t)components);
    }
    return SIM_OK;
}
