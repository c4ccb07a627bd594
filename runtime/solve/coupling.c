/* `sequence` and `staggered`. */
#include "analysis/acceleration.h"
#include "base/reals.h"
#include "solve/solve.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { SPLIT_AGES = 2, MAX_IDLE_ROUNDS = 6 };

/* Operator splitting: a member takes the step anew, from where an earlier one has left an unknown.
 * So for its solve that value is the field's past. */
static SimStatus solve_from_present(Attempt *attempt, const SimCoupling *member) {
    SimRun *run = attempt->run;
    SIM_SCRATCH(scratch, &run->context);
    const int count = member->inherited.count * SPLIT_AGES;
    double **past, **kept;
    SIM_NEW(&scratch, past, count);
    SIM_NEW(&scratch, kept, count);
    for (int k = 0; k < count; k++) {
        const int field = member->inherited.items[k / SPLIT_AGES],
                  copy = sim_copy(0, 1 + k % SPLIT_AGES);
        SIM_NEW(&scratch, kept[k], sim_field_size(run, field));
        SIM_TRY(sim_field_copy(run, field, copy, &past[k]));
        memcpy(kept[k], past[k], sim_field_size(run, field) * sizeof(double));
        SIM_TRY(sim_move_copy(run, field, copy, SIM_COPY_VALUE));
        SIM_TRY(sim_follow_stage(run, attempt->stage, field, NULL));
    }
    const SimStatus status = sim_solve_coupling(attempt, member);
    for (int k = 0; k < count; k++) {
        const int field = member->inherited.items[k / SPLIT_AGES];
        memcpy(past[k], kept[k], sim_field_size(run, field) * sizeof(double));
        sim_field_changed(run, field);
        SIM_TRY(sim_follow_stage(run, attempt->stage, field, NULL));
    }
    return status;
}

static SimStatus solve_members(Attempt *attempt, const SimCoupling *coupling) {
    for (int i = 0; i < coupling->member_count; i++) {
        const SimCoupling *member = &coupling->members[i];
        SIM_TRY(attempt->stage && member->inherited.count > 0
                    ? solve_from_present(attempt, member)
                    : sim_solve_coupling(attempt, member));
    }
    return SIM_OK;
}

/* The fixed-point iteration of `staggered`: a round of its members takes x to its image. */
typedef struct Rounds {
    Attempt *attempt;
    const SimCoupling *coupling;
    double tolerance;
    int number, most;
    Index *field_start;
    double *x, *image;
    Accelerator *accelerator;
    int worst_field; /* and how much the last round changed it, beside its size */
    double worst_change;
    double worst_share;  /* the largest change beside what the other members read of it */
    double least_change; /* as of the last round that clearly gained */
    int idle;            /* rounds since */
} Rounds;

static SimStatus read_iterated(const Rounds *rounds, double *vector) {
    for (int k = 0; k < rounds->coupling->iterated.count; k++)
        SIM_TRY(sim_read_unknown(rounds->attempt, rounds->coupling->iterated.items[k],
                                 vector + rounds->field_start[k]));
    return SIM_OK;
}

static SimStatus start_rounds(Pool *pool, Rounds *rounds) {
    static const AccelerationKind KINDS[] = {[SIM_RELAX_CONSTANT] = ACCELERATION_CONSTANT,
                                             [SIM_RELAX_AITKEN] = ACCELERATION_AITKEN,
                                             [SIM_RELAX_QUASI_NEWTON] = ACCELERATION_QUASI_NEWTON};
    SimRun *run = rounds->attempt->run;
    const SimNumbers fields = rounds->coupling->iterated;
    const double *slots = run->scene.slots + rounds->coupling->slot,
                 factor = slots[SIM_STAGGERED_FACTOR];
    rounds->tolerance = slots[SIM_STAGGERED_TOLERANCE];
    if (!(rounds->tolerance > 0 && rounds->tolerance < 1))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "the tolerance is relative, and must be between 0 and 1, not %g",
                        rounds->tolerance);
    if (!(factor > 0 && factor < 2))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "the relaxation must be between 0 and 2, not %g", factor);
    SIM_TRY(sim_read_count(run, "max_iterations", slots[SIM_STAGGERED_ITERATIONS], &rounds->most));
    SIM_NEW(pool, rounds->field_start, fields.count + 1);
    for (int k = 0; k < fields.count; k++) {
        SIM_TRY(sim_refresh_field(run, fields.items[k]));
        rounds->field_start[k + 1] =
            rounds->field_start[k] + (Index)sim_field_size(run, fields.items[k]);
    }
    SIM_NEW(pool, rounds->x, rounds->field_start[fields.count]);
    SIM_NEW(pool, rounds->image, rounds->field_start[fields.count]);
    SIM_TRY(read_iterated(rounds, rounds->x));
    return sim_accelerator_create(pool, KINDS[rounds->coupling->relaxation], factor, fields.count,
                                  rounds->field_start, &rounds->accelerator);
}

/* What a change of a field is measured by. In a short time step, one that is nothing beside the
 * values may be all of the highest rate, which the other members read. */
