#include "program/run.h"
#include "base/input_file.h"
#include "base/stopwatch.h"
#include "output/text.h"
#include "program/tables.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

SimStatus sim_run_start(SimRun *run, const SimProgram *program) {
    *run = (SimRun){.context = {.threads = 1, .profile = &run->profile},
                    .pool = {.context = &run->context},
                    .scene = {.context = &run->context, .program = program},
                    .profile = {.since = sim_seconds()}};
    Pool *pool = &run->pool;
    SIM_TRY(sim_slots_create(run));
    SIM_NEW(pool, run->scene.regions, program->region_count);
    SIM_NEW(pool, run->scene.fields, program->field_count);
    SIM_NEW(pool, run->meshes, program->mesh_count);
    SIM_NEW(pool, run->regions, program->region_count);
    SIM_NEW(pool, run->fields, program->field_count);
    SIM_NEW(pool, run->formulas, program->formula_count);
    SIM_NEW(pool, run->systems, program->system_count);
    for (int i = 0; i < program->formula_count; i++)
        run->formulas[i].pool.context = &run->context;
    const Pool empty = {.context = &run->context};
    for (int i = 0; i < program->system_count; i++)
        run->systems[i] = (SystemState){.pool = empty,
                                        .constraint_pool = empty,
                                        .solver = sim_solver(&run->context),
                                        .factors.pool = empty,
                                        .spectrum_pool = empty};
    SIM_NEW(pool, run->texts, program->text_count);
    run->text_count = run->text_capacity = (size_t)program->text_count;
    for (int i = 0; i < program->text_count; i++)
        run->texts[i] = program->texts[i];
    return SIM_OK;
}

static void release_system(SystemState *state) {
    sim_solver_release(&state->solver);
    sim_complex_solver_destroy(&state->complex_solver);
    Pool *const pools[] = {&state->pool, &state->constraint_pool, &state->factors.pool,
                           &state->spectrum_pool};
    for (size_t i = 0; i < SIM_COUNT_OF(pools); i++)
        sim_pool_release(pools[i]);
}

void sim_run_release(SimRun *run) {
    const SimProgram *program = run->scene.program;
    for (int i = 0; run->systems && i < program->system_count; i++)
        release_system(&run->systems[i]);
    for (int i = 0; run->formulas && i < program->formula_count; i++)
        sim_pool_release(&run->formulas[i].pool);
    for (int i = 0; run->fields && i < program->field_count; i++)
        sim_shared_release(&run->fields[i].memory);
    for (int i = 0; run->regions && i < program->region_count; i++)
        sim_shared_release(&run->regions[i].memory);
    for (int i = 0; run->meshes && i < program->mesh_count; i++)
        sim_shared_release(&run->meshes[i].memory);
    sim_tables_release(run);
    sim_journal_forget_files(&run->journal);
    sim_pool_release(&run->pool);
}

SimStatus sim_text_number(SimRun *run, const char *text, double *number) {
    size_t known = 0;
    while (known < run->text_count && strcmp(run->texts[known], text) != 0)
        known++;
    *number = (double)known;
    if (known < run->text_count)
        return SIM_OK;
    char *copy;
    SIM_NEW(&run->pool, copy, strlen(text) + 1);
    SIM_GROW(&run->pool, run->texts, run->text_count, run->text_capacity);
    run->texts[run->text_count++] = memcpy(copy, text, strlen(text) + 1);
    return SIM_OK;
}

const char *sim_text_in(const SimRun *run, int slot) {
    return run->texts[(size_t)run->scene.slots[slot]];
}

SimStatus sim_find_input(const SimRun *run, Pool *pool, const char *name, const char **path) {
    char beside[PATH_MAX] = "";
    const bool has_folder =
        readlink("/proc/self/exe", beside, sizeof beside - 1) > 0 && strrchr(beside, '/');
    if (has_folder)
        *strrchr(beside, '/') = '\0';
    const char *const folders[] = {run->scene.program->source_folder, has_folder ? beside : ".",
                                   "."};
    return sim_input_find(pool, name, folders, 2 + has_folder, path);
}

SimStatus sim_note_input(SimRun *run, const char *name, const char *path, Fingerprint *content) {
    if (!run->options.saves && !content)
        return SIM_OK;
    size_t known = 0;
    while (known < run->input_count && strcmp(run->inputs[known].name, name) != 0)
        known++;
    if (known == run->input_count) {
        SIM_GROW(&run->pool, run->inputs, run->input_count, run->input_capacity);
        SIM_TRY(sim_format(&run->pool, &run->inputs[run->input_count++].name, "%s", name));
    }
    SIM_TRY(sim_fingerprint_file(&run->context, path, UINT64_MAX, &run->inputs[known].content));
    if (content)
        *content = run->inputs[known].content;
    return SIM_OK;
}

/* It lives in its own pool. */
SimStatus sim_shared_create(SimRun *run, Shared *needs, Shared **shared) {
    Pool pool = {.context = &run->context};
    SIM_NEW(&pool, *shared, 1);
    **shared = (Shared){pool, 1, needs};
    if (needs)
        needs->users++;
    return SIM_OK;
}

void sim_shared_release(Shared **shared) {
    Shared *own = *shared;
    *shared = NULL;
    if (!own || --own->users > 0)
        return;
    Shared last = *own;
    sim_pool_release(&last.pool);
    sim_shared_release(&last.needs);
}

bool sim_is_pinned(const SimRun *run, Stamp checked) {
    return run->pinned_since > 0 && checked >= run->pinned_since;
}

bool sim_take_arguments(double *kept, const double *slots, int count) {
    bool changed = false;
    for (int i = 0; i < count; i++) {
        changed |= kept[i] != slots[i];
        kept[i] = slots[i];
    }
    return changed;
}
