#include "direct/landmarks.h"

#include "base/vectorised.h"

#include <math.h>
#include <string.h>

enum { UNSEEN = SIM_INDEX_MAX, MAX_LEVELS = 256 };

/* The separator is at `level` from the landmark. */
typedef struct Cut {
    int landmark;
    uint32_t level;
    double cost;
} Cut;

/* The weight of the nodes at each bearing from `lowest` to `highest`, which also take those that
 * lie beyond them. */
typedef struct Histograms {
    uint32_t lowest[LANDMARK_COUNT], highest[LANDMARK_COUNT];
    Index weights[LANDMARK_COUNT][2 * MAX_LEVELS + 2];
    Index total;
} Histograms;

SimStatus sim_survey_create(Pool *pool, const NodeGraph *graph, Survey *survey) {
    survey->graph = graph;
    SIM_NEW(pool, survey->sides, graph->count);
    SIM_NEW(pool, survey->levels, graph->count);
    SIM_NEW(pool, survey->bearings, graph->count);
    return SIM_OK;
}

static void forget_levels(const Survey *survey, GraphPart part) {
    for (Index i = 0; i < part.count; i++)
        survey->levels[part.nodes[i]] = UNSEEN;
}

/* Searches breadth first. Leaves the nodes that it reached in the queue, and returns how many. */
static Index search(const Survey *survey, int landmark, Index origin, Index *restrict queue) {
    const size_t *start = survey->graph->start;
    const Index *neighbours = survey->graph->neighbours;
    Index *restrict levels = survey->levels, count = 0;
    queue[count++] = origin;
    levels[origin] = 0;
    for (Index i = 0; i < count; i++) {
        const Index node = queue[i], level = levels[node];
        Index farthest = 0;
        for (size_t k = start[node]; k < start[node + 1]; k++) {
            const Index other = neighbours[k], other_level = levels[other];
            farthest = SIM_MAX(farthest, other_level);
            if (other_level == UNSEEN) {
                levels[other] = level + 1;
                queue[count++] = other;
            }
        }
        survey->bearings[node][landmark] = 2 * (uint32_t)level + (farthest > level);
    }
    return count;
}

/* Searches from the first landmark, and tells whether that reached everything. */
static bool label_pieces(const Survey *survey, GraphPart part) {
    Index reached = 0, pieces = 0;
    forget_levels(survey, part);
    for (Index i = 0; reached < part.count; i++) {
        if (survey->levels[part.nodes[i]] != UNSEEN)
            continue;
        const Index count = search(survey, 0, part.nodes[i], part.spare);
        for (Index k = 0; k < count; k++)
            survey->levels[part.spare[k]] = reached;
        reached += count;
        pieces++;
    }
    return pieces == 1;
}

static Index farthest_from_landmarks(const Survey *survey, GraphPart part, int landmarks) {
    Index farthest = part.nodes[0];
    uint32_t greatest = 0;
    for (Index i = 0; i < part.count; i++) {
        const uint32_t *bearings = survey->bearings[part.nodes[i]];
        uint32_t least = bearings[0];
        for (int landmark = 1; landmark < landmarks; landmark++)
            least = SIM_MIN(least, bearings[landmark]);
        if (least > greatest) {
            greatest = least;
            farthest = part.nodes[i];
        }
    }
    return farthest;
}

bool sim_survey_part(const Survey *survey, GraphPart part) {
    if (!label_pieces(survey, part))
        return false;
    for (int landmark = 1; landmark < LANDMARK_COUNT; landmark++) {
        forget_levels(survey, part);
        search(survey, landmark, farthest_from_landmarks(survey, part, landmark), part.spare);
    }
    return true;
}

