/* Shares a front tree among threads. A branch is some whole subtrees, for one thread to go through.
 * The fronts above the branches are the trunk. */
#ifndef SIM_DIRECT_BRANCHES_H
#define SIM_DIRECT_BRANCHES_H

#include "direct/front_tree.h"

typedef struct Limb {
    Index first, end; /* fronts; one, if it is of the trunk */
    int height;       /* 0 for a branch, and else more than that of all below it */
    double entries;
} Limb;

typedef struct Branches {
    int threads;
    int height_count;
    Index *height_start; /* height_count + 1 offsets */
    Limb *limbs;         /* by height, and the largest first */
} Branches;

SimStatus sim_find_branches(Pool *pool, const FrontTree *tree, Branches *branches);

#endif
