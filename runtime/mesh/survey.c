#include "mesh/survey.h"

#include "base/threads.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

static SimStatus check_coordinates(Context *context, const MeshDraft *draft) {
    for (Index n = 0; n < draft->node_count; n++)
        for (int k = 0; k < 3; k++)
            if (!isfinite(draft->coordinates[n][k]))
                return SIM_FAIL(context, SIM_BAD_INPUT,
                                "node %" PRId64 " has a coordinate that is not finite",
                                sim_draft_node_id(draft, n));
    return SIM_OK;
}

/* Threads that only read the marks do not take their cache lines from each other. */
static void mark(bool *used) {
    if (!__atomic_load_n(used, __ATOMIC_RELAXED))
        __atomic_store_n(used, true, __ATOMIC_RELAXED);
}

/* Marks an element's nodes. False if it lacks one that it cannot do without. */
static bool visit_nodes(const Survey *survey, const DraftCell *cell) {
    const Element *element = survey->elements[cell->degree - 1][cell->shape];
    const Index *nodes = survey->draft->cell_nodes + cell->start;
    const Index node_count = survey->draft->node_count;
    bool *used = cell->shape == SIM_POINT ? NULL : survey->used;
    bool lacks_some = false;
    for (int n = 0, count = element->node_count; n < count; n++) {
        if (nodes[n] < -1 || nodes[n] >= node_count)
            return false;
        if (nodes[n] < 0)
            lacks_some = true;
        else if (used)
            mark(&used[nodes[n]]);
    }
    for (int v = 0; lacks_some && v < sim_cell(cell->shape)->vertex_count; v++)
        if (nodes[element->vertex_nodes[v]] < 0)
            return false;
    return true;
}

static SimStatus visit_elements(Context *context, Survey *survey) {
    const MeshDraft *draft = survey->draft;
    Index counts[SIM_SHAPE_COUNT] = {0}, broken = SIM_INDEX_MAX;
#pragma omp parallel for num_threads(sim_threads_for(context, (size_t)draft->cell_count))         \
    reduction(+ : counts) reduction(min : broken)
    for (Index e = 0; e < draft->cell_count; e++) {
        if (!visit_nodes(survey, &draft->cells[e]))
            broken = SIM_MIN(broken, e);
        counts[draft->cells[e].shape]++;
    }
    if (broken < SIM_INDEX_MAX)
        return SIM_FAIL(context, SIM_BAD_INPUT, "cell %" PRId64 " has a node that does not exist",
                        draft->cells[broken].id);
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++) {
        survey->shape_counts[shape] = counts[shape];
        if (counts[shape] > 0)
            survey->cell_dimension = SIM_MAX(survey->cell_dimension, sim_cell(shape)->dimension);
    }
    if (survey->cell_dimension == 0)
        return SIM_FAIL(context, SIM_BAD_INPUT,
                        "the mesh has no cells: neither lines, nor surfaces, nor volumes");
    return SIM_OK;
}

/* The number of axes up to the last on which a used node is off 0 by more than rounding. */
static int count_axes(const MeshDraft *draft, const bool *used) {
    double reach[3] = {0};
    for (Index n = 0; n < draft->node_count; n++)
        for (int k = 0; used[n] && k < 3; k++)
            reach[k] = SIM_MAX(reach[k], fabs(draft->coordinates[n][k]));
    const double rounding = 16 * DBL_EPSILON * SIM_MAX(reach[0], reach[1]);
    if (reach[2] > rounding)
        return 3;
    return reach[1] > rounding ? 2 : 1;
}

SimStatus sim_survey_draft(Pool *pool, const MeshDraft *draft, Survey *survey) {
    *survey = (Survey){.draft = draft};
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= 2; degree++)
            SIM_TRY(sim_element_create(pool, shape, degree, &survey->elements[degree - 1][shape]));
    SIM_NEW(pool, survey->used, draft->node_count);
    SIM_TRY(check_coordinates(pool->context, draft));
    SIM_TRY(visit_elements(pool->context, survey));
    const int axes = count_axes(draft, survey->used);
    const int needed = SIM_MAX(axes, survey->cell_dimension);
    survey->dimension = draft->dimension == 0 ? needed : draft->dimension;
    if (survey->dimension < needed)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "the mesh needs a space of %d dimensions, not %d", needed,
                        draft->dimension);
    return SIM_OK;
}
