/* The operator whose greatest eigenvalues are those of a pencil that lie nearest to a shift.
 *
 * It acts on a *state*: the unknowns that have a rate in the pencil, and then the rates of those
 * that have an acceleration. The others (held, massless, multipliers) follow from these by a solve,
 * so they add no infinite eigenvalues. The state is scaled: see balance.h.
 */
#ifndef SIM_ANALYSIS_SHIFT_INVERT_H
#define SIM_ANALYSIS_SHIFT_INVERT_H

#include "analysis/eigen.h"

typedef struct ShiftInvert {
    Pool *pool;
    Pencil pencil; /* parts that are zero are null */
    bool squared;  /* terms[1] was zero, so the pencil here is a linear one in λ² */
    bool real;
    int degree;
    Index size;

    /* Block b has the entries of the state from block_start[b] on: each field, then its rates. */
    Index state_size, *block_start;
    Index *unknowns; /* that each entry of the state belongs to */
    double *units;   /* what 1 in each entry of the state stands for */

    double complex shift;
    double reach; /* an eigenvalue θ of the operator is shift + reach/θ of the pencil */
    ComplexSolver *solver;
    double complex *spread, *load; /* work space, of the pencil's size */
    double *parts;
    uint64_t seed;
} ShiftInvert;

/* `self` must start as zeros, and be closed even after a failure. */
SimStatus sim_shift_invert_open(Pool *pool, const Pencil *pencil, ShiftInvert *self);
void sim_shift_invert_close(ShiftInvert *self);

/* A distance from an eigenvalue at which the pencil should be safely regular. */
double sim_safe_offset(const ShiftInvert *self, double complex eigenvalue);

/* Factorises at `shift`; or, if that is an eigenvalue, a little to the right of it. */
SimStatus sim_set_shift(ShiftInvert *self, double complex shift);

SimStatus sim_shift_invert(ShiftInvert *self, const double complex *state, double complex *image);

/* The whole eigenvector that belongs to an eigenvalue of the pencil and its state. `error` is the
 * relative residual of the pair after a solve, and is near 1 if the eigenvalue is spurious. */
SimStatus sim_complete_eigenvector(ShiftInvert *self, double complex value,
                                   const double complex *state, double complex *vector,
                                   double *error);

/* Between -1 and 1; the same sequence on every run. */
double sim_next_random(ShiftInvert *self);

/* y += factor*matrix*x */
void sim_add_complex_product(ComplexMatrix matrix, double complex factor, const double complex *x,
                             double complex *y);

/* The entries of a state that are not rates. */
static inline Index sim_moving_count(const ShiftInvert *self) {
    return self->block_start[self->pencil.field_count];
}

#endif
