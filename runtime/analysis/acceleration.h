/* Speeds up a fixed-point iteration x = G(x), or makes one converge that would diverge.
 *
 * An accelerator learns from the steps that it has seen, so each problem needs a new one.
 */
#ifndef SIM_ANALYSIS_ACCELERATION_H
#define SIM_ANALYSIS_ACCELERATION_H

#include "base/pool.h"

typedef enum AccelerationKind {
    ACCELERATION_CONSTANT,    /* x + factor*(G(x) - x) */
    ACCELERATION_AITKEN,      /* the same, with a factor from the last two residuals */
    ACCELERATION_QUASI_NEWTON /* the combination of earlier steps with the least residual */
} AccelerationKind;

typedef struct Accelerator Accelerator;

/* `factor` is the constant one, or else the first step's. Field f has the entries from
 * field_start[f] up to field_start[f + 1]; fields may differ in scale by any factor. */
SimStatus sim_accelerator_create(Pool *pool, AccelerationKind kind, double factor, int field_count,
                                 const Index *field_start, Accelerator **accelerator);

/* Replaces `image`, which is G(x), by the next iterate. An entry at which G is constant, such as a
 * fixed value, has exactly that value from the second call on. */
SimStatus sim_accelerate(Accelerator *accelerator, const double *x, double *image);

#endif
