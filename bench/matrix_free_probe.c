/* In place of a solve, times the Jacobian's action and the processor's peak; or, if the environment
 * has ASSEMBLED, the product with the assembled matrix. See matrix_free.py. */
#include "base/stopwatch.h"
#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>

enum { ROUNDS = 12, CHAINS = 12, CHAIN_LENGTH = 2000000 };

/* The widest that the processor has. */
typedef double Vector __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));

SimStatus probe_steady(SimRun *run, const SimAnalysis *analysis);

/* Independent multiply-adds on registers, enough to hide their latency. */
static void run_chains(void) {
    volatile double seed = 0.5;
    const double factor = seed;
    Vector chains[CHAINS];
    for (int k = 0; k < CHAINS; k++)
        chains[k] = (Vector){0} + seed;
    for (int i = 0; i < CHAIN_LENGTH; i++)
#pragma GCC unroll CHAINS
        for (int k = 0; k < CHAINS; k++)
            chains[k] = chains[k] * factor + 1;
    volatile Vector sink = {0};
    for (int k = 0; k < CHAINS; k++)
        sink += chains[k];
    (void)sink;
}

/* In operations per second. */
static double measure_peak(int threads) {
    const double start = sim_seconds();
#pragma omp parallel num_threads(threads)
    run_chains();
    const size_t lanes = sizeof(Vector) / sizeof(double);
    return 2.0 * threads * CHAINS * CHAIN_LENGTH * (double)lanes / (sim_seconds() - start);
}

/* The two take turns, so that they meet the same clock speeds. */
static void time_action(const Assembler *assembler, const double *x, double *y) {
    double seconds = INFINITY, peak = 0;
    for (int round = 0; round < ROUNDS; round++) {
        peak = fmax(peak, measure_peak(sim_assembler_threads(assembler)));
        const double start = sim_seconds();
        sim_apply_jacobian(assembler, x, y);
        seconds = fmin(seconds, sim_seconds() - start);
    }
    printf("action_seconds = %g\npeak = %g\n", seconds, peak);
}

static SimStatus time_product(const Solve *solve, const double *x, double *y) {
    SIM_TRY(sim_fill_jacobian(solve));
    double seconds = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = sim_seconds();
        sim_block_matrix_apply(&solve->run->context, solve->matrix, x, y);
        seconds = fmin(seconds, sim_seconds() - start);
    }
    printf("product_seconds = %g\n", seconds);
    return SIM_OK;
}

SimStatus probe_steady(SimRun *run, const SimAnalysis *analysis) {
    SIM_PIN(run);
    SIM_SCRATCH(scratch, &run->context);
    Solve solve;
    SIM_TRY(sim_solve_open(run, analysis->coupling.system, &solve));
    const Assembler *assembler = solve.state->assembler;
    double *x, *y;
    SIM_NEW(&scratch, x, solve.size);
    SIM_NEW(&scratch, y, solve.size);
    for (Index i = 0; i < solve.size; i++)
        x[i] = sin(i);
    printf("unknowns = %d\ncells = %d\n", solve.size,
           sim_assembler_space(assembler, 0)->region->count);
    if (getenv("ASSEMBLED"))
        return time_product(&solve, x, y);
    if (!sim_can_apply_jacobian(assembler))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT, "this Jacobian needs its matrix");
    time_action(assembler, x, y);
    return SIM_OK;
}
