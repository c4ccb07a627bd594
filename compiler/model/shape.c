#include "model/shape.h"

bool shape_is_unsized(Shape shape) {
    return shape.rank == 2 && shape.extents[0] == 0;
}

bool shape_is_square(Shape shape) {
    return shape.rank == 2 && shape.extents[0] == shape.extents[1];
}

bool shape_equal(Shape a, Shape b) {
    bool equal = a.rank == b.rank;
    for (int i = 0; equal && i < a.rank; i++)
        equal = a.extents[i] == b.extents[i];
    return equal;
}

int shape_size(Shape shape) {
    int size = 1;
    for (int i = 0; i < shape.rank; i++)
        size *= SIM_MAX(shape.extents[i], 1);
    return size;
}

Shape shape_slice(Shape shape, int first, int end) {
    Shape slice = {0};
    for (int i = first; i < end; i++)
        slice.extents[slice.rank++] = shape.extents[i];
    return slice;
}

bool shape_join(Shape a, Shape b, Shape *joined) {
    if (a.rank + b.rank > SIM_MAX_RANK || shape_size(a) > MAX_TENSOR_SIZE / shape_size(b))
        return false;
    for (int i = 0; i < b.rank; i++)
        a.extents[a.rank++] = b.extents[i];
    *joined = a;
    return true;
}

const char *shape_describe(Arena *arena, Shape shape) {
    if (shape.rank == 0)
        return "a scalar";
    if (shape.rank == 1)
        return arena_format(arena, "a vector of %d", shape.extents[0]);
    if (shape_is_unsized(shape))
        return "a square matrix";
    const char *text = arena_format(arena, "a %d", shape.extents[0]);
    for (int i = 1; i < shape.rank; i++)
        text = arena_format(arena, "%sx%d", text, shape.extents[i]);
    return arena_format(arena, "%s %s", text, shape.rank == 2 ? "matrix" : "tensor");
}
