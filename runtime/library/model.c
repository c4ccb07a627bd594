/* A model's life, its settings and its messages. */
#define _GNU_SOURCE /* NOLINT: for fegetexcept */
#include "library/model.h"
#include "base/c_locale.h"
#include "program/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char NO_MEMORY[] = "there is not enough memory";

/* OpenMP's threads have the arithmetic that the host had when they started. They are woken only if
 * that looks unusual, since it takes longer than a small call does. */
static int threads_to_set(const SimModel *model) {
    const bool is_usual = fegetround() == FE_TONEAREST && fegetexcept() == 0;
    return is_usual ? 1 : SIM_MAX(model->context.threads, model->run.context.threads);
}

HostState sim_enter_model(SimModel *model) {
    const HostState host = {model, sim_enter_c_locale(), threads_to_set(model),
                            sim_swap_library_threads(model->context.threads)};
#pragma omp parallel num_threads(host.team)
    {
        fegetenv(&model->hosts_arithmetic[omp_get_thread_num()]);
        fesetenv(FE_DFL_ENV);
    }
    return host;
}

void sim_leave_model(const HostState *host) {
#pragma omp parallel num_threads(host->team)
    fesetenv(&host->model->hosts_arithmetic[omp_get_thread_num()]);
    sim_set_library_threads(&host->threads);
    sim_leave_c_locale(&host->locale);
}

static void close_transcript(Transcript *transcript) {
    if (transcript->stream)
        fclose(transcript->stream);
    free(transcript->text);
    *transcript = (Transcript){0};
}

static FILE *open_transcript(Transcript *transcript) {
    close_transcript(transcript);
    transcript->stream = open_memstream(&transcript->text, &transcript->size);
    return transcript->stream;
}

/* Each is told once. */
static void hand_over_failed_checks(SimModel *model, FILE *stream) {
    Transcript *checks = &model->failed_checks;
    if (fflush(checks->stream) == 0)
        fwrite(checks->text, 1, checks->size, stream);
    rewind(checks->stream);
    model->run.failed_checks = 0;
}

SimStatus sim_answer_host(SimModel *model, SimStatus status) {
    if (status == SIM_OK || status == SIM_ENDED || !open_transcript(&model->message))
        return status;
    Transcript *message = &model->message;
    if (status == SIM_CHECK_FAILED)
        hand_over_failed_checks(model, message->stream);
    else
        sim_print_failure(&model->run, NULL, message->stream);
    sim_forget_failure(&model->run.scene);
    if (fflush(message->stream) == 0 && message->size > 0)
        message->text[message->size - 1] = '\0'; /* the last line's end */
    return status;
}

const char *sim_model_message(const SimModel *model) {
    if (!model)
        return "there is no model: it has been destroyed, or there was no memory to make it";
    return model->message.text ? model->message.text : NO_MEMORY;
}

static void apply_settings(SimModel *model) {
    SimRun *run = &model->run;
    run->context.log = model->context.log;
    run->options = (RunOptions){.output_folder = model->folder,
                                .keeps_latest = true,
                                .results = model->results,
                                .errors = model->failed_checks.stream};
    if (model->standing != STANDING_VOID)
        run->scene.slots[model->library->writes_slot] = model->writes;
}

static void drop_run(SimModel *model) {
    SimRun *run = &model->run;
    if (model->standing == STANDING_VOID)
        return;
    if (sim_journal_flush(run, SIM_OK) != SIM_OK)
        sim_warn(&run->context, "%s", run->context.message);
    sim_run_release(run);
    model->standing = STANDING_VOID;
}

static SimStatus start_run(SimModel *model) {
    SimRun *run = &model->run;
    model->standing = STANDING_NEW;
    SIM_TRY(sim_run_start(run, model->library->program));
    run->context.threads = model->context.threads;
    SIM_NEW(&run->pool, model->passed, model->library->statement_count);
    if (!open_transcript(&model->failed_checks))
        return SIM_FAIL(&run->context, SIM_SOLVE_FAILED, NO_MEMORY);
    apply_settings(model);
    sim_mark_vars_unset(model);
    for (size_t i = 0; i < model->gift_count; i++)
        if (model->gifts[i].parameter)
            SIM_TRY(sim_give_parameter(model, &model->gifts[i]));
    return SIM_OK;
}

SimStatus sim_renew_model(SimModel *model) {
    if (strcmp(model->library->release, SIM_RELEASE) != 0)
        return SIM_FAIL(&model->run.context, SIM_BAD_INPUT,
                        "the model was built by simc %s, but is linked to the runtime of %s\n"
                        "hint: build it again",
                        model->library->release, SIM_RELEASE);
    drop_run(model);
    const SimStatus status = start_run(model);
    if (status != SIM_OK)
        drop_run(model);
    return status;
}

