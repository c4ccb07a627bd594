/* The pattern of a matrix as a graph. Consecutive unknowns that have the same neighbours, such as
 * the components of a vector, are one node. */
#ifndef SIM_DIRECT_NODE_GRAPH_H
#define SIM_DIRECT_NODE_GRAPH_H

#include "algebra/sparse.h"
#include "base/pool.h"

typedef struct NodeGraph {
    Index count;
    Index *first_unknown; /* count + 1 of them */
    bool *is_multiplier;  /* whether the node's unknowns have zeros on the diagonal */
    size_t *start;        /* count + 1 offsets */
    Index *neighbours;    /* no node is its own */
} NodeGraph;

/* The matrix must have a symmetric pattern. */
SimStatus sim_node_graph(Pool *pool, const SparseMatrix *matrix, NodeGraph *graph);

static inline Index sim_node_weight(const NodeGraph *graph, Index node) {
    return graph->first_unknown[node + 1] - graph->first_unknown[node];
}

static inline Index sim_node_degree(const NodeGraph *graph, Index node) {
    return (Index)(graph->start[node + 1] - graph->start[node]);
}

#endif
