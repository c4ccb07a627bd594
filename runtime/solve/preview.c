/* The reports of a preview (simpreview.h). */
#include "assembly/batch.h"
#include "simpreview.h"
#include "solve/solve.h"

#include <string.h>

static FILE *start_report(const SimRun *run, const char *word, int analysis, int system) {
    fprintf(run->options.results, "%s %d %d ", word, analysis, system);
    return run->options.results;
}

static int number_of(const Solve *solve) {
    return (int)(solve->state - solve->run->systems);
}

static void report_size(const Solve *solve, const SimAnalysis *analysis) {
    fprintf(start_report(solve->run, "size", analysis->slot, number_of(solve)), "%d\n",
            solve->size);
}

SimStatus sim_preview_size(SimRun *run, const SimAnalysis *analysis) {
    SIM_PIN(run);
    Solve solve;
    SIM_TRY(sim_solve_open(run, analysis->coupling.system, &solve));
    report_size(&solve, analysis);
    return SIM_OK;
}

static SimStatus set_up_solver(const Solve *solve) {
    Factors *factors = &solve->state->factors;
    sim_pool_release(&factors->pool);
    SIM_TRY(sim_linearise(solve, &factors->pool, &factors->jacobian));
    return sim_solver_refresh(&solve->state->solver, &factors->jacobian.core);
}

SimStatus sim_preview_solver(const Solve *solve, const SimAnalysis *analysis) {
    SimRun *run = solve->run;
    const Solver *solver = &solve->state->solver;
    if (solve->state->previewed == analysis)
        return SIM_OK;
    solve->state->previewed = analysis;
    report_size(solve, analysis);
    if (solve->size == 0)
        return SIM_OK;
    SIM_TRY(set_up_solver(solve));
    if (sim_solver_null_vector(solver)) {
        fputc('\n', start_report(run, "singular", analysis->slot, number_of(solve)));
        return SIM_OK;
    }
    sim_solver_name(solver, start_report(run, "solver", analysis->slot, number_of(solve)));
    fputc('\n', run->options.results);
    fprintf(start_report(run, "reason", analysis->slot, number_of(solve)), "%s\n", solver->reason);
    return SIM_OK;
}

static void report_failure(const SimRun *run, int analysis, const SimCoupling *coupling) {
    const char *message = run->context.message;
    for (int i = 0; i < coupling->member_count; i++)
        report_failure(run, analysis, &coupling->members[i]);
    if (coupling->system >= 0 && *message)
        fprintf(start_report(run, "failure", analysis, coupling->system), "%.*s\n",
                (int)strcspn(message, "\n"), message);
}

SimStatus sim_preview_outcome(SimRun *run, const SimAnalysis *analysis) {
    report_failure(run, analysis->slot, &analysis->coupling);
    run->context.message[0] = '\0';
    return SIM_OK;
}

typedef struct Showing {
    const Solve *solve;
    const SimElementPreview *preview;
    const Workspace *workspace;
    const Region *region; /* whose first member is the cell */
} Showing;

static void report_vertices(const Showing *showing) {
    Index vertices[SIM_MAX_VERTICES];
    const int count = sim_member_vertices(showing->region, 0, vertices);
    for (int v = 0; v < count && !showing->preview->any_cell; v++) {
        double at[3];
        sim_node_position(showing->region->mesh, vertices[v], at);
        fprintf(start_report(showing->solve->run, "vertex", showing->preview->analysis,
                             showing->preview->system),
                "%a %a %a\n", at[0], at[1], at[2]);
    }
}