SimStatus sim_model_create(SimModel **model, const SimLibrary *library) {
    if (!model)
        return SIM_BAD_INPUT;
    SimModel *made = *model = malloc(sizeof *made);
    if (!made)
        return SIM_SOLVE_FAILED;
    *made = (SimModel){.library = library,
                       .standing = STANDING_VOID,
                       .context.threads = omp_get_max_threads(),
                       .pool.context = &made->context};
    if (open_transcript(&made->message))
        fflush(made->message.stream);
    SIM_ENTER(made);
    return sim_answer_host(made, sim_renew_model(made));
}

void sim_model_destroy(SimModel **model) {
    if (!model || !*model)
        return;
    SimModel *own = *model;
    *model = NULL;
    const HostState host = sim_enter_model(own);
    drop_run(own);
    sim_leave_model(&host);
    close_transcript(&own->failed_checks);
    close_transcript(&own->message);
    sim_pool_release(&own->pool);
    free(own);
}

SimStatus sim_model_use_threads(SimModel *model, int count) {
    SIM_ENTER(model);
    if (count < 1 || count > SIM_MAX_THREADS)
        return sim_answer_host(model, SIM_FAIL(&model->run.context, SIM_BAD_INPUT,
                                               "the number of threads is from 1 to %d, not %d",
                                               SIM_MAX_THREADS, count));
    model->context.threads = count;
    if (model->standing <= STANDING_OPENED)
        drop_run(model);
    return SIM_OK;
}

void sim_model_print_to(SimModel *model, FILE *results, FILE *warnings) {
    if (!model)
        return;
    model->results = results;
    model->context.log = warnings;
    apply_settings(model);
}

/* Puts a copy in the model's own pool, in place of `*kept`. */
static SimStatus keep(SimModel *model, void **kept, const void *content, size_t size) {
    void *copy = sim_pool_array(&model->pool, size, 1);
    if (!copy)
        return sim_out_of_memory(&model->run.context, (double)size);
    sim_pool_free(&model->pool, *kept);
    *kept = memcpy(copy, content, size);
    return SIM_OK;
}

/* The files in the old folder are completed, and those in a new one start anew. */
static SimStatus write_to(SimModel *model, const char *folder) {
    const bool has_run = model->standing != STANDING_VOID;
    if (has_run)
        SIM_TRY(sim_journal_flush(&model->run, SIM_OK));
    if (folder && !(model->folder && strcmp(folder, model->folder) == 0)) {
        void *kept = model->folder;
        SIM_TRY(keep(model, &kept, folder, strlen(folder) + 1));
        model->folder = kept;
        if (has_run)
            sim_journal_forget_files(&model->run.journal);
    }
    model->writes = folder != NULL;
    apply_settings(model);
    return SIM_OK;
}

SimStatus sim_model_write_to(SimModel *model, const char *folder) {
    SIM_ENTER(model);
    return sim_answer_host(model, write_to(model, folder));
}

static SimStatus make_room_for_gift(SimModel *model) {
    SIM_GROW(&model->pool, model->gifts, model->gift_count, model->gift_capacity);
    return SIM_OK;
}

SimStatus sim_remember_gift(SimModel *model, Gift gift, const void *content, size_t size) {
    if (make_room_for_gift(model) != SIM_OK)
        return sim_out_of_memory(&model->run.context, sizeof gift);
    Gift *place = model->gifts, *end = place + model->gift_count;
    while (place < end && (place->parameter != gift.parameter || place->field != gift.field ||
                           place->copy != gift.copy))
        place++;
    gift.content = place < end ? place->content : NULL;
    SIM_TRY(keep(model, &gift.content, content, size));
    *place = gift;
    model->gift_count += place == end;
    return SIM_OK;
}

SimStatus sim_vet_pointer(SimModel *model, const char *what, const void *pointer) {
    return pointer ? SIM_OK
                   : SIM_FAIL(&model->run.context, SIM_BAD_INPUT, "%s is a null pointer", what);
}

SimStatus sim_vet_array(SimModel *model, const char *name, size_t wanted, size_t count,
                        const double *values) {
    if (count != wanted)
        return SIM_FAIL(&model->run.context, SIM_BAD_INPUT, "'%s' has %zu number%s, not %zu", name,
                        wanted, wanted == 1 ? "" : "s", count);
    return count > 0 ? sim_vet_pointer(model, "the array", values) : SIM_OK;
}

SimStatus sim_vet_numbers(SimModel *model, const char *name, size_t wanted, size_t count,
                          const double *values) {
    SIM_TRY(sim_vet_array(model, name, wanted, count, values));
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return SIM_FAIL(&model->run.context, SIM_BAD_INPUT,
                            "number %zu of those for '%s' is %g", i, name, values[i]);
    return SIM_OK;
}
