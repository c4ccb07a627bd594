#include "kernel/points.h"
#include "element/lumping.h"

#include <string.h>

typedef Quadrature PointMaker(Arena *arena, SimShape shape, int degree);

const Element *make_element(Arena *arena, SimShape shape, SimElement description) {
    const Element *element = NULL;
    arena_require(arena, sim_element_describe(&arena->pool, shape, description, &element));
    return element;
}

static Quadrature unweighted(Arena *arena, int count) {
    Quadrature points = {.count = count,
                         .points = arena_array(arena, (size_t)count, sizeof(double[3])),
                         .weights = NEW_ARRAY(arena, double, count)};
    for (int i = 0; i < count; i++)
        points.weights[i] = 1;
    return points;
}

static Quadrature make_rule(Arena *arena, SimShape shape, int degree) {
    Quadrature rule;
    arena_require(arena, sim_quadrature_create(&arena->pool, shape, degree, &rule));
    return rule;
}

static Quadrature make_lattice(Arena *arena, SimShape shape, int degree, bool evenly) {
    const Element *element = make_element(arena, shape, (SimElement){SIM_DISCONTINUOUS, degree});
    Quadrature points = unweighted(arena, element->node_count);
    for (int i = 0; i < points.count; i++)
        for (int axis = 0; axis < 3; axis++)
            points.points[i][axis] =
                evenly ? (double)element->lattice[i][axis] / degree : element->points[i][axis];
    return points;
}

static Quadrature make_nodes(Arena *arena, SimShape shape, int degree) {
    return make_lattice(arena, shape, degree, false);
}

static Quadrature make_even(Arena *arena, SimShape shape, int degree) {
    return make_lattice(arena, shape, degree, true);
}

static Quadrature make_lumped(Arena *arena, SimShape shape, int degree) {
    const ReferenceCell *cell = sim_cell(shape);
    Quadrature points = make_nodes(arena, shape, degree);
    arena_require(
        arena, sim_element_lump(&arena->context,
                                make_element(arena, shape, (SimElement){SIM_DISCONTINUOUS, degree}),
                                cell->parts[cell->dimension], points.weights));
    return points;
}

static Points with_factors(Arena *arena, PointMaker *make, SimShape shape, int degree) {
    const ReferenceCell *cell = sim_cell(shape);
    Points points = {.all = make(arena, shape, degree), .factor_count = cell->factor_count};
    for (int i = 0; i < cell->factor_count && cell->factor_count > 1; i++)
        points.factors[i] = make(arena, cell->factors[i], degree);
    return points;
}

Points points_to_integrate(Arena *arena, SimShape shape, int degree) {
    Points points =
        with_factors(arena, make_rule, shape, SIM_MIN(degree, SIM_MAX_QUADRATURE_DEGREE));
    points.measured = true;
    points.degree = SIM_MIN(degree, SIM_MAX_QUADRATURE_DEGREE);
    return points;
}

Points points_at_nodes(Arena *arena, SimShape shape, int degree) {
    return with_factors(arena, make_nodes, shape, degree);
}

Points points_evenly_spaced(Arena *arena, SimShape shape, int degree) {
    return with_factors(arena, make_even, shape, degree);
}

Points points_at_centre(Arena *arena, SimShape shape) {
    Points points = {.all = unweighted(arena, 1)};
    sim_cell_centre(shape, points.all.points[0]);
    return points;
}

Points points_given(void) {
    return (Points){.given = true, .all.count = 1};
}

Points points_of_both(Arena *arena, Points a, Points b) {
    Points both = {.all = unweighted(arena, a.all.count + b.all.count)};
    memcpy(both.all.points, a.all.points, (size_t)a.all.count * sizeof(double[3]));
    memcpy(both.all.points + a.all.count, b.all.points, (size_t)b.all.count * sizeof(double[3]));
    return both;
}

