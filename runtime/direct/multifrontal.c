/* The multifrontal factorisation as a Method. It pivots on the diagonal, in an order that the
 * pattern decides. That is stable for a definite matrix, and for nearly all others that come from
 * finite elements it is stable enough to be refined. */
#include "algebra/matrix_sum.h"
#include "direct/factors.h"
#include "direct/method.h"

#include <string.h>

typedef struct Multifrontal {
    Pool value_pool;
    const SparseMatrix *matrix;
    SparseMatrix widened; /* the pattern with its transpose, unless it is symmetric */
    SparseFactors factors;
    Substitution *substitution;
} Multifrontal;

/* Walks down all columns at once, as the rows call for their entries. */
static SimStatus has_symmetric_pattern(Context *context, const SparseMatrix *matrix, bool *has) {
    SIM_SCRATCH(scratch, context);
    size_t *next;
    SIM_NEW(&scratch, next, matrix->size);
    memcpy(next, matrix->row_start, (size_t)matrix->size * sizeof *next);
    *has = true;
    for (Index row = 0; row < matrix->size && *has; row++) {
        const size_t end = matrix->row_start[row + 1];
        for (size_t k = next[row]; k < end && *has; k++) {
            const Index column = matrix->columns[k];
            *has = column >= row && next[column] < matrix->row_start[column + 1] &&
                   matrix->columns[next[column]++] == row;
        }
    }
    return SIM_OK;
}

static SimStatus lay_out_panels(Pool *pool, SparseFactors *factors) {
    const FrontTree *tree = &factors->tree;
    SIM_NEW(pool, factors->panel_start, (size_t)tree->front_count + 1);
    for (Index f = 0; f < tree->front_count; f++) {
        const FrontShape shape = sim_front_shape(&tree->fronts[f]);
        factors->panel_start[f + 1] =
            factors->panel_start[f] + sim_panel_offset(shape, shape.strips);
        factors->most_strips = SIM_MAX(factors->most_strips, shape.strips);
    }
    return SIM_OK;
}

static SimStatus create(Pool *pool, const SparseMatrix *matrix, bool symmetric, void **state) {
    Multifrontal *made;
    SIM_NEW(pool, made, 1);
    *made = (Multifrontal){.value_pool.context = pool->context, .factors.halves = 2 - symmetric};
    bool symmetric_pattern = false;
    SIM_TRY(has_symmetric_pattern(pool->context, matrix, &symmetric_pattern));
    if (!symmetric_pattern)
        SIM_TRY(sim_add_transpose(pool, matrix, &made->widened));
    SparseFactors *factors = &made->factors;
    SIM_TRY(sim_front_tree(pool, symmetric_pattern ? matrix : &made->widened, &factors->tree));
    SIM_TRY(sim_find_branches(pool, &factors->tree, &factors->branches));
    SIM_TRY(lay_out_panels(pool, factors));
    *state = made;
    return SIM_OK;
}

static void forget_values(void *state) {
    Multifrontal *method = state;
    sim_pool_release(&method->value_pool);
    method->substitution = NULL;
}

static SimStatus prepare(void *state, const SparseMatrix *matrix, Readiness *readiness,
                         double *null_vector) {
    (void)null_vector;
    Multifrontal *method = state;
    SparseFactors *factors = &method->factors;
    Pool *pool = &method->value_pool;
    if (!method->substitution) {
        const size_t size = factors->panel_start[factors->tree.front_count];
        SIM_NEW(pool, factors->panels[0], factors->halves * size);
        factors->panels[1] = factors->panels[0] + size;
        SIM_NEW(pool, factors->reciprocals, matrix->size);
        SIM_TRY(sim_substitution_create(pool, factors, &method->substitution));
    }
    method->matrix = matrix;
    *readiness = METHOD_READY;
    return sim_factorise(pool->context, matrix, method->widened.size ? &method->widened : matrix,
                         factors);
}

static SimStatus apply(void *state, const double *right_side, double *solution) {
    sim_substitute(((Multifrontal *)state)->substitution, right_side, solution);
    return SIM_OK;
}

static DirectCosts costs(const void *state) {
    const SparseFactors *factors = &((const Multifrontal *)state)->factors;
    const double half = STRIP * (double)factors->panel_start[factors->tree.front_count];
    return (DirectCosts){factors->halves * factors->tree.operations, 2 * half,
                         sizeof(double) * factors->halves * half};
}

/* A symmetric matrix is definite if the pivots of all its coupled unknowns have one sign. */
static const char *name(const void *state) {
    const Multifrontal *method = state;
    const SparseFactors *factors = &method->factors;
    bool has_sign[2] = {false, false};
    for (Index step = 0; method->substitution && step < factors->tree.size; step++)
        if (sim_row_length(method->matrix, factors->tree.unknowns[step]) > 1)
            has_sign[factors->reciprocals[step] > 0] = true;
    return factors->halves == 2 ? "LU" : has_sign[0] && has_sign[1] ? "LDL'" : "Cholesky";
}

const Method sim_multifrontal = {.name = name,
                                 .create = create,
                                 .destroy = forget_values,
                                 .prepare = prepare,
                                 .forget_values = forget_values,
                                 .apply = apply,
                                 .costs = costs};
