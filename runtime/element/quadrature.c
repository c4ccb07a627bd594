#include "element/quadrature.h"

#include "element/gauss.h"

#include <string.h>

_Static_assert(SIM_MAX_QUADRATURE_DEGREE / 2 + 1 <= SIM_MAX_GAUSS_POINTS, "too few Gauss points");

enum { MAX_ORBITS = 5, MAX_SYMMETRIC_POINTS = 24 };

/* The images of one point under the simplex's symmetries. */
typedef struct Orbit {
    double weight; /* of each point, as a share of the cell */
    double barycentric[4];
} Orbit;

typedef struct SymmetricRule {
    SimShape shape;
    int degree;
    int orbit_count;
    Orbit orbits[MAX_ORBITS];
} SymmetricRule;

/* The classical rules of Hammer, Radon, Dunavant and Keast, with their moment equations solved to
 * full precision. Those of degree 3 on the tetrahedron leave one freedom, spent on equal weights.
 */
static const SymmetricRule symmetric_rules[] = {
    {SIM_TRIANGLE, 1, 1, {{1, {1.0 / 3, 1.0 / 3, 1.0 / 3}}}},
    {SIM_TRIANGLE, 2, 1, {{1.0 / 3, {1.0 / 6, 1.0 / 6, 2.0 / 3}}}},
    {SIM_TRIANGLE,
     4,
     2,
     {{0.22338158967801147, {0.4459484909159649, 0.4459484909159649, 0.10810301816807023}},
      {0.10995174365532187, {0.09157621350977074, 0.09157621350977074, 0.8168475729804585}}}},
    {SIM_TRIANGLE,
     5,
     3,
     {{0.225, {0.3333333333333333, 0.3333333333333333, 0.3333333333333333}},
      {0.1323941527885062, {0.4701420641051151, 0.4701420641051151, 0.05971587178976982}},
      {0.12593918054482714, {0.10128650732345634, 0.10128650732345634, 0.7974269853530873}}}},
    {SIM_TRIANGLE,
     6,
     3,
     {{0.11678627572637937, {0.24928674517091043, 0.24928674517091043, 0.5014265096581791}},
      {0.05084490637020682, {0.06308901449150223, 0.06308901449150223, 0.8738219710169955}},
      {0.08285107561837357, {0.053145049844816945, 0.3103524510337844, 0.6365024991213987}}}},
    {SIM_TRIANGLE,
     8,
     5,
     {{0.14431560767778717, {0.3333333333333333, 0.3333333333333333, 0.3333333333333333}},
      {0.09509163426728462, {0.4592925882927232, 0.4592925882927232, 0.0814148234145537}},
      {0.10321737053471824, {0.1705693077517602, 0.1705693077517602, 0.6588613844964796}},
      {0.03245849762319808, {0.05054722831703098, 0.05054722831703098, 0.8989055433659381}},
      {0.027230314174434993, {0.008394777409957605, 0.2631128296346381, 0.7284923929554042}}}},
    {SIM_TETRAHEDRON, 1, 1, {{1, {0.25, 0.25, 0.25, 0.25}}}},
    {SIM_TETRAHEDRON,
     2,
     1,
     {{0.25, {0.1381966011250105, 0.1381966011250105, 0.1381966011250105, 0.5854101966249684}}}},
    {SIM_TETRAHEDRON,
     3,
     2,
     {{0.125, {0.3288616499302029, 0.3288616499302029, 0.3288616499302029, 0.01341505020939127}},
      {0.125,
       {0.11295679451251103, 0.11295679451251103, 0.11295679451251103, 0.6611296164624669}}}},
    {SIM_TETRAHEDRON,
     5,
     3,
     {{0.11268792571801585,
       {0.3108859192633006, 0.3108859192633006, 0.3108859192633006, 0.06734224221009817}},
      {0.07349304311636196,
       {0.09273525031089122, 0.09273525031089122, 0.09273525031089122, 0.7217942490673264}},
      {0.042546020777081466,
       {0.04550370412564965, 0.04550370412564965, 0.45449629587435036, 0.45449629587435036}}}},
    {SIM_TETRAHEDRON,
     6,
     4,
     {{0.039922750258167494,
       {0.21460287125915203, 0.21460287125915203, 0.21460287125915203, 0.3561913862225439}},
      {0.010077211055320643,
       {0.04067395853461135, 0.04067395853461135, 0.04067395853461135, 0.877978124396166}},
      {0.055357181543654724,
       {0.3223378901422755, 0.3223378901422755, 0.3223378901422755, 0.03298632957317347}},
      {0.048214285714285716,
       {0.06366100187501753, 0.06366100187501753, 0.2696723314583158, 0.6030056647916492}}}},
};

