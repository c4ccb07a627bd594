/* Newton's method at many points at once, for unknowns that are determined point by point. The
 * caller computes the steps, as [point][component], and holds the values. Nothing here allocates.
 *
 * In each round, until `ended`: gauge every field, damp the steps, and add them to every field.
 */
#ifndef SIM_ANALYSIS_POINT_NEWTON_H
#define SIM_ANALYSIS_POINT_NEWTON_H

#include <stdbool.h>
#include <stddef.h>

typedef struct PointNewton {
    size_t count, components;
    double *last_steps; /* [point][component] */
    double *scales;     /* for each component, the size of its field */
    double last_size;
    int round;
    bool linear, ended, converged;
} PointNewton;

/* The doubles of memory that an iteration needs. */
static inline size_t sim_point_newton_room(size_t count, size_t components) {
    return (count + 1) * components;
}

PointNewton sim_point_newton(size_t count, size_t components, bool linear, double *room);

/* For a field that has `own` of the components, from `first` on. */
void sim_gauge_field(PointNewton *newton, size_t first, size_t own, const double *values,
                     const double *steps);

/* Also judges the round. False if no step can be taken. */
bool sim_damp_steps(PointNewton *newton, double *steps);

/* `steps` points at the field's first component. */
void sim_add_steps(const PointNewton *newton, size_t own, double factor, const double *steps,
                   double *values);

#endif
