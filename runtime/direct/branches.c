#include "direct/branches.h"

#include "base/threads.h"

#include <stdlib.h>

enum { BRANCHES_PER_THREAD = 6 };

static int compare_limbs(const void *a, const void *b) {
    const Limb *first = a, *second = b;
    return first->height != second->height ? SIM_COMPARE(first->height, second->height)
                                           : SIM_COMPARE(second->entries, first->entries);
}

/* `before` counts the entries of the fronts before each. Returns how many limbs there are. */
static Index cut_tree(const FrontTree *tree, const double *before, double limit, int *heights,
                      Limb *limbs) {
    Index count = 0;
    for (Index f = 0; f < tree->front_count; f++) {
        const Front *front = &tree->fronts[f];
        const double entries = before[f + 1] - before[front->subtree_start];
        const bool in_trunk = entries > limit;
        heights[f] += in_trunk;
        if (front->parent >= 0) {
            heights[front->parent] = SIM_MAX(heights[front->parent], heights[f]);
            const Index kin = tree->fronts[front->parent].subtree_start;
            if (before[front->parent + 1] - before[kin] <= limit)
                continue;
        }
        Limb *last = count > 0 ? &limbs[count - 1] : NULL;
        if (in_trunk)
            limbs[count++] = (Limb){f, f + 1, heights[f], before[f + 1] - before[f]};
        else if (last && last->height == 0 && last->entries + entries <= limit)
            *last = (Limb){last->first, f + 1, 0, last->entries + entries};
        else
            limbs[count++] = (Limb){front->subtree_start, f + 1, 0, entries};
    }
    return count;
}

SimStatus sim_find_branches(Pool *pool, const FrontTree *tree, Branches *branches) {
    SIM_SCRATCH(scratch, pool->context);
    double *before;
    int *heights;
    Limb *limbs;
    SIM_NEW(&scratch, before, (size_t)tree->front_count + 1);
    SIM_NEW(&scratch, heights, tree->front_count);
    SIM_NEW(&scratch, limbs, tree->front_count);
    for (Index f = 0; f < tree->front_count; f++)
        before[f + 1] = before[f] + sim_front_entries(&tree->fronts[f]);
    const int threads = sim_threads_for(pool->context, (size_t)tree->entries / 8);
    const Index count =
        cut_tree(tree, before, tree->entries / (threads == 1 ? 1 : BRANCHES_PER_THREAD * threads),
                 heights, limbs);
    qsort(limbs, (size_t)count, sizeof *limbs, compare_limbs);

    *branches = (Branches){threads, .height_count = limbs[count - 1].height + 1};
    SIM_NEW(pool, branches->height_start, branches->height_count + 1);
    SIM_NEW(pool, branches->limbs, count);
    for (Index i = 0; i < count; i++) {
        branches->limbs[i] = limbs[i];
        branches->height_start[limbs[i].height + 1] = i + 1;
    }
    return SIM_OK;
}