static const Part *member_within(const Setting *setting, int side) {
    const int dimension = sim_cell(setting->shapes[0])->dimension;
    return &sim_cell(setting->shapes[side])->parts[dimension][setting->parts[side]];
}

static Points points_of_trace(Arena *arena, const Setting *setting, const FieldDecl *field) {
    const int side = side_of_field(setting, field);
    const Element *element = make_element(arena, setting->shapes[side], field_element(field));
    const Part *part = member_within(setting, side);
    int *nodes = NEW_ARRAY(arena, int, element->node_count);
    const Quadrature all = unweighted(arena, sim_element_trace(element, part, nodes));
    for (int i = 0; i < all.count; i++)
        if (side == 0)
            memcpy(all.points[i], element->points[nodes[i]], sizeof *all.points);
        else
            sim_node_in_part(element, nodes[i], part, all.points[i]);
    return (Points){.all = all, .element = element, .side = side, .nodes = nodes};
}

static Points points_of_rule(Arena *arena, const Setting *setting, const FieldDecl *field) {
    const Points nodes = points_of_trace(arena, setting, field);
    if (nodes.side > 0)
        return nodes;
    Points rule = with_factors(arena, make_rule, setting->shapes[0], nodes.element->degree);
    rule.element = nodes.element;
    rule.nodes = nodes.nodes;
    return rule;
}

static void drop_weights(Quadrature *points) {
    for (int i = 0; i < points->count; i++)
        points->weights[i] = 1;
}

Points points_of_field(Arena *arena, const Setting *setting, const FieldDecl *field) {
    if (sim_family(field->family)->on_lattice)
        return points_at_nodes(arena, setting->shapes[0], field->degree);
    if (field->family != SIM_QUADRATURE)
        return points_of_trace(arena, setting, field);
    Points points = points_of_rule(arena, setting, field);
    drop_weights(&points.all);
    for (int f = 0; f < points.factor_count; f++)
        drop_weights(&points.factors[f]);
    return points;
}

Points points_to_lump(Arena *arena, const Setting *setting, const FieldDecl *field) {
    Points points;
    if (sim_family(field->family)->on_lattice) {
        points = with_factors(arena, make_lumped, setting->shapes[0], field->degree);
    } else if (field->family == SIM_QUADRATURE) {
        points = points_of_rule(arena, setting, field);
    } else {
        points = points_of_trace(arena, setting, field);
        arena_require(arena,
                      sim_element_lump(&arena->context, points.element,
                                       member_within(setting, points.side), points.all.weights));
    }
    points.measured = true;
    return points;
}

static bool are_vertices(const ReferenceCell *cell, const Quadrature *nodes) {
    bool at_corners = nodes->count == cell->part_count[0];
    for (int i = 0; i < nodes->count; i++)
        for (int axis = 0; axis < cell->dimension; axis++)
            at_corners &= nodes->points[i][axis] == 0 || nodes->points[i][axis] == 1;
    return at_corners;
}

/* It is the centroid of the node's basis function. At degree 1, that is d + 2 times nearer than the
 * vertex to the centre of a simplex of dimension d. A rule that is exact beyond that has its
 * centroids at the nodes themselves; they move just enough to be inside, which keeps its order.
 * Either way the weighted mean of the centres is the member's own. */
void centre_of_share(SimShape shape, const Quadrature *nodes, int node, double centre[3]) {
    static const double LEAST_INSET = 1e-6;
    const ReferenceCell *cell = sim_cell(shape);
    sim_cell_centre(shape, centre);
    for (int factor = 0, axis = 0; factor < cell->factor_count; factor++) {
        const int dimension = sim_cell(cell->factors[factor])->dimension;
        const double reach = are_vertices(cell, nodes) ? 1.0 / (dimension + 2) : 1 - LEAST_INSET;
        for (int k = 0; k < dimension && axis < 3; k++, axis++)
            centre[axis] += reach * (nodes->points[node][axis] - centre[axis]);
    }
}