static double scale_of(const Rounds *rounds, int field, size_t count) {
    const Attempt *attempt = rounds->attempt;
    double *const *copies = attempt->run->fields[field].copies;
    const SimNumbers differential = attempt->analysis->differential;
    const double size = sim_largest_magnitude(copies[SIM_COPY_VALUE], count);
    if (!attempt->stage || sim_place_among(differential, field) == differential.count)
        return size;
    const int order = attempt->analysis->order;
    const double *factors = order > 1 ? attempt->stage->acceleration : attempt->stage->rate;
    return fmin(size,
                sim_largest_magnitude(copies[sim_copy(order, 0)], count) / factors[KNOWN_CHANGE]);
}

static void measure_change(Rounds *rounds) {
    rounds->worst_change = rounds->worst_share = 0;
    for (int k = 0; k < rounds->coupling->iterated.count; k++) {
        const int field = rounds->coupling->iterated.items[k];
        const size_t first = (size_t)rounds->field_start[k],
                     count = (size_t)rounds->field_start[k + 1] - first;
        double change = 0;
        for (size_t i = first; i < first + count; i++)
            change = fmax(change, fabs(rounds->image[i] - rounds->x[i]));
        if (change <= 4 * DBL_EPSILON * sim_largest_magnitude(rounds->image + first, count))
            continue;
        const double size =
            sim_largest_magnitude(rounds->attempt->run->scene.fields[field].values, count);
        rounds->worst_share =
            fmax(rounds->worst_share, change / fmax(scale_of(rounds, field, count), DBL_MIN));
        if (change > rounds->worst_change * size) {
            rounds->worst_change = change / fmax(size, change / 2);
            rounds->worst_field = field;
        }
    }
    const bool gains = rounds->worst_change < 0.95 * rounds->least_change;
    rounds->idle = gains ? 0 : rounds->idle + 1;
    rounds->least_change = gains ? rounds->worst_change : rounds->least_change;
}

/* Rates magnify rounding, so in a time step the rounds may stop gaining before the tolerance. */
static bool has_converged(const Rounds *rounds) {
    if (rounds->worst_share <= rounds->tolerance)
        return true;
    const bool is_small = rounds->worst_change <= rounds->tolerance;
    return rounds->attempt->stage &&
           (is_small ? rounds->idle >= MAX_IDLE_ROUNDS / 2 || rounds->number == rounds->most
                     : rounds->idle >= MAX_IDLE_ROUNDS &&
                           rounds->worst_change <= sqrt(rounds->tolerance));
}

static SimStatus accelerate(Rounds *rounds) {
    const SimNumbers fields = rounds->coupling->iterated;
    SIM_TRY(sim_accelerate(rounds->accelerator, rounds->x, rounds->image));
    memcpy(rounds->x, rounds->image, (size_t)rounds->field_start[fields.count] * sizeof(double));
    for (int k = 0; k < fields.count; k++)
        SIM_TRY(sim_write_unknown(rounds->attempt, fields.items[k],
                                  rounds->x + rounds->field_start[k]));
    return SIM_OK;
}

static SimStatus solve_staggered(Attempt *attempt, const SimCoupling *coupling) {
    SimRun *run = attempt->run;
    SIM_SCRATCH(scratch, &run->context);
    Rounds rounds = {.attempt = attempt, .coupling = coupling, .least_change = INFINITY};
    SIM_TRY(start_rounds(&scratch, &rounds));
    FILE *progress = attempt->progress;
    for (int round = 1; round <= rounds.most; round++) {
        rounds.number = round;
        attempt->progress = NULL;
        const SimStatus status = solve_members(attempt, coupling);
        attempt->progress = progress;
        attempt->may_retry |= round > 1;
        SIM_TRY(status);
        SIM_TRY(read_iterated(&rounds, rounds.image));
        measure_change(&rounds);
        if (progress)
            fprintf(progress, "%s, round %d: change %.1e\n", coupling->name, round,
                    rounds.worst_change);
        /* Rates that are nearly consistent are a good enough start. */
        if (has_converged(&rounds) || (attempt->by_changes && round == rounds.most))
            return SIM_OK;
        SIM_TRY(accelerate(&rounds));
    }
    attempt->may_retry = true;
    return SIM_FAIL(
        &run->context, SIM_SOLVE_FAILED,
        "'%s' did not converge in %d round%s: '%s' still changed by %.2g of its size\n"
        "hint: %ssolve the equations together, as a + b",
        coupling->name, rounds.most, rounds.most == 1 ? "" : "s",
        run->scene.program->fields[rounds.worst_field]->name, rounds.worst_change,
        coupling->relaxation == SIM_RELAX_QUASI_NEWTON ? "" : "try relaxation = quasi_newton, or ");
}

SimStatus sim_solve_coupling(Attempt *attempt, const SimCoupling *coupling) {
    SIM_PIN(attempt->run);
    if (coupling->kind == SIM_COUPLING_SYSTEM)
        return sim_solve_system(attempt, coupling->system);
    const SimStatus status = coupling->kind == SIM_COUPLING_SEQUENCE
                                 ? solve_members(attempt, coupling)
                                 : solve_staggered(attempt, coupling);
    return sim_place_failure(&attempt->run->scene, &coupling->place, status);
}
