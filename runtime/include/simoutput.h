/* The actions that make files: `write`, `record` and `plot`. */
#ifndef SIMOUTPUT_H
#define SIMOUTPUT_H

#include "simprogram.h"

/* Writes formulas, each sampled at the evenly spaced points of `degree` on a region. */
typedef struct SimWrite {
    SimPlace place;
    int name_slot;
    int region, degree;
    int item_count;
    const SimItem *items;
    const int *formulas;
} SimWrite;

SimStatus sim_write_fields(SimRun *run, const SimWrite *write);

/* Writes what the last `assembly` of a system filled. */
typedef struct SimWriteSystem {
    SimPlace place;
    int name_slot;
    int system;
    bool jacobian; /* else the residual */
} SimWriteSystem;

SimStatus sim_write_system(SimRun *run, const SimWriteSystem *write);

#endif
