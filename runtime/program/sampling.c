#include "program/sampling.h"

#include <math.h>
#include <string.h>

DataArray sim_column_array(const SimColumn *column, const double *values) {
    DataArray array = {.name = column->item.name,
                       .rank = column->item.rank,
                       .values = values,
                       .unit = column->item.unit};
    memcpy(array.extents, column->item.extents, sizeof array.extents);
    return array;
}

SimStatus sim_gather_samples(SimRun *run, Pool *pool, const Sweep *sweep, Gathering gathering,
                             Sampled *sampled, double **values) {
    SIM_SCRATCH(scratch, &run->context);
    const size_t components = (size_t)sweep->formula->components;
    Samples samples;
    double *means;
    int *shares;
    SIM_TRY(sim_sweep_sample(&scratch, &run->scene, sweep, KEEP_ALL, &samples));
    SIM_NEW(pool, means, (size_t)gathering.count * components);
    SIM_NEW(&scratch, shares, gathering.count);
    for (Index entry = 0; entry < sweep->entry_count; entry++)
        for (size_t i = samples.start[entry]; i < samples.start[entry + 1]; i++) {
            const size_t point =
                (size_t)gathering.points[gathering.start[entry] + i - samples.start[entry]];
            if (!samples.gaps || !samples.gaps[i])
                sim_add_to_mean(sweep->formula, ++shares[point], samples.values + i * components,
                                means + point * components);
        }
    for (size_t i = 0; i < (size_t)gathering.count * components; i++)
        means[i] = shares[i / components] && isfinite(means[i]) ? means[i] : NAN;
    if (!samples.finite && !sampled->faulty)
        sampled->faulty = sweep;
    *values = means;
    return SIM_OK;
}

/* The points of a file are the nodes of a space. Where values jump between materials, a node has
 * one point for each, which are linked in a list. */
typedef struct Layout {
    Dataset dataset;
    Index *cell_points;
    Index *next; /* 0 ends a list */
    Index *nodes;
    int *materials; /* 1 more than each point's; 0 while it is unused */
    size_t capacity;
} Layout;

static SimStatus point_for(Pool *pool, Layout *layout, Index node, int material, Index *point) {
    Index at = node;
    while (layout->materials[at] && layout->materials[at] != material + 1 && layout->next[at])
        at = layout->next[at];
    if (layout->materials[at] && layout->materials[at] != material + 1) {
        const Index added = layout->dataset.point_count++;
        if ((size_t)added == layout->capacity) {
            layout->capacity *= 2;
            SIM_RESIZE(pool, layout->next, layout->capacity);
            SIM_RESIZE(pool, layout->nodes, layout->capacity);
            SIM_RESIZE(pool, layout->materials, layout->capacity);
        }
        at = layout->next[at] = added;
    }
    layout->materials[at] = material + 1;
    layout->nodes[at] = node;
    *point = at;
    return SIM_OK;
}

static SimStatus place_points(Pool *pool, const Space *space, Layout *layout) {
    bool *placed;
    SIM_NEW(pool, placed, layout->dataset.point_count);
    SIM_NEW(pool, layout->dataset.points, layout->dataset.point_count);
    for (Index member = 0; member < space->region->count; member++) {
        const Element *element = space->elements[layout->dataset.cell_shapes[member]];
        const Index *points = layout->cell_points + space->member_start[member];
        for (int i = 0; i < element->node_count; i++) {
            const int *lattice = element->lattice[i];
            const double degree = space->degree,
                         even[3] = {lattice[0] / degree, lattice[1] / degree, lattice[2] / degree};
            if (!placed[points[i]])
                sim_member_position(space->region, member, even, layout->dataset.points[points[i]]);
            placed[points[i]] = true;
        }
    }
    return SIM_OK;
}

