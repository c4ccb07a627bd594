/* Evaluates a formula at its points on every entry of a sweep. */
#ifndef SIM_ASSEMBLY_SAMPLE_H
#define SIM_ASSEMBLY_SAMPLE_H

#include "assembly/sweep.h"

/* What is kept of the values at an entry's points. */
typedef enum Keep { KEEP_ALL, KEEP_LARGEST, KEEP_SMALLEST } Keep;

typedef struct Samples {
    size_t *start;  /* entry_count + 1 offsets, in points; an entry that was passed over has none */
    double *values; /* [point][component] */
    /* For each point, 1 more than the number of a field that leaves a gap there, or 0. Null unless
     * all values are kept and some strip lacks a field. */
    int *gaps;
    bool finite; /* if not, sim_sweep_diagnose says why */
} Samples;

/* A point at which an absent field is read is a gap, and has no value. That is a failure, unless
 * the formula is partial or the point is on the edge of the field's region, where a neighbour has
 * it. */
SimStatus sim_sweep_sample(Pool *pool, Scene *scene, const Sweep *sweep, Keep keep,
                           Samples *samples);

/* Fails if a sweep that is not sampled has any gap. */
SimStatus sim_sweep_forbid_gaps(Scene *scene, const Sweep *sweep);

/* Keeps those of the locations at which a formula at points has no gap. */
SimStatus sim_drop_gaps(Scene *scene, const SimFormula *formula, Location *locations, int *count);

#endif
