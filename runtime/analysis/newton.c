#include "analysis/newton.h"
#include "analysis/linearisation.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_TRIALS = 24, HALVED_TRIALS = 6, MAX_POOR_STEPS = 10 };
static const double POOR_LENGTH = 1e-4, ROUNDING_MARGIN = 4;

/* A point, its residual, and the step from there with the Jacobian that was last factored. */
typedef struct Iterate {
    double *x, *residual, *step;
} Iterate;

typedef struct Newton {
    const Problem *problem;
    const NewtonSettings *settings;
    NewtonResult *result;
    Index size;
    Pool *matrices;
    Linearisation jacobian;
    Iterate now, trial;
    double *work[2];
    int poor_steps;
    bool finished;
} Newton;

static SimStatus finish(Newton *newton, NewtonEnd end) {
    newton->result->end = end;
    newton->finished = true;
    return SIM_OK;
}

static SimStatus evaluate(const Newton *newton, const Iterate *at, bool *finite) {
    SIM_TRY(newton->problem->residual(newton->problem->self, at->x, FE_TONEAREST, at->residual));
    *finite = true;
    for (Index i = 0; i < newton->size; i++)
        *finite &= isfinite(at->residual[i]) != 0;
    return SIM_OK;
}

static SimStatus linearise(Newton *newton) {
    sim_pool_release(newton->matrices);
    SparseMatrix matrix;
    SIM_TRY(newton->problem->jacobian(newton->problem->self, newton->matrices, &matrix));
    return sim_linearisation_create(newton->matrices, matrix, newton->problem->held,
                                    &newton->jacobian);
}

static SimStatus factorise(const Newton *newton) {
    SIM_PHASE(newton->settings->profile, PHASE_FACTORISATION);
    const Problem *problem = newton->problem;
    const LinearSystem system = {&newton->jacobian.core, problem->symmetric, problem->field_count,
                                 problem->field_start};
    return sim_solver_refresh(newton->settings->solver, &system);
}

static SimStatus find_step(const Newton *newton, const Iterate *at) {
    SIM_PHASE(newton->settings->profile, PHASE_SOLUTION);
    sim_linearisation_right_side(&newton->jacobian, at->residual, at->step);
    return sim_solver_solve(newton->settings->solver, at->step, at->step);
}

/* Norms over the free unknowns from `first` to `end`, in the solver's scaling. */
static double scaled_norm(const Newton *newton, const double *vector, bool is_step, Index first,
                          Index end) {
    const Solver *solver = newton->settings->solver;
    const double *scales =
        is_step ? sim_solver_column_scales(solver) : sim_solver_row_scales(solver);
    double largest = 0, sum = 0;
    for (int pass = 0; pass < 2; pass++) /* the first finds a unit, so that no square overflows */
        for (Index i = first; i < end; i++) {
            const double entry = newton->problem->held[i] ? 0
                                                          : fabs(is_step ? vector[i] / scales[i]
                                                                         : vector[i] * scales[i]);
            if (pass == 0)
                largest = entry > largest || isnan(entry) ? entry : largest;
            else if (entry > 0)
                sum += (entry / largest) * (entry / largest);
        }
    return largest * sqrt(sum);
}

static double step_norm(const Newton *newton, const double *step) {
    return scaled_norm(newton, step, true, 0, newton->size);
}

static double residual_norm(const Newton *newton, const double *residual) {
    return scaled_norm(newton, residual, false, 0, newton->size);
}

static double field_norm(const Newton *newton, const double *residual, int field) {
    const Index *start = newton->problem->field_start;
    return scaled_norm(newton, residual, false, start[field], start[field + 1]);
}

/* The largest entry of a field's step over its largest value; of the held entries alone, if asked.
 */
static double relative_change(const Newton *newton, const Iterate *at, int field, bool held_only) {
    double step = 0, size = 0;
    for (Index i = newton->problem->field_start[field]; i < newton->problem->field_start[field + 1];
         i++) {
        if (!isfinite(at->step[i]))
            return INFINITY;
        if (!held_only || newton->problem->held[i])
            step = fmax(step, fabs(at->step[i]));
        size = fmax(size, fmax(fabs(at->x[i]), fabs(at->x[i] + at->step[i])));
    }
    return step > 0 ? step / size : 0;
}

