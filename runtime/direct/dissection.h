/* Nested dissection: an order of elimination in which each separator follows the parts that it
 * separates. It depends on the graph alone, and not on the number of threads. */
#ifndef SIM_DIRECT_DISSECTION_H
#define SIM_DIRECT_DISSECTION_H

#include "direct/node_graph.h"

/* A tree of sets of nodes: separators, and at the leaves parts too small to cut. Edges join a set
 * only to its ancestors and descendants. Each set directly follows its descendants. */
typedef struct Dissection {
    Index set_count;
    Index *parents; /* of each set; -1 at a root */
    Index *set_of;  /* each node */
} Dissection;

SimStatus sim_dissect(Pool *pool, const NodeGraph *graph, Dissection *dissection);

#endif
