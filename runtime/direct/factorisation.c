/* The multifrontal method. Threads take whole branches, and then share each front of the trunk. */
#include "direct/factors.h"

#include "base/threads.h"

#include <string.h>

typedef struct Workspace {
    Index *rows; /* in the present front, of each step that it has */
    Index *child_rows;
    Column *scaled;
    /* The updates inside a branch. Parents and children use different stacks, so that neither has
     * to move. */
    Column *stacks[2];
} Workspace;

typedef struct Place {
    Column *updates; /* both halves */
    int stack;
    size_t offset;
} Place;

typedef struct Factorisation {
    const SparseMatrix *matrix, *pattern;
    const SparseFactors *factors;
    const FrontTree *tree;
    Pool *pool;
    Place *places; /* for each front */
    Workspace *workspaces;
} Factorisation;

/* A child's update on its way into a front. */
typedef struct Extension {
    const DenseFront *front;
    const Column *updates;
    Index size,
        among_pivots; /* how many rows it has, and how many of those are the front's pivots */
    const Index *rows;
} Extension;

static size_t update_size(const Factorisation *task, Index f) {
    return task->factors->halves * sim_update_size(sim_front_shape(&task->tree->fronts[f]));
}

static DenseFront dense_front(const Factorisation *task, Index f) {
    const SparseFactors *factors = task->factors;
    const Front *front = &task->tree->fronts[f];
    DenseFront dense = {sim_front_shape(front), factors->halves,
                        .reciprocals = factors->reciprocals + front->first};
    for (int half = 0; half < dense.halves; half++) {
        dense.panels[half] = factors->panels[half] + factors->panel_start[f];
        dense.updates[half] = task->places[f].updates + half * sim_update_size(dense.shape);
    }
    return dense;
}

/* The entries of a row are STRIP apart. */
static double *panel_row(const DenseFront *front, int half, Index row) {
    return (double *)(front->panels[half] + sim_panel_offset(front->shape, row / STRIP)) +
           row % STRIP;
}

static void take_entries(const Factorisation *task, const Front *front, const DenseFront *dense,
                         Index *rows) {
    const FrontTree *tree = task->tree;
    const SparseMatrix *matrix = task->matrix, *pattern = task->pattern;
    for (Index i = 0; i < front->size; i++)
        rows[i < front->pivots ? front->first + i
                               : tree->boundary_steps[front->boundary + (i - front->pivots)]] =
            sim_padded_row(dense->shape, i);
    for (Index pivot = 0; pivot < front->pivots; pivot++) {
        const Index own = tree->unknowns[front->first + pivot];
        for (size_t k = pattern->row_start[own]; k < pattern->row_start[own + 1]; k++) {
            const Index other = pattern->columns[k], step = tree->steps[other];
            if (step < front->first + pivot)
                continue;
            panel_row(dense, dense->halves - 1, rows[step])[STRIP * pivot] =
                pattern == matrix ? matrix->values[k] : sim_sparse_entry(matrix, own, other);
            if (dense->halves == 2)
                panel_row(dense, 0, rows[step])[STRIP * pivot] =
                    sim_sparse_entry(matrix, other, own);
        }
    }
}

static double *update_row(const DenseFront *front, int half, Index row) {
    return (double *)(front->updates[half] +
                      sim_triangle_offset(row / STRIP - front->shape.pivot_strips)) +
           row % STRIP;
}

/* Adds the lower triangle's part of some columns of a strip to the rows `to`, which lack the
 * front's first `skipped` columns. */
static void add_columns(const Extension *task, const Column *from, Index top, Index first,
                        Index end, double *const *to, Index skipped) {
    const int height = SIM_MIN(STRIP, task->size - top);
    Index j = first;
    for (; height == STRIP && j < SIM_MIN(end, top); j++) {
        const Index at = STRIP * (task->rows[j] - skipped);
#pragma GCC unroll STRIP
        for (int i = 0; i < STRIP; i++)
            to[i][at] += from[j][i];
    }
    for (; j < SIM_MIN(end, top + height); j++)
        for (int i = SIM_MAX(j - top, 0); i < height; i++)
            to[i][STRIP * (task->rows[j] - skipped)] += from[j][i];
}

static void extend_strip(const void *self, Index strip, int worker) {
    (void)worker;
    const Extension *task = self;
    const DenseFront *front = task->front;
    const Index top = STRIP * strip, *rows = task->rows + top;
    const int height = SIM_MIN(STRIP, task->size - top);
    for (int half = 0; half < front->halves; half++) {
        const Column *from = task->updates + sim_triangle_offset(strip) +
                             half * sim_triangle_offset(sim_strips_for(task->size));
        double *to[STRIP] = {0};
        for (int i = 0; i < height; i++)
            to[i] = panel_row(front, half, rows[i]);
        add_columns(task, from, top, 0, task->among_pivots, to, 0);
        for (int i = SIM_MAX(task->among_pivots - top, 0); i < height; i++)
            to[i] = update_row(front, half, rows[i]);
        add_columns(task, from, top, task->among_pivots, task->size, to,
                    STRIP * front->shape.pivot_strips);
    }
}

static void add_child(const Factorisation *task, const DenseFront *dense, Index child, Index *rows,
                      int threads) {
    const Front *front = &task->tree->fronts[child];
    Extension extension = {dense, task->places[child].updates, sim_boundary_size(front),
                           .rows = rows};
    for (Index i = 0; i < extension.size; i++) {
        rows[i] = sim_padded_row(dense->shape, task->tree->rows_in_parent[front->boundary + i]);
        extension.among_pivots += rows[i] < dense->shape.pivots;
    }
    sim_share_out(threads, sim_strips_for(extension.size), extend_strip, &extension);
}

