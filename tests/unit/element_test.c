#include "element/element.h"
#include "element/quadrature.h"

#include "expect.h"

static double factorial(int n) {
    double result = 1;
    for (int i = 2; i <= n; i++)
        result *= i;
    return result;
}

static const Element *make_element(Pool *pool, SimShape shape, int degree) {
    const Element *element = NULL;
    assert_int_equal(sim_element_create(pool, shape, degree, &element), SIM_OK);
    return element;
}

/* A part under one of its own symmetries. */
static Part turned(const Part *part, int symmetry) {
    const Part turn = sim_cell_symmetry(part->shape, symmetry);
    return sim_part_compose(part, &turn);
}

static void symmetries_are_distinct_and_affine(void **state) {
    (void)state;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        const ReferenceCell *cell = sim_cell(shape);
        for (int s = 0; s < cell->symmetry_count; s++) {
            const Part turn = sim_cell_symmetry(shape, s);
            for (int earlier = 0; earlier < s; earlier++)
                assert_memory_not_equal(turn.vertices, sim_cell_symmetry(shape, earlier).vertices,
                                        SIM_MAX_VERTICES);
            for (int v = 0; v < cell->vertex_count; v++) {
                const int *at = cell->vertices[v];
                double image[3];
                sim_part_point(shape, &turn, (double[3]){at[0], at[1], at[2]}, image);
                for (int k = 0; k < 3; k++)
                    expect_close(image[k], cell->vertices[turn.vertices[v]][k], 0);
                assert_true(s > 0 || turn.vertices[v] == v);
            }
        }
    }
}

static void facet_normals_point_outwards(void **state) {
    (void)state;
    for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++) {
        const ReferenceCell *cell = sim_cell(shape);
        double centre[3];
        sim_cell_centre(shape, centre);
        for (int f = 0; f < cell->part_count[cell->dimension - 1]; f++) {
            const Part *facet = &cell->parts[cell->dimension - 1][f];
            double normal[3];
            sim_facet_normal(shape, f, normal);
            double heights[SIM_MAX_VERTICES] = {0};
            for (int v = 0; v < sim_cell(facet->shape)->vertex_count; v++) {
                for (int k = 0; k < 3; k++)
                    heights[v] += normal[k] * (cell->vertices[facet->vertices[v]][k] - centre[k]);
                assert_true(heights[v] > 0);
                expect_close(heights[v], heights[0], 1e-15);
            }
        }
    }
}

static void expect_aligned(SimShape shape, const Part *target) {
    const int dimension = sim_cell(target->shape)->dimension;
    Part turn;
    const int found = sim_cell_align(shape, target, &turn);
    assert_true(found >= 0 && sim_part_represents(shape, dimension, found));
    const Part image = sim_part_compose(&turn, &sim_cell(shape)->parts[dimension][found]);
    assert_memory_equal(image.vertices, target->vertices, SIM_MAX_VERTICES);
}

static void every_part_aligns_with_a_representative(void **state) {
    (void)state;
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        const ReferenceCell *cell = sim_cell(shape);
        for (int d = 0; d <= cell->dimension; d++) {
            int classes = 0;
            for (int p = 0; p < cell->part_count[d]; p++) {
                classes += sim_part_represents(shape, d, p);
                for (int s = 0; s < sim_cell(cell->parts[d][p].shape)->symmetry_count; s++) {
                    const Part target = turned(&cell->parts[d][p], s);
                    expect_aligned(shape, &target);
                }
            }
            assert_int_equal(classes, shape == SIM_PRISM && d < 3 ? d + 1 : 1);
        }
    }
    Part turn;
    assert_int_equal(sim_cell_align(SIM_HEXAHEDRON, &(Part){SIM_LINE, {0, 3}}, &turn), -1);
}

static void bases_are_nodal(void **state) {
    SIM_SCRATCH(pool, *state);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= SIM_MAX_DEGREE; degree++) {
            const Element *element = make_element(&pool, shape, degree);
            for (int n = 0; n < element->node_count; n++) {
                double values[SIM_MAX_ELEMENT_NODES];
                sim_element_tabulate(element, element->points[n], (int[3]){0}, values);
                for (int m = 0; m < element->node_count; m++)
                    expect_close(values[m], m == n, degree <= 2 ? 0 : 1e-13);
            }
        }
}

