#include "analysis/newton.h"
#include "base/reals.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_TRIALS = 24, HALVED_TRIALS = 6, MAX_POOR_STEPS = 10 };
static const double POOR_LENGTH = 1e-4, ROUNDING_MARGIN = 4, FAST_RATE = 0.25;

/* After scaling. A larger one could overflow in the solver, and so counts as not finite. */
static const double LARGEST_RESIDUAL = 1e250;

/* A point, its residual, and the step from there with the Jacobian that was last factored. */
typedef struct Iterate {
    double *x, *residual, *step;
} Iterate;

typedef struct Newton {
    const Problem *problem;
    const NewtonSettings *settings;
    NewtonResult *result;
    Index size;
    Linearisation *jacobian;
    Iterate now, trial;
    double *work[2];
    double *allowed; /* for each field, the relative step that leaves an error within tolerance */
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
    *finite = sim_all_finite(at->residual, (size_t)newton->size);
    return SIM_OK;
}

static SimStatus linearise(Newton *newton) {
    if (newton->settings->factors->current)
        return SIM_OK;
    Pool *pool = &newton->settings->factors->pool;
    sim_pool_release(pool);
    SparseMatrix matrix;
    SIM_TRY(newton->problem->jacobian(newton->problem->self, pool, &matrix));
    return sim_linearisation_create(pool, matrix, newton->problem->held, newton->jacobian);
}

static SimStatus factorise(const Newton *newton) {
    SIM_PHASE(newton->settings->profile, PHASE_FACTORISATION);
    const Problem *problem = newton->problem;
    const SparseSystem system = {&newton->jacobian->core, problem->symmetric, problem->field_count,
                                 problem->field_start};
    return sim_direct_refresh(newton->settings->solver, &system);
}

static SimStatus find_step(const Newton *newton, const Iterate *at) {
    SIM_PHASE(newton->settings->profile, PHASE_SOLUTION);
    sim_linearisation_right_side(newton->jacobian, at->residual, at->step);
    return sim_direct_solve(newton->settings->solver, at->step, at->step);
}

