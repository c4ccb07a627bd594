#include "solver/converge.h"

#include "algebra/vector.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_ROUNDS = 12 };

/* Each round aims this far below the error allowed, since another costs more than going on. */
static const double MARGIN = 0.25;

/* Backward errors: no round can improve on the first, and the second excuses one that did not. */
static const double ROUNDING = DBL_EPSILON, NEAR_ROUNDING = 1e-13;

typedef struct Convergence {
    const Iterative *iterative;
    const Accuracy *accuracy;
    const BlockMatrix *layout;
    Index size;
    const double *right_side;
    double *x, *residual, *estimate, *weights;
    double *magnitudes; /* of the terms of each field's equations */
    double shortfall;   /* how many times too small an estimate may be */
    double *correction;
    bool from_zero;
} Convergence;

static SimStatus apply_system(void *self, const double *x, double *image) {
    const Iterative *iterative = ((const Convergence *)self)->iterative;
    return sim_system_apply(iterative->context, iterative->system, x, image);
}

static SimStatus estimate_error(Convergence *task) {
    if (!task->from_zero)
        SIM_TRY(apply_system(task, task->x, task->residual));
    sim_combine(task->iterative->context, task->size, 1, task->right_side, task->from_zero ? 0 : -1,
                task->residual);
    return sim_apply(&task->iterative->preconditioner, task->residual, task->estimate);
}

static double field_peak(const Convergence *task, const double *vector, int field) {
    return sim_field_peak(task->iterative->context, task->layout, field, NULL, vector);
}

static double scaled_peak(const Convergence *task, const double *vector, int field) {
    return sim_field_peak(task->iterative->context, task->layout, field,
                          task->iterative->row_scales, vector);
}

/* How many times too large the error of the worst field is. */
static double find_excess(const Convergence *task) {
    double excess = 0;
    for (int field = 0; field < task->layout->field_count; field++) {
        const double error = task->shortfall * field_peak(task, task->estimate, field);
        const double size = fmax(error, task->from_zero ? 0 : field_peak(task, task->x, field));
        if (error > 0)
            excess = isinf(error)
                         ? INFINITY
                         : fmax(excess, fmin(error / sim_allowed_error(task->accuracy, field, size),
                                             DBL_MAX));
    }
    return excess;
}

/* Leaves in `weights` how large the terms of each equation are if every unknown is as large as any
 * in its field. */
static void find_terms(const Convergence *task) {
    const Iterative *iterative = task->iterative;
    const bool *held = iterative->system->held;
    for (int field = 0; field < task->layout->field_count; field++) {
        const Index *start = task->layout->field_start + field;
        const double peak = field_peak(task, task->from_zero ? task->estimate : task->x, field);
        for (Index i = start[0]; i < start[1]; i++)
            task->correction[i] = held[i] ? 0 : peak;
    }
    sim_system_magnitude(iterative->context, iterative->system, task->correction, task->weights);
    for (Index i = 0; i < task->size; i++)
        task->weights[i] += fabs(task->right_side[i]);
}

/* The largest residual of an equation, over its terms. */
static double backward_error(const Convergence *task) {
    double largest = task->from_zero;
    for (Index i = 0; i < task->size && !task->from_zero; i++)
        if (task->residual[i] != 0)
            largest = SIM_MAX(largest, fabs(task->residual[i]) / task->weights[i]);
    return largest;
}

/* Weighs each field's residual against its terms, which makes fields of any scale comparable. */
static void weigh_fields(const Convergence *task) {
    const Iterative *iterative = task->iterative;
    const int count = task->layout->field_count;
    double largest = 0;
    for (int field = 0; field < count; field++) {
        task->magnitudes[field] = scaled_peak(task, task->weights, field);
        largest = fmax(largest, task->magnitudes[field]);
    }
    for (int field = 0; field < count; field++) {
        const Index first = task->layout->field_start[field];
        const double magnitude = task->magnitudes[field] > 0 ? task->magnitudes[field] : largest;
        sim_combine(iterative->context, sim_field_length(task->layout, field), 1 / magnitude,
                    iterative->row_scales + first, 0, task->weights + first);
    }
}

/* Of the free unknowns of all fields, in the scaling of the system. */
static double scaled_length(const Convergence *task, const double *vector, double *spare) {
    const Iterative *iterative = task->iterative;
    sim_unscale(iterative->context, task->size, iterative->column_scales, vector, spare);
    return sim_peak(iterative->context, task->size, NULL, spare);
}

