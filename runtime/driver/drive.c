#include "driver/drive.h"
#include "program/parameters.h"

#include "base/output_file.h"
#include "base/stopwatch.h"
#include "checkpoint/checkpoint.h"
#include "driver/interrupt.h"
#include "output/text.h"

SimStatus sim_set_out(SimRun *run, const Course *course) {
    run->options.saves = course->checkpoint != NULL;
    SIM_TRY(sim_keep_settings(run));
    if (course->checkpoint && sim_has_extension(course->checkpoint, ".sim"))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "a checkpoint may not take the place of a program, '%s'",
                        course->checkpoint);
    if (course->checkpoint)
        SIM_TRY(sim_output_prepare(&run->context, course->checkpoint));
    if (!course->restart)
        return SIM_OK;
    SIM_TRY(sim_checkpoint_restore(run, course->restart));
    if (run->failed_checks > 0)
        fprintf(run->options.errors, "note: %d check%s failed before the checkpoint\n",
                run->failed_checks, run->failed_checks == 1 ? "" : "s");
    return SIM_OK;
}

/* A run that can go on is worth more than a checkpoint. */
static SimStatus save(SimRun *run, Course *course) {
    SIM_TRY(sim_journal_flush(run, SIM_OK));
    const SimStatus status = sim_checkpoint_save(run, course->checkpoint);
    const int noted = sim_noted_signal();
    if (status == SIM_OK)
        course->stopped_by = noted;
    else if (noted)
        sim_prefix_message(&run->context, "the run was stopped, but not saved: ");
    else
        sim_warn(&run->context, "no checkpoint was made: %s", run->context.message);
    return noted ? status : SIM_OK;
}

static SimStatus advance(SimRun *run, Course *course) {
    const double *resume = &run->scene.slots[SIM_SLOT_RESUME];
    double due = sim_seconds() + course->period;
    while (*resume >= 0 && !course->stopped_by) {
        SIM_TRY(run->scene.program->run(run, run->scene.slots));
        if (course->checkpoint && (*resume < 0 || sim_noted_signal() || sim_seconds() >= due)) {
            SIM_TRY(save(run, course));
            due = sim_seconds() + course->period;
        }
    }
    return SIM_OK;
}

SimStatus sim_drive(SimRun *run, Course *course) {
    return sim_journal_flush(run, advance(run, course));
}
