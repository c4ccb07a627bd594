/* A strip, bound to the unknowns of an assembler: where its kernels' outputs go. */
#ifndef SIM_ASSEMBLY_JOB_H
#define SIM_ASSEMBLY_JOB_H

#include "assembly/crossing.h"

typedef struct Unknowns {
    SimNumbers fields;
    const Space **spaces; /* of each; not always the field's own */
} Unknowns;

/* Where one block of a kernel's output goes. */
typedef struct Outlet {
    size_t offset;
    int row_field, column_field; /* by their places among the unknowns */
    Contribution contribution;
} Outlet;

/* Where one unknown's part of a direction enters the kernel of the action. */
typedef struct Inlet {
    int field; /* by its place */
    Feed feed; /* without a source */
} Inlet;

typedef struct Job {
    int sweep;
    const Strip *strip;
    NodeList *rows; /* for each unknown; without nodes if no kernel adds to it */
    Outlet *outlets[SIM_KERNEL_ROLES];
    int outlet_counts[SIM_KERNEL_ROLES];
    int inlet_count;
    Inlet *inlets;
    Crossings crossings;
} Job;

/* Fills in a job that has its strip. */
SimStatus sim_job_connect(Pool *pool, const Scene *scene, const Sweep *sweep, Unknowns unknowns,
                          Job *job);

/* Lists what a kernel of matrices adds to a pair of fields, and returns how many: at most one more
 * than the job has crossings. */
int sim_job_contributions(const Job *job, SimKernelRole role, int row, int column,
                          Contribution **list);

#endif
