/* `tie u on A to B`. Each node on A gets the value that u has at its image on B, so the two sides
 * need not be meshed alike. */
#include "solve/constraints.h"

#include <math.h>

/* Of a side's size: how far its shape may differ from the other's. Curved sides that are meshed
 * differently do. */
static const double MISMATCH = 0.02;

/* A smaller weight is rounding in the position. */
static const double NEGLIGIBLE = 1e-9;

typedef struct Side {
    bool *nodes;
    double lower[3], upper[3];
} Side;

static SimStatus find_side(SimRun *run, Pool *pool, const SimTie *tie, int region,
                           double (*positions)[3], Side *side) {
    const Index count = run->scene.fields[tie->field].space->node_count;
    *side = (Side){NULL, {INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    SIM_TRY(sim_require_members(run, region, &tie->place));
    SIM_TRY(sim_mark_nodes(run, pool, tie->field, region, &side->nodes));
    for (Index node = 0; node < count; node++)
        for (int axis = 0; axis < 3 && side->nodes[node]; axis++) {
            side->lower[axis] = fmin(side->lower[axis], positions[node][axis]);
            side->upper[axis] = fmax(side->upper[axis], positions[node][axis]);
        }
    if (side->lower[0] <= side->upper[0])
        return SIM_OK;
    return SIM_FAIL(
        &run->context, SIM_BAD_INPUT, "'%s' has no nodes on '%s', so there is nothing to tie",
        run->scene.program->fields[tie->field]->name, run->scene.program->regions[region]->label);
}

static SimStatus refuse(SimRun *run, const SimTie *tie, const char *reason) {
    const SimRegion *const *regions = run->scene.program->regions;
    return SIM_FAIL(&run->context, SIM_BAD_INPUT, "'%s' is not a translate of '%s': %s",
                    regions[tie->from]->label, regions[tie->to]->label, reason);
}

/* Returns how far an image may miss the other side, or -1 if the sides differ too much. */
static double find_shift(const Side *from, const Side *to, double shift[3]) {
    double size = 0, difference = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double lower = to->lower[axis] - from->lower[axis],
                     upper = to->upper[axis] - from->upper[axis];
        shift[axis] = (lower + upper) / 2;
        size = hypot(size, from->upper[axis] - from->lower[axis]);
        distance = hypot(distance, shift[axis]);
        difference = fmax(difference, fabs(upper - lower));
    }
    const double allowed = MISMATCH * size + NEGLIGIBLE * distance;
    return difference <= allowed ? allowed : -1;
}

/* The weights of the nodes on the other side in the value at a place. Returns how many. */
static int weigh_masters(const Space *space, const Side *to, const Location *place,
                         Share *masters) {
    const Element *element = space->elements[sim_member_shape(space->region, place->member)];
    const Index *nodes = space->member_nodes + space->member_start[place->member];
    double basis[SIM_MAX_ELEMENT_NODES], total = 0;
    sim_element_tabulate(element, place->reference, (int[3]){0}, basis);
    int count = 0;
    for (int n = 0; n < element->node_count; n++)
        if (to->nodes[nodes[n]] && fabs(basis[n]) > NEGLIGIBLE) {
            masters[count++] = (Share){nodes[n], basis[n]};
            total += basis[n];
        }
    for (int n = 0; n < count; n++)
        masters[n].weight /= total;
    return total > 0.5 ? count : 0;
}

static SimStatus tie_node(const Constraints *constraints, const SimTie *tie, Index node,
                          const Share *masters, int count, Eliminator *eliminator) {
    for (int c = 0; c < tie->components.count; c++) {
        const int component = tie->components.items[c];
        Share terms[1 + SIM_MAX_ELEMENT_NODES];
        terms[0] = (Share){sim_unknown_at(constraints, tie->field, node, component), 1};
        for (int n = 0; n < count; n++)
            terms[1 + n] =
                (Share){sim_unknown_at(constraints, tie->field, masters[n].index, component),
                        -masters[n].weight};
        SIM_TRY(sim_bind(eliminator, terms, 1 + count));
    }
    return SIM_OK;
}

SimStatus sim_tie_nodes(const Constraints *constraints, const SimTie *tie, Eliminator *eliminator) {
    SimRun *run = constraints->run;
    SIM_SCRATCH(scratch, &run->context);
    const Space *space = run->scene.fields[tie->field].space;
    double(*positions)[3], shift[3];
    Side from, to;
    const Locator *locator;
    SIM_TRY(sim_space_positions(&scratch, space, &positions));
    SIM_TRY(find_side(run, &scratch, tie, tie->from, positions, &from));
    SIM_TRY(find_side(run, &scratch, tie, tie->to, positions, &to));
    const double allowed = find_shift(&from, &to, shift);
    if (allowed < 0)
        return refuse(run, tie, "they differ in size or direction");
    SIM_TRY(sim_locator_create(&scratch, space->region, &locator));
    for (Index node = 0; node < space->node_count; node++) {
        if (!from.nodes[node])
            continue;
        const double *own = positions[node],
                     image[3] = {own[0] + shift[0], own[1] + shift[1], own[2] + shift[2]};
        Location place;
        Share masters[SIM_MAX_ELEMENT_NODES];
        sim_locate_nearest(locator, image, &place);
        const int count =
            place.distance <= allowed ? weigh_masters(space, &to, &place, masters) : 0;
        if (count == 0) {
            const SimStatus status = refuse(run, tie, "the node at ");
            sim_append_message(&run->context, "%s has no image on it",
                               sim_position_text(space->region->mesh->dimension, own).text);
            return status;
        }
        SIM_TRY(tie_node(constraints, tie, node, masters, count, eliminator));
    }
    return SIM_OK;
}
