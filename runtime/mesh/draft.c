#include "mesh/draft.h"

#include "mesh/complete.h"
#include "mesh/placement.h"
#include "mesh/soundness.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

static int64_t node_id(const MeshDraft *draft, Index node) {
    return draft->node_ids ? draft->node_ids[node] : (int64_t)node + 1;
}

static SimStatus check_coordinates(Context *context, const MeshDraft *draft) {
    for (Index n = 0; n < draft->node_count; n++)
        for (int k = 0; k < 3; k++)
            if (!isfinite(draft->coordinates[n][k]))
                return SIM_FAIL(context, SIM_BAD_INPUT,
                                "node %" PRId64 " has a coordinate that is not finite",
                                node_id(draft, n));
    return SIM_OK;
}

static bool has_its_nodes(const MeshDraft *draft, const DraftCell *cell, const Element *element) {
    const Index *nodes = draft->cell_nodes + cell->start;
    bool whole = true;
    for (int n = 0; n < element->node_count; n++)
        whole &= nodes[n] >= -1 && nodes[n] < draft->node_count;
    for (int v = 0; v < sim_cell(cell->shape)->vertex_count; v++)
        whole &= nodes[element->vertex_nodes[v]] >= 0;
    return whole;
}

/* Finds the highest dimension of an element, and marks the nodes of all but points. */
static SimStatus survey_elements(Context *context, Placement *placement, bool *used) {
    const MeshDraft *draft = placement->draft;
    for (Index e = 0; e < draft->cell_count; e++) {
        const DraftCell *cell = &draft->cells[e];
        const Element *element = placement->elements[cell->degree - 1][cell->shape];
        if (!has_its_nodes(draft, cell, element))
            return SIM_FAIL(context, SIM_BAD_INPUT,
                            "cell %" PRId64 " has a node that does not exist", cell->id);
        const int dimension = sim_cell(cell->shape)->dimension;
        placement->cell_dimension = SIM_MAX(placement->cell_dimension, dimension);
        const Index *nodes = draft->cell_nodes + cell->start;
        for (int n = 0; dimension > 0 && n < element->node_count; n++)
            if (nodes[n] >= 0)
                used[nodes[n]] = true;
    }
    if (placement->cell_dimension == 0)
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

static SimStatus find_dimensions(Pool *pool, Placement *placement) {
    const MeshDraft *draft = placement->draft;
    bool *used;
    SIM_NEW(pool, used, draft->node_count);
    SIM_TRY(check_coordinates(pool->context, draft));
    SIM_TRY(survey_elements(pool->context, placement, used));
    const int needed = SIM_MAX(count_axes(draft, used), placement->cell_dimension);
    placement->dimension = draft->dimension == 0 ? needed : draft->dimension;
    if (placement->dimension < needed)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT,
                        "the mesh needs a space of %d dimensions, not %d", needed,
                        draft->dimension);
    return SIM_OK;
}

static SimStatus list_cells(Pool *pool, const Placement *placement, Mesh *mesh) {
    mesh->cell_count = placement->cell_count;
    SIM_NEW(pool, mesh->cell_shapes, mesh->cell_count);
    SIM_NEW(pool, mesh->cell_ids, mesh->cell_count);
    for (Index c = 0; c < mesh->cell_count; c++) {
        const DraftCell *source = &placement->draft->cells[placement->sources[c]];
        mesh->cell_shapes[c] = source->shape;
        mesh->cell_ids[c] = source->id;
        mesh->degree = SIM_MAX(mesh->degree, source->degree);
    }
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        SIM_TRY(sim_element_create(pool, shape, mesh->degree, &mesh->geometry[shape]));

    mesh->cells = (Region){mesh, mesh->cell_dimension, placement->highest_count, NULL};
    SIM_NEW(pool, mesh->cells.members, mesh->cells.count);
    for (Index c = 0; c < mesh->cells.count; c++)
        mesh->cells.members[c].cell = c;
    return SIM_OK;
}

