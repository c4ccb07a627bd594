/* The shapes of tensors. */
#ifndef SIMC_MODEL_SHAPE_H
#define SIMC_MODEL_SHAPE_H

#include "simprogram.h"
#include "support/arena.h"

enum { MAX_TENSOR_SIZE = 1 << 16 };

typedef struct Shape {
    int rank;
    int extents[SIM_MAX_RANK];
} Shape;

#define SCALAR_SHAPE ((Shape){0})
#define VECTOR_SHAPE(n) ((Shape){1, {n}})
#define MATRIX_SHAPE(rows, columns) ((Shape){2, {rows, columns}})

/* A multiple of `I` whose size the context has yet to give. Its one component is the factor. */
#define UNSIZED_SHAPE MATRIX_SHAPE(0, 0)

bool shape_is_unsized(Shape shape);
bool shape_is_square(Shape shape);
bool shape_equal(Shape a, Shape b);
int shape_size(Shape shape);

/* The indices from `first` up to `end`. */
Shape shape_slice(Shape shape, int first, int end);

/* The indices of `a`, then those of `b`. False if that is past the limits on rank or size. */
bool shape_join(Shape a, Shape b, Shape *joined);

/* "a scalar", "a vector of 3", "a 2x2 matrix". */
const char *shape_describe(Arena *arena, Shape shape);

#endif
