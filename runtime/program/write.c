/* The `write` statement. */
#include "assembly/batch.h"
#include "output/matrix_market.h"
#include "output/pvd.h"
#include "output/text.h"
#include "program/sampling.h"

/* The index of a series no longer than this never falls behind. */
enum { SHORT_SERIES = 500 };

/* The frame comes first, so that the index never names a file that is not there. */
static SimStatus write_frame(SimRun *run, const char *name, const char *path, double time,
                             const Dataset *dataset) {
    SIM_SCRATCH(scratch, &run->context);
    JournalFile *file;
    SIM_TRY(sim_journal_file(run, name, JOURNAL_SERIES, &file));
    Series *series = &file->series;
    SIM_TRY(sim_frame_path(&scratch, path, series->count, &path));
    SIM_TRY(sim_write_vtu(&run->context, path, dataset));
    SIM_GROW(&run->pool, series->times, series->count, series->capacity);
    series->times[series->count++] = time;
    return sim_journal_update(run, file, series->count <= SHORT_SERIES);
}

static SimStatus write_dataset(SimRun *run, const SimOutput *output, const char *name,
                               const char *path, const Dataset *dataset) {
    if (sim_has_extension(name, ".pvd"))
        return write_frame(run, name, path, run->scene.slots[output->frame_slot], dataset);
    if (sim_has_extension(name, ".vtu"))
        return sim_write_vtu(&run->context, path, dataset);
    if (!sim_has_extension(name, ".csv"))
        return SIM_FAIL(
            &run->context, SIM_BAD_INPUT,
            "fields are written to a .vtu or a .csv file, or a .pvd series, not to '%s'", path);
    if (sim_journal_find(&run->journal, name))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "writing '%s' would lose the rows that were recorded there", path);
    return sim_write_csv(&run->context, path, dataset);
}

/* A value that is not finite is an error, but not one to lose the rest of the results to. */
static SimStatus write_fields(SimRun *run, const SimOutput *output) {
    SIM_SCRATCH(scratch, &run->context);
    const char *name, *path;
    Sampled sampled;
    SIM_TRY(sim_file_name(run, &scratch, output->name_slot, &name));
    SIM_TRY(sim_file_path(run, &scratch, name, &path));
    SIM_TRY(sim_sample_output(run, &scratch, output, &sampled));
    if (output->path.size == 0)
        SIM_TRY(sim_require_members(run, output->region, &output->place));
    SIM_TRY(write_dataset(run, output, name, path, &sampled.dataset));
    if (!sampled.faulty)
        return SIM_OK;
    const SimStatus status = sim_sweep_diagnose(&run->scene, sampled.faulty, SIM_KERNEL_VALUES);
    sim_append_message(&run->context,
                       "\nnote: '%s' was written whole, with no value in those places", path);
    return status;
}

SimStatus sim_write_fields(SimRun *run, const SimOutput *output) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    return sim_place_failure(&run->scene, &output->place, write_fields(run, output));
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
    SIM_TRY(sim_file_path(run, &scratch, sim_text_in(run, write->name_slot), &path));
    if (!sim_has_extension(path, ".mtx"))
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
    SIM_TRY(sim_block_matrix_to_sparse(&scratch, matrix, NULL, 0, &sparse));
    return sim_write_matrix(&run->context, path, &sparse, order);
}

SimStatus sim_write_system(SimRun *run, const SimWriteSystem *write) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    return sim_place_failure(&run->scene, &write->place, write_system(run, write));
}
