#include "solver/choice.h"

#include <math.h>

/* In seconds. */
typedef struct Rate {
    double per_unknown, per_entry; /* of the matrix */
} Rate;
static const Rate HIERARCHY = {700e-9, 4e-9}, CYCLE = {45e-9, 0.7e-9}, PRODUCT = {5e-9, 0.5e-9},
                  ANALYSIS = {1200e-9, 10e-9}, SCALING = {0, 12e-9};

/* Seconds for each operation, each byte written and each entry read of the factors. */
static const double OPERATION = 8e-12, WRITING = 0.6e-9, READING = 0.27e-9;

/* Iterations to the default tolerance: of multigrid, */
static const double SCALAR_ITERATIONS = 12, VECTOR_ITERATIONS = 40, COUPLED_ITERATIONS = 50;
/* and with the factors of an earlier step in time, or of Newton's method from afar. */
static const double STEPPING_ITERATIONS = 5, NEWTON_ITERATIONS = 18;

/* Multigrid takes so many times as long without symmetry, which mostly means advection. */
static const double UNSYMMETRIC = 2;

/* Of the solves with a matrix that varies, how many one set of factors serves. */
static const double SOLVES_PER_FACTORISATION = 8;

/* Nested dissection of a square, a cube or anything longer takes at least these multiples of the
 * cube and of the square of its first cut. */
static const double LEAST_OPERATIONS = 6, LEAST_ENTRIES = 6;

/* The action of an unstored matrix takes as long as a product with rows of so many blocks. */
static const double UNSTORED_ROW = 30;

static double price_of(const LinearSystem *system, Rate rate) {
    const double unknowns = sim_unknown_count(&system->matrix);
    const double entries = system->unstored ? UNSTORED_ROW * system->matrix.components[0] * unknowns
                                            : (double)sim_block_matrix_size(&system->matrix);
    return rate.per_unknown * unknowns + rate.per_entry * entries;
}

Prices sim_price_multigrid(const LinearSystem *system, const Outlook *outlook) {
    const BlockMatrix *matrix = &system->matrix;
    const double iterations = matrix->field_count > 1     ? COUPLED_ITERATIONS
                              : matrix->components[0] > 1 ? VECTOR_ITERATIONS
                                                          : SCALAR_ITERATIONS;
    Prices prices = {price_of(system, HIERARCHY),
                     .iteration = price_of(system, CYCLE) * (system->symmetric ? 1 : UNSYMMETRIC)};
    prices.total = (outlook->varies ? outlook->solves : 1) * prices.set_up +
                   outlook->solves * iterations * prices.iteration;
    return prices;
}

Prices sim_price_factors(const LinearSystem *system, const Outlook *outlook, DirectCosts costs) {
    Prices prices = {price_of(system, SCALING) + OPERATION * costs.factor_operations +
                         WRITING * costs.factor_bytes,
                     .iteration = READING * costs.factor_entries + price_of(system, PRODUCT)};
    const double factorisations = 1 + outlook->varies * outlook->solves / SOLVES_PER_FACTORISATION;
    const double iterations = !outlook->varies ? 1
                              : outlook->lasts ? STEPPING_ITERATIONS
                                               : NEWTON_ITERATIONS;
    prices.total = price_of(system, ANALYSIS) + factorisations * prices.set_up +
                   outlook->solves * iterations * prices.iteration;
    return prices;
}

/* Nodes are numbered along a space-filling curve, so those before some place that have a neighbour
 * behind it are a fair cut. This is the least such share of the nodes, in the middle third. */
static SimStatus find_cut(Context *context, const BlockRows *matrix, double *share) {
    SIM_SCRATCH(scratch, context);
    const Index nodes = matrix->row_count;
    Index *closing, open = 0, least = nodes;
    SIM_NEW(&scratch, closing, nodes);
    for (Index node = 0; node < nodes - nodes / 3; node++) {
        const size_t *start = matrix->row_start + node;
        const Index last = start[1] > start[0] ? matrix->columns[start[1] - 1] : node;
        closing[SIM_MAX(last, node)]++;
        open += 1 - closing[node];
        least = node >= nodes / 3 ? SIM_MIN(least, open) : least;
    }
    *share = (double)least / nodes;
    return SIM_OK;
}

SimStatus sim_least_direct_costs(Context *context, const LinearSystem *system, DirectCosts *costs) {
    const BlockMatrix *matrix = &system->matrix;
    BlockRows largest = {0};
    for (int field = 0; field < matrix->field_count; field++) {
        const BlockRows own =
            system->unstored ? system->unstored->coarse : sim_matrix_part(matrix, field, field);
        largest = sim_entry_count(&own) > sim_entry_count(&largest) ? own : largest;
    }
    double share = 0;
    if (largest.row_start)
        SIM_TRY(find_cut(context, &largest, &share));
    if (system->unstored)
        share /= system->spaces[0]->degree;
    const double cut = share * sim_unknown_count(matrix), halves = 2 - system->symmetric;
    const double entries = LEAST_ENTRIES * cut * cut;
    *costs = (DirectCosts){halves * LEAST_OPERATIONS * cut * cut * cut, 2 * entries,
                           halves * entries * sizeof(double)};
    return SIM_OK;
}
