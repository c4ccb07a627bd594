#include "mesh/soundness.h"

#include "base/threads.h"
#include "element/quadrature.h"
#include "mesh/map.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

/* Of a cell, in the items of a simple pass. */
enum { COST = 8 };

/* A cell is flat if it is thinner than this share of its size. */
static const double THINNEST = 1e-12;

/* A corner may fold by this share of the centre's Jacobian, as rounded coordinates make it. */
static const double SLIGHT_FOLD = 1e-4;

/* The gradients of a shape's basis at its centre and, unless they are constant, at the points of an
 * integration rule and then at its vertices. */
typedef struct Samples {
    int inner_count, count;
    double (*gradients)[3][SIM_MAX_CELL_NODES];
} Samples;

static SimStatus tabulate_samples(Pool *pool, const Element *element, Samples *samples) {
    Quadrature rule = {0};
    if (element->degree > 1 || sim_cell(element->shape)->factor_count > 1)
        SIM_TRY(sim_quadrature_create(pool, element->shape, 2 * element->degree, &rule));
    double centre[3];
    sim_cell_centre(element->shape, centre);
    samples->inner_count = 1 + rule.count;
    samples->count =
        samples->inner_count + (rule.count > 0 ? sim_cell(element->shape)->vertex_count : 0);
    SIM_NEW(pool, samples->gradients, samples->count);
    for (int s = 0; s < samples->count; s++) {
        const double *point =
            s == 0 ? centre
            : s < samples->inner_count
                ? rule.points[s - 1]
                : element->points[element->vertex_nodes[s - samples->inner_count]];
        for (int a = 0; a < 3; a++)
            sim_element_tabulate(element, point, (int[3]){a == 0, a == 1, a == 2},
                                 samples->gradients[s][a]);
    }
    return SIM_OK;
}

/* The least change of each coordinate that means anything in this cell. */
static void find_resolution(const MemberMap *map, double resolution[3]) {
    double size = 0;
    for (int n = 0; n < map->element->node_count; n++)
        for (int k = 0; k < 3; k++)
            size = SIM_MAX(size, fabs(map->nodes[n][k]));
    for (int k = 0; k < 3; k++)
        resolution[k] = THINNEST * size + 4 * DBL_EPSILON * fabs(map->origin[k]);
}

/* Whether a move below the resolution can cross the whole reference cell. */
static bool is_flat(const Frame *frame, const double resolution[3]) {
    double gradients[3][3];
    sim_frame_invert(frame, gradients);
    double reach = 0;
    for (int a = 0; a < frame->dimension; a++)
        for (int k = 0; k < 3; k++)
            reach += fabs(gradients[a][k]) * resolution[k];
    return !(reach < 1);
}

/* A cell that folds only at a corner is `dented`. One that is flat there is sound: quarter-point
 * cells are made so. */
static const char *find_fault_of_map(const MemberMap *map, const Samples *samples, bool *dented) {
    double resolution[3];
    find_resolution(map, resolution);
    Frame frame = {.dimension = sim_cell(map->element->shape)->dimension};
    double first[3] = {0};
    int sound = 0;
    for (int s = 0; s < samples->count; s++) {
        for (int a = 0; a < frame.dimension; a++)
            sim_map_combine(map, samples->gradients[s][a], frame.tangents[a]);
        if (is_flat(&frame, resolution))
            continue;
        double orientation[3] = {0};
        const bool inner = s < samples->inner_count;
        sim_frame_orientation(&frame, inner && sound == 0 ? first : orientation);
        sound += inner;
        if (inner && sim_dot(orientation, first) < 0)
            return "tangled: it folds over itself";
        *dented |= sim_dot(orientation, first) < -SLIGHT_FOLD * sim_dot(first, first);
    }
    static const char *const flat[] = {"flat", "flat: it has no length", "flat: it has no area",
                                       "flat: it has no volume"};
    return sound < samples->inner_count ? flat[frame.dimension] : NULL;
}