/* The nodes keep the draft's numbers, and are -1 where a cell has too few. */
static SimStatus copy_cell_nodes(Pool *pool, const Placement *placement, Mesh *mesh) {
    SIM_NEW(pool, mesh->cell_start, (size_t)mesh->cell_count + 1);
    for (Index c = 0; c < mesh->cell_count; c++)
        mesh->cell_start[c + 1] =
            mesh->cell_start[c] + (size_t)mesh->geometry[mesh->cell_shapes[c]]->node_count;
    SIM_NEW(pool, mesh->cell_nodes, mesh->cell_start[mesh->cell_count]);
    for (Index c = 0; c < mesh->cell_count; c++) {
        const DraftCell *source = &placement->draft->cells[placement->sources[c]];
        const Element *element = mesh->geometry[source->shape];
        const Index *given = placement->draft->cell_nodes + source->start;
        Index *nodes = mesh->cell_nodes + mesh->cell_start[c];
        const bool raised = source->degree < mesh->degree;
        for (int n = 0; n < element->node_count; n++)
            nodes[n] = raised ? -1 : given[n];
        for (int v = 0; raised && v < sim_cell(source->shape)->vertex_count; v++)
            nodes[element->vertex_nodes[v]] = given[v];
    }
    return SIM_OK;
}

static void find_bounds(Mesh *mesh) {
    sim_node_position(mesh, 0, mesh->lower);
    sim_node_position(mesh, 0, mesh->upper);
    for (Index n = 1; n < mesh->node_count; n++) {
        double position[3];
        sim_node_position(mesh, n, position);
        for (int k = 0; k < 3; k++) {
            mesh->lower[k] = SIM_MIN(mesh->lower[k], position[k]);
            mesh->upper[k] = SIM_MAX(mesh->upper[k], position[k]);
        }
    }
}

static SimStatus number_nodes(Pool *pool, const MeshDraft *draft, const NodePositions *nodes,
                              Mesh *mesh) {
    SIM_SCRATCH(scratch, pool->context);
    Index *numbers; /* counted from 1 */
    SIM_NEW(&scratch, numbers, nodes->count);
    for (size_t n = 0; n < mesh->cell_start[mesh->cell_count]; n++) {
        Index *number = &numbers[mesh->cell_nodes[n]];
        if (*number == 0)
            *number = ++mesh->node_count;
        mesh->cell_nodes[n] = *number - 1;
    }
    const size_t dimension = (size_t)mesh->dimension;
    SIM_NEW(pool, mesh->coordinates, (size_t)mesh->node_count * dimension);
    SIM_NEW(pool, mesh->node_ids, mesh->node_count);
    for (Index old = 0; old < nodes->count; old++) {
        if (numbers[old] == 0)
            continue;
        const size_t node = (size_t)numbers[old] - 1;
        mesh->node_ids[node] = old < draft->node_count ? node_id(draft, old) : 0;
        for (size_t k = 0; k < dimension; k++)
            mesh->coordinates[node * dimension + k] = nodes->coordinates[old][k];
    }
    find_bounds(mesh);
    return SIM_OK;
}

static SimStatus build_mesh(Pool *pool, const MeshDraft *draft, Mesh *mesh) {
    SIM_SCRATCH(scratch, pool->context);
    Placement placement = {.draft = draft};
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= 2; degree++)
            SIM_TRY(sim_element_create(&scratch, shape, degree,
                                       &placement.elements[degree - 1][shape]));
    SIM_TRY(find_dimensions(&scratch, &placement));
    SIM_TRY(sim_place_elements(&scratch, &placement));

    *mesh = (Mesh){.dimension = placement.dimension, .cell_dimension = placement.cell_dimension};
    SIM_TRY(list_cells(pool, &placement, mesh));
    SIM_TRY(copy_cell_nodes(pool, &placement, mesh));
    NodePositions nodes = {draft->node_count, draft->coordinates};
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
