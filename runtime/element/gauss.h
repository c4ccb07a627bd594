/* The Gauss family of points on [0, 1], in rising order. */
#ifndef SIM_ELEMENT_GAUSS_H
#define SIM_ELEMENT_GAUSS_H

enum { SIM_MAX_GAUSS_POINTS = 21 };

/* The rule that integrates (1 - x)^alpha times any polynomial of degree 2*count - 1. */
void sim_gauss_jacobi(int count, int alpha, double *points, double *weights);

/* At least two points, with both ends. Mirror images sum to exactly 1. */
void sim_gauss_lobatto(int count, double *points);

#endif