/* Its neighbours could not be matched with the facets of such a cell. */
static bool repeats_a_vertex(const Region *cell) {
    Index vertices[SIM_MAX_VERTICES];
    const int count = sim_member_vertices(cell, 0, vertices);
    for (int v = 1; v < count; v++)
        for (int w = 0; w < v; w++)
            if (vertices[v] == vertices[w])
                return true;
    return false;
}

static SimStatus describe(Context *context, const Region *cell, const char *fault) {
    const Mesh *mesh = cell->mesh;
    const SimShape shape = sim_member_shape(cell, 0);
    double centre[3];
    double position[3];
    sim_cell_centre(shape, centre);
    sim_member_position(cell, 0, centre, position);
    sim_set_message(context, "cell %" PRId64 ", a %s at (%g",
                    sim_cell_id(mesh, cell->members->cell), sim_cell(shape)->name, position[0]);
    for (int k = 1; k < mesh->dimension; k++)
        sim_append_message(context, ", %g", position[k]);
    sim_append_message(context, "), is %s", fault);
    return SIM_BAD_INPUT;
}

static SimStatus tabulate_shapes(Pool *pool, const Mesh *mesh, Samples samples[SIM_SHAPE_COUNT]) {
    for (SimShape shape = 0; shape < SIM_SHAPE_COUNT; shape++)
        if (mesh->shapes >> shape & 1)
            SIM_TRY(tabulate_samples(pool, mesh->geometry[shape], &samples[shape]));
    return SIM_OK;
}

static Region region_of(const Mesh *mesh, Member *cell) {
    return (Region){mesh, sim_cell(mesh->cell_shapes[cell->cell])->dimension, 1, cell};
}

static const char *find_fault(const Region *cell, const Samples *samples, bool *dented) {
    MemberMap map;
    sim_member_map(cell, 0, &map);
    const char *fault = find_fault_of_map(&map, &samples[sim_member_shape(cell, 0)], dented);
    if (!fault && repeats_a_vertex(cell))
        return "collapsed: it has one node at two of its corners";
    return fault;
}

SimStatus sim_mesh_check_cells(Context *context, const Mesh *mesh) {
    SIM_SCRATCH(scratch, context);
    Samples samples[SIM_SHAPE_COUNT] = {{0}};
    SIM_TRY(tabulate_shapes(&scratch, mesh, samples));
    Index first_faulty = SIM_INDEX_MAX, last_dented = 0, dented_count = 0;
#pragma omp parallel for num_threads(sim_threads_for(context, COST * (size_t)mesh->cell_count)) reduction(min : first_faulty) reduction(max : last_dented) reduction(+ : dented_count)
    for (Index c = 0; c < mesh->cell_count; c++) {
        const Region cell = region_of(mesh, &(Member){.cell = c});
        bool dented = false;
        if (find_fault(&cell, samples, &dented))
            first_faulty = SIM_MIN(first_faulty, c);
        dented_count += dented;
        last_dented = dented ? c : last_dented;
    }
    if (first_faulty < SIM_INDEX_MAX) {
        const Region cell = region_of(mesh, &(Member){.cell = first_faulty});
        return describe(context, &cell, find_fault(&cell, samples, &(bool){false}));
    }
    if (dented_count > 0) {
        const Region cell = region_of(mesh, &(Member){.cell = last_dented});
        describe(context, &cell, "not convex at a corner");
        sim_warn(context, "%s, so results near it are inexact; such cells in the mesh: %d",
                 context->message, dented_count);
    }
    return SIM_OK;
}

SimStatus sim_mesh_list_flaws(Context *context, const Mesh *mesh, Index *cells, Index *count) {
    SIM_SCRATCH(scratch, context);
    Samples samples[SIM_SHAPE_COUNT] = {{0}};
    SIM_TRY(tabulate_shapes(&scratch, mesh, samples));
    *count = 0;
    for (Member member = {0}; member.cell < mesh->cell_count; member.cell++) {
        const Region cell = region_of(mesh, &member);
        bool dented = false;
        if (find_fault(&cell, samples, &dented) || dented)
            cells[(*count)++] = member.cell;
    }
    return SIM_OK;
}
