#include "direct/front_tree.h"

#include "direct/dissection.h"

typedef struct Analysis {
    NodeGraph graph;
    Dissection dissection;
    FrontTree *tree;
    Index *nodes;  /* in the order of elimination */
    Index *latest; /* for each front, the node that last joined its boundary */
} Analysis;

/* Whether it has under two thirds of the neighbours that its neighbours have on average. */
static bool is_local(const NodeGraph *graph, Index node) {
    const double degree = sim_node_degree(graph, node);
    double theirs = 0;
    for (size_t k = graph->start[node]; k < graph->start[node + 1]; k++)
        theirs += sim_node_degree(graph, graph->neighbours[k]);
    return 3 * degree * degree < 2 * theirs;
}

/* A multiplier that belongs to one cell, such as a discontinuous pressure, is needed by no
 * separator. It would have no pivot in a leaf, so it waits for the last of its neighbours. */
static void postpone_local_multipliers(const NodeGraph *graph, Index *set_of) {
    for (Index node = 0; node < graph->count; node++)
        if (graph->is_multiplier[node] && is_local(graph, node))
            for (size_t k = graph->start[node]; k < graph->start[node + 1]; k++)
                set_of[node] = SIM_MAX(set_of[node], set_of[graph->neighbours[k]]);
}

/* Sorts the nodes by front. Multipliers come last in each, when they have gained a diagonal. */
static SimStatus order_nodes(Pool *scratch, Analysis *analysis) {
    const NodeGraph *graph = &analysis->graph;
    const Index *set_of = analysis->dissection.set_of;
    const size_t key_count = 2 * (size_t)analysis->dissection.set_count;
    Index *starts;
    SIM_NEW(scratch, starts, key_count + 1);
    SIM_NEW(scratch, analysis->nodes, graph->count);
    for (Index node = 0; node < graph->count; node++)
        starts[2 * (size_t)set_of[node] + graph->is_multiplier[node] + 1]++;
    for (size_t key = 0; key < key_count; key++)
        starts[key + 1] += starts[key];
    for (Index node = 0; node < graph->count; node++)
        analysis->nodes[starts[2 * (size_t)set_of[node] + graph->is_multiplier[node]]++] = node;
    return SIM_OK;
}

static void number_steps(const Analysis *analysis) {
    const NodeGraph *graph = &analysis->graph;
    FrontTree *tree = analysis->tree;
    for (Index i = 0, step = 0; i < graph->count; i++) {
        const Index node = analysis->nodes[i];
        tree->fronts[analysis->dissection.set_of[node]].pivots += sim_node_weight(graph, node);
        for (Index unknown = graph->first_unknown[node]; unknown < graph->first_unknown[node + 1];
             unknown++) {
            tree->steps[unknown] = step;
            tree->unknowns[step++] = unknown;
        }
    }
}

static void link_fronts(FrontTree *tree, const Index *parents) {
    for (Index f = 0, step = 0; f < tree->front_count; f++) {
        Front *front = &tree->fronts[f];
        front->first = step;
        front->parent = parents[f];
        front->subtree_start = f;
        while (front->subtree_start > 0 && parents[front->subtree_start - 1] == f)
            front->subtree_start = tree->fronts[front->subtree_start - 1].subtree_start;
        step += front->pivots;
    }
}

/* A node is in the boundary of every front on the way from a neighbour's up to its own. */
static void join_boundaries(const Analysis *analysis, Index node) {
    const NodeGraph *graph = &analysis->graph;
    const FrontTree *tree = analysis->tree;
    const Index *set_of = analysis->dissection.set_of;
    const Index own = set_of[node], weight = sim_node_weight(graph, node);
    const Index step = tree->steps[graph->first_unknown[node]];
    if (tree->fronts[own].subtree_start == own)
        return;
    for (size_t k = graph->start[node]; k < graph->start[node + 1]; k++)
        for (Index f = set_of[graph->neighbours[k]]; f < own && analysis->latest[f] != node;
             f = tree->fronts[f].parent) {
            Front *front = &tree->fronts[f];
            for (Index i = 0; tree->boundary_steps && i < weight; i++)
                tree->boundary_steps[front->boundary + sim_boundary_size(front) + i] = step + i;
            front->size += weight;
            analysis->latest[f] = node;
        }
}

/* Finds the fronts' sizes, and lists their boundaries too if there is room for them. */
static void trace_boundaries(const Analysis *analysis) {
    const FrontTree *tree = analysis->tree;
    for (Index f = 0; f < tree->front_count; f++) {
        tree->fronts[f].size = tree->fronts[f].pivots;
        analysis->latest[f] = -1;
    }
    for (Index i = 0; i < analysis->graph.count; i++)
        join_boundaries(analysis, analysis->nodes[i]);
}

static void find_rows_in_parent(const FrontTree *tree, const Front *front) {
    const Front *parent = &tree->fronts[front->parent];
    const Index *theirs = tree->boundary_steps + parent->boundary;
    Index passed = 0;
    for (size_t k = front->boundary; k < front->boundary + sim_boundary_size(front); k++) {
        const Index step = tree->boundary_steps[k];
        const bool is_pivot = step < parent->first + parent->pivots;
        while (!is_pivot && theirs[passed] < step)
            passed++;
        tree->rows_in_parent[k] = is_pivot ? step - parent->first : parent->pivots + passed;
    }
}

static double front_operations(const Front *front) {
    const double size = front->size, boundary = sim_boundary_size(front);
    return (size * size * size - boundary * boundary * boundary) / 3;
}

static SimStatus find_boundaries(Pool *pool, const Analysis *analysis) {
    FrontTree *tree = analysis->tree;
    trace_boundaries(analysis);
    size_t count = 0;
    for (Front *front = tree->fronts; front < tree->fronts + tree->front_count; front++) {
        front->boundary = count;
        count += (size_t)sim_boundary_size(front);
        tree->entries += sim_front_entries(front);
        tree->operations += front_operations(front);
    }
    SIM_NEW(pool, tree->boundary_steps, count);
    SIM_NEW(pool, tree->rows_in_parent, count);
    trace_boundaries(analysis);
    for (Index f = 0; f < tree->front_count; f++)
        if (tree->fronts[f].parent >= 0)
            find_rows_in_parent(tree, &tree->fronts[f]);
    return SIM_OK;
}

SimStatus sim_front_tree(Pool *pool, const SparseMatrix *matrix, FrontTree *tree) {
    SIM_SCRATCH(scratch, pool->context);
    Analysis analysis = {.tree = tree};
    SIM_TRY(sim_node_graph(&scratch, matrix, &analysis.graph));
    SIM_TRY(sim_dissect(&scratch, &analysis.graph, &analysis.dissection));
    postpone_local_multipliers(&analysis.graph, analysis.dissection.set_of);
    SIM_TRY(order_nodes(&scratch, &analysis));

    *tree = (FrontTree){.size = matrix->size, .front_count = analysis.dissection.set_count};
    SIM_NEW(pool, tree->unknowns, tree->size);
    SIM_NEW(pool, tree->steps, tree->size);
    SIM_NEW(pool, tree->fronts, tree->front_count);
    SIM_NEW(&scratch, analysis.latest, tree->front_count);
    number_steps(&analysis);
    link_fronts(tree, analysis.dissection.parents);
    return find_boundaries(pool, &analysis);
}
