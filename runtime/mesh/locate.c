#include "mesh/locate.h"

#include "mesh/closest.h"

#include <float.h>
#include <math.h>

enum { LEAF_SIZE = 8, MAX_LEVELS = 32 };

/* Bounds the sum of the absolute values of a second-order basis on any cell. */
static const double LEBESGUE_CONSTANT = 2.1;

typedef struct Box {
    double lower[3], upper[3];
} Box;

/* Members already follow a space-filling curve, so the tree needs no sorting and no pointers. Box b
 * of level 0 holds LEAF_SIZE members in a row; above, it holds boxes 2b and 2b + 1 from below. */
struct Locator {
    Region region;
    int level_count;
    Index box_counts[MAX_LEVELS];
    Box *boxes[MAX_LEVELS];
    /* For a second-order mesh, the first-order basis at the nodes: [shape][node][vertex]. */
    double straight[SIM_SHAPE_COUNT][SIM_MAX_CELL_NODES][SIM_MAX_VERTICES];
};

static const Box EMPTY_BOX = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void enclose(Box *box, const double lower[3], const double upper[3]) {
    for (int k = 0; k < 3; k++) {
        box->lower[k] = SIM_MIN(box->lower[k], lower[k]);
        box->upper[k] = SIM_MAX(box->upper[k], upper[k]);
    }
}

static double box_distance(const Box *box, const double position[3]) {
    double gap[3];
    for (int k = 0; k < 3; k++)
        gap[k] = SIM_MAX(0, SIM_MAX(box->lower[k] - position[k], position[k] - box->upper[k]));
    return sqrt(sim_dot(gap, gap));
}

/* How far a second-order member can stray from the straight one with the same vertices. */
static void find_bulge(const Locator *locator, Index member, double bulge[3]) {
    MemberMap map;
    sim_member_map(&locator->region, member, &map);
    const Element *element = map.element;
    const int vertex_count = sim_cell(element->shape)->vertex_count;
    for (int n = 0; n < element->node_count; n++)
        for (int k = 0; k < 3; k++) {
            double offset = map.nodes[n][k];
            for (int v = 0; v < vertex_count; v++)
                offset -= locator->straight[element->shape][n][v] *
                          map.nodes[element->vertex_nodes[v]][k];
            bulge[k] = SIM_MAX(bulge[k], LEBESGUE_CONSTANT * fabs(offset));
        }
}

/* A box round all that the member holds; returns how far outside the member that may lie. */
static double bound_member(const Locator *locator, Index member, Box *box) {
    const Mesh *mesh = locator->region.mesh;
    Index vertices[SIM_MAX_VERTICES];
    const int count = sim_member_vertices(&locator->region, member, vertices);
    Box corners = EMPTY_BOX;
    for (int v = 0; v < count; v++) {
        double position[3];
        sim_node_position(mesh, vertices[v], position);
        enclose(&corners, position, position);
    }
    double bulge[3] = {0};
    if (mesh->degree > 1)
        find_bulge(locator, member, bulge);
    double slack = 0;
    for (int k = 0; k < 3; k++)
        slack += 1e-12 * (corners.upper[k] - corners.lower[k]) +
                 8 * DBL_EPSILON * fabs(corners.lower[k]);
    for (int k = 0; k < 3; k++) {
        box->lower[k] = corners.lower[k] - bulge[k] - slack;
        box->upper[k] = corners.upper[k] + bulge[k] + slack;
    }
    return slack;
}

static SimStatus tabulate_straight(Context *context, Locator *locator) {
    SIM_SCRATCH(scratch, context);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        const Element *linear;
        SIM_TRY(sim_element_create(&scratch, shape, 1, &linear));
        const Element *geometry = locator->region.mesh->geometry[shape];
        for (int n = 0; n < geometry->node_count; n++)
            sim_element_tabulate(linear, geometry->points[n], (int[3]){0},
                                 locator->straight[shape][n]);
    }
    return SIM_OK;
}

static SimStatus add_level(Pool *pool, Locator *locator) {
    const int level = locator->level_count++;
    const Index below = level == 0 ? locator->region.count : locator->box_counts[level - 1];
    const Index share = level == 0 ? LEAF_SIZE : 2;
    locator->box_counts[level] = (below - 1) / share + 1;
    SIM_NEW(pool, locator->boxes[level], locator->box_counts[level]);
    Box *boxes = locator->boxes[level];
    for (Index b = 0; b < locator->box_counts[level]; b++)
        boxes[b] = EMPTY_BOX;
    for (Index i = 0; i < below; i++) {
        Box inner;
        if (level == 0)
            bound_member(locator, i, &inner);
        else
            inner = locator->boxes[level - 1][i];
        enclose(&boxes[i / share], inner.lower, inner.upper);
    }
    return SIM_OK;
}

