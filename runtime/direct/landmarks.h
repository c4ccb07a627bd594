/* Finds small separators of a graph from its nodes' distances to a few landmarks.
 *
 * The nodes at one distance that touch the next distance separate the nearer from the farther. One
 * survey therefore offers many cuts, in many directions, for a part and for all the parts that it
 * is cut into; and a histogram gives the size of each without a look at the edges. Distances count
 * edges, so the cuts follow the grading of a mesh, and need no coordinates.
 *
 * Parts that no edge joins may be worked on by different threads.
 */
#ifndef SIM_DIRECT_LANDMARKS_H
#define SIM_DIRECT_LANDMARKS_H

#include "direct/node_graph.h"

enum { LANDMARK_COUNT = 8 };

typedef enum Side { SIDE_NEAR, SIDE_FAR, SIDE_SEPARATOR, SIDE_COUNT } Side;

/* Some nodes, all of whose other neighbours are in separators. */
typedef struct GraphPart {
    Index *nodes;
    Index *spare; /* as long, and free to be overwritten */
    Index count;
} GraphPart;

typedef struct Survey {
    const NodeGraph *graph;
    uint8_t *sides; /* of each node in the last cut of its part */
    Index *levels;  /* of each node in the last search; negative in a separator */
    /* Twice the distance, and one more if a neighbour is farther. */
    uint32_t (*bearings)[LANDMARK_COUNT];
} Survey;

SimStatus sim_survey_create(Pool *pool, const NodeGraph *graph, Survey *survey);

/* Takes a node out of the graph. */
static inline void sim_survey_separate(const Survey *survey, Index node) {
    survey->sides[node] = SIDE_SEPARATOR;
    survey->levels[node] = -1;
}

/* Chooses landmarks in a part, and measures the distances. If the part is in several pieces, it
 * returns false instead, and the level of each node is the number of nodes in the pieces before
 * its own. */
bool sim_survey_part(const Survey *survey, GraphPart part);

/* Sets the sides of a part that lies within a surveyed one. False if no distance divides it. */
bool sim_survey_cut(const Survey *survey, GraphPart part);

#endif
