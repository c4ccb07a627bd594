/* Runs one kernel of some jobs on all threads, and sums the outputs into a vector or a matrix. */
#ifndef SIM_ASSEMBLY_PASS_H
#define SIM_ASSEMBLY_PASS_H

#include "assembly/job.h"
#include "assembly/schedule.h"

/* Who does what, and when. */
typedef struct Crew {
    int job_count;
    const Job *jobs;
    Schedule schedule;
    int threads;
    Workspace *workspaces;
} Crew;

typedef struct Pass {
    SimKernelRole role;
    const BlockMatrix *matrix; /* which also has the layout of the vectors */
    double *vector;            /* that is overwritten; null if the matrix is filled */
    const double *direction;   /* of an action */
    int rounding;              /* a mode of fenv.h */
    bool adds; /* to the matrix as it is, and only the sweeps that are `listed` or that are not */
    SimNumbers sweeps;
    bool listed;
} Pass;

void sim_run_pass(const Crew *crew, const Pass *pass);

#endif
