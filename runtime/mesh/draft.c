#include "mesh/draft.h"

#include "base/threads.h"
#include "mesh/complete.h"
#include "mesh/groups.h"
#include "mesh/soundness.h"

#include <math.h>

/* The nodes keep the draft's numbers, and are -1 where a cell has too few. */
static inline void copy_nodes(const Element *element, const DraftCell *source, const Index *given,
                              Index *nodes) {
    const bool raised = source->degree < element->degree;
    for (int n = 0, count = element->node_count; n < count; n++)
        nodes[n] = raised ? -1 : given[n];
    for (int v = 0; raised && v < sim_cell(source->shape)->vertex_count; v++)
        nodes[element->vertex_nodes[v]] = given[v];
}

/* The draft may be in any order, so its elements are asked for early, and then their nodes. */
static void copy_run(const Context *context, const Placement *placement, CellRun run, Mesh *mesh) {
    enum { AHEAD = 16 };
    const MeshDraft *draft = placement->survey->draft;
    const Element *element = mesh->geometry[run.shape];
    const size_t length = (size_t)element->node_count, first_node = mesh->cell_start[run.first];
#pragma omp parallel for num_threads(sim_threads_for(context, (size_t)(run.end - run.first)))
    for (Index c = run.first; c < run.end; c++) {
        const Index *sources = placement->sources + c;
        if (run.end - c > 2 * AHEAD) {
            __builtin_prefetch(&draft->cells[sources[2 * (size_t)AHEAD]]);
            __builtin_prefetch(&draft->cell_nodes[draft->cells[sources[AHEAD]].start]);
        }
        const DraftCell *source = &draft->cells[sources[0]];
        const size_t start = first_node + (size_t)(c - run.first) * length;
        copy_nodes(element, source, draft->cell_nodes + source->start, mesh->cell_nodes + start);
        mesh->cell_start[c + 1] = start + length;
        mesh->cell_ids[0][c] = (uint32_t)source->id;
        if ((uint64_t)source->id >> 32)
            mesh->cell_ids[1][c] = (uint32_t)((uint64_t)source->id >> 32);
        if (c < mesh->cells.count)
            mesh->cells.members[c].cell = c;
        mesh->cell_shapes[c] = (uint8_t)run.shape;
    }
}

static SimStatus list_cells(Pool *pool, const Placement *placement, Mesh *mesh) {
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        SIM_TRY(sim_element_create(pool, shape, mesh->degree, &mesh->geometry[shape]));
    size_t length = 0;
    for (const CellRun *run = placement->runs; run < placement->runs + placement->run_count;
         run++) {
        length += (size_t)(run->end - run->first) * (size_t)mesh->geometry[run->shape]->node_count;
        mesh->shapes |= 1U << run->shape;
    }
    SIM_NEW(pool, mesh->cell_shapes, mesh->cell_count);
    for (int word = 0; word < 2; word++)
        SIM_NEW(pool, mesh->cell_ids[word], mesh->cell_count);
    SIM_NEW(pool, mesh->cell_start, (size_t)mesh->cell_count + 1);
    SIM_NEW(pool, mesh->cell_nodes, length);
    SIM_NEW(pool, mesh->cells.members, mesh->cells.count);
    for (int r = 0; r < placement->run_count; r++)
        copy_run(pool->context, placement, placement->runs[r], mesh);
    return SIM_OK;
}

static void find_bounds(Mesh *mesh) {
    for (int k = 0; k < mesh->dimension; k++) {
        double lower = INFINITY, upper = -INFINITY;
        for (size_t n = 0; n < (size_t)mesh->node_count; n++) {
            const double coordinate = mesh->coordinates[n * (size_t)mesh->dimension + (size_t)k];
            lower = SIM_MIN(lower, coordinate);
            upper = SIM_MAX(upper, coordinate);
        }
        mesh->lower[k] = lower;
        mesh->upper[k] = upper;
    }
}

/* Lists the nodes in the order of their first use, and returns how many there are. It has no
 * branch, since none could be predicted. */
static Index list_first_uses(const Index *uses, size_t use_count, bool *seen, Index *listed) {
    Index count = 0;
    for (size_t i = 0; i < use_count; i++) {
        const Index node = listed[count] = uses[i];
        count += !seen[node];
        seen[node] = true;
    }
    return count;
}

static SimStatus number_nodes(Pool *pool, const MeshDraft *draft, const NodePositions *nodes,
                              Mesh *mesh) {
    SIM_SCRATCH(scratch, pool->context);
    const size_t use_count = mesh->cell_start[mesh->cell_count],
                 dimension = (size_t)mesh->dimension;
    bool *seen;
    Index *former, *numbers;
    SIM_NEW(&scratch, seen, nodes->count);
    SIM_NEW(&scratch, former, (size_t)nodes->count + 1);
    SIM_NEW(&scratch, numbers, nodes->count);
    mesh->node_count = list_first_uses(mesh->cell_nodes, use_count, seen, former);
    SIM_NEW(pool, mesh->coordinates, (size_t)mesh->node_count * dimension);
    SIM_NEW(pool, mesh->node_ids, mesh->node_count);
#pragma omp parallel num_threads(sim_threads_for(pool->context, use_count))
    {
#pragma omp for
        for (Index node = 0; node < mesh->node_count; node++) {
            const Index old = former[node];
            numbers[old] = node;
            mesh->node_ids[node] = old < draft->node_count ? sim_draft_node_id(draft, old) : 0;
            for (size_t k = 0; k < dimension; k++)
                mesh->coordinates[(size_t)node * dimension + k] = nodes->coordinates[old][k];
        }
#pragma omp for
        for (size_t i = 0; i < use_count; i++)
            mesh->cell_nodes[i] = numbers[mesh->cell_nodes[i]];
    }
    find_bounds(mesh);
    return SIM_OK;
}

static SimStatus build_mesh(Pool *pool, const MeshDraft *draft, Mesh *mesh) {
    SIM_SCRATCH(scratch, pool->context);
    Survey survey;
    Placement placement;
    SIM_TRY(sim_survey_draft(&scratch, draft, &survey));
    SIM_TRY(sim_place_elements(&scratch, &survey, &placement));
    *mesh = (Mesh){.dimension = survey.dimension,
                   .cell_dimension = survey.cell_dimension,
                   .degree = placement.degree,
                   .cell_count = placement.cell_count,
                   .cells = {mesh, survey.cell_dimension, placement.highest_count, NULL}};
    SIM_TRY(list_cells(pool, &placement, mesh));
    NodePositions nodes = {draft->node_count, draft->coordinates};
    if (mesh->degree > 1)
        SIM_TRY(sim_complete_cells(&scratch, mesh, &nodes));
    SIM_TRY(number_nodes(pool, draft, &nodes, mesh));
    if (!draft->regular)
        SIM_TRY(sim_mesh_check_cells(pool->context, mesh));
    return sim_place_groups(pool, &placement, mesh);
}

SimStatus sim_mesh_from_draft(Pool *pool, const MeshDraft *draft, const Mesh **mesh) {
    Mesh *built;
    SIM_NEW(pool, built, 1);
    const SimStatus status = build_mesh(pool, draft, built);
    if (status == SIM_OK)
        *mesh = built;
    else
        sim_prefix_message(pool->context, "%s: ", draft->name);
    return status;
}
