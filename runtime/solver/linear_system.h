/* A square linear system, and what is known about it besides its entries. */
#ifndef SIM_SOLVER_LINEAR_SYSTEM_H
#define SIM_SOLVER_LINEAR_SYSTEM_H

#include "algebra/block_matrix.h"
#include "algebra/operator.h"
#include "space/space.h"

/* About what the sizes of a row's entries add up to, in diagonals, for elements of high degree. */
enum { SIM_ROW_SUM = 8 };

/* The matrix of one field, where only its action is at hand. */
typedef struct Unstored {
    Operator action;
    const double *diagonal;
    BlockRows coarse; /* the matrix between the functions of degree 1 on the field's region */
    /* These make the system a stored one in place, and undo that. They take the action's `self`. */
    SimStatus (*store)(void *self);
    void (*unstore)(void *self);
} Unstored;

typedef struct LinearSystem {
    BlockMatrix matrix;       /* finite; only its layout counts if it is unstored */
    const Unstored *unstored; /* or null */
    /* These unknowns take no part: their rows and columns are 0, as they are in every vector. */
    const bool *held;
    const Space *const *spaces; /* of the fields */
    bool symmetric;
} LinearSystem;

/* A field's largest error may be the greater of the two, or else what rounding leaves. */
typedef struct Accuracy {
    double relative;        /* to the largest value of its solution */
    const double *absolute; /* for each field; or null */
    bool rough;             /* an estimate made beforehand may do, without a check */
} Accuracy;

static inline Index sim_field_length(const BlockMatrix *matrix, int field) {
    return matrix->field_start[field + 1] - matrix->field_start[field];
}

/* The largest |factors[i] * vector[i]| of one field; `factors` may be null. */
double sim_field_peak(const Context *context, const BlockMatrix *layout, int field,
                      const double *factors, const double *vector);

double sim_allowed_error(const Accuracy *accuracy, int field, double peak);

/* y = A x */
SimStatus sim_system_apply(const Context *context, const LinearSystem *system, const double *x,
                           double *y);

/* y = |A| |x|, or an estimate of it. */
void sim_system_magnitude(const Context *context, const LinearSystem *system, const double *x,
                          double *y);

/* A hash of its entries; of the diagonal, if it is unstored. */
uint64_t sim_system_signature(const Context *context, const LinearSystem *system);

#endif
