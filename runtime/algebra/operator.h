/* A linear map on vectors of one size: a matrix, stored or not, or an approximate inverse. */
#ifndef SIM_ALGEBRA_OPERATOR_H
#define SIM_ALGEBRA_OPERATOR_H

#include "base/context.h"

typedef struct Operator {
    void *self;
    /* Overwrites `image`, which is not `x`. */
    SimStatus (*apply)(void *self, const double *x, double *image);
} Operator;

static inline SimStatus sim_apply(const Operator *map, const double *x, double *image) {
    return map->apply(map->self, x, image);
}

#endif