/* A derivative of (0.3 + slopes.x)^degree, which has every monomial up to that degree. */
static double power_of_plane(int dimension, int degree, const double x[3], const int orders[3]) {
    static const double slopes[3] = {0.5, -0.4, 0.7};
    const int order = orders[0] + orders[1] + orders[2];
    if (order > degree)
        return 0;
    double plane = 0.3;
    double scale = factorial(degree) / factorial(degree - order);
    for (int k = 0; k < 3; k++) {
        plane += slopes[k] * x[k];
        scale *= pow(k < dimension ? slopes[k] : 0, orders[k]);
    }
    return scale * pow(plane, degree - order);
}

static void expect_derivative(const Element *element, const int orders[3]) {
    const int dimension = sim_cell(element->shape)->dimension;
    const double point[3] = {0.21, dimension > 1 ? 0.37 : 0, dimension > 2 ? 0.13 : 0};
    double values[SIM_MAX_ELEMENT_NODES];
    sim_element_tabulate(element, point, orders, values);
    double sum = 0;
    double size = 0;
    for (int n = 0; n < element->node_count; n++) {
        sum +=
            values[n] * power_of_plane(dimension, element->degree, element->points[n], (int[3]){0});
        size += fabs(values[n]);
    }
    expect_close(sum, power_of_plane(dimension, element->degree, point, orders), 1e-13 * size);
}

static void derivatives_of_polynomials_are_exact(void **state) {
    SIM_SCRATCH(pool, *state);
    static const int orders[][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0},
                                    {1, 1, 0}, {1, 1, 1}, {0, 3, 2}, {8, 0, 0}, {20, 0, 0}};
    for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= SIM_MAX_DEGREE; degree++) {
            const Element *element = make_element(&pool, shape, degree);
            for (size_t o = 0; o < SIM_COUNT_OF(orders); o++)
                expect_derivative(element, orders[o]);
        }
}

static void edge_nodes_are_lobatto_points(void **state) {
    SIM_SCRATCH(pool, *state);
    expect_close(make_element(&pool, SIM_LINE, 3)->points[1][0], (1 - sqrt(0.2)) / 2, 2e-16);
    expect_close(make_element(&pool, SIM_LINE, 4)->points[3][0], (1 + sqrt(3.0 / 7)) / 2, 2e-16);
}

static void expect_trace(const Element *element, const Part *part, const Element *own) {
    int nodes[SIM_MAX_ELEMENT_NODES];
    assert_int_equal(sim_element_trace(element, part, nodes), own->node_count);
    for (int n = 0; n < own->node_count; n++) {
        double point[3];
        sim_part_point(element->shape, part, own->points[n], point);
        for (int k = 0; k < 3; k++)
            expect_close(element->points[nodes[n]][k], point[k], 1e-15);
    }
}

static void traces_match_the_parts_own_elements(void **state) {
    SIM_SCRATCH(pool, *state);
    for (int degree = 1; degree <= SIM_MAX_DEGREE; degree++) {
        const Element *elements[SIM_SHAPE_COUNT];
        for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
            elements[shape] = make_element(&pool, shape, degree);
            const ReferenceCell *cell = sim_cell(shape);
            for (int d = 0; d <= cell->dimension; d++)
                for (int p = 0; p < cell->part_count[d]; p++)
                    for (int s = 0; s < sim_cell(cell->parts[d][p].shape)->symmetry_count; s++) {
                        const Part part = turned(&cell->parts[d][p], s);
                        expect_trace(elements[shape], &part, elements[part.shape]);
                    }
        }
    }
}

/* The integral of a monomial, or 0 if it exceeds `degree` in a factor of the cell. */
static double exact_moment(SimShape shape, int degree, const int powers[3]) {
    const ReferenceCell *cell = sim_cell(shape);
    double moment = 1;
    int axis = 0;
    for (int f = 0; f < cell->factor_count; f++) {
        const int dimension = sim_cell(cell->factors[f])->dimension;
        int total = 0;
        for (int k = 0; k < dimension && axis < 3; k++, axis++) {
            total += powers[axis];
            moment *= factorial(powers[axis]);
        }
        moment *= total <= degree ? 1 / factorial(total + dimension) : 0;
    }
    return moment;
}

