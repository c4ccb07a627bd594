/* In place of a solve, compares all that is computed without a matrix with the assembled Jacobian.
 */
#include "solve/solve.h"

#include <math.h>
#include <string.h>

SimStatus probe_steady(SimRun *run, const SimAnalysis *analysis);
SimStatus probe_transient(SimRun *run, const SimAnalysis *analysis);

typedef struct Probe {
    Pool *pool;
    Assembler *fine, *coarse;
    uint64_t seed;
    uint64_t bits; /* a hash of all results */
} Probe;

static Index size_of(const Assembler *assembler) {
    const BlockMatrix *matrix = sim_assembler_matrix(assembler);
    return matrix->field_start[matrix->field_count];
}

/* Results start so too, which shows whether they are overwritten. */
static SimStatus random_vector(Probe *probe, const Assembler *assembler, double **vector) {
    SIM_NEW(probe->pool, *vector, size_of(assembler));
    for (Index i = 0; i < size_of(assembler); i++) {
        probe->seed = probe->seed * 6364136223846793005U + 1442695040888963407U;
        (*vector)[i] = ldexp((double)(probe->seed >> 11), -52) - 1;
    }
    return SIM_OK;
}

static void compare(Probe *probe, const char *name, const double *found, const double *expected,
                    Index size) {
    double error = 0, norm = 0;
    for (Index i = 0; i < size; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &found[i], sizeof bits);
        probe->bits = (probe->bits ^ bits) * 1099511628211U;
        error = hypot(error, found[i] - expected[i]);
        norm = hypot(norm, expected[i]);
    }
    printf("%s_error = %.3g\n", name, error / norm);
}

/* From the assembled matrix: its product with x and, unless that is null, its diagonal. */
static SimStatus multiply(Probe *probe, const Assembler *assembler, const double *x,
                          double **product, double *diagonal) {
    Index *columns;
    double *values;
    SIM_NEW(probe->pool, columns, size_of(assembler));
    SIM_NEW(probe->pool, values, size_of(assembler));
    SIM_NEW(probe->pool, *product, size_of(assembler));
    for (Index row = 0; row < size_of(assembler); row++) {
        const size_t count =
            sim_block_matrix_row(sim_assembler_matrix(assembler), row, columns, values);
        for (size_t k = 0; k < count; k++) {
            (*product)[row] += values[k] * x[columns[k]];
            if (diagonal && columns[k] == row)
                diagonal[row] = values[k];
        }
    }
    return SIM_OK;
}

/* Adds P `from` or, if `transposed`, P' `from`, for one field. */
static SimStatus transfer_field(const Probe *probe, int place, bool transposed, const double *from,
                                double *to) {
    const Space *fine = sim_assembler_space(probe->fine, place),
                *coarse = sim_assembler_space(probe->coarse, place);
    const BlockMatrix *high = sim_assembler_matrix(probe->fine),
                      *low = sim_assembler_matrix(probe->coarse);
    const int components = high->components[place];
    bool *done;
    SIM_NEW(probe->pool, done, fine->node_count);
    for (Index member = 0; member < fine->region->count; member++) {
        const SimShape shape = sim_member_shape(fine->region, member);
        const Index *nodes = fine->member_nodes + fine->member_start[member],
                    *vertices = coarse->member_nodes + coarse->member_start[member];
        for (int n = 0; n < fine->elements[shape]->node_count; done[nodes[n++]] = true) {
            double weights[SIM_MAX_VERTICES];
            sim_element_tabulate(coarse->elements[shape], fine->elements[shape]->points[n],
                                 (const int[3]){0}, weights);
            for (int k = 0; !done[nodes[n]] && k < coarse->elements[shape]->node_count * components;
                 k++) {
                const Index i = high->field_start[place] + nodes[n] * components + k % components,
                            j = low->field_start[place] + vertices[k / components] * components +
                                k % components;
                to[transposed ? j : i] += weights[k / components] * from[transposed ? i : j];
            }
        }
    }
    return SIM_OK;
}

static SimStatus transfer(const Probe *probe, bool transposed, const double *from, double **to) {
    SIM_NEW(probe->pool, *to, size_of(transposed ? probe->coarse : probe->fine));
    for (int place = 0; place < sim_assembler_matrix(probe->fine)->field_count; place++)
        SIM_TRY(transfer_field(probe, place, transposed, from, *to));
    return SIM_OK;
}

static int count_parts(const Assembler *assembler) {
    const BlockMatrix *matrix = sim_assembler_matrix(assembler);
    int count = 0;
    for (int k = 0; k < matrix->field_count * matrix->field_count; k++)
        count += matrix->parts[k].row_start != NULL;
    return count;
}

static SimStatus check_fine(Probe *probe) {
    double *x, *action, *diagonal, *product, *entries;
    SIM_TRY(random_vector(probe, probe->fine, &x));
    SIM_TRY(random_vector(probe, probe->fine, &action));
    SIM_TRY(random_vector(probe, probe->fine, &diagonal));
    sim_apply_jacobian(probe->fine, x, action);
    sim_assemble_diagonal(probe->fine, diagonal);
    printf("parts = %d\nthreads = %d\n", count_parts(probe->fine),
           sim_assembler_threads(probe->fine));
    SIM_TRY(sim_prepare_matrix(probe->fine));
    sim_assemble_jacobian(probe->fine);
    SIM_NEW(probe->pool, entries, size_of(probe->fine));
    SIM_TRY(multiply(probe, probe->fine, x, &product, entries));
    compare(probe, "action", action, product, size_of(probe->fine));
    compare(probe, "diagonal", diagonal, entries, size_of(probe->fine));
    return SIM_OK;
}

static SimStatus check_coarse(Probe *probe) {
    double *x, *found, *lifted, *product, *expected;
    SIM_TRY(random_vector(probe, probe->coarse, &x));
    SIM_TRY(multiply(probe, probe->coarse, x, &found, NULL));
    SIM_TRY(transfer(probe, false, x, &lifted));
    SIM_TRY(multiply(probe, probe->fine, lifted, &product, NULL));
    SIM_TRY(transfer(probe, true, product, &expected));
    compare(probe, "coarse", found, expected, size_of(probe->coarse));
    return SIM_OK;
}

SimStatus probe_steady(SimRun *run, const SimAnalysis *analysis) {
    SIM_PIN(run);
    SIM_SCRATCH(scratch, &run->context);
    Solve solve;
    SIM_TRY(sim_solve_open(run, analysis->coupling.system, &solve));
    Probe probe = {.pool = &scratch, .fine = solve.state->assembler};
    printf("can_apply = %d\n", sim_can_apply_jacobian(probe.fine));
    if (!sim_can_apply_jacobian(probe.fine))
        return SIM_OK;
    SIM_TRY(sim_coarse_assembler_create(&scratch, probe.fine, &probe.coarse));
    for (int round = 0; round < 2; round++) /* the second must overwrite the first */
        sim_assemble_jacobian(probe.coarse);
    SIM_TRY(check_fine(&probe));
    SIM_TRY(check_coarse(&probe));
    printf("bits = %llu\n", (unsigned long long)probe.bits);
    return SIM_OK;
}

SimStatus probe_transient(SimRun *run, const SimAnalysis *analysis) {
    for (int slot = SIM_SLOT_WEIGHTS; slot <= SIM_SLOT_OLD_SHARE; slot++)
        run->scene.slots[slot] = 1.5 + 7 * (slot - SIM_SLOT_WEIGHTS);
    run->scene.slots[analysis->slot + SIM_ANALYSIS_ENDED] = 1;
    return probe_steady(run, analysis);
}
