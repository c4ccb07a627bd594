/* The `record` statement. */
#include "base/c_locale.h"
#include "base/output_file.h"
#include "base/system_error.h"
#include "output/text.h"
#include "program/sampling.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef SimStatus CellWriter(const SimRun *run, Pool *pool, FILE *stream, const SimColumn *column,
                             int component);

static SimStatus put_name(const SimRun *run, Pool *pool, FILE *stream, const SimColumn *column,
                          int component) {
    (void)run;
    const DataArray array = sim_column_array(column, NULL);
    const char *name;
    SIM_TRY(sim_component_name(pool, &array, (size_t)component, true, &name));
    sim_put_csv_text(stream, name);
    return SIM_OK;
}

static SimStatus put_value(const SimRun *run, Pool *pool, FILE *stream, const SimColumn *column,
                           int component) {
    (void)pool;
    const int slot = column->item.slot + component;
    if (!column->item.is_text)
        sim_put_number(stream, run->scene.slots[slot] + 0.0);
    else if (*sim_text_in(run, slot))
        sim_put_csv_text(stream, sim_text_in(run, slot));
    else
        fputs("\"\"", stream); /* readers pass over an empty line */
    return SIM_OK;
}

static SimStatus compose_line(const SimRun *run, Pool *pool, const SimOutput *output,
                              CellWriter *put_cell, const char **line) {
    SIM_USE_C_LOCALE();
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    if (!stream)
        return SIM_FAIL(pool->context, SIM_SOLVE_FAILED, "out of memory");
    SimStatus status = SIM_OK;
    for (int i = 0; i < output->column_count; i++)
        for (int c = 0; status == SIM_OK && c < output->columns[i].item.size; c++) {
            fputs(i + c > 0 ? "," : "", stream);
            status = put_cell(run, pool, stream, &output->columns[i], c);
        }
    if (fclose(stream) != 0)
        status = SIM_FAIL(pool->context, SIM_SOLVE_FAILED, "out of memory");
    if (status == SIM_OK)
        status = sim_format(pool, line, "%s\n", bytes);
    free(bytes);
    return status;
}

/* A row reaches the file in one call, so a run that is killed leaves whole rows. */
static SimStatus append_row(Context *context, const char *path, const char *row, Record *record) {
    const int file = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (file < 0)
        return SIM_FAIL_ON_FILE(context, "write", path, errno);
    const size_t size = strlen(row);
    int error = 0;
    for (size_t done = 0; done < size && !error;) {
        const ssize_t written = write(file, row + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            error = errno;
    }
    if (error && ftruncate(file, (off_t)record->content.length) != 0)
        sim_warn(context, "the last row of '%s' may be cut short", path);
    if (close(file) != 0 && !error)
        error = errno;
    if (error)
        return SIM_FAIL_ON_FILE(context, "write", path, error);
    sim_fingerprint_add(&record->content, row, size);
    return SIM_OK;
}

static SimStatus record_row(SimRun *run, const SimOutput *output) {
    SIM_SCRATCH(scratch, &run->context);
    const char *name, *path, *header, *row;
    JournalFile *file;
    SIM_TRY(sim_file_name(run, &scratch, output->name_slot, &name));
    SIM_TRY(sim_file_path(run, &scratch, name, &path));
    if (!sim_has_extension(name, ".csv"))
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "rows are recorded in a .csv file, not in '%s'", path);
    SIM_TRY(sim_journal_file(run, name, JOURNAL_RECORD, &file));
    SIM_TRY(compose_line(run, &scratch, output, put_name, &header));
    SIM_TRY(compose_line(run, &scratch, output, put_value, &row));
    Record *record = &file->record;
    if (!record->header) {
        SIM_TRY(sim_output_write(&run->context, path, sim_write_text, header));
        SIM_TRY(sim_format(&run->pool, &record->header, "%s", header));
        sim_fingerprint_add(&record->content, header, strlen(header));
    }
    if (strcmp(record->header, header) != 0)
        return SIM_FAIL(&run->context, SIM_BAD_INPUT,
                        "these are not the columns that '%s' has\nnote: it has %snote: this row "
                        "has %shint: give the items the same names, or record them in another file",
                        path, record->header, header);
    return append_row(&run->context, path, row, record);
}

SimStatus sim_record(SimRun *run, const SimOutput *output) {
    SIM_PHASE(&run->profile, PHASE_OUTPUT);
    return sim_place_failure(&run->scene, &output->place, record_row(run, output));
}