static void expect_moments(SimShape shape, int degree, const Quadrature *rule) {
    const int dimension = sim_cell(shape)->dimension;
    const int step = degree <= 10 ? 1 : degree / 2;
    int p[3];
    for (p[2] = 0; p[2] <= (dimension > 2 ? degree : 0); p[2] += step)
        for (p[1] = 0; p[1] <= (dimension > 1 ? degree : 0); p[1] += step)
            for (p[0] = 0; p[0] <= (dimension > 0 ? degree : 0); p[0] += step) {
                const double exact = exact_moment(shape, degree, p);
                long double sum = 0;
                for (int q = 0; exact > 0 && q < rule->count; q++) {
                    const double *x = rule->points[q];
                    sum += rule->weights[q] * pow(x[0], p[0]) * pow(x[1], p[1]) * pow(x[2], p[2]);
                }
                expect_close((double)sum, exact, 2e-16 * (degree + 4) * exact);
            }
}

static void rules_are_exact_positive_and_interior(void **state) {
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 0; degree <= SIM_MAX_QUADRATURE_DEGREE; degree += degree < 10 ? 1 : 15) {
            SIM_SCRATCH(pool, *state);
            Quadrature rule;
            assert_int_equal(sim_quadrature_create(&pool, shape, degree, &rule), SIM_OK);
            expect_moments(shape, degree, &rule);
            for (int q = 0; q < rule.count; q++)
                assert_true(rule.weights[q] > 0 && sim_cell_clamp(shape, rule.points[q]) == 0);
        }
}

static void rules_have_few_points(void **state) {
    SIM_SCRATCH(pool, *state);
    static const int counts[SIM_SHAPE_COUNT][6] = {
        [SIM_POINT] = {1, 1, 1, 1, 1, 1},          [SIM_LINE] = {1, 2, 2, 3, 3, 4},
        [SIM_TRIANGLE] = {1, 3, 6, 6, 7, 12},      [SIM_QUADRILATERAL] = {1, 4, 4, 9, 9, 16},
        [SIM_TETRAHEDRON] = {1, 4, 8, 14, 14, 24}, [SIM_HEXAHEDRON] = {1, 8, 8, 27, 27, 64},
        [SIM_PRISM] = {1, 6, 12, 18, 21, 48}};
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= 6; degree++) {
            Quadrature rule;
            assert_int_equal(sim_quadrature_create(&pool, shape, degree, &rule), SIM_OK);
            assert_int_equal(rule.count, counts[shape][degree - 1]);
        }
}

static void degrees_out_of_range_are_refused(void **state) {
    SIM_SCRATCH(pool, *state);
    const Element *element;
    Quadrature rule;
    assert_int_equal(sim_element_create(&pool, SIM_LINE, 0, &element), SIM_BAD_INPUT);
    assert_int_equal(sim_element_create(&pool, SIM_LINE, 9, &element), SIM_BAD_INPUT);
    assert_int_equal(sim_quadrature_create(&pool, SIM_LINE, 41, &rule), SIM_BAD_INPUT);
}

int main(void) {
    Context context = {.threads = 1};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(symmetries_are_distinct_and_affine),
        cmocka_unit_test(facet_normals_point_outwards),
        cmocka_unit_test(every_part_aligns_with_a_representative),
        cmocka_unit_test_prestate(bases_are_nodal, &context),
        cmocka_unit_test_prestate(derivatives_of_polynomials_are_exact, &context),
        cmocka_unit_test_prestate(edge_nodes_are_lobatto_points, &context),
        cmocka_unit_test_prestate(traces_match_the_parts_own_elements, &context),
        cmocka_unit_test_prestate(rules_are_exact_positive_and_interior, &context),
        cmocka_unit_test_prestate(rules_have_few_points, &context),
        cmocka_unit_test_prestate(degrees_out_of_range_are_refused, &context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
