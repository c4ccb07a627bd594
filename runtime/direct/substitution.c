/* Solves with the factors: up the tree through L and D, and down again through W'. Its time is that
 * of reading them, so each pass runs through memory in one direction. */
#include "direct/factors.h"

#include "base/threads.h"
#include "base/vectorised.h"

#include <string.h>

/* In columns. The processor's own look-ahead stops at the end of each page. */
enum { LOOK_AHEAD = 64 };

struct Substitution {
    const SparseFactors *factors;
    double *values;  /* by step */
    double *carried; /* from each front to its parent, laid out as the boundaries are */
    size_t room;     /* for each thread: a front's vector, and a sum for each of its rows */
    Column *workspaces;

    const double *right_side;
    double *solution;
    const Limb *limbs; /* of the present height */
};

SimStatus sim_substitution_create(Pool *pool, const SparseFactors *factors, Substitution **made) {
    const FrontTree *tree = &factors->tree;
    SIM_NEW(pool, *made, 1);
    **made = (Substitution){factors, .room = (size_t)(STRIP + 1) * factors->most_strips};
    SIM_NEW(pool, (*made)->values, tree->size);
    SIM_NEW(pool, (*made)->carried, tree->fronts[tree->front_count - 1].boundary);
    SIM_NEW(pool, (*made)->workspaces, (*made)->room * factors->branches.threads);
    return SIM_OK;
}

SIM_INLINE void gather_upwards(const Substitution *task, Index f, double *vector) {
    const FrontTree *tree = &task->factors->tree;
    const Front *front = &tree->fronts[f];
    const FrontShape shape = sim_front_shape(front);
    memset(vector, 0, shape.strips * sizeof(Column));
    for (Index i = 0; i < front->pivots; i++)
        vector[i] = task->right_side[tree->unknowns[front->first + i]];
    SIM_FOR_CHILDREN (child, tree, f) {
        const size_t first = tree->fronts[child].boundary;
        for (size_t k = first; k < first + sim_boundary_size(&tree->fronts[child]); k++)
            vector[sim_padded_row(shape, tree->rows_in_parent[k])] += task->carried[k];
    }
}

/* sum += the columns times the factors */
SIM_INLINE void add_columns(const Column *columns, const double *factors, Index count,
                            Column *sum) {
    Column odd = {0};
    Index k = 0;
    for (; k + 1 < count; k += 2) {
        __builtin_prefetch(columns + k + LOOK_AHEAD);
        __builtin_prefetch(columns + k + LOOK_AHEAD + 1);
        *sum += columns[k] * factors[k];
        odd += columns[k + 1] * factors[k + 1];
    }
    if (k < count)
        *sum += columns[k] * factors[k];
    *sum += odd;
}

SIM_INLINE void solve_lower(const Substitution *task, Index f, Column *vector) {
    const SparseFactors *factors = task->factors;
    const Front *front = &factors->tree.fronts[f];
    const FrontShape shape = sim_front_shape(front);
    const Column *columns = factors->panels[0] + factors->panel_start[f];
    double *entries = (double *)vector;
    gather_upwards(task, f, entries);
    for (Index strip = 0; strip < shape.strips; strip++) {
        const Index known = SIM_MIN(STRIP * strip, shape.pivots);
        Column sum = {0};
        add_columns(columns, entries, known, &sum);
        vector[strip] -= sum;
        columns += known;
        if (strip >= shape.pivot_strips)
            continue;
        const Index width = SIM_MIN(STRIP, shape.pivots - known);
        sum = (Column){0};
        add_columns(columns, entries + known, width, &sum);
        vector[strip] = sum;
        columns += width;
    }
    for (Index i = 0; i < front->pivots; i++)
        task->values[front->first + i] = entries[i] * factors->reciprocals[front->first + i];
    memcpy(task->carried + front->boundary, vector + shape.pivot_strips,
           sim_boundary_size(front) * sizeof(double));
}

SIM_INLINE double sum_lanes(const Column *column) {
    const Column c = *column;
    return ((c[0] + c[4]) + (c[2] + c[6])) + ((c[1] + c[5]) + (c[3] + c[7]));
}

/* Finds a strip's pivots from what the later rows have summed for them. */
SIM_INLINE void solve_tile(const Column *tile, int width, const Column *sums, double *values,
                           Column *solved) {
    Column sum = {0};
    double left[STRIP] = {0};
    for (int c = 0; c < width; c++)
        left[c] = values[c] - sum_lanes(&sums[c]);
    memcpy(&sum, left, sizeof sum);
    *solved = (Column){0};
    for (int c = 0; c < width; c++) {
        const Column products = tile[c] * sum;
        values[c] = ((double *)solved)[c] = sum_lanes(&products);
    }
}

SIM_INLINE void solve_upper(const Substitution *task, Index f, Column *vector) {
    const SparseFactors *factors = task->factors;
    const FrontTree *tree = &factors->tree;
    const Front *front = &tree->fronts[f];
    const FrontShape shape = sim_front_shape(front);
    const Column *panel = factors->panels[factors->halves - 1] + factors->panel_start[f];
    Column *sums = vector + shape.strips;
    double *values = task->values + front->first,
           *boundary = (double *)(vector + shape.pivot_strips);
    memset(vector, 0, (shape.strips + shape.pivots) * sizeof(Column));
    for (Index i = 0; i < sim_boundary_size(front); i++)
        boundary[i] = task->values[tree->boundary_steps[front->boundary + i]];
    for (Index strip = shape.strips - 1; strip >= 0; strip--) {
        const Column *columns = panel + sim_panel_offset(shape, strip);
        const Index open = SIM_MIN(STRIP * strip, shape.pivots);
        if (strip < shape.pivot_strips)
            solve_tile(columns + open, SIM_MIN(STRIP, shape.pivots - open), sums + open,
                       values + open, &vector[strip]);
        const Column solved = vector[strip];
        for (Index k = open - 1; k >= 0; k--) {
            __builtin_prefetch(columns + k - LOOK_AHEAD);
            sums[k] += columns[k] * solved;
        }
    }
    for (Index i = 0; i < front->pivots; i++)
        task->solution[tree->unknowns[front->first + i]] = values[i];
}

static SIM_VECTORISED void climb(const void *self, Index number, int worker) {
    const Substitution *task = self;
    Column *workspace = task->workspaces + task->room * worker;
    for (Index f = task->limbs[number].first; f < task->limbs[number].end; f++)
        solve_lower(task, f, workspace);
}

static SIM_VECTORISED void descend(const void *self, Index number, int worker) {
    const Substitution *task = self;
    Column *workspace = task->workspaces + task->room * worker;
    for (Index f = task->limbs[number].end - 1; f >= task->limbs[number].first; f--)
        solve_upper(task, f, workspace);
}

static void visit_height(Substitution *task, int height, SharedWork *visit) {
    const Branches *branches = &task->factors->branches;
    const Index *start = branches->height_start + height;
    task->limbs = branches->limbs + start[0];
    sim_share_out(branches->threads, start[1] - start[0], visit, task);
}

void sim_substitute(Substitution *substitution, const double *right_side, double *solution) {
    const int heights = substitution->factors->branches.height_count;
    substitution->right_side = right_side;
    substitution->solution = solution;
    for (int height = 0; height < heights; height++)
        visit_height(substitution, height, climb);
    for (int height = heights - 1; height >= 0; height--)
        visit_height(substitution, height, descend);
}
