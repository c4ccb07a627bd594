/* Evaluates a program's formulas: over regions, at positions, and at the nodes of a field. */
#ifndef SIM_PROGRAM_EVALUATION_H
#define SIM_PROGRAM_EVALUATION_H

#include "assembly/sample.h"
#include "program/run.h"

/* formulas.c */

/* Brings all that a formula reads up to date, its reductions too. `latest` is raised to the last
 * time at which any region or field of it was made. */
SimStatus sim_refresh_formula(SimRun *run, int formula, Stamp *latest);

/* A fresh term's sweep. Over members it is kept by the run; over points it is made in `pool`. */
SimStatus sim_term_sweep(SimRun *run, Pool *pool, SimTerm term, const Sweep **sweep);
SimStatus sim_refresh_term(SimRun *run, SimTerm term, Stamp *latest);
SimStatus sim_sweep_at(SimRun *run, Pool *pool, const SimFormula *formula, Index count,
                       double (*points)[3], const Sweep **sweep);

/* Samples a sweep, and fails if a value is not finite. */
SimStatus sim_sample_finite(SimRun *run, Pool *pool, const Sweep *sweep, Keep keep,
                            Samples *samples);

/* points.c */

enum { SIM_MAX_LOCATIONS = 128 };

/* The members on which a fresh formula can be evaluated at a position: at least one. If it jumps
 * there, all those of one material. */
SimStatus sim_locate_for(SimRun *run, const SimFormula *formula, const double position[3],
                         Location found[SIM_MAX_LOCATIONS], int *count);

/* The same, but there are none at a position that is outside. */
SimStatus sim_try_locating_for(SimRun *run, const SimFormula *formula, const double position[3],
                               Location found[SIM_MAX_LOCATIONS], int *count);

/* The latest of the formula's materials that a member of its region has, from 1; 0 for none. */
int sim_material_of(const SimRun *run, const SimFormula *formula, Index member);

/* The nodes of a field that are nearest to each of a region's points. */
SimStatus sim_nearest_nodes(SimRun *run, Pool *pool, int field, int points, Index **nodes,
                            double (**positions)[3]);

/* For each node of a fresh field, whether it is on a fresh region, or nearest to one of its points.
 */
SimStatus sim_mark_nodes(SimRun *run, Pool *pool, int field, int number, bool **marked);

/* assign.c */

/* The values that an assignment gives. Where they jump, each is the mean of `shares` cells. */
typedef struct NodeValues {
    const Sweep *sweep;
    Index count;
    Index *nodes;
    int *shares;
    double *values; /* [node][component of the assignment] */
    bool finite;
} NodeValues;

SimStatus sim_evaluate_assignment(SimRun *run, Pool *pool, const SimAssignment *assignment,
                                  NodeValues *result);

/* Takes the values of one more cell at a point, the `count`th, into their mean, which starts at 0.
 * It is exact where they are all the same. */
void sim_add_to_mean(const SimFormula *formula, int count, const double *values, double *mean);

#endif
