/* The state of Newton's method, and the measures by which it judges its progress. */
#ifndef SIM_ANALYSIS_ITERATE_H
#define SIM_ANALYSIS_ITERATE_H

#include "analysis/newton.h"

/* A point, its residual, and the step from there with the Jacobian that the solver last took. */
typedef struct Iterate {
    double *x, *residual, *step;
} Iterate;

typedef struct Newton {
    Context *context;
    Pool *pool;
    const Problem *problem;
    const NewtonSettings *settings;
    NewtonResult *result;
    Index size;
    Linearisation *jacobian;
    Iterate now, trial;
    double *work[2];
    double *allowed; /* for each field, the relative step that leaves an error within tolerance */
    double *floors;  /* for each field, the size below which it counts as 0 */
    double *negligible; /* for each field, an error of a step that does not matter */
    double
        contraction; /* how much shorter the last full step made the next; 1 if it is not known */
    int poor_steps;
    bool finished;
} Newton;

/* Always finite, so that infinity is left to mean a point outside the domain. */
double sim_share_of(double part, double whole);

/* Over the free unknowns, in the solver's scaling. */
double sim_step_norm(const Newton *newton, const double *step);
double sim_residual_norm(const Newton *newton, const double *residual);

/* The largest value of a field at the present point. */
double sim_present_size(const Newton *newton, int field);

/* Whether the present step leaves a field so much smaller that the step's own error would show. */
bool sim_step_cancels(const Newton *newton);

/* The largest entry of a field's step over the field's largest value. */
double sim_relative_change(const Newton *newton, const Iterate *at, int field);

/* Of the present step, in every field. */
bool sim_is_step_small(const Newton *newton);

/* No residual can be smaller than what rounding the unknowns does to it. `spare` is overwritten. */
void sim_representation_noise(const Newton *newton, double *noise, double *spare);

/* Whether the present residual is no more than noise, and the held unknowns have their values. */
bool sim_is_residual_within(const Newton *newton, const double *noise);

#endif
