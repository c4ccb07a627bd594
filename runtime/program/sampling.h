/* Turns the columns of a `write` or a `plot` into a dataset. */
#ifndef SIM_PROGRAM_SAMPLING_H
#define SIM_PROGRAM_SAMPLING_H

#include "output/dataset.h"
#include "program/evaluation.h"
#include "simoutput.h"

/* The dataset is all in the pool that made it, and outlives the mesh. */
typedef struct Sampled {
    Dataset dataset;
    const Sweep *faulty; /* the first with a value that is not finite, which is NaN here; or null */
} Sampled;

DataArray sim_column_array(const SimColumn *column, const double *values);

/* Along the output's path if it has one, else on its region, which may be empty. */
SimStatus sim_sample_output(SimRun *run, Pool *pool, const SimOutput *output, Sampled *sampled);

/* path.c: the same for an output with a path. Its cells are the lines between the points. */
SimStatus sim_sample_path(SimRun *run, Pool *pool, const SimOutput *output, Sampled *sampled);

/* Samples a sweep, and gives each of `count` points the mean of the samples there, or NaN.
 * Entry e has its samples at points[start[e]] and on. */
typedef struct Gathering {
    Index count;
    const size_t *start;
    const Index *points;
} Gathering;

SimStatus sim_gather_samples(SimRun *run, Pool *pool, const Sweep *sweep, Gathering gathering,
                             Sampled *sampled, double **values);

#endif
