/* Evaluates a formula at its points on every entry of a sweep. */
#ifndef SIM_ASSEMBLY_SAMPLE_H
#define SIM_ASSEMBLY_SAMPLE_H

#include "assembly/sweep.h"

/* What is kept of the values at an entry's points. */
typedef enum Keep { KEEP_ALL, KEEP_LARGEST, KEEP_SMALLEST } Keep;

typedef struct Samples {
    size_t *start;  /* entry_count + 1 offsets, in points; an entry that was passed over has none */
    double *values; /* [point][component] */
    bool finite;    /* if not, sim_sweep_diagnose says why */
} Samples;

SimStatus sim_sweep_sample(Pool *pool, const Scene *scene, const Sweep *sweep, Keep keep,
                           Samples *samples);

#endif
