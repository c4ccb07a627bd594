/* The regions of region.h that are made of facets. */
#include "mesh/region.h"

#include "base/threads.h"
#include "mesh/entities.h"
#include "mesh/map.h"
#include "mesh/unpaired.h"

#include <float.h>
#include <math.h>

/* A facet of a member of a region. */
typedef struct Facet {
    Index member;
    uint8_t part;
    uint8_t visits; /* counted up to 2 */
} Facet;

/* The distinct facets of a region, as seen from the first member that has each. */
typedef struct Census {
    Region region; /* the members that may have one that counts */
    EntityTable table;
    Facet *facets; /* by entity */
} Census;

/* The members with enough marked vertices for a facet. */
static SimStatus find_eligible(Pool *pool, const Region *region, const bool *marked,
                               Region *eligible) {
    bool *keep;
    SIM_NEW(pool, keep, region->count);
#pragma omp parallel for num_threads(sim_threads_for(pool->context, (size_t)region->count))
    for (Index m = 0; m < region->count; m++) {
        Index vertices[SIM_MAX_VERTICES];
        int count = 0;
        for (int v = sim_member_vertices(region, m, vertices) - 1; v >= 0; v--)
            count += marked[vertices[v]];
        keep[m] = count >= region->dimension;
    }
    return sim_region_filter(pool, region, keep, eligible);
}

static SimStatus begin_census(Pool *pool, const Region *region, const bool *marked,
                              Census *census) {
    if (region->dimension == 0)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT, "a region of points has no facets");
    census->region = *region;
    if (marked)
        SIM_TRY(find_eligible(pool, region, marked, &census->region));
    const unsigned shapes = sim_region_shapes(&census->region);
    const int dimension = region->dimension - 1;
    const size_t capacity =
        (size_t)census->region.count * (size_t)sim_most_parts(shapes, dimension);
    SIM_NEW(pool, census->facets, capacity);
    return sim_entities_create(pool, region->mesh->node_count, sim_part_shapes(shapes, dimension),
                               capacity, &census->table);
}

static bool all_marked(const bool *marked, const Index *nodes, int count) {
    for (int n = 0; n < count; n++)
        if (!marked[nodes[n]])
            return false;
    return true;
}

/* Counts all facets or, if `marked` is given, those whose vertices all are. */
static SimStatus take_census(Pool *pool, const Region *region, const bool *marked, Census *census) {
    SIM_TRY(begin_census(pool, region, marked, census));
    const int dimension = region->dimension - 1;
    for (Index m = 0; m < census->region.count; m++) {
        Index of_member[SIM_MAX_VERTICES];
        sim_member_vertices(&census->region, m, of_member);
        const ReferenceCell *cell = sim_cell(sim_member_shape(&census->region, m));
        for (int p = 0; p < cell->part_count[dimension]; p++) {
            Index vertices[SIM_MAX_VERTICES];
            const int count = sim_part_vertices(&cell->parts[dimension][p], of_member, vertices);
            if (marked && !all_marked(marked, vertices, count))
                continue;
            Facet *facet = &census->facets[sim_entities_add(&census->table, vertices, count)];
            *facet = facet->visits == 0 ? (Facet){m, (uint8_t)p, 1}
                                        : (Facet){facet->member, facet->part, 2};
        }
    }
    return SIM_OK;
}

/* Restates a member's facet as a part of the member's cell. */
static Member facet_member(const Region *region, Facet facet) {
    const Index cell = region->members[facet.member].cell;
    const ReferenceCell *reference = sim_cell(region->mesh->cell_shapes[cell]);
    if (reference->dimension == region->dimension)
        return (Member){cell, facet.part,
                        region->dimension == 2 && sim_cell_is_mirrored(region->mesh, cell)};
    /* The member is a face or an edge, so its facet is an edge or a vertex. */
    const Part member = sim_member_part(region, facet.member);
    const Part own = sim_part_compose(
        &member, &sim_cell(member.shape)->parts[region->dimension - 1][facet.part]);
    if (own.shape == SIM_POINT)
        return (Member){cell, own.vertices[0], false};
    for (uint8_t edge = 0;; edge++) {
        const uint8_t *ends = reference->parts[1][edge].vertices;
        const bool reversed = ends[0] != own.vertices[0];
        if (ends[reversed] == own.vertices[0] && ends[!reversed] == own.vertices[1])
            return (Member){cell, edge, reversed};
    }
}

