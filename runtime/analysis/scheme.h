/* The time schemes, as formulas for a field's rates.
 *
 * Every scheme solves the equations at the end of its step, where the rate and the acceleration are
 * linear in the step's change and in what is known from earlier steps. A Stage holds the factors.
 */
#ifndef SIM_ANALYSIS_SCHEME_H
#define SIM_ANALYSIS_SCHEME_H

#include "base/context.h"

/* Ages count steps back. */
typedef enum Known {
    KNOWN_CHANGE,     /* u - u1 */
    KNOWN_OLD_CHANGE, /* u1 - u2 */
    KNOWN_OLD_RATE,
    KNOWN_OLDER_RATE,
    KNOWN_OLD_ACCELERATION,
    KNOWN_OLD_PSEUDO, /* the variable of the generalised-α method that is like an acceleration */
    KNOWN_COUNT
} Known;

typedef struct Stage {
    double rate[KNOWN_COUNT], acceleration[KNOWN_COUNT], pseudo[KNOWN_COUNT];
    /* For kernels that difference a whole formula: dt(e) = d[0]*(e - e1) + d[1]*(e1 - e2), and the
     * share of the last step in all other terms. */
    double differences[2];
    double old_share;
    bool skips_acceleration; /* since nothing will read it */
    const struct Stage
        *for_prescribed; /* other formulas for the rates of prescribed values; or null */
} Stage;

/* Backward differences with these factors. Euler's method has 1/size and 0. */
Stage sim_backward_stage(double first, double second);

Stage sim_bdf2_stage(double size, double last_size);

/* The first step of BDF2 has no earlier one to go by. It is taken in two stages that have the
 * matrix of all later steps: the first ends at this share of the step, and its result serves the
 * second as that of age 2. Together they are an L-stable Runge-Kutta method. */
#define SIM_OPENING_SHARE (2.0 / 3)
Stage sim_opening_stage(double size, bool second);

Stage sim_trapezoid_stage(double size);
Stage sim_newmark_stage(double size);

/* Chung and Hulbert's method in the form of Arnold and Brüls, which meets algebraic equations at
 * the end of the step. `rho` is what a step leaves of the highest frequencies. */
Stage sim_alpha_stage(double size, double last_size, double rho);

/* The weights of the divided difference of `count` values, given the sizes of the steps between
 * them; latest first. */
void sim_divided_difference(int count, const double *sizes, double *weights);

#endif
