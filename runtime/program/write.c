/* The `write` statement. */
#include "assembly/batch.h"
#include "output/dataset.h"
#include "output/matrix_market.h"
#include "program/run.h"
#include "simoutput.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static bool has_extension(const char *path, const char *extension) {
    return strrchr(path, '.') && strcasecmp(strrchr(path, '.'), extension) == 0;
}

static SimStatus output_path(const SimRun *run, Pool *pool, int name_slot, const char **path) {
    const char *name = sim_text_in(run, name_slot), *folder = run->options.output_folder;
    *path = name;
    if (!folder || name[0] == '/')
        return SIM_OK;
    char *joined;
    const size_t size = strlen(folder) + strlen(name) + 2;
    SIM_NEW(pool, joined, size);
    snprintf(joined, size, "%s/%s", folder, name);
    *path = joined;
    return SIM_OK;
}

/* The points of a file are the nodes of a space. Where values jump between materials, a node has
 * one point for each, which are linked in a list. */
typedef struct Layout {
    Dataset dataset;
    Index *cell_points;
    Index *next;    /* 0 ends a list */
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
            SIM_RESIZE(pool, layout->materials, layout->capacity);
        }
        at = layout->next[at] = added;
    }
    layout->materials[at] = material + 1;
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
static SimStatus lay_out(SimRun *run, Pool *pool, const SimWrite *write, const SimFormula *jumping,
                         Layout *layout) {
    const Region *region = run->scene.regions[write->region].members;
    const Space *space;
    uint8_t *shapes;
    SIM_TRY(sim_space_create(pool, region, write->degree, &space));
    *layout = (Layout){.capacity = (size_t)space->node_count};
    SIM_NEW(pool, shapes, region->count);
    SIM_NEW(pool, layout->cell_points, space->member_start[region->count]);
    SIM_NEW(pool, layout->next, layout->capacity);
    SIM_NEW(pool, layout->materials, layout->capacity);
    layout->dataset = (Dataset){.dimension = region->mesh->dimension,
                                .point_count = space->node_count,
                                .degree = write->degree,
                                .cell_count = region->count,
                                .cell_shapes = shapes,
                                .cell_start = space->member_start,
                                .cell_points = layout->cell_points};
    for (Index member = 0; member < region->count; member++) {
        shapes[member] = (uint8_t)sim_member_shape(region, member);
        const int material = jumping ? sim_material_of(run, jumping, member) : 0;
        for (size_t i = space->member_start[member]; i < space->member_start[member + 1]; i++)
            SIM_TRY(
                point_for(pool, layout, space->member_nodes[i], material, &layout->cell_points[i]));
    }
    return place_points(pool, space, layout);
}

static SimStatus fill_array(SimRun *run, Pool *pool, const Dataset *dataset, const Sweep *sweep,
                            DataArray *array, bool *finite) {
    SIM_SCRATCH(scratch, &run->context);
    const size_t components = (size_t)sweep->formula->components;
    Samples samples;
    double *values;
    int *shares;
    SIM_TRY(sim_sweep_sample(&scratch, &run->scene, sweep, KEEP_ALL, &samples));
    SIM_NEW(pool, values, (size_t)dataset->point_count * components);
    SIM_NEW(&scratch, shares, dataset->point_count);
    for (Index member = 0; member < dataset->cell_count; member++)
        for (size_t i = samples.start[member]; i < samples.start[member + 1]; i++) {
            const size_t point =
                (size_t)
                    dataset->cell_points[dataset->cell_start[member] + i - samples.start[member]];
            sim_add_to_mean(sweep->formula, ++shares[point], samples.values + i * components,
                            values + point * components);
        }
    for (size_t i = 0; i < (size_t)dataset->point_count * components; i++)
        values[i] = shares[i / components] && isfinite(values[i]) ? values[i] : NAN;
    array->values = values;
    *finite = samples.finite;
    return SIM_OK;
}

