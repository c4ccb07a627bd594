#include "element/gauss.h"

#include <math.h>

/* The spare digits of long double leave the results correct to the last bit or so. */
typedef long double Wide;

typedef struct Jacobi {
    int degree, alpha, beta;
} Jacobi;

/* The polynomial on [-1, 1], by its three-term recurrence. */
static Wide jacobi_value(Jacobi p, Wide x) {
    const int a = p.alpha;
    const int b = p.beta;
    Wide previous = 1;
    Wide value = p.degree == 0 ? 1 : (a - b + (a + b + 2) * x) / 2;
    for (int n = 2; n <= p.degree; n++) {
        const Wide c = 2 * n + a + b;
        const Wide next = ((c - 1) * (c * (c - 2) * x + a * a - b * b) * value -
                           2 * c * (n + a - 1) * (n + b - 1) * previous) /
                          (2 * n * (n + a + b) * (c - 2));
        previous = value;
        value = next;
    }
    return value;
}

static Wide jacobi_slope(Jacobi p, Wide x) {
    const Jacobi lower = {p.degree - 1, p.alpha + 1, p.beta + 1};
    return jacobi_value(lower, x) * (p.degree + p.alpha + p.beta + 1) / 2;
}

/* With the known roots divided out, Newton's method climbs from -1 straight to the next one. */
static void jacobi_roots(Jacobi p, Wide *roots) {
    for (int r = 0; r < p.degree; r++) {
        Wide x = -1;
        Wide step = 1;
        while (fabsl(step) > 1e-13L) {
            Wide deflation = 0;
            for (int known = 0; known < r; known++)
                deflation += 1 / (x - roots[known]);
            const Wide value = jacobi_value(p, x);
            step = value / (jacobi_slope(p, x) - value * deflation);
            x -= step;
        }
        roots[r] = x;
    }
}

void sim_gauss_jacobi(int count, int alpha, double *points, double *weights) {
    const Jacobi p = {count, alpha, 0};
    Wide roots[SIM_MAX_GAUSS_POINTS];
    jacobi_roots(p, roots);
    for (int i = 0; i < count; i++) {
        const Wide slope = jacobi_slope(p, roots[i]);
        points[i] = (double)((1 + roots[i]) / 2);
        weights[i] = (double)(1 / ((1 - roots[i] * roots[i]) * slope * slope));
    }
}

void sim_gauss_lobatto(int count, double *points) {
    Wide roots[SIM_MAX_GAUSS_POINTS] = {0};
    jacobi_roots((Jacobi){count - 2, 1, 1}, roots + 1);
    roots[count - 1] = 1;
    for (int i = count / 2; i < count; i++) {
        points[i] = 2 * i + 1 == count ? 0.5 : (double)((1 + roots[i]) / 2);
        points[count - 1 - i] = 1 - points[i];
    }
}
