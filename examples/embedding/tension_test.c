/* A material law alone, as a host's own elements would call it at each point. Newton's method on
 * its tangent finds the stretches of the rubber in rubber.sim under simple tension. */
#include "neo_hooke.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_STEPS = 20 };

static const double PULL = 0.8e6;

int main(void) {
    neo_hooke_Parameters parameters;
    neo_hooke_defaults(&parameters);
    double a = 1, b = 1; /* along the pull, and across it */
    for (int step = 1; step <= MAX_STEPS; step++) {
        const neo_hooke_energy_Input point = {.F = {{a, 0, 0}, {0, b, 0}, {0, 0, b}}};
        neo_hooke_energy_Output law;
        if (neo_hooke_energy(&parameters, &point, &law) != 0)
            break;
        const double excess[2] = {law.stress[0][0] - PULL, law.stress[1][1]};
        if (hypot(excess[0], excess[1]) < 1e-12 * PULL) {
            printf("a = %.10g\nb = %.10g\nsteps = %d\n", a, b, step);
            return EXIT_SUCCESS;
        }
        double slopes[2][2];
        for (int i = 0; i < 2; i++) {
            slopes[i][0] = law.tangent[i][i][0][0];
            slopes[i][1] = law.tangent[i][i][1][1] + law.tangent[i][i][2][2];
        }
        const double determinant = slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0];
        a -= (slopes[1][1] * excess[0] - slopes[0][1] * excess[1]) / determinant;
        b -= (slopes[0][0] * excess[1] - slopes[1][0] * excess[0]) / determinant;
    }
    fputs("Newton's method did not converge\n", stderr);
    return EXIT_FAILURE;
}
