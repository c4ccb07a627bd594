/* A few eigenvalues of large sparse problems: modes of vibration and decay, and buckling loads. */
#ifndef SIM_ANALYSIS_EIGEN_H
#define SIM_ANALYSIS_EIGEN_H

#include "base/pool.h"
#include "direct/complex_solver.h"

#include <complex.h>

/* (terms[0] + λ terms[1] + λ² terms[2]) x = 0. Any term may be null, zero or singular. A held
 * unknown has a row and a column of the identity in terms[0], and zeros in the others. */
typedef struct Pencil {
    ComplexMatrix terms[3];
    bool symmetric; /* every term equals its transpose */
    int field_count;
    const Index *field_start;
} Pencil;

/* A value that is real or imaginary has its other part exactly 0, and so has a vector that is real
 * but for a phase. Vectors have no particular length. */
typedef struct Spectrum {
    int count; /* less than was asked for, if there are no more */
    double complex *values;
    double complex *vectors; /* [mode][unknown] */
} Spectrum;

/* The `count` finite eigenvalues that are nearest to i*near, slowest first. Of a conjugate pair,
 * and of the pair ±λ of a pencil without terms[1], only the one with Im λ > 0 counts, or the
 * positive one if both are real. A free body has one eigenvalue 0 for each way to move. */
SimStatus sim_slowest_modes(Pool *pool, const Pencil *pencil, int count, double near,
                            Spectrum *spectrum);

/* The least positive real eigenvalues of terms[0] + λ terms[1], rising; if there are none, the
 * negative ones of least size. */
SimStatus sim_critical_factors(Pool *pool, const Pencil *pencil, int count, Spectrum *spectrum);

#endif