static SimStatus select_facets(Pool *pool, const Census *census, int visits, Region *result) {
    size_t count = 0;
    for (Index f = 0; f < census->table.count; f++)
        count += census->facets[f].visits == visits;
    Region chosen = {.mesh = census->region.mesh, .dimension = census->region.dimension - 1};
    SIM_NEW(pool, chosen.members, count);
    for (Index f = 0; f < census->table.count; f++)
        if (census->facets[f].visits == visits)
            chosen.members[chosen.count++] = facet_member(&census->region, census->facets[f]);
    *result = chosen;
    return SIM_OK;
}

static SimStatus find_facets(Pool *pool, const Region *region, const bool *marked, int visits,
                             Region *result) {
    SIM_SCRATCH(scratch, pool->context);
    Census census;
    SIM_TRY(take_census(&scratch, region, marked, &census));
    return select_facets(pool, &census, visits, result);
}

SimStatus sim_region_boundary(Pool *pool, const Region *region, Region *result) {
    SIM_SCRATCH(scratch, pool->context);
    bool *unpaired;
    SIM_TRY(sim_mark_unpaired(&scratch, region, &unpaired));
    return find_facets(pool, region, unpaired, 1, result);
}

SimStatus sim_region_interior(Pool *pool, const Region *region, Region *result) {
    return find_facets(pool, region, NULL, 2, result);
}

static SimStatus mark_vertices(Pool *pool, const Region *region, bool **marked) {
    SIM_NEW(pool, *marked, region->mesh->node_count);
    for (Index m = 0; m < region->count; m++) {
        Index vertices[SIM_MAX_VERTICES];
        const int count = sim_member_vertices(region, m, vertices);
        for (int v = 0; v < count; v++)
            (*marked)[vertices[v]] = true;
    }
    return SIM_OK;
}

SimStatus sim_region_interface(Pool *pool, const Region *a, const Region *b, Region *result) {
    SIM_SCRATCH(scratch, pool->context);
    Region beyond;
    SIM_TRY(sim_region_difference(&scratch, b, a, &beyond));
    bool *in_a;
    bool *in_beyond;
    SIM_TRY(mark_vertices(&scratch, a, &in_a));
    SIM_TRY(mark_vertices(&scratch, &beyond, &in_beyond));
    Census near;
    Census far;
    SIM_TRY(take_census(&scratch, a, in_beyond, &near));
    SIM_TRY(take_census(&scratch, &beyond, in_a, &far));
    /* From here on, the visits are those from the far side. */
    for (Index f = 0; f < near.table.count; f++) {
        Facet *facet = &near.facets[f];
        const ReferenceCell *cell = sim_cell(sim_member_shape(&near.region, facet->member));
        Index of_member[SIM_MAX_VERTICES];
        Index vertices[SIM_MAX_VERTICES];
        sim_member_vertices(&near.region, facet->member, of_member);
        const int count =
            sim_part_vertices(&cell->parts[a->dimension - 1][facet->part], of_member, vertices);
        facet->visits = sim_entities_find(&far.table, vertices, count) >= 0;
    }
    return select_facets(pool, &near, 1, result);
}

static SimStatus mark_side(Pool *pool, const Mesh *mesh, int axis, bool upper, bool **on_side) {
    /* Meshers place nodes less exactly than arithmetic would allow. */
    double tolerance = 1e-10 * (mesh->upper[axis] - mesh->lower[axis]);
    for (int k = 0; k < mesh->dimension; k++)
        tolerance += 4 * DBL_EPSILON * SIM_MAX(fabs(mesh->lower[k]), fabs(mesh->upper[k]));
    const double side = upper ? mesh->upper[axis] : mesh->lower[axis];
    SIM_NEW(pool, *on_side, mesh->node_count);
    for (Index n = 0; n < mesh->node_count; n++) {
        double position[3];
        sim_node_position(mesh, n, position);
        (*on_side)[n] = fabs(position[axis] - side) <= tolerance;
    }
    return SIM_OK;
}

SimStatus sim_region_box_side(Pool *pool, const Mesh *mesh, int axis, bool upper, Region *result) {
    if (axis >= mesh->dimension)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT, "a mesh in %dD has no side %c%s",
                        mesh->dimension, 'x' + axis, upper ? "max" : "min");
    SIM_SCRATCH(scratch, pool->context);
    bool *on_side;
    SIM_TRY(mark_side(&scratch, mesh, axis, upper, &on_side));
    Region facets;
    SIM_TRY(find_facets(&scratch, &mesh->cells, on_side, 1, &facets));
    /* A curved facet may leave the side between its vertices. */
    bool *keep;
    SIM_NEW(&scratch, keep, facets.count);
    for (Index m = 0; m < facets.count; m++) {
        Index nodes[SIM_MAX_CELL_NODES];
        keep[m] = all_marked(on_side, nodes, sim_member_nodes(&facets, m, nodes));
    }
    return sim_region_filter(pool, &facets, keep, result);
}
