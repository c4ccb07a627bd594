/* A first look at a draft: whether its elements are whole, and what they are. */
#ifndef SIM_MESH_SURVEY_H
#define SIM_MESH_SURVEY_H

#include "mesh/draft.h"

typedef struct Survey {
    const MeshDraft *draft;
    const Element *elements[2][SIM_SHAPE_COUNT]; /* of degrees 1 and 2 */
    int dimension, cell_dimension;
    Index shape_counts[SIM_SHAPE_COUNT];
    bool *used; /* for each node, whether an element other than a point has it */
} Survey;

SimStatus sim_survey_draft(Pool *pool, const MeshDraft *draft, Survey *survey);

static inline int64_t sim_draft_node_id(const MeshDraft *draft, Index node) {
    return draft->node_ids ? draft->node_ids[node] : (int64_t)node + 1;
}

/* An element's vertices, as the draft numbers them; returns how many. */
static inline int sim_draft_vertices(const Survey *survey, Index element,
                                     Index vertices[SIM_MAX_VERTICES]) {
    const DraftCell *cell = &survey->draft->cells[element];
    const Index *nodes = survey->draft->cell_nodes + cell->start;
    const int *vertex_nodes = survey->elements[cell->degree - 1][cell->shape]->vertex_nodes;
    const int count = sim_cell(cell->shape)->vertex_count;
    for (int v = 0; v < count; v++)
        vertices[v] = nodes[vertex_nodes[v]];
    return count;
}

#endif
