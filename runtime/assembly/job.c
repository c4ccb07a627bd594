#include "assembly/job.h"
#include "assembly/feed.h"

typedef struct Binder {
    Pool *pool;
    const Scene *scene;
    const Sweep *sweep;
    Unknowns unknowns;
    Job *job;
    NodeList *lists; /* for each unknown, once it has been needed */
} Binder;

static SimStatus find_nodes(const Binder *binder, int place, NodeList *list) {
    if (!binder->lists[place].nodes)
        SIM_TRY(sim_strip_nodes_in(binder->pool, binder->scene, binder->sweep, binder->job->strip,
                                   binder->unknowns.fields.items[place],
                                   binder->unknowns.spaces[place], &binder->lists[place]));
    *list = binder->lists[place];
    return SIM_OK;
}

static SimStatus connect_outlets(const Binder *binder, SimKernelRole role) {
    Job *job = binder->job;
    const SimNumbers fields = binder->unknowns.fields;
    const SimKernel *kernel = &job->strip->variant->kernels[role];
    SIM_NEW(binder->pool, job->outlets[role], kernel->block_count);
    for (int i = 0; i < kernel->block_count; i++) {
        const SimBlock *block = &kernel->blocks[i];
        const int row = sim_place_among(fields, block->row_field),
                  column = sim_place_among(fields, block->column_field);
        SIM_TRY(find_nodes(binder, row, &job->rows[row]));
        if (block->column_field <= SIM_FIRST_BORROWED)
            continue;
        Outlet *outlet = &job->outlets[role][job->outlet_counts[role]++];
        *outlet = (Outlet){(size_t)block->offset * SIM_LANES,
                           row,
                           column,
                           {.count = job->strip->count, .rows = job->rows[row]}};
        if (block->column_field >= 0)
            SIM_TRY(find_nodes(binder, column, &outlet->contribution.columns));
    }
    return SIM_OK;
}

static SimStatus connect_inlets(const Binder *binder) {
    Job *job = binder->job;
    const SimKernel *kernel = &job->strip->variant->kernels[SIM_KERNEL_ACTION];
    SIM_NEW(binder->pool, job->inlets, kernel->input_count);
    for (int i = 0; i < kernel->input_count; i++) {
        const SimInput *input = &kernel->inputs[i];
        if (input->kind != SIM_INPUT_DIRECTION)
            continue;
        Inlet *inlet = &job->inlets[job->inlet_count++];
        *inlet = (Inlet){sim_place_among(binder->unknowns.fields, input->source),
                         {.components = binder->scene->program->fields[input->source]->components,
                          .offset = input->offset}};
        SIM_TRY(find_nodes(binder, inlet->field, &inlet->feed.list));
    }
    return SIM_OK;
}

SimStatus sim_job_connect(Pool *pool, const Scene *scene, const Sweep *sweep, Unknowns unknowns,
                          Job *job) {
    SIM_SCRATCH(scratch, pool->context);
    Binder binder = {pool, scene, sweep, unknowns, job, NULL};
    SIM_NEW(&scratch, binder.lists, unknowns.fields.count);
    SIM_NEW(pool, job->rows, unknowns.fields.count);
    for (SimKernelRole role = SIM_KERNEL_RESIDUAL; role <= SIM_KERNEL_COARSE; role++)
        SIM_TRY(connect_outlets(&binder, role));
    SIM_TRY(connect_inlets(&binder));
    return sim_crossings_create(pool, scene, sweep, job->strip, unknowns.fields, &job->crossings);
}

int sim_job_contributions(const Job *job, SimKernelRole role, int row, int column,
                          Contribution **list) {
    int count = 0;
    for (int i = 0; i < job->outlet_counts[role]; i++) {
        Outlet *outlet = &job->outlets[role][i];
        if (outlet->row_field == row && outlet->column_field == column)
            list[count++] = &outlet->contribution;
    }
    for (int k = 0; k < job->crossings.count; k++)
        for (int i = 0; i < job->crossings.items[k].bridge_count; i++) {
            Bridge *bridge = &job->crossings.items[k].bridges[i];
            if (bridge->row_field == row && bridge->column_field == column)
                list[count++] = &bridge->contribution;
        }
    return count;
}