/* Whether each field has a small step or, given `noise`, a residual no larger than that. */
static bool is_settled(const Newton *newton, const Iterate *at, const double *const *noise) {
    const double tolerance = newton->settings->tolerance;
    bool settled = true, rounded = noise != NULL;
    for (int field = 0; field < newton->problem->field_count; field++) {
        settled &= relative_change(newton, at, field, false) <= tolerance;
        rounded = rounded &&
                  relative_change(newton, at, field, true) <= fmax(tolerance, DBL_EPSILON) &&
                  field_norm(newton, at->residual, field) <=
                      ROUNDING_MARGIN * fmin(field_norm(newton, noise[0], field),
                                             field_norm(newton, noise[1], field));
    }
    return settled || rounded;
}

/* No residual can be smaller than what rounding the unknowns does to it. */
static void representation_noise(const Newton *newton, double *noise) {
    for (Index i = 0; i < newton->size; i++) {
        sim_linearisation_row(&newton->jacobian, i, newton->now.x, &noise[i]);
        noise[i] *= DBL_EPSILON;
    }
}

/* The step at the present point came from the last Jacobian. It estimates the error only if the
 * new one agrees that it would reduce the residual. */
static bool has_converged(const Newton *newton) {
    double *noise = newton->work[0], *left = newton->work[1];
    for (Index i = 0; i < newton->size; i++)
        left[i] = newton->now.residual[i] +
                  sim_linearisation_row(&newton->jacobian, i, newton->now.step, &noise[i]);
    if (!(residual_norm(newton, left) <= 0.5 * residual_norm(newton, newton->now.residual)))
        return false;
    representation_noise(newton, noise);
    return is_settled(newton, &newton->now, (const double *[]){noise, noise});
}

/* A residual may lose far more digits than that, as I + grad(u) does where u is small. Evaluating
 * it with rounding upwards and downwards shows how many. */
static SimStatus is_at_rounding(const Newton *newton, bool *rounded) {
    const Problem *problem = newton->problem;
    double *least = newton->trial.residual;
    representation_noise(newton, least);
    for (int k = 0; k < 2; k++) {
        SIM_TRY(problem->residual(problem->self, newton->now.x, k ? FE_UPWARD : FE_DOWNWARD,
                                  newton->work[k]));
        for (Index i = 0; i < newton->size; i++)
            newton->work[k][i] = fabs(newton->work[k][i] - newton->now.residual[i]) + least[i];
    }
    *rounded = is_settled(newton, &newton->now, (const double *const *)newton->work);
    return SIM_OK;
}

static SimStatus try_length(const Newton *newton, double length, bool *finite) {
    for (Index i = 0; i < newton->size; i++)
        newton->trial.x[i] = newton->now.x[i] + length * newton->now.step[i];
    SIM_TRY(evaluate(newton, &newton->trial, finite));
    return *finite ? find_step(newton, &newton->trial) : SIM_OK;
}

/* Either the next step or the residual must shrink. The first test is blind to scaling. */
static bool is_progress(const Newton *newton, double length) {
    const Iterate *now = &newton->now, *trial = &newton->trial;
    return step_norm(newton, trial->step) <= (1 - length / 4) * step_norm(newton, now->step) ||
           residual_norm(newton, trial->residual) <=
               (1 - length / 4) * residual_norm(newton, now->residual);
}

static bool contracts(const Newton *newton) {
    for (int field = 0; field < newton->problem->field_count; field++) {
        const double change = relative_change(newton, &newton->trial, field, false);
        if (change > newton->settings->tolerance &&
            change > 0.25 * relative_change(newton, &newton->now, field, false))
            return false;
    }
    return true;
}

/* Leaves the accepted point in `trial`. If no length makes progress, as may be with an inexact
 * Jacobian, the longest that is finite is taken. A length of 0 means that none is. */
static SimStatus search_line(Newton *newton, double *length) {
    double longest = 0;
    bool finite = false;
    *length = 1;
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        SIM_TRY(try_length(newton, *length, &finite));
        if (finite && (newton->problem->linear || is_progress(newton, *length))) {
            newton->poor_steps = *length < POOR_LENGTH ? newton->poor_steps + 1 : 0;
            return SIM_OK;
        }
        longest = finite && longest == 0 ? *length : longest;
        *length /= trial < HALVED_TRIALS ? 2 : 4;
    }
    newton->poor_steps++;
    *length = longest;
    return longest > 0 ? try_length(newton, longest, &finite) : SIM_OK;
}

