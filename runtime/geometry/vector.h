/* Positions and directions in space, as values. */
#ifndef SIM_GEOMETRY_VECTOR_H
#define SIM_GEOMETRY_VECTOR_H

#include <math.h>

typedef struct Vector {
    double x, y, z;
} Vector;

/* Gmsh takes a vector as three arguments. */
#define XYZ(vector) (vector).x, (vector).y, (vector).z

static inline Vector vector_at(const double *numbers) {
    return (Vector){numbers[0], numbers[1], numbers[2]};
}

static inline double vector_component(Vector a, int axis) {
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}

static inline Vector vector_sum(Vector a, Vector b) {
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vector vector_between(Vector from, Vector to) {
    return (Vector){to.x - from.x, to.y - from.y, to.z - from.z};
}

static inline Vector vector_times(double factor, Vector a) {
    return (Vector){factor * a.x, factor * a.y, factor * a.z};
}

static inline double vector_dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector vector_cross(Vector a, Vector b) {
    return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vector_length(Vector a) {
    return hypot(hypot(a.x, a.y), a.z);
}

static inline Vector vector_direction(Vector a) {
    return vector_times(1 / vector_length(a), a);
}

static inline double vector_distance(Vector a, Vector b) {
    return vector_length(vector_between(a, b));
}

#endif
