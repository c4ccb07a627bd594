#include "algebra/vector.h"
#include "analysis/iterate.h"
#include "base/reals.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

enum { MAX_TRIALS = 24, HALVED_TRIALS = 6, MAX_POOR_STEPS = 10 };
static const double POOR_LENGTH = 1e-4, FAST_RATE = 0.25;

/* After scaling. A larger one could overflow in the solver, and so counts as not finite. */
static const double LARGEST_RESIDUAL = 1e250;

/* Relative errors. A step that is only looked at may have the first. One that is taken has at most
 * the second, so that the method takes as many as with exact ones. */
static const double GLANCE = 0.1, LOOSEST = 1e-3;

/* The share of the error that a step will leave anyway, or of the tolerance, that its solve adds.
 */
static const double SOLVER_SHARE = 0.1;

/* Of a field's start, or of the first refinement: where the steps towards a solution of 0 end. */
static const double NOTHING = 1e-40;

static SimStatus finish(Newton *newton, NewtonEnd end) {
    newton->result->end = end;
    newton->finished = true;
    return SIM_OK;
}

static SimStatus evaluate(const Newton *newton, const Iterate *at, bool *finite) {
    SIM_TRY(newton->problem->residual(newton->problem->self, at->x, FE_TONEAREST, at->residual));
    *finite = isfinite(sim_peak(newton->context, newton->size, NULL, at->residual));
    return SIM_OK;
}

static SimStatus linearise(Newton *newton) {
    if (newton->settings->factors->current)
        return SIM_OK;
    Pool *pool = &newton->settings->factors->pool;
    sim_pool_release(pool);
    return newton->problem->jacobian(newton->problem->self, pool, newton->jacobian);
}

/* Improves the step that a point has. */
static SimStatus find_step(const Newton *newton, const Iterate *at, double relative,
                           bool *certain) {
    const Problem *problem = newton->problem;
    const LinearSystem *core = &newton->jacobian->core;
    const double tolerance = newton->settings->tolerance;
    const bool rough = relative > tolerance && !newton->settings->exact;
    const Accuracy accuracy = {rough ? relative : tolerance, newton->negligible, rough};
    double *right_side = newton->work[0];
    for (int field = 0; field < problem->layout->field_count; field++)
        newton->negligible[field] =
            (problem->linear ? 1 : SOLVER_SHARE) * tolerance * sim_present_size(newton, field);
    SIM_TRY(
        sim_linearisation_right_side(newton->context, newton->jacobian, at->residual, right_side));
    sim_copy_held(newton->context, core, 0, at->step, at->step);
    SIM_TRY(sim_solver_solve(newton->settings->solver, &accuracy, right_side, at->step, certain));
    sim_copy_held(newton->context, core, -1, at->residual, at->step);
    return SIM_OK;
}

static SimStatus move_to(const Newton *newton, const Iterate *point) {
    return newton->problem->move(newton->problem->self, point->x);
}

static bool jacobian_follows(const Newton *newton) {
    return newton->jacobian->core.unstored && !newton->problem->linear;
}

/* With the Jacobian of the present point. */
static SimStatus find_next_step(const Newton *newton, const Iterate *at, double relative) {
    const bool moves = jacobian_follows(newton);
    memset(at->step, 0, (size_t)newton->size * sizeof *at->step);
    if (moves)
        SIM_TRY(move_to(newton, &newton->now));
    SIM_TRY(find_step(newton, at, relative, &(bool){false}));
    return moves ? move_to(newton, at) : SIM_OK;
}

/* The step at the present point came from the last Jacobian. It estimates the error only if the
 * new one agrees that it would reduce the residual. */