/* Norms over the free unknowns from `first` to `end`, in the solver's scaling. */
static double scaled_norm(const Newton *newton, const double *vector, bool is_step, Index first,
                          Index end) {
    const DirectSolver *solver = newton->settings->solver;
    const double *scales =
        is_step ? sim_direct_column_scales(solver) : sim_direct_row_scales(solver);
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

/* Always finite, so that infinity is left to mean a point outside the domain. */
static double share(double part, double whole) {
    return part == 0 ? 0 : fmin(part / whole, DBL_MAX);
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

/* The largest entry of a field's step, or of its held part, over the field's largest value. */
static double relative_change(const Newton *newton, const Iterate *at, int field, bool held_only) {
    double step = 0, size = 0;
    for (Index i = newton->problem->field_start[field]; i < newton->problem->field_start[field + 1];
         i++) {
        if (!isfinite(at->step[i]))
            return INFINITY;
        if (!held_only || newton->problem->held[i])
            step = fmax(step, fabs(at->step[i]));
        const double value = at->x[i] + (newton->problem->origin ? newton->problem->origin[i] : 0);
        size = fmax(size, fmax(fabs(value), fabs(value + at->step[i])));
    }
    return step > 0 ? step / size : 0;
}

static bool is_step_small(const Newton *newton) {
    for (int field = 0; field < newton->problem->field_count; field++)
        if (relative_change(newton, &newton->now, field, false) > newton->allowed[field])
            return false;
    return true;
}

static bool is_residual_within(const Newton *newton, const double *noise) {
    const double tolerance = fmax(newton->settings->tolerance, DBL_EPSILON);
    for (int field = 0; field < newton->problem->field_count; field++)
        if (relative_change(newton, &newton->now, field, true) > tolerance ||
            !(field_norm(newton, newton->now.residual, field) <=
              ROUNDING_MARGIN * field_norm(newton, noise, field)))
            return false;
    return true;
}

/* No residual can be smaller than what rounding the unknowns does to it. */
static void representation_noise(const Newton *newton, double *noise) {
    for (Index i = 0; i < newton->size; i++) {
        double of_origin = 0;
        if (newton->problem->origin)
            sim_linearisation_row(newton->jacobian, i, newton->problem->origin, &of_origin);
        sim_linearisation_row(newton->jacobian, i, newton->now.x, &noise[i]);
        noise[i] = (noise[i] + of_origin) * DBL_EPSILON;
    }
}

/* The step at the present point came from the last Jacobian. It estimates the error only if the
 * new one agrees that it would reduce the residual. */
static bool has_converged(const Newton *newton) {
    double *noise = newton->work[0], *left = newton->work[1];
    for (Index i = 0; i < newton->size; i++)
        left[i] = newton->now.residual[i] +
                  sim_linearisation_row(newton->jacobian, i, newton->now.step, &noise[i]);
    if (!(residual_norm(newton, left) <= 0.5 * residual_norm(newton, newton->now.residual)))
        return false;
    representation_noise(newton, noise);
    return is_step_small(newton) || is_residual_within(newton, noise);
}

static void move_trial(const Newton *newton, double length) {
    for (Index i = 0; i < newton->size; i++)
        newton->trial.x[i] = newton->now.x[i] + length * newton->now.step[i];
}

/* A residual may lose far more digits than x has, as I + grad(u) does where u is small. Evaluating
 * it with rounding upwards and downwards shows how many. A branch that rounding tips looks the
 * same, but only at its threshold; so the noise must also be there one step further on. */
static SimStatus is_at_rounding(const Newton *newton, bool *rounded) {
    const Problem *problem = newton->problem;
    double *x = newton->trial.x, *noise = newton->trial.residual;
    double *up = newton->work[0], *down = newton->work[1];
    *rounded = true;
    for (int length = 0; length <= 1 && *rounded; length++) {
        move_trial(newton, length);
        SIM_TRY(problem->residual(problem->self, x, FE_UPWARD, up));
        SIM_TRY(problem->residual(problem->self, x, FE_DOWNWARD, down));
        representation_noise(newton, noise);
        for (Index i = 0; i < newton->size; i++)
            noise[i] += fabs(up[i] - down[i]) / 2;
        *rounded = is_residual_within(newton, noise);
    }
    return SIM_OK;
}

/* What the trial leaves of the step or of the residual, whichever is less; infinity if it is not
 * finite. The first measure is blind to scaling. */
static SimStatus try_length(const Newton *newton, double length, double *left) {
    const Iterate *now = &newton->now, *trial = &newton->trial;
    bool finite = false;
    *left = INFINITY;
    move_trial(newton, length);
    SIM_TRY(evaluate(newton, trial, &finite));
    if (!finite || !(residual_norm(newton, trial->residual) < LARGEST_RESIDUAL))
        return SIM_OK;
    SIM_TRY(find_step(newton, trial));
    *left =
        fmin(share(step_norm(newton, trial->step), step_norm(newton, now->step)),
             share(residual_norm(newton, trial->residual), residual_norm(newton, now->residual)));
    return SIM_OK;
}

/* Leaves the accepted point in `trial`. An inexact Jacobian may gain less than Newton's should at
 * every length: then the best is taken or, if none gains, the longest that is finite. A length of 0
 * means that none is. */
static SimStatus search_line(Newton *newton, bool trusted, double *length) {
    double fallback = 0, least = 1, left = 0;
    *length = 1;
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        SIM_TRY(try_length(newton, *length, &left));
        if (isfinite(left) && (trusted || left <= 1 - *length / 4)) {
            newton->poor_steps = *length < POOR_LENGTH ? newton->poor_steps + 1 : 0;
            return SIM_OK;
        }
        if (least < 1 && left >= least)
            break;
        if (left < least || (fallback == 0 && isfinite(left)))
            fallback = *length;
        least = fmin(least, left);
        *length /= trial < HALVED_TRIALS ? 2 : 4;
    }
    newton->poor_steps = least < 1 && fallback >= POOR_LENGTH ? 0 : newton->poor_steps + 1;
    *length = fallback;
    return fallback > 0 ? try_length(newton, fallback, &left) : SIM_OK;
}

/* If each step is r times the last, the error is 1/(1 - r) steps. Returns whether all fields that
 * still move converge as fast as Newton's method should. */
static bool note_rates(const Newton *newton, double length) {
    bool fast = length == 1;
    for (int field = 0; field < newton->problem->field_count; field++) {
        const double change = relative_change(newton, &newton->trial, field, false);
        const double rate = share(change, relative_change(newton, &newton->now, field, false));
        newton->allowed[field] =
            newton->settings->tolerance * (rate < 1 ? fmin((1 - rate) / length, 1) : 1);
        fast &= change <= newton->allowed[field] || rate <= FAST_RATE;
    }
    return fast;
}

/* The last step is too small to count, but it is there to be had. */
static SimStatus conclude(Newton *newton, bool with_step) {
    for (Index i = 0; with_step && i < newton->size; i++)
        newton->now.x[i] += newton->now.step[i];
    bool finite = false;
    SIM_TRY(evaluate(newton, &newton->now, &finite));
    return finish(newton, finite ? NEWTON_CONVERGED : NEWTON_NOT_FINITE);
}

/* The step of a linear problem is exact but for rounding, which a poor condition number magnifies.
 * The same factors then refine the result, for as long as that gains. */
static SimStatus refine(Newton *newton) {
    double last = INFINITY, size = step_norm(newton, newton->now.step);
    while (!is_step_small(newton) && size < last / 2) {
        SIM_TRY(conclude(newton, true));
        if (newton->result->end != NEWTON_CONVERGED)
            return SIM_OK;
        SIM_TRY(find_step(newton, &newton->now));
        last = size;
        size = step_norm(newton, newton->now.step);
    }
    return conclude(newton, size < last);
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

static SimStatus take_step(Newton *newton, bool small) {
    const Problem *problem = newton->problem;
    double length = 0;
    SIM_TRY(search_line(newton, problem->linear || small, &length));
    if (length == 0)
        return finish(newton, NEWTON_NOT_FINITE);
    const bool stalls = !note_rates(newton, length);
    const Iterate before = newton->now;
    newton->now = newton->trial;
    newton->trial = before;
    newton->result->iterations++;
    if (problem->linear)
        return refine(newton);
    if (newton->settings->progress && !small)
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
    Factors *factors = newton->settings->factors;
    if (!factors->current)
        SIM_TRY(factorise(newton));
    if (sim_direct_null_vector(newton->settings->solver))
        return finish(newton, NEWTON_SINGULAR);
    factors->current = newton->problem->constant_jacobian;
    SIM_TRY(find_step(newton, &newton->now));
    note_change(newton);
    /* A small step proves nothing until it has been taken: it may be the one that frees a stiff
     * penalty. If it only confirms, it does not count. */
    const bool small = !newton->problem->linear && is_step_small(newton);
    const int taken = newton->result->iterations;
    if (taken - small >= newton->settings->max_iterations)
        return finish(newton, NEWTON_OUT_OF_ITERATIONS);
    SIM_TRY(take_step(newton, small));
    if (small && newton->finished)
        newton->result->iterations = taken;
    return SIM_OK;
}

SimStatus sim_newton(Context *context, const Problem *problem, const NewtonSettings *settings,
                     double *x, NewtonResult *result) {
    SIM_SCRATCH(vectors, context);
    Newton newton = {problem, settings, result, problem->field_start[problem->field_count],
                     .jacobian = &settings->factors->jacobian};
    double **const arrays[] = {&newton.now.x,   &newton.now.residual,   &newton.now.step,
                               &newton.trial.x, &newton.trial.residual, &newton.trial.step,
                               &newton.work[0], &newton.work[1]};
    for (size_t i = 0; i < SIM_COUNT_OF(arrays); i++)
        SIM_NEW(&vectors, *arrays[i], newton.size);
    SIM_NEW(&vectors, newton.allowed, problem->field_count);
    for (int field = 0; field < problem->field_count; field++)
        newton.allowed[field] = settings->tolerance;
    memcpy(newton.now.x, x, (size_t)newton.size * sizeof *x);
    *result = (NewtonResult){0};

    bool finite = false;
    SIM_TRY(evaluate(&newton, &newton.now, &finite));
    const bool zero = !problem->linear && sim_all_zero(newton.now.residual, (size_t)newton.size);
    if (!finite || zero || newton.size == 0)
        return finish(&newton, finite ? NEWTON_CONVERGED : NEWTON_NOT_FINITE);
    SIM_TRY(linearise(&newton));
    while (!newton.finished)
        SIM_TRY(iterate(&newton));
    if (!settings->factors->current)
        sim_pool_release(&settings->factors->pool);
    memcpy(x, newton.now.x, (size_t)newton.size * sizeof *x);
    return SIM_OK;
}