/* The first round also shows by how much the preconditioner's estimates fall short. */
static SimStatus run_round(Convergence *task, const KrylovMethod *method, const Krylov *krylov,
                           bool first, KrylovResult *result) {
    const Iterative *iterative = task->iterative;
    const double expected = first ? scaled_length(task, task->estimate, task->correction) : 0;
    memset(task->correction, 0, (size_t)task->size * sizeof *task->correction);
    SIM_TRY(method->reduce(krylov, task->residual, task->estimate, task->correction, result));
    if (isnan(result->reduction))
        return SIM_OK;
    sim_combine(iterative->context, task->size, 1, task->correction, 1, task->x);
    if (first)
        task->shortfall =
            fmax(1, scaled_length(task, task->correction, task->correction) / expected);
    task->from_zero = false;
    return SIM_OK;
}

/* CG and MINRES measure energy, nearly all of which may be a penalty's. So they are never taken at
 * their word, and what they leave is for GMRES. */
static SimStatus iterate(Convergence *task, Effort *effort, Outcome *outcome) {
    const Iterative *iterative = task->iterative;
    Krylov krylov = {iterative->context,
                     task->size,
                     {task, apply_system},
                     iterative->preconditioner,
                     .weights = task->weights};
    double budget = iterative->spare_iterations, last_excess = INFINITY, last_backward = INFINITY;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        SIM_TRY(estimate_error(task));
        const double excess = find_excess(task);
        *outcome = excess <= (round == 0 ? 0 : 1) ? OUTCOME_ACCURATE : OUTCOME_STALLED;
        if (*outcome == OUTCOME_ACCURATE || isinf(excess))
            return SIM_OK;
        find_terms(task);
        const double backward = backward_error(task);
        weigh_fields(task);
        const bool nears = excess < last_excess / 2, gains = nears || backward < last_backward / 2;
        if (backward <= (nears ? ROUNDING : NEAR_ROUNDING))
            *outcome = OUTCOME_ROUNDED;
        if (*outcome == OUTCOME_ROUNDED || !gains)
            return SIM_OK;
        last_excess = round == 0 ? INFINITY : excess;
        last_backward = backward;

        const double wanted = pow(10, -iterative->extra_digits) / fmax(excess, 1);
        krylov.reduction = MARGIN * fmax(wanted, ROUNDING / backward);
        budget -= iterative->iterations_per_digit * log10(krylov.reduction);
        krylov.max_iterations = (int)budget;
        const KrylovMethod *method = round == 0 ? iterative->method : &sim_gmres;
        KrylovResult result;
        SIM_TRY(run_round(task, method, &krylov, round == 0, &result));
        budget -= result.iterations;
        effort->iterations += result.iterations;
        if (isnan(result.reduction) && method != &sim_gmres) {
            effort->broke_down = true;
            continue;
        }
        if (!(result.reduction <= krylov.reduction))
            return SIM_OK;
        effort->digits -= log10(fmax(result.reduction, krylov.reduction * MARGIN));
        const bool trusted = task->accuracy->rough && method == &sim_gmres;
        if (trusted && result.reduction * task->shortfall * excess <= 1) {
            *outcome = OUTCOME_ACCURATE;
            return SIM_OK;
        }
    }
    return SIM_OK;
}

SimStatus sim_converge(const Iterative *iterative, const Accuracy *accuracy,
                       const double *right_side, double *x, Effort *effort, Outcome *outcome) {
    SIM_SCRATCH(scratch, iterative->context);
    const BlockMatrix *layout = &iterative->system->matrix;
    Convergence task = {iterative,  accuracy, layout,        sim_unknown_count(layout),
                        right_side, .x = x,   .shortfall = 1};
    SIM_NEW(&scratch, task.residual, task.size);
    SIM_NEW(&scratch, task.estimate, task.size);
    SIM_NEW(&scratch, task.correction, task.size);
    SIM_NEW(&scratch, task.weights, task.size);
    SIM_NEW(&scratch, task.magnitudes, layout->field_count);
    task.from_zero = sim_peak(iterative->context, task.size, NULL, x) == 0;
    return iterate(&task, effort, outcome);
}
