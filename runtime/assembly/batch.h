/* Runs a kernel on one batch of a strip. */
#ifndef SIM_ASSEMBLY_BATCH_H
#define SIM_ASSEMBLY_BATCH_H

#include "assembly/sweep.h"

/* One thread's arrays for kernels. */
typedef struct Workspace {
    const double *slots;
    double *inputs, *outputs, *scratch;
} Workspace;

/* One for each of `threads`, large enough for every kernel of the sweeps. */
SimStatus sim_workspaces_create(Pool *pool, const Scene *scene, const Sweep *const *sweeps,
                                int sweep_count, int threads, Workspace **workspaces);

/* Two neighbouring doubles. Every processor that matters has instructions for them. */
typedef double Pair __attribute__((vector_size(16), aligned(8)));

/* Fills one input with that of `lanes` entries from `first` on. */
void sim_gather_feed(const Workspace *workspace, const Feed *feed, Index first, int lanes);

/* The same for all inputs of a kernel but its directions. */
void sim_gather_batch(const Workspace *workspace, const Strip *strip, SimKernelRole role,
                      Index first);

static inline void sim_call_kernel(const Workspace *workspace, const Strip *strip,
                                   SimKernelRole role) {
    strip->variant->kernels[role].function(workspace->slots, workspace->inputs, workspace->outputs,
                                           workspace->scratch);
}

/* Does both, and returns how many lanes hold an entry. */
int sim_run_batch(const Workspace *workspace, const Strip *strip, SimKernelRole role, Index first);

/* Looks for the first value of a kernel that is not finite, and words the failure. SIM_OK if there
 * is none. */
SimStatus sim_sweep_diagnose(Scene *scene, const Sweep *sweep, SimKernelRole role);

/* Words the failure for the verdict of a blame formula; `where` ends its first line. */
SimStatus sim_report_verdict(Scene *scene, const SimPlace *place, const SimSuspect *suspects,
                             int suspect_count, double verdict, const char *where);

#endif
