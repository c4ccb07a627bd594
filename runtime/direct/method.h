/* What stands behind a DirectSolver: a way to apply the inverse of a scaled matrix, exactly or
 * nearly.
 *
 * The solver does the scaling, judges each answer by its residual, refines it, and moves on to the
 * next method if one falls short. So a method need only be fast and usually right.
 */
#ifndef SIM_DIRECT_METHOD_H
#define SIM_DIRECT_METHOD_H

#include "base/pool.h"
#include "direct/direct.h"

typedef enum Readiness {
    METHOD_READY,
    METHOD_UNSUITED, /* to this matrix */
    METHOD_SINGULAR  /* it met a zero pivot, and offers a null vector */
} Readiness;

typedef struct Method {
    const char *(*name)(const void *state);
    /* A state serves matrices of one pattern and symmetry. `destroy` frees what is not in the pool.
     */
    SimStatus (*create)(Pool *pool, const SparseMatrix *matrix, bool symmetric, void **state);
    void (*destroy)(void *state);
    /* The matrix outlives the calls of `apply` that follow. */
    SimStatus (*prepare)(void *state, const SparseMatrix *matrix, Readiness *readiness,
                         double *null_vector);
    /* Frees what `prepare` made from the values, and keeps what it made from the pattern. */
    void (*forget_values)(void *state);
    SimStatus (*apply)(void *state, const double *right_side, double *solution);
    DirectCosts (*costs)(const void *state);
} Method;

extern const Method sim_multifrontal; /* pivots on the diagonal */
extern const Method sim_mumps;        /* puts a pivot off where it must; all null if not built */
extern const Method sim_lu;           /* leaves the diagonal where it must */
extern const Method sim_strict_lu;    /* pivots on the largest entry of each column */

/* Words a library's failure to factorise, and yields SIM_SOLVE_FAILED. */
static inline SimStatus sim_method_failed(Context *context, const char *library, Index size,
                                          bool out_of_memory, long code) {
    if (out_of_memory)
        sim_set_message(context,
                        "out of memory: the direct solver cannot hold the factors of a system of "
                        "%d unknowns; use a coarser mesh or a lower degree",
                        size);
    else
        sim_set_message(context, "%s failed with status %ld on a system of %d unknowns", library,
                        code, size);
    context->lacks_memory = out_of_memory;
    return SIM_SOLVE_FAILED;
}

#endif
