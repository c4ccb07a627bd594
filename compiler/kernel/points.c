#include "kernel/points.h"

#include <string.h>

typedef Quadrature PointMaker(Arena *arena, SimShape shape, int degree);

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
    const Element *element = NULL;
    arena_require(arena, sim_element_create(&arena->pool, shape, degree, &element));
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