/* The last step is too small to count, but it is there to be had. */
static SimStatus conclude(Newton *newton, bool with_step) {
    for (Index i = 0; with_step && i < newton->size; i++)
        newton->now.x[i] += newton->now.step[i];
    bool finite = false;
    SIM_TRY(evaluate(newton, &newton->now, &finite));
    return finish(newton, finite ? NEWTON_CONVERGED : NEWTON_NOT_FINITE);
}

static void note_change(const Newton *newton) {
    NewtonResult *result = newton->result;
    result->worst_change = -1;
    for (int field = 0; field < newton->problem->field_count; field++) {
        const double change = relative_change(newton, &newton->now, field, false);
        result->worst_field = change > result->worst_change ? field : result->worst_field;
        result->worst_change = fmax(result->worst_change, change);
    }
}

static SimStatus take_step(Newton *newton) {
    const Problem *problem = newton->problem;
    double length = 0;
    SIM_TRY(search_line(newton, &length));
    if (length == 0)
        return finish(newton, NEWTON_NOT_FINITE);
    const bool stalls = !problem->linear && (length < 1 || !contracts(newton));
    const Iterate before = newton->now;
    newton->now = newton->trial;
    newton->trial = before;
    newton->result->iterations++;
    if (problem->linear)
        return conclude(newton, true);
    if (newton->settings->progress)
        fprintf(newton->settings->progress, "  step %d: change %.1e, length %.3g\n",
                newton->result->iterations, newton->result->worst_change, length);
    SIM_TRY(linearise(newton));
    if (has_converged(newton))
        return conclude(newton, true);
    bool rounded = false;
    if (stalls)
        SIM_TRY(is_at_rounding(newton, &rounded));
    if (rounded)
        return conclude(newton, false);
    return newton->poor_steps >= MAX_POOR_STEPS ? finish(newton, NEWTON_STALLED) : SIM_OK;
}

static SimStatus iterate(Newton *newton) {
    SIM_TRY(factorise(newton));
    if (sim_solver_null_vector(newton->settings->solver))
        return finish(newton, NEWTON_SINGULAR);
    SIM_TRY(find_step(newton, &newton->now));
    note_change(newton);
    if (!newton->problem->linear && is_settled(newton, &newton->now, NULL))
        return conclude(newton, true);
    if (newton->result->iterations >= newton->settings->max_iterations)
        return finish(newton, NEWTON_OUT_OF_ITERATIONS);
    return take_step(newton);
}

SimStatus sim_newton(Context *context, const Problem *problem, const NewtonSettings *settings,
                     double *x, NewtonResult *result) {
    SIM_SCRATCH(vectors, context);
    SIM_SCRATCH(matrices, context);
    Newton newton = {problem, settings, result, problem->field_start[problem->field_count],
                     .matrices = &matrices};
    double **const arrays[] = {&newton.now.x,   &newton.now.residual,   &newton.now.step,
                               &newton.trial.x, &newton.trial.residual, &newton.trial.step,
                               &newton.work[0], &newton.work[1]};
    for (size_t i = 0; i < SIM_COUNT_OF(arrays); i++)
        SIM_NEW(&vectors, *arrays[i], newton.size);
    memcpy(newton.now.x, x, (size_t)newton.size * sizeof *x);
    *result = (NewtonResult){0};

    bool finite = false, zero = !problem->linear;
    SIM_TRY(evaluate(&newton, &newton.now, &finite));
    for (Index i = 0; i < newton.size; i++)
        zero &= newton.now.residual[i] == 0;
    if (!finite || zero)
        return finish(&newton, finite ? NEWTON_CONVERGED : NEWTON_NOT_FINITE);
    SIM_TRY(linearise(&newton));
    while (!newton.finished)
        SIM_TRY(iterate(&newton));
    memcpy(x, newton.now.x, (size_t)newton.size * sizeof *x);
    return SIM_OK;
}