/* A value that is not finite is an error, but not one to lose the rest of the results to. */
static SimStatus write_fields(SimRun *run, const SimWrite *write) {
    SIM_SCRATCH(scratch, &run->context);
    const char *path;
    SIM_TRY(output_path(run, &scratch, write->name_slot, &path));
    if (!has_extension(path, ".vtu") && !has_extension(path, ".csv"))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "fields are written to a .vtu or a .csv file, not to '%s'", path);
    const Sweep **sweeps, *faulty = NULL;
    const SimFormula *jumping = NULL;
    DataArray *arrays;
    SIM_NEW(&scratch, sweeps, write->item_count);
    SIM_NEW(&scratch, arrays, write->item_count);
    for (int i = 0; i < write->item_count; i++) {
        const SimTerm term = {write->formulas[i], -1};
        SIM_TRY(sim_refresh_term(run, term, &(Stamp){0}));
        SIM_TRY(sim_term_sweep(run, &scratch, term, &sweeps[i]));
        jumping = sweeps[i]->formula->jumps ? sweeps[i]->formula : jumping;
    }
    Layout layout;
    SIM_TRY(sim_require_members(run, write->region, &write->place));
    SIM_TRY(lay_out(run, &scratch, write, jumping, &layout));
    for (int i = 0; i < write->item_count; i++) {
        bool finite = false;
        arrays[i] = (DataArray){.name = write->items[i].name, .rank = write->items[i].rank};
        memcpy(arrays[i].extents, write->items[i].extents, sizeof arrays[i].extents);
        SIM_TRY(fill_array(run, &scratch, &layout.dataset, sweeps[i], &arrays[i], &finite));
        faulty = faulty || finite ? faulty : sweeps[i];
    }
    layout.dataset.array_count = write->item_count;
    layout.dataset.arrays = arrays;
    SIM_TRY((has_extension(path, ".vtu") ? sim_write_vtu : sim_write_csv)(&run->context, path,
                                                                          &layout.dataset));
    if (!faulty)
        return SIM_OK;
    const SimStatus status = sim_sweep_diagnose(&run->scene, faulty, SIM_KERNEL_VALUES);
    sim_append_message(&run->context,
                       "\nnote: '%s' was written whole, with no value in those places", path);
    return status;
}

SimStatus sim_write_fields(SimRun *run, const SimWrite *write) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    return sim_place_failure(&run->scene, &write->place, write_fields(run, write));
}

/* Unknowns are written field by field, with the nodes in the order of a file of points. */
static SimStatus order_unknowns(SimRun *run, Pool *pool, const SimSystem *system,
                                const BlockMatrix *matrix, Index **order) {
    SIM_NEW(pool, *order, matrix->field_start[matrix->field_count]);
    Index *next = *order;
    for (int place = 0; place < matrix->field_count; place++) {
        const Space *space = run->scene.fields[system->unknowns.items[place]].space;
        double(*positions)[3];
        Index *nodes;
        SIM_TRY(sim_space_positions(pool, space, &positions));
        SIM_TRY(sim_order_points(pool, space->node_count, positions, &nodes));
        for (Index i = 0; i < space->node_count; i++)
            for (int c = 0; c < matrix->components[place]; c++)
                *next++ = matrix->field_start[place] + nodes[i] * matrix->components[place] + c;
    }
    return SIM_OK;
}

static SimStatus write_system(SimRun *run, const SimWriteSystem *write) {
    SIM_SCRATCH(scratch, &run->context);
    const SimSystem *system = run->scene.program->systems[write->system];
    const SystemState *state = &run->systems[write->system];
    const char *path;
    SIM_TRY(output_path(run, &scratch, write->name_slot, &path));
    if (!has_extension(path, ".mtx"))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "a Jacobian or a residual is written to a .mtx file, not to '%s'", path);
    for (int place = 0; place < system->unknowns.count; place++)
        if (run->fields[system->unknowns.items[place]].made > state->assembled)
            return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                            "'%s' was solved, or its mesh changed, after it was assembled",
                            system->name);
    const BlockMatrix *matrix = sim_assembler_matrix(state->assembler);
    Index *order;
    SIM_TRY(order_unknowns(run, &scratch, system, matrix, &order));
    if (!write->jacobian)
        return sim_write_vector(&run->context, path, matrix->field_start[matrix->field_count],
                                state->residual, order);
    SparseMatrix sparse;
    SIM_TRY(sim_block_matrix_to_sparse(&scratch, matrix, &sparse));
    return sim_write_matrix(&run->context, path, &sparse, order);
}

SimStatus sim_write_system(SimRun *run, const SimWriteSystem *write) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    return sim_place_failure(&run->scene, &write->place, write_system(run, write));
}