SimStatus sim_locator_create(Pool *pool, const Region *region, const Locator **locator) {
    Locator *made;
    SIM_NEW(pool, made, 1);
    made->region = *region;
    SIM_TRY(tabulate_straight(pool->context, made));
    for (bool growing = region->count > 0; growing;
         growing = made->box_counts[made->level_count - 1] > 1)
        SIM_TRY(add_level(pool, made));
    *locator = made;
    return SIM_OK;
}

/* A depth-first walk over the members whose leaves lie within some reach of a position. */
typedef struct Branch {
    int level;
    Index box;
    double distance;
} Branch;

typedef struct Walk {
    const Locator *locator;
    const double *position;
    Index member, leaf_end;
    int depth;
    Branch pending[MAX_LEVELS + 1];
} Walk;

static Branch branch_at(const Walk *walk, int level, Index box) {
    return (Branch){level, box, box_distance(&walk->locator->boxes[level][box], walk->position)};
}

static void begin_walk(const Locator *locator, const double position[3], Walk *walk) {
    *walk = (Walk){.locator = locator, .position = position};
    if (locator->level_count > 0)
        walk->pending[walk->depth++] = branch_at(walk, locator->level_count - 1, 0);
}

/* The nearer child is visited first, or else the earlier. */
static void push_children(Walk *walk, Branch parent) {
    const int level = parent.level - 1;
    const Branch left = branch_at(walk, level, 2 * parent.box);
    if (left.box + 1 == walk->locator->box_counts[level]) {
        walk->pending[walk->depth++] = left;
        return;
    }
    const Branch right = branch_at(walk, level, left.box + 1);
    walk->pending[walk->depth++] = right.distance < left.distance ? left : right;
    walk->pending[walk->depth++] = right.distance < left.distance ? right : left;
}

/* The next member, or -1. */
static Index advance(Walk *walk, double reach) {
    while (walk->member == walk->leaf_end) {
        if (walk->depth == 0)
            return -1;
        const Branch branch = walk->pending[--walk->depth];
        if (branch.distance > reach)
            continue;
        if (branch.level > 0) {
            push_children(walk, branch);
            continue;
        }
        walk->member = branch.box * LEAF_SIZE;
        walk->leaf_end =
            walk->member + SIM_MIN(LEAF_SIZE, walk->locator->region.count - walk->member);
    }
    return walk->member++;
}

static bool is_finite(const double position[3]) {
    return isfinite(position[0]) && isfinite(position[1]) && isfinite(position[2]);
}

int sim_locate(const Locator *locator, const double position[3], Location *found, int capacity) {
    if (!is_finite(position))
        return 0;
    Walk walk;
    begin_walk(locator, position, &walk);
    int count = 0;
    for (Index member = advance(&walk, 0); member >= 0 && count < capacity;
         member = advance(&walk, 0)) {
        Box box;
        const double slack = bound_member(locator, member, &box);
        if (box_distance(&box, position) > 0)
            continue;
        MemberMap map;
        sim_member_map(&locator->region, member, &map);
        Location location = {.member = member};
        if (sim_member_holds(locator->region.mesh, &map, position, slack, &location))
            found[count++] = location;
    }
    return count;
}

bool sim_locate_nearest(const Locator *locator, const double position[3], Location *found) {
    if (locator->region.count == 0)
        return false;
    if (sim_locate(locator, position, found, 1) == 1)
        return true;
    *found = (Location){.distance = INFINITY};
    if (!is_finite(position))
        return true;
    Walk walk;
    begin_walk(locator, position, &walk);
    for (Index member = advance(&walk, INFINITY); member >= 0;
         member = advance(&walk, found->distance)) {
        Box box;
        bound_member(locator, member, &box);
        if (box_distance(&box, position) > found->distance)
            continue;
        MemberMap map;
        sim_member_map(&locator->region, member, &map);
        Location location = {.member = member};
        sim_closest_point(locator->region.mesh, &map, position, &location);
        if (location.distance < found->distance)
            *found = location;
    }
    return true;
}