static SimStatus has_converged(const Newton *newton, bool *converged) {
    double *noise = newton->work[0], *left = newton->work[1];
    *converged = sim_is_step_small(newton);
    if (!*converged) {
        sim_representation_noise(newton, noise, left);
        *converged = sim_is_residual_within(newton, noise);
    }
    if (!*converged)
        return SIM_OK;
    SIM_TRY(sim_linearisation_apply(newton->context, newton->jacobian, newton->now.step, left));
    sim_combine(newton->context, newton->size, 1, newton->now.residual, 1, left);
    *converged =
        sim_residual_norm(newton, left) <= 0.5 * sim_residual_norm(newton, newton->now.residual);
    return SIM_OK;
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
        sim_representation_noise(newton, noise, up);
        SIM_TRY(problem->residual(problem->self, x, FE_UPWARD, up));
        SIM_TRY(problem->residual(problem->self, x, FE_DOWNWARD, down));
        for (Index i = 0; i < newton->size; i++)
            noise[i] += fabs(up[i] - down[i]) / 2;
        *rounded = sim_is_residual_within(newton, noise);
    }
    return !*rounded && jacobian_follows(newton) ? move_to(newton, &newton->now) : SIM_OK;
}

/* What the trial leaves of the step or of the residual, whichever is less; infinity if it is not
 * finite. The first measure is blind to scaling. */
