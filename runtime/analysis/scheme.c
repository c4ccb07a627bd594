#include "analysis/scheme.h"

Stage sim_backward_stage(double first, double second) {
    return (Stage){.rate = {[KNOWN_CHANGE] = first, [KNOWN_OLD_CHANGE] = second},
                   .acceleration = {[KNOWN_CHANGE] = first * first,
                                    [KNOWN_OLD_CHANGE] = first * second,
                                    [KNOWN_OLD_RATE] = second - first,
                                    [KNOWN_OLDER_RATE] = -second},
                   .differences = {first, second}};
}

Stage sim_bdf2_stage(double size, double last_size) {
    const double ratio = size / last_size;
    return sim_backward_stage((1 + 2 * ratio) / (1 + ratio) / size,
                              -ratio * ratio / (1 + ratio) / size);
}

Stage sim_opening_stage(double size, bool second) {
    return sim_backward_stage(1.5 / size, second ? 0.75 / size : 0);
}

Stage sim_trapezoid_stage(double size) {
    return (Stage){.rate = {[KNOWN_CHANGE] = 2 / size, [KNOWN_OLD_RATE] = -1},
                   .acceleration = {[KNOWN_CHANGE] = 4 / (size * size),
                                    [KNOWN_OLD_RATE] = -4 / size,
                                    [KNOWN_OLD_ACCELERATION] = -1},
                   .differences = {1 / size, 0},
                   .old_share = 0.5};
}

/* Newmark's formulas hold for the pseudo-acceleration A, and
 * (1 - α_m) A + α_m A1 = (1 - α_f) a + α_f a1. A lags behind a by a share of the step, so where the
 * step changes by `ratio`, A1 - a1 is scaled by that. */
static Stage newmark_family(double size, double ratio, double alpha_m, double alpha_f) {
    const double gamma = 0.5 - alpha_m + alpha_f, beta = (gamma + 0.5) * (gamma + 0.5) / 4;
    const double old_pseudo[KNOWN_COUNT] = {
        [KNOWN_OLD_ACCELERATION] = 1 - ratio, [KNOWN_OLD_PSEUDO] = ratio};
    Stage stage = {
        .pseudo =
            {[KNOWN_CHANGE] = 1 / (beta * size * size), [KNOWN_OLD_RATE] = -1 / (beta * size)},
        .rate[KNOWN_OLD_RATE] = 1,
        .acceleration[KNOWN_OLD_ACCELERATION] = -alpha_f / (1 - alpha_f)};
    for (int k = 0; k < KNOWN_COUNT; k++) {
        stage.pseudo[k] -= (0.5 - beta) / beta * old_pseudo[k];
        stage.rate[k] += size * ((1 - gamma) * old_pseudo[k] + gamma * stage.pseudo[k]);
        stage.acceleration[k] +=
            ((1 - alpha_m) * stage.pseudo[k] + alpha_m * old_pseudo[k]) / (1 - alpha_f);
    }
    return stage;
}

Stage sim_newmark_stage(double size) {
    return newmark_family(size, 0, 0, 0);
}

Stage sim_alpha_stage(double size, double last_size, double rho) {
    return newmark_family(size, size / last_size, (2 * rho - 1) / (rho + 1), rho / (rho + 1));
}

void sim_divided_difference(int count, const double *sizes, double *weights) {
    for (int i = 0; i < count; i++) {
        weights[i] = 1;
        double distance = 0;
        for (int j = i + 1; j < count; j++)
            weights[i] /= distance += sizes[j - 1];
        distance = 0;
        for (int j = i - 1; j >= 0; j--)
            weights[i] /= distance -= sizes[j];
    }
}