/* `jumping` is a formula that may jump between materials, or null. */
static SimStatus lay_out(SimRun *run, Pool *pool, const SimOutput *output,
                         const SimFormula *jumping, Layout *layout) {
    const Region *region = run->scene.regions[output->region].members;
    const Space *space;
    uint8_t *shapes;
    size_t *start; /* a copy, since the space may share that of the mesh */
    SIM_TRY(sim_space_create(pool, region, output->degree, &space));
    *layout = (Layout){.capacity = (size_t)space->node_count};
    SIM_NEW(pool, shapes, region->count);
    SIM_NEW(pool, start, (size_t)region->count + 1);
    SIM_NEW(pool, layout->cell_points, space->member_start[region->count]);
    SIM_NEW(pool, layout->next, layout->capacity);
    SIM_NEW(pool, layout->nodes, layout->capacity);
    SIM_NEW(pool, layout->materials, layout->capacity);
    layout->dataset = (Dataset){.dimension = region->mesh->dimension,
                                .point_count = space->node_count,
                                .degree = output->degree,
                                .cell_count = region->count,
                                .cell_shapes = shapes,
                                .cell_start = start,
                                .cell_points = layout->cell_points};
    for (Index member = 0; member < region->count; member++) {
        shapes[member] = (uint8_t)sim_member_shape(region, member);
        start[member + 1] = space->member_start[member + 1];
        const int material = jumping ? sim_material_of(run, jumping, member) : 0;
        for (size_t i = space->member_start[member]; i < space->member_start[member + 1]; i++)
            SIM_TRY(
                point_for(pool, layout, space->member_nodes[i], material, &layout->cell_points[i]));
    }
    layout->dataset.point_nodes = layout->nodes;
    return place_points(pool, space, layout);
}

/* Gives each cell points of its own, in the order of the cells. */
static SimStatus separate_cells(Pool *pool, const Dataset *joined, Dataset *apart) {
    const size_t count = joined->cell_start[joined->cell_count];
    if (count > SIM_INDEX_MAX)
        return SIM_FAIL(pool->context, SIM_BAD_INPUT, "this has too many points: lower its degree");
    Index *points, *nodes;
    SIM_NEW(pool, points, count);
    SIM_NEW(pool, nodes, count);
    SIM_NEW(pool, apart->points, count);
    for (size_t i = 0; i < count; i++) {
        points[i] = (Index)i;
        nodes[i] = joined->point_nodes[joined->cell_points[i]];
        memcpy(apart->points[i], joined->points[joined->cell_points[i]], sizeof(double[3]));
    }
    apart->point_count = (Index)count;
    apart->cell_points = points;
    apart->point_nodes = nodes;
    return SIM_OK;
}

/* A column that does not keep its jumps is averaged on the joined cells, even where another column
 * has separated them. */
static SimStatus sample_column(SimRun *run, Pool *pool, const SimColumn *column, const Sweep *sweep,
                               const Dataset *joined, Sampled *sampled, DataArray *array) {
    const Dataset *dataset = &sampled->dataset, *home = column->keeps_jumps ? dataset : joined;
    const Gathering gathering = {home->point_count, home->cell_start, home->cell_points};
    const size_t size = (size_t)column->item.size;
    double *values, *copies;
    SIM_TRY(sim_gather_samples(run, pool, sweep, gathering, sampled, &values));
    *array = sim_column_array(column, values);
    if (home->cell_points == dataset->cell_points)
        return SIM_OK;
    SIM_NEW(pool, copies, (size_t)dataset->point_count * size);
    for (size_t i = 0; i < (size_t)dataset->point_count; i++)
        memcpy(copies + i * size, values + (size_t)joined->cell_points[i] * size,
               size * sizeof *copies);
    array->values = copies;
    return SIM_OK;
}

static SimStatus sample_region(SimRun *run, Pool *pool, const SimOutput *output, Sampled *sampled) {
    const Sweep **sweeps;
    const SimFormula *jumping = NULL;
    bool separate = false;
    DataArray *arrays;
    SIM_NEW(pool, sweeps, output->column_count);
    SIM_NEW(pool, arrays, output->column_count);
    SIM_TRY(sim_refresh_region(run, output->region));
    for (int i = 0; i < output->column_count; i++) {
        const SimTerm term = {output->columns[i].formula, -1};
        SIM_TRY(sim_refresh_term(run, term, &(Stamp){0}));
        SIM_TRY(sim_term_sweep(run, pool, term, &sweeps[i]));
        jumping = sweeps[i]->formula->jumps ? sweeps[i]->formula : jumping;
        separate |= output->columns[i].keeps_jumps;
    }
    Layout layout;
    SIM_TRY(lay_out(run, pool, output, jumping, &layout));
    *sampled = (Sampled){.dataset = layout.dataset};
    if (separate)
        SIM_TRY(separate_cells(pool, &layout.dataset, &sampled->dataset));
    for (int i = 0; i < output->column_count; i++)
        SIM_TRY(sample_column(run, pool, &output->columns[i], sweeps[i], &layout.dataset, sampled,
                              &arrays[i]));
    sampled->dataset.array_count = output->column_count;
    sampled->dataset.arrays = arrays;
    return SIM_OK;
}

SimStatus sim_sample_output(SimRun *run, Pool *pool, const SimOutput *output, Sampled *sampled) {
    return (output->path.size > 0 ? sim_sample_path : sample_region)(run, pool, output, sampled);
}