static SimStatus reserve(Pool *pool, int capacity, Quadrature *rule) {
    rule->count = 0;
    SIM_NEW(pool, rule->points, capacity);
    SIM_NEW(pool, rule->weights, capacity);
    return SIM_OK;
}

static void add_point(Quadrature *rule, const double point[3], double weight) {
    memcpy(rule->points[rule->count], point, sizeof *rule->points);
    rule->weights[rule->count++] = weight;
}

static bool has_point(const Quadrature *rule, const double point[3]) {
    for (int q = 0; q < rule->count; q++) {
        const double *other = rule->points[q];
        if (other[0] == point[0] && other[1] == point[1] && other[2] == point[2])
            return true;
    }
    return false;
}

static SimStatus expand_orbits(Pool *pool, const SymmetricRule *symmetric, Quadrature *rule) {
    const ReferenceCell *cell = sim_cell(symmetric->shape);
    SIM_TRY(reserve(pool, MAX_SYMMETRIC_POINTS, rule));
    for (int o = 0; o < symmetric->orbit_count; o++) {
        const Orbit *orbit = &symmetric->orbits[o];
        for (int s = 0; s < cell->symmetry_count; s++) {
            const Part turn = sim_cell_symmetry(symmetric->shape, s);
            double point[3] = {0};
            for (int k = 0; k < cell->dimension; k++)
                point[k] = orbit->barycentric[turn.vertices[k + 1]];
            if (!has_point(rule, point))
                add_point(rule, point, orbit->weight / (cell->dimension == 2 ? 2 : 6));
        }
    }
    return SIM_OK;
}

/* Each further axis stacks copies of the rule so far, shrinking towards the new vertex. */
static SimStatus collapsed_rule(Pool *pool, int dimension, int degree, Quadrature *rule) {
    const int count = degree / 2 + 1;
    SIM_TRY(reserve(pool, count * (dimension > 1 ? count : 1) * (dimension > 2 ? count : 1), rule));
    add_point(rule, (double[3]){0}, 1);
    for (int axis = 0; axis < dimension; axis++) {
        double heights[SIM_MAX_GAUSS_POINTS];
        double weights[SIM_MAX_GAUSS_POINTS];
        sim_gauss_jacobi(count, axis, heights, weights);
        /* Backwards, so that the first layer is overwritten last. */
        for (int q = rule->count * count - 1; q >= 0; q--) {
            const int layer = q / rule->count;
            const int base = q % rule->count;
            for (int k = 0; k < axis; k++)
                rule->points[q][k] = rule->points[base][k] * (1 - heights[layer]);
            rule->points[q][axis] = heights[layer];
            rule->weights[q] = rule->weights[base] * weights[layer];
        }
        rule->count *= count;
    }
    return SIM_OK;
}

static SimStatus simplex_rule(Pool *pool, SimShape shape, int degree, Quadrature *rule) {
    for (size_t r = 0; r < SIM_COUNT_OF(symmetric_rules); r++)
        if (symmetric_rules[r].shape == shape && symmetric_rules[r].degree >= degree)
            return expand_orbits(pool, &symmetric_rules[r], rule);
    return collapsed_rule(pool, sim_cell(shape)->dimension, degree, rule);
}

/* Multiplies `rule` in place by one whose coordinates start at `axis`. */
static void multiply(Quadrature *rule, const Quadrature *factor, int axis) {
    for (int q = rule->count * factor->count - 1; q >= 0; q--) {
        const int layer = q / rule->count;
        const int base = q % rule->count;
        for (int k = 0; k < 3; k++)
            rule->points[q][k] = k < axis ? rule->points[base][k] : factor->points[layer][k - axis];
        rule->weights[q] = rule->weights[base] * factor->weights[layer];
    }
    rule->count *= factor->count;
}

SimStatus sim_quadrature_create(Pool *pool, SimShape shape, int degree, Quadrature *rule) {
    if (degree < 0 || degree > SIM_MAX_QUADRATURE_DEGREE)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "the degree of an integration rule must be 0 to %d, not %d",
                        SIM_MAX_QUADRATURE_DEGREE, degree);
    SIM_SCRATCH(scratch, pool->context);
    const ReferenceCell *cell = sim_cell(shape);
    const int factor_count = cell->factor_count;
    Quadrature factors[3];
    int count = 1;
    for (int f = 0; f < factor_count; f++) {
        SIM_TRY(simplex_rule(&scratch, cell->factors[f], degree, &factors[f]));
        count *= factors[f].count;
    }
    SIM_TRY(reserve(pool, count, rule));
    add_point(rule, (double[3]){0}, 1);
    int axis = 0;
    for (int f = 0; f < factor_count; f++) {
        multiply(rule, &factors[f], axis);
        axis += sim_cell(cell->factors[f])->dimension;
    }
    return SIM_OK;
}
