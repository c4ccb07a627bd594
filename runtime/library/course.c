/* Takes a model's program from stop to stop (simlibrary.h), as far as the host asks. */
#include "library/model.h"
#include "solve/solve.h"

#include <string.h>

static double *resume_of(const SimModel *model) {
    return &model->run.scene.slots[SIM_SLOT_RESUME];
}

static bool is_at_end(const SimModel *model) {
    return *resume_of(model) < 0;
}

static bool is_at(const SimModel *model, int statement, SimStop stop) {
    return *resume_of(model) == sim_pause_at(statement, stop);
}

/* Of the stop that the program is at. */
static int present_statement(const SimModel *model) {
    return ((int)*resume_of(model) - sim_pause_at(0, SIM_STOP_BEFORE)) / SIM_STOPS;
}

static SimStatus go_to_next_stop(SimModel *model) {
    SimRun *run = &model->run;
    SIM_TRY(model->library->program->run(run, run->scene.slots));
    if (is_at(model, present_statement(model), SIM_STOP_AFTER))
        model->passed[present_statement(model)] = true;
    return SIM_OK;
}

static SimStatus open_run(SimModel *model) {
    SIM_TRY(go_to_next_stop(model));
    return sim_give_fields(model);
}

SimStatus sim_open_model(SimModel *model) {
    if (model->standing == STANDING_VOID)
        SIM_TRY(sim_renew_model(model));
    if (model->standing != STANDING_NEW)
        return SIM_OK;
    const SimStatus status = open_run(model);
    model->standing = status == SIM_OK ? STANDING_OPENED : STANDING_FAILED;
    return status;
}

/* A run that has failed is given up, and so is one that has ended unless `repeats`. */
static SimStatus set_out(SimModel *model, bool repeats) {
    if (model->standing == STANDING_FAILED || (model->standing == STANDING_ENDED && !repeats))
        SIM_TRY(sim_renew_model(model));
    SIM_TRY(sim_open_model(model));
    return model->standing == STANDING_OPENED ? sim_require_fitting_fields(model) : SIM_OK;
}

/* Notes how far the run has come, and brings its files up to date if it may not go on. */
static SimStatus arrive(SimModel *model, SimStatus status, bool may_be_last) {
    if (status != SIM_OK || may_be_last)
        status = sim_journal_flush(&model->run, status);
    model->standing = status != SIM_OK ? STANDING_FAILED : STANDING_UNDER_WAY;
    return status;
}

static SimStatus end_run(SimModel *model, SimStatus status) {
    SIM_TRY(arrive(model, status, true));
    model->standing = STANDING_ENDED;
    return model->run.failed_checks > 0 ? SIM_CHECK_FAILED : SIM_OK;
}

static SimStatus run_to_end(SimModel *model) {
    SIM_TRY(set_out(model, false));
    SimStatus status = SIM_OK;
    while (status == SIM_OK && !is_at_end(model))
        status = go_to_next_stop(model);
    return end_run(model, status);
}

SimStatus sim_model_run(SimModel *model) {
    SIM_ENTER(model);
    return sim_answer_host(model, run_to_end(model));
}

static bool has_new_result(const SimModel *model) {
    const int statement = present_statement(model);
    return is_at(model, statement, SIM_STOP_SOLVED) &&
           !sim_slots_of(&model->run,
                         model->library->statements[statement].analysis)[SIM_ANALYSIS_ENDED];
}

static SimStatus take_step(SimModel *model) {
    SIM_TRY(set_out(model, false));
    SimStatus status = SIM_OK;
    while (status == SIM_OK && !is_at_end(model)) {
        const bool is_last = has_new_result(model); /* what follows is its block */
        status = go_to_next_stop(model);
        if (is_last)
            return arrive(model, status, false);
    }
    SIM_TRY(end_run(model, status));
    return SIM_ENDED;
}

SimStatus sim_model_step(SimModel *model) {
    SIM_ENTER(model);
    return sim_answer_host(model, take_step(model));
}

static SimStatus refuse_statement(SimModel *model, const char *name, const char *fault) {
    Context *context = &model->run.context;
    const SimLibrary *library = model->library;
    sim_set_message(context, "%s 'solve' outside a block is called '%s'", fault, name);
    const char *joint = "\nhint: the program has ";
    for (int i = 0; i < library->statement_count; i++)
        if (library->statements[i].stands_alone) {
            sim_append_message(context, "%s'%s'", joint, library->statements[i].name);
            joint = ", ";
        }
    return SIM_BAD_INPUT;
}

/* Of statements that have the same full name, it is the first. */
static SimStatus find_statement(SimModel *model, const char *name, int *number) {
    const SimSolveStatement *statements = model->library->statements;
    *number = -1;
    for (int i = 0; i < model->library->statement_count; i++) {
        if (!statements[i].stands_alone ||
            (strcmp(statements[i].name, name) != 0 && strcmp(statements[i].equations, name) != 0))
            continue;
        if (*number < 0)
            *number = i;
        else if (strcmp(statements[*number].name, statements[i].name) != 0)
            return refuse_statement(model, name, "more than one");
    }
    return *number < 0 ? refuse_statement(model, name, "no") : SIM_OK;
}

/* A statement that lies behind is carried out on a detour, after which the program is where it was.
 */
static SimStatus pass_statement(SimModel *model, int number) {
    const double position = *resume_of(model);
    const bool lies_behind = model->passed[number];
    if (lies_behind)
        *resume_of(model) = sim_pause_at(number, SIM_STOP_BEFORE);
    do
        SIM_TRY(go_to_next_stop(model));
    while (!is_at(model, number, SIM_STOP_AFTER));
    if (lies_behind)
        *resume_of(model) = position;
    return SIM_OK;
}

static SimStatus solve(SimModel *model, const char *name) {
    int number = 0;
    SIM_TRY(sim_vet_pointer(model, "the statement's name", name));
    SIM_TRY(set_out(model, true));
    SIM_TRY(find_statement(model, name, &number));
    const bool had_ended = model->standing == STANDING_ENDED;
    SIM_TRY(arrive(model, pass_statement(model, number), true));
    if (had_ended)
        model->standing = STANDING_ENDED;
    return model->run.failed_checks > 0 ? SIM_CHECK_FAILED : SIM_OK;
}

SimStatus sim_model_solve(SimModel *model, const char *statement) {
    SIM_ENTER(model);
    return sim_answer_host(model, solve(model, statement));
}