static SimStatus try_length(const Newton *newton, double length, double *left) {
    const Iterate *now = &newton->now, *trial = &newton->trial;
    bool finite = false;
    *left = INFINITY;
    move_trial(newton, length);
    SIM_TRY(evaluate(newton, trial, &finite));
    if (!finite || !(sim_residual_norm(newton, trial->residual) < LARGEST_RESIDUAL))
        return SIM_OK;
    SIM_TRY(find_next_step(newton, trial, GLANCE));
    *left = fmin(sim_share_of(sim_step_norm(newton, trial->step), sim_step_norm(newton, now->step)),
                 sim_share_of(sim_residual_norm(newton, trial->residual),
                              sim_residual_norm(newton, now->residual)));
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
static bool note_rates(Newton *newton, double length) {
    bool fast = length == 1;
    newton->contraction = length < 1 ? 1
                                     : sim_share_of(sim_step_norm(newton, newton->trial.step),
                                                    sim_step_norm(newton, newton->now.step));
    for (int field = 0; field < newton->problem->layout->field_count; field++) {
        const double change = sim_relative_change(newton, &newton->trial, field);
        const double rate = sim_share_of(change, sim_relative_change(newton, &newton->now, field));
        newton->allowed[field] =
            newton->settings->tolerance * (rate < 1 ? fmin((1 - rate) / length, 1) : 1);
        fast &= change <= newton->allowed[field] || rate <= FAST_RATE;
    }
    return fast;
}

/* The last step is too small to count, but it is there to be had. */
static SimStatus conclude(Newton *newton, bool with_step) {
    if (with_step)
        sim_combine(newton->context, newton->size, 1, newton->now.step, 1, newton->now.x);
    bool finite = false;
    SIM_TRY(evaluate(newton, &newton->now, &finite));
    return finish(newton, finite ? NEWTON_CONVERGED : NEWTON_NOT_FINITE);
}

/* For a linear problem whose step is known to be accurate. */
static SimStatus conclude_at_once(Newton *newton) {
    const Problem *problem = newton->problem;
    newton->result->iterations = 1;
    sim_combine(newton->context, newton->size, 1, newton->now.step, 1, newton->now.x);
    if (problem->reads_residual ||
        isinf(sim_peak(newton->context, newton->size, NULL, newton->now.x)))
        return conclude(newton, false);
    SIM_TRY(move_to(newton, &newton->now));
    return finish(newton, NEWTON_CONVERGED);
}

/* The step of a linear problem is exact but for rounding, which a poor condition number magnifies.
 * The same solver then refines the result, for as long as that gains. */
static SimStatus refine(Newton *newton) {
    double last = INFINITY, size = sim_step_norm(newton, newton->now.step);
    const double nothing = NOTHING * size;
    while (!sim_is_step_small(newton) && size < last / 2 && size > nothing) {
        SIM_TRY(conclude(newton, true));
        if (newton->result->end != NEWTON_CONVERGED)
            return SIM_OK;
        SIM_TRY(find_next_step(newton, &newton->now, newton->settings->tolerance));
        last = size;
        size = sim_step_norm(newton, newton->now.step);
    }
    return conclude(newton, size < last);
}

static void note_change(const Newton *newton) {
    NewtonResult *result = newton->result;
    result->worst_change = -1;
    for (int field = 0; field < newton->problem->layout->field_count; field++) {
        const double change = sim_relative_change(newton, &newton->now, field);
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
    bool converged = false, rounded = false;
    SIM_TRY(has_converged(newton, &converged));
    if (converged)
        return conclude(newton, true);
    if (stalls)
        SIM_TRY(is_at_rounding(newton, &rounded));
    if (rounded)
        return conclude(newton, false);
    return newton->poor_steps >= MAX_POOR_STEPS ? finish(newton, NEWTON_STALLED) : SIM_OK;
}

static SimStatus make_room_for_trials(Newton *newton) {
    double **const arrays[] = {&newton->trial.x, &newton->trial.residual, &newton->trial.step,
                               &newton->work[1]};
    for (size_t i = 0; i < SIM_COUNT_OF(arrays) && !newton->work[1]; i++)
        SIM_NEW(newton->pool, *arrays[i], newton->size);
    return SIM_OK;
}

/* Where Newton's method converges, each contraction is about the square of the last. */
static double accuracy_of_step(const Newton *newton) {
    const double tolerance = newton->settings->tolerance, rate = newton->contraction;
    return newton->problem->linear ? tolerance
                                   : fmax(tolerance, fmin(SOLVER_SHARE * rate * rate, LOOSEST));
}

static SimStatus iterate(Newton *newton) {
    Factors *factors = newton->settings->factors;
    Solver *solver = newton->settings->solver;
    bool certain = false;
    if (!factors->current)
        SIM_TRY(sim_solver_refresh(solver, &newton->jacobian->core));
    factors->current = false;
    const SimStatus status =
        sim_solver_null_vector(solver)
            ? SIM_OK
            : find_step(newton, &newton->now, accuracy_of_step(newton), &certain);
    if (sim_solver_null_vector(solver))
        return finish(newton, NEWTON_SINGULAR);
    SIM_TRY(status);
    factors->current = newton->problem->constant_jacobian;
    if (certain && newton->problem->linear && !sim_step_cancels(newton))
        return conclude_at_once(newton);
    SIM_TRY(make_room_for_trials(newton));
    note_change(newton);
    /* A small step proves nothing until it has been taken: it may be the one that frees a stiff
     * penalty. If it only confirms, it does not count. */
    const bool small = !newton->problem->linear && sim_is_step_small(newton);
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
    Newton newton = {context,
                     &vectors,
                     problem,
                     settings,
                     result,
                     sim_unknown_count(problem->layout),
                     &settings->factors->jacobian,
                     .now.x = x,
                     .contraction = 1};
    double **const arrays[] = {&newton.now.residual, &newton.now.step, &newton.work[0]};
    for (size_t i = 0; i < SIM_COUNT_OF(arrays); i++)
        SIM_NEW(&vectors, *arrays[i], newton.size);
    SIM_NEW(&vectors, newton.allowed, problem->layout->field_count);
    SIM_NEW(&vectors, newton.negligible, problem->layout->field_count);
    SIM_NEW(&vectors, newton.floors, problem->layout->field_count);
    for (int field = 0; field < problem->layout->field_count; field++) {
        newton.allowed[field] = settings->tolerance;
        newton.floors[field] = problem->linear ? 0 : NOTHING * sim_present_size(&newton, field);
    }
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
    if (newton.now.x != x)
        memcpy(x, newton.now.x, (size_t)newton.size * sizeof *x);
    return SIM_OK;
}
