#include "element/lumping.h"
#include "element/quadrature.h"
#include "expect.h"

static const SimElement DESCRIPTIONS[] = {
    {SIM_DISCONTINUOUS, 0}, {SIM_DISCONTINUOUS, 2},    {SIM_LAGRANGE, 4},
    {SIM_QUADRATURE, 1},    {SIM_QUADRATURE, 5},       {SIM_SERENDIPITY, 2},
    {SIM_SERENDIPITY, 3},   {SIM_CROUZEIX_RAVIART, 1}, {SIM_CROUZEIX_RAVIART, 2}};

typedef void Property(Context *context, const Element *element);

static void for_every_element(Property *property) {
    Context context = {0};
    SIM_SCRATCH(pool, &context);
    for (size_t i = 0; i < SIM_COUNT_OF(DESCRIPTIONS); i++)
        for (SimShape shape = SIM_LINE; shape < SIM_SHAPE_COUNT; shape++) {
            const Element *element = NULL;
            expect_ok(sim_element_describe(&pool, shape, DESCRIPTIONS[i], &element));
            property(&context, element);
        }
}

/* Relabelling a cell must not change the field that its nodal values stand for. */
static void turns_with_its_cell(Context *context, const Element *element) {
    (void)context;
    const ReferenceCell *cell = sim_cell(element->shape);
    const double point[3] = {0.13, cell->dimension > 1 ? 0.29 : 0, cell->dimension > 2 ? 0.41 : 0};
    double here[SIM_MAX_ELEMENT_NODES], there[SIM_MAX_ELEMENT_NODES], image[3];
    sim_element_tabulate(element, point, (int[3]){0}, here);
    for (int s = 0; s < cell->symmetry_count; s++) {
        const Part turn = sim_cell_symmetry(element->shape, s);
        int nodes[SIM_MAX_ELEMENT_NODES];
        assert_int_equal(sim_element_trace(element, &turn, nodes), element->node_count);
        sim_part_point(element->shape, &turn, point, image);
        sim_element_tabulate(element, image, (int[3]){0}, there);
        for (int n = 0; n < element->node_count; n++)
            expect_close(there[nodes[n]], here[n], 1e-12);
    }
}

static void lumps_to_positive_weights(Context *context, const Element *element) {
    SIM_SCRATCH(pool, context);
    const ReferenceCell *cell = sim_cell(element->shape);
    Quadrature whole;
    double weights[SIM_MAX_ELEMENT_NODES], sum = 0;
    expect_ok(sim_quadrature_create(&pool, element->shape, 0, &whole));
    expect_ok(sim_element_lump(context, element, cell->parts[cell->dimension], weights));
    for (int n = 0; n < element->node_count; n++) {
        assert_true(weights[n] > 0);
        sum += weights[n];
    }
    expect_close(sum, whole.weights[0], 1e-13);
}

static void bases_turn_with_their_cells(void **state) {
    (void)state;
    for_every_element(turns_with_its_cell);
}

static void lumped_weights_are_positive_and_keep_the_measure(void **state) {
    (void)state;
    for_every_element(lumps_to_positive_weights);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bases_turn_with_their_cells),
        cmocka_unit_test(lumped_weights_are_positive_and_keep_the_measure)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