static void report_block(const Showing *showing, const Sweep *sweep, const Strip *strip,
                         const SimBlock *block, int order) {
    const SimRun *run = showing->solve->run;
    const int fields[] = {block->row_field, block->column_field};
    int components[2], sizes[2];
    for (int k = 0; k < 2; k++) {
        components[k] = run->scene.program->fields[fields[k]]->components;
        sizes[k] = components[k] * sim_strip_nodes(sweep, strip, fields[k]).length;
    }
    const SimNumbers unknowns = showing->solve->system->unknowns;
    FILE *stream = start_report(run, "block", showing->preview->analysis, showing->preview->system);
    fprintf(stream, "%g %d %d %d %d %d", run->scene.slots[SIM_SLOT_IMAGINARY], order,
            sim_place_among(unknowns, fields[0]), sim_place_among(unknowns, fields[1]), sizes[0],
            sizes[1]);
    for (ptrdiff_t i = 0; i < sizes[0]; i++)
        for (ptrdiff_t j = 0; j < sizes[1]; j++) {
            const ptrdiff_t a = i % components[0], b = j % components[1];
            const ptrdiff_t item = block->offset + (i - a) * sizes[1] + (j - b) * components[0] +
                                   a * components[1] + b;
            fprintf(stream, " %a", showing->workspace->outputs[item * SIM_LANES]);
        }
    fputc('\n', stream);
}

static void report_entry(const Showing *showing, const Sweep *sweep, const Strip *strip,
                         Index position) {
    const SimKernel *kernel = &strip->variant->kernels[SIM_KERNEL_JACOBIAN];
    for (int order = 0; order <= SIM_MAX_ORDER && kernel->function; order++) {
        sim_set_weights(showing->solve->run, order == 0, order == 1, order == 2);
        sim_run_batch(showing->workspace, strip, SIM_KERNEL_JACOBIAN, position);
        for (int i = 0; i < kernel->block_count; i++)
            if (kernel->blocks[i].column_field >= 0)
                report_block(showing, sweep, strip, &kernel->blocks[i], order);
    }
}

static void report_term(const Showing *showing, const Sweep *sweep) {
    const Member cell = showing->region->members[0];
    for (int k = 0; k < sweep->formula->variant_count; k++) {
        const Strip *strip = &sweep->strips[k];
        for (Index position = 0; position < strip->count; position++) {
            const Member own = sweep->region->members[sim_strip_entry(strip, position)];
            if (showing->preview->any_cell || (own.cell == cell.cell && own.part == cell.part))
                report_entry(showing, sweep, strip, position);
        }
    }
}

/* The lines may read what the analysis has yet to set. */
static void set_pace(SimRun *run, const SimElementPreview *preview) {
    double pace = 0;
    if (preview->in_time) {
        pace = run->scene.slots[SIM_SLOT_TIME_STEP] = sim_nominal_step(run, preview->in_time);
    } else if (preview->in_frequency) {
        pace = sim_slots_of(run, preview->in_frequency)[SIM_ANALYSIS_LIST];
        sim_set_frequency(run, pace);
    }
    fprintf(start_report(run, "pace", preview->analysis, preview->system), "%a\n", pace);
}

SimStatus sim_preview_element(SimRun *run, const SimElementPreview *preview) {
    SIM_PIN(run);
    SIM_SCRATCH(scratch, &run->context);
    Solve solve;
    Workspace *workspace;
    if (preview->terms.count == 0)
        return SIM_OK;
    set_pace(run, preview);
    SIM_TRY(sim_solve_open(run, preview->parts, &solve));
    const Sweep *const *sweeps = solve.state->sweeps;
    SIM_TRY(sim_workspaces_create(&scratch, &run->scene, sweeps, solve.system->term_count, 1,
                                  &workspace));
    const Showing showing = {&solve, preview, workspace, sweeps[preview->terms.items[0]]->region};
    report_vertices(&showing);
    for (int part = solve.system->is_complex; part >= 0; part--) {
        run->scene.slots[SIM_SLOT_IMAGINARY] = part;
        for (int i = 0; i < preview->terms.count; i++)
            report_term(&showing, sweeps[preview->terms.items[i]]);
    }
    return SIM_OK;
}
