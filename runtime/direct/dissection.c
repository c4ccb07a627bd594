#include "direct/dissection.h"

#include "direct/landmarks.h"

#include <math.h>
#include <string.h>

enum { LEAF_WEIGHT = 24, SURVEY_RANGE = 64, SURVEY_MIN = 200 };
enum { TASK_NODES = 2000, THREADED_NODES = 10000 };

typedef struct Dissector {
    Survey survey;
    Index *order, *spare; /* of all nodes; a part is a range in these */
    Index *spans;         /* at the last node of a set, the nodes in it and in its descendants */
} Dissector;

static GraphPart subpart(GraphPart part, Index first, Index count) {
    return (GraphPart){part.nodes + first, part.spare + first, count};
}

static bool is_leaf(const Dissector *dissector, GraphPart part) {
    Index weight = 0;
    for (Index i = 0; i < part.count && weight <= LEAF_WEIGHT; i++)
        weight += sim_node_weight(dissector->survey.graph, part.nodes[i]);
    return weight <= LEAF_WEIGHT || part.count == 1;
}

/* Makes a set of those nodes at the end of the part that are in none yet. */
static void close_set(const Dissector *dissector, GraphPart part) {
    if (part.count > 0)
        dissector->spans[part.nodes - dissector->order + part.count - 1] = part.count;
}

/* Sorts stably, so that neighbours stay near in memory. */
static void sort_by_side(const Dissector *dissector, GraphPart part, GraphPart sides[SIDE_COUNT]) {
    Index near = 0, far = 0, separator = 0;
    for (Index i = 0; i < part.count; i++) {
        const Index node = part.nodes[i];
        const Side side = dissector->survey.sides[node];
        part.nodes[near] = part.spare[far] = part.spare[part.count - 1 - separator] = node;
        near += side == SIDE_NEAR;
        far += side == SIDE_FAR;
        separator += side == SIDE_SEPARATOR;
    }
    memcpy(part.nodes + near, part.spare, (size_t)far * sizeof *part.nodes);
    for (Index i = 0; i < separator; i++)
        part.nodes[near + far + i] = part.spare[part.count - 1 - i];
    sides[SIDE_NEAR] = subpart(part, 0, near);
    sides[SIDE_FAR] = subpart(part, near, far);
    sides[SIDE_SEPARATOR] = subpart(part, near + far, separator);
}

static void dissect(const Dissector *dissector, GraphPart part, Index surveyed);

static void dissect_soon(const Dissector *dissector, GraphPart part, Index surveyed) {
    if (part.count < TASK_NODES) {
        dissect(dissector, part, surveyed);
        return;
    }
#pragma omp task
    dissect(dissector, part, surveyed);
}

/* Each node's level tells where its piece starts, and then becomes its own place. Pieces that
 * make one leaf together stay together. */
static void dissect_pieces(const Dissector *dissector, GraphPart part) {
    Index *places = dissector->survey.levels,
          *ends = dissector->spans + (part.nodes - dissector->order);
    for (Index i = 0; i < part.count; i++) {
        const Index start = places[part.nodes[i]];
        part.spare[start + ends[start]++] = part.nodes[i];
    }
    memcpy(part.nodes, part.spare, (size_t)part.count * sizeof *part.nodes);
    for (Index first = 0, count = 0; first < part.count; first += count) {
        count = 0;
        do {
            const Index piece = ends[first + count];
            ends[first + count] = 0;
            count += piece;
        } while (first + count < part.count &&
                 is_leaf(dissector, subpart(part, first, count + ends[first + count])));
        dissect_soon(dissector, subpart(part, first, count), 0);
    }
}

static void dissect_sides(const Dissector *dissector, GraphPart part, Index surveyed) {
    GraphPart sides[SIDE_COUNT];
    sort_by_side(dissector, part, sides);
    if (sides[SIDE_SEPARATOR].count > 0)
        close_set(dissector, part);
    dissect_soon(dissector, sides[SIDE_NEAR], surveyed);
    dissect_soon(dissector, sides[SIDE_FAR], surveyed);
}

/* `surveyed` is the size of the part that holds the landmarks, or 0 if there are none. From far
 * away many of them lie in one direction, so a much smaller part gets its own. */
static void dissect(const Dissector *dissector, GraphPart part, Index surveyed) {
    const Survey *survey = &dissector->survey;
    if (is_leaf(dissector, part)) {
        close_set(dissector, part);
        return;
    }
    if (surveyed > 0 && (part.count < SURVEY_MIN || part.count > surveyed / SURVEY_RANGE) &&
        sim_survey_cut(survey, part))
        dissect_sides(dissector, part, surveyed);
    else if (!sim_survey_part(survey, part))
        dissect_pieces(dissector, part);
    else if (sim_survey_cut(survey, part))
        dissect_sides(dissector, part, part.count);
    else
        close_set(dissector, part);
}

/* A node that touches very many, such as a global unknown, would make all distances short. */
static void separate_hubs(const Survey *survey) {
    const NodeGraph *graph = survey->graph;
    const double mean_degree = (double)graph->start[graph->count] / graph->count;
    const double limit = fmax(10 * mean_degree, 2 * sqrt(graph->count));
    for (Index node = 0; node < graph->count; node++)
        if (sim_node_degree(graph, node) > limit)
            sim_survey_separate(survey, node);
}

static SimStatus list_sets(Pool *pool, const Dissector *dissector, Dissection *dissection) {
    const Index count = dissector->survey.graph->count;
    *dissection = (Dissection){0};
    SIM_NEW(pool, dissection->set_of, count);
    SIM_NEW(pool, dissection->parents, count);
    Index *orphans = dissector->spare, *ends = dissector->survey.levels, orphan_count = 0;
    for (Index place = 0; place < count; place++) {
        const Index set = dissection->set_count, span = dissector->spans[place];
        dissection->set_of[dissector->order[place]] = set;
        if (span == 0)
            continue;
        while (orphan_count > 0 && ends[orphans[orphan_count - 1]] > place - span)
            dissection->parents[orphans[--orphan_count]] = set;
        orphans[orphan_count++] = set;
        ends[set] = place;
        dissection->parents[dissection->set_count++] = -1;
    }
    return SIM_OK;
}

SimStatus sim_dissect(Pool *pool, const NodeGraph *graph, Dissection *dissection) {
    SIM_SCRATCH(scratch, pool->context);
    Dissector dissector;
    SIM_TRY(sim_survey_create(&scratch, graph, &dissector.survey));
    SIM_NEW(&scratch, dissector.order, graph->count);
    SIM_NEW(&scratch, dissector.spare, graph->count);
    SIM_NEW(&scratch, dissector.spans, graph->count);
    for (Index node = 0; node < graph->count; node++)
        dissector.order[node] = node;
    separate_hubs(&dissector.survey);
#pragma omp parallel num_threads(graph->count < THREADED_NODES ? 1 : pool->context->threads)
#pragma omp master
    dissect_sides(&dissector, (GraphPart){dissector.order, dissector.spare, graph->count}, 0);
    return list_sets(pool, &dissector, dissection);
}