/* Where a part is longer than the histogram, only cuts about its middle are of interest. */
SIM_INLINE void choose_ranges(const Survey *survey, GraphPart part, Histograms *histograms) {
    uint32_t least[LANDMARK_COUNT], greatest[LANDMARK_COUNT] = {0};
    uint64_t sums[LANDMARK_COUNT] = {0};
    memset(least, 0xff, sizeof least);
    for (Index i = 0; i < part.count; i++) {
        const uint32_t *bearings = survey->bearings[part.nodes[i]];
#pragma omp simd
        for (int l = 0; l < LANDMARK_COUNT; l++) {
            least[l] = SIM_MIN(least[l], bearings[l]);
            greatest[l] = SIM_MAX(greatest[l], bearings[l]);
            sums[l] += bearings[l];
        }
    }
    for (int l = 0; l < LANDMARK_COUNT; l++) {
        if (greatest[l] - least[l] > 2 * MAX_LEVELS) {
            const uint32_t mean = (uint32_t)(sums[l] / (uint64_t)part.count);
            least[l] = SIM_MAX(least[l] + MAX_LEVELS, mean) - MAX_LEVELS;
        }
        histograms->lowest[l] = least[l] & ~1U;
        histograms->highest[l] = SIM_MIN(greatest[l], histograms->lowest[l] + 2 * MAX_LEVELS) | 1;
    }
}

SIM_VECTORISED static void count_bearings(const Survey *survey, GraphPart part,
                                          Histograms *restrict histograms) {
    choose_ranges(survey, part, histograms);
    const uint32_t *lowest = histograms->lowest, *highest = histograms->highest;
    for (int l = 0; l < LANDMARK_COUNT; l++)
        memset(histograms->weights[l], 0, (highest[l] - lowest[l] + 1) * sizeof(Index));
    histograms->total = 0;
    for (Index i = 0; i < part.count; i++) {
        const uint32_t *bearings = survey->bearings[part.nodes[i]];
        const Index weight = sim_node_weight(survey->graph, part.nodes[i]);
        uint32_t bins[LANDMARK_COUNT];
#pragma omp simd
        for (int l = 0; l < LANDMARK_COUNT; l++) {
            const uint32_t raised = SIM_MAX(bearings[l], lowest[l]);
            bins[l] = SIM_MIN(raised, highest[l]) - lowest[l];
        }
#pragma GCC unroll LANDMARK_COUNT
        for (int l = 0; l < LANDMARK_COUNT; l++)
            histograms->weights[l][bins[l]] += weight;
        histograms->total += weight;
    }
}

/* The cut with the least separator for the sizes of its sides. */
static Cut cheapest_cut(const Histograms *histograms) {
    Cut best = {.cost = INFINITY};
    for (int l = 0; l < LANDMARK_COUNT; l++) {
        const Index *weights = histograms->weights[l];
        Index near = 0;
        for (uint32_t bin = 0; bin + 1 < histograms->highest[l] - histograms->lowest[l]; bin += 2) {
            const Index separator = weights[bin + 1];
            near += weights[bin];
            const double pairs = (double)near * (histograms->total - near - separator);
            if (pairs > 0 && separator < best.cost * pairs)
                best = (Cut){l, (histograms->lowest[l] + bin) / 2, separator / pairs};
            near += separator;
        }
    }
    return best;
}

static bool touches(const Survey *survey, Index node, Side side) {
    const NodeGraph *graph = survey->graph;
    for (size_t k = graph->start[node]; k < graph->start[node + 1]; k++)
        if (survey->sides[graph->neighbours[k]] == side)
            return true;
    return false;
}

bool sim_survey_cut(const Survey *survey, GraphPart part) {
    Histograms histograms;
    count_bearings(survey, part, &histograms);
    const Cut cut = cheapest_cut(&histograms);
    if (isinf(cut.cost))
        return false;
    const uint32_t between = 2 * cut.level + 1;
    Index count = 0;
    for (Index i = 0; i < part.count; i++) {
        const Index node = part.nodes[i];
        const uint32_t bearing = survey->bearings[node][cut.landmark];
        survey->sides[node] =
            (uint8_t)((bearing > between) * SIDE_FAR + (bearing == between) * SIDE_SEPARATOR);
        part.spare[count] = node;
        count += bearing == between;
    }
    /* Since the survey, other separators may have taken the neighbours on one side. */
    for (Index i = 0; i < count; i++) {
        const Index node = part.spare[i];
        if (!touches(survey, node, SIDE_FAR))
            survey->sides[node] = SIDE_NEAR;
        else if (!touches(survey, node, SIDE_NEAR))
            survey->sides[node] = SIDE_FAR;
        else
            sim_survey_separate(survey, node);
    }
    return true;
}
