#include "base/output_file.h"
#include "base/stopwatch.h"
#include "base/system_error.h"
#include "output/pvd.h"
#include "output/text.h"
#include "program/run.h"
#include "simoutput.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* After a file is made, the run has this many times as long to itself. */
enum { REST = 20 };

SimStatus sim_file_name(const SimRun *run, Pool *pool, int slot, const char **name) {
    const char *given = sim_text_in(run, slot);
    char *plain;
    size_t length = 0;
    SIM_NEW(pool, plain, strlen(given) + 1);
    for (const char *c = given; *c; c++) {
        const bool starts_part = c == given || c[-1] == '/';
        if (starts_part && c[0] == '.' && c[1] == '/')
            c++;
        else if (c == given || !starts_part || *c != '/')
            plain[length++] = *c;
    }
    *name = plain;
    return SIM_OK;
}

SimStatus sim_file_path(const SimRun *run, Pool *pool, const char *name, const char **path) {
    const char *folder = run->options.output_folder;
    *path = name;
    return !folder || name[0] == '/' ? SIM_OK : sim_format(pool, path, "%s/%s", folder, name);
}

JournalFile *sim_journal_find(const Journal *journal, const char *name) {
    for (size_t i = 0; i < journal->file_count; i++)
        if (strcmp(journal->files[i]->name, name) == 0)
            return journal->files[i];
    return NULL;
}

SimStatus sim_journal_file(SimRun *run, const char *name, JournalKind kind, JournalFile **file) {
    Journal *journal = &run->journal;
    *file = sim_journal_find(journal, name);
    if (*file)
        return SIM_OK;
    SIM_NEW(&run->pool, *file, 1);
    **file = (JournalFile){.kind = kind, .drawing.pool.context = &run->context};
    SIM_TRY(sim_format(&run->pool, &(*file)->name, "%s", name));
    SIM_GROW(&run->pool, journal->files, journal->file_count, journal->file_capacity);
    journal->files[journal->file_count++] = *file;
    return SIM_OK;
}

static SimStatus make_file(SimRun *run, JournalFile *file) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    SIM_SCRATCH(scratch, &run->context);
    const double start = sim_seconds();
    const char *path;
    file->delay.behind = false;
    SIM_TRY(sim_file_path(run, &scratch, file->name, &path));
    const SimStatus status =
        file->kind == JOURNAL_SERIES
            ? sim_write_pvd(&run->context, path, file->series.count, file->series.times)
            : file->drawing.draw(&run->context, path, &file->drawing.figure);
    sim_pool_release(&file->drawing.pool);
    const double end = sim_seconds();
    file->delay.next = end + REST * (end - start);
    return status;
}

SimStatus sim_journal_update(SimRun *run, JournalFile *file, bool urgent) {
    file->delay.behind = true;
    return urgent || sim_seconds() >= file->delay.next ? make_file(run, file) : SIM_OK;
}

SimStatus sim_journal_flush(SimRun *run, SimStatus status) {
    for (size_t i = 0; i < run->journal.file_count; i++) {
        JournalFile *file = run->journal.files[i];
        if (!file->delay.behind)
            continue;
        const Context before = run->context;
        const SimStatus own = make_file(run, file);
        if (status == SIM_OK) {
            status = own;
            continue;
        }
        if (own != SIM_OK)
            sim_warn(&run->context, "%s", run->context.message);
        run->context = before;
    }
    return status;
}

typedef SimStatus RecordAction(Context *context, const char *path, const Record *record);

static SimStatus for_each_record(SimRun *run, RecordAction *act) {
    SIM_SCRATCH(scratch, &run->context);
    for (size_t i = 0; i < run->journal.file_count; i++) {
        const JournalFile *file = run->journal.files[i];
        const char *path;
        if (file->kind != JOURNAL_RECORD)
            continue;
        SIM_TRY(sim_file_path(run, &scratch, file->name, &path));
        SIM_TRY(act(&run->context, path, &file->record));
    }
    return SIM_OK;
}

static SimStatus sync_record(Context *context, const char *path, const Record *record) {
    (void)context, (void)record;
    sim_sync_path(path);
    return SIM_OK;
}

SimStatus sim_journal_sync(SimRun *run) {
    return for_each_record(run, sync_record);
}

static SimStatus check_record(Context *context, const char *path, const Record *record) {
    Fingerprint found;
    if (access(path, W_OK) != 0) {
        sim_set_file_message(context, "go on with", path, errno);
        sim_append_message(context, "\nhint: a restart needs the records of the run, and so its "
                                    "working folder or its --output");
        return SIM_BAD_INPUT;
    }
    SIM_TRY(sim_fingerprint_file(context, path, record->content.length, &found));
    if (found.length == record->content.length && found.checksum == record->content.checksum)
        return SIM_OK;
    return SIM_FAIL(context, SIM_BAD_INPUT, "cannot go on with '%s': %s", path,
                    found.length < record->content.length
                        ? "it has lost rows that were recorded"
                        : "its rows are not those that were recorded");
}

static SimStatus cut_record(Context *context, const char *path, const Record *record) {
    return truncate(path, (off_t)record->content.length) == 0
               ? SIM_OK
               : SIM_FAIL_ON_FILE(context, "go on with", path, errno);
}

SimStatus sim_journal_rewind(SimRun *run) {
    SIM_TRY(for_each_record(run, check_record));
    SIM_TRY(for_each_record(run, cut_record));
    for (size_t i = 0; i < run->journal.file_count; i++)
        if (run->journal.files[i]->kind == JOURNAL_SERIES)
            SIM_TRY(make_file(run, run->journal.files[i]));
    return SIM_OK;
}

void sim_journal_forget_files(Journal *journal) {
    for (size_t i = 0; i < journal->file_count; i++)
        sim_pool_release(&journal->files[i]->drawing.pool);
    journal->file_count = 0;
}

SimStatus sim_thin(SimRun *run, const SimThinning *thinning) {
    Journal *journal = &run->journal;
    double *period = &run->scene.slots[thinning->slot];
    if (!sim_is_period(*period))
        return SIM_FAIL_AT(&run->scene, &thinning->place, SIM_BAD_INPUT,
                           "'every' must be a whole number from 1 up, not %.10g", *period);
    if ((size_t)thinning->statement >= journal->visit_count) {
        SIM_RESIZE(&run->pool, journal->visits, thinning->statement + 1);
        journal->visit_count = (size_t)thinning->statement + 1;
    }
    *period = fmod((double)++journal->visits[thinning->statement], round(*period)) == 0;
    return SIM_OK;
}