static void clear_strip(const void *self, Index strip, int worker) {
    (void)worker;
    const DenseFront *front = self;
    const size_t first = sim_panel_offset(front->shape, strip),
                 end = sim_panel_offset(front->shape, strip + 1);
    const Index below = strip - front->shape.pivot_strips;
    for (int half = 0; half < front->halves; half++) {
        memset(front->panels[half] + first, 0, (end - first) * sizeof(Column));
        if (below >= 0)
            memset(front->updates[half] + sim_triangle_offset(below), 0,
                   sizeof(Column) * STRIP * (below + 1));
    }
}

static void factorise_front(const Factorisation *task, Index f, const Workspace *workspace,
                            int threads) {
    const DenseFront dense = dense_front(task, f);
    sim_share_out(threads, dense.shape.strips, clear_strip, &dense);
    take_entries(task, &task->tree->fronts[f], &dense, workspace->rows);
    SIM_FOR_CHILDREN (child, task->tree, f)
        add_child(task, &dense, child, workspace->child_rows, threads);
    sim_eliminate_front(&dense, workspace->scaled, threads);
}

static bool leaves_limb(const Factorisation *task, const Limb *limb, Index f) {
    return task->tree->fronts[f].parent >= limb->end;
}

static void factorise_branch(const void *self, Index number, int worker) {
    const Factorisation *task = self;
    const Limb *limb = &task->factors->branches.limbs[number];
    const Workspace *workspace = &task->workspaces[worker];
    for (Index f = limb->first; f < limb->end; f++) {
        Place *place = &task->places[f];
        if (!leaves_limb(task, limb, f))
            place->updates = workspace->stacks[place->stack] + place->offset;
        factorise_front(task, f, workspace, 1);
    }
}

/* Raises `depths` to what the stacks must hold. */
static SimStatus place_updates(const Factorisation *task, const Limb *limb, size_t depths[2]) {
    Place *places = task->places;
    for (Index f = limb->end - 1; f >= limb->first; f--)
        if (task->tree->fronts[f].parent >= 0)
            places[f].stack = !places[task->tree->fronts[f].parent].stack;
    size_t tops[2] = {0};
    for (Index f = limb->first; f < limb->end; f++) {
        const int stack = places[f].stack;
        if (leaves_limb(task, limb, f)) {
            SIM_NEW(task->pool, places[f].updates, update_size(task, f));
        } else {
            places[f].offset = tops[stack];
            tops[stack] += update_size(task, f);
            depths[stack] = SIM_MAX(depths[stack], tops[stack]);
        }
        SIM_FOR_CHILDREN (child, task->tree, f)
            tops[!stack] -= update_size(task, child);
    }
    return SIM_OK;
}

static SimStatus make_workspace(Pool *pool, const Factorisation *task, FrontShape largest,
                                const size_t depths[2], Workspace *workspace) {
    SIM_NEW(pool, workspace->rows, task->tree->size);
    SIM_NEW(pool, workspace->child_rows, STRIP * largest.strips);
    SIM_NEW(pool, workspace->scaled, task->factors->halves * sim_elimination_room(largest));
    for (int stack = 0; stack < 2; stack++)
        SIM_NEW(pool, workspace->stacks[stack], depths[stack]);
    return SIM_OK;
}

static FrontShape largest_shape(const SparseFactors *factors) {
    return (FrontShape){STRIP * factors->most_strips, factors->most_strips, factors->most_strips};
}

static SimStatus factorise_branches(Factorisation *task) {
    SIM_SCRATCH(scratch, task->pool->context);
    const Branches *branches = &task->factors->branches;
    size_t depths[2] = {0};
    for (Index i = 0; i < branches->height_start[1]; i++)
        SIM_TRY(place_updates(task, &branches->limbs[i], depths));
    SIM_NEW(&scratch, task->workspaces, branches->threads);
    for (int thread = 0; thread < branches->threads; thread++)
        SIM_TRY(make_workspace(&scratch, task, largest_shape(task->factors), depths,
                               &task->workspaces[thread]));
    sim_share_out(branches->threads, branches->height_start[1], factorise_branch, task);
    return SIM_OK;
}

static SimStatus factorise_trunk(const Factorisation *task) {
    const Branches *branches = &task->factors->branches;
    Workspace workspace;
    SIM_TRY(
        make_workspace(task->pool, task, largest_shape(task->factors), (size_t[2]){0}, &workspace));
    for (Index i = branches->height_start[1]; i < branches->height_start[branches->height_count];
         i++) {
        const Index f = branches->limbs[i].first;
        SIM_NEW(task->pool, task->places[f].updates, update_size(task, f));
        factorise_front(task, f, &workspace, branches->threads);
        SIM_FOR_CHILDREN (child, task->tree, f)
            sim_pool_free(task->pool, task->places[child].updates);
    }
    return SIM_OK;
}

SimStatus sim_factorise(Context *context, const SparseMatrix *matrix, const SparseMatrix *pattern,
                        const SparseFactors *factors) {
    SIM_SCRATCH(scratch, context);
    Factorisation task = {matrix, pattern, factors, &factors->tree, .pool = &scratch};
    SIM_NEW(&scratch, task.places, factors->tree.front_count);
    SIM_TRY(factorise_branches(&task));
    return factorise_trunk(&task);
}
