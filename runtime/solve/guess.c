/* Where Newton's method starts in a time step: on the parabola through the last three steps, if
 * those were smooth. */
#include "solve/solve.h"

#include "algebra/vector.h"

#include <math.h>
#include <string.h>

/* The parabola is trusted if its bend adds less than this to what a straight line would. */
static const double MOST_BEND = 0.5;

typedef struct Parabola {
    const double *ages[SIM_MAX_AGE + 1];
    double slope, bends[2]; /* factors of the last change, and of the last two */
} Parabola;

/* False unless the last three steps have their own times. */
static bool weigh_steps(const double *slots, Parabola *parabola) {
    const double now = slots[SIM_SLOT_TIME], *times = slots + SIM_SLOT_OLD_TIMES;
    const double last = times[0] - times[1], earlier = times[1] - times[2];
    const double reach = (now - times[0]) * (now - times[1]) / (last + earlier);
    parabola->slope = (now - times[0]) / last;
    parabola->bends[0] = reach / last;
    parabola->bends[1] = -reach / earlier;
    return slots[SIM_SLOT_HISTORY] >= 2 && last > 0 && earlier > 0;
}

static double straight_part(const Parabola *parabola, size_t i) {
    return parabola->slope * (parabola->ages[1][i] - parabola->ages[2][i]);
}

static double bent_part(const Parabola *parabola, size_t i) {
    const double *const *u = parabola->ages;
    return parabola->bends[0] * (u[1][i] - u[2][i]) + parabola->bends[1] * (u[2][i] - u[3][i]);
}

static bool is_smooth(const Context *context, const Parabola *parabola, size_t size) {
    double straight = 0, bent = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, size)) reduction(max : straight, bent)
    for (size_t i = 0; i < size; i++) {
        straight = SIM_MAX(straight, fabs(straight_part(parabola, i)));
        bent = SIM_MAX(bent, fabs(bent_part(parabola, i)));
    }
    return bent < MOST_BEND * straight;
}

SimStatus sim_extrapolate(SimRun *run, int field, double *values, bool *moved) {
    const size_t size = sim_field_size(run, field);
    Parabola parabola;
    if (!weigh_steps(run->scene.slots, &parabola))
        return SIM_OK;
    for (int age = 1; age <= SIM_MAX_AGE; age++) {
        double *copy;
        SIM_TRY(sim_field_copy(run, field, sim_copy(0, age), &copy));
        parabola.ages[age] = copy;
    }
    if (memcmp(values, parabola.ages[1], size * sizeof *values) != 0 ||
        !is_smooth(&run->context, &parabola, size))
        return SIM_OK;
#pragma omp parallel for num_threads(sim_threads_for(&run->context, size))
    for (size_t i = 0; i < size; i++)
        values[i] += straight_part(&parabola, i) + bent_part(&parabola, i);
    *moved = true;
    return SIM_OK;
}
