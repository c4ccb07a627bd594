/* All that a run remembers of the files that it makes: series, records, curves that grow, and the
 * counters of `every`. It is plain data, apart from `Delay` and `Drawing`, which only put work off.
 * A checkpoint holds the rest (checkpoint/results.c).
 */
#ifndef SIM_PROGRAM_JOURNAL_H
#define SIM_PROGRAM_JOURNAL_H

#include "base/fingerprint.h"
#include "plot/figure.h"

typedef enum JournalKind { JOURNAL_SERIES, JOURNAL_RECORD, JOURNAL_PICTURE } JournalKind;

typedef struct Series {
    size_t count, capacity;
    double *times;
} Series;

typedef struct Record {
    const char *header; /* the first line; null until it has been written */
    Fingerprint content;
} Record;

/* Those of a picture, which grow with each `plot`. */
typedef struct Curves {
    size_t count, capacity;
    Curve *items;
} Curves;

/* A file that is made anew as a whole falls behind while that would take too much of the time. */
typedef struct Delay {
    bool behind;
    double next; /* when it may be made again, by sim_seconds */
} Delay;

typedef struct Drawing {
    Pool pool; /* holds the figure while the file is behind */
    Figure figure;
    SimStatus (*draw)(Context *context, const char *path, const Figure *figure);
    bool warned;
} Drawing;

typedef struct JournalFile {
    const char *name; /* as the program gives it, without the folder of --output */
    JournalKind kind;
    Series series;
    Record record;
    Curves curves;
    Delay delay;
    Drawing drawing;
} JournalFile;

typedef struct Journal {
    size_t file_count, file_capacity;
    JournalFile **files;
    size_t visit_count;
    int64_t *visits; /* how often each statement with `every` has been reached */
} Journal;

/* The name in a slot, spelled so that "./a//b" and "a/b" are one file. */
SimStatus sim_file_name(const SimRun *run, Pool *pool, int slot, const char **name);

/* Where a file of that name goes. */
SimStatus sim_file_path(const SimRun *run, Pool *pool, const char *name, const char **path);

/* Null if the journal has no file of that name. */
JournalFile *sim_journal_find(const Journal *journal, const char *name);

/* Finds a file, or adds it. A name's extension settles its kind. */
SimStatus sim_journal_file(SimRun *run, const char *name, JournalKind kind, JournalFile **file);

/* Notes that a series or a picture has changed, and makes its file if that is `urgent` or due. */
SimStatus sim_journal_update(SimRun *run, JournalFile *file, bool urgent);

/* Makes all the files that are behind. `status` is that of the run: a failure there is kept with
 * its message, and one here then only gives a warning. */
SimStatus sim_journal_flush(SimRun *run, SimStatus status);

/* Waits until the records are on the disk. */
SimStatus sim_journal_sync(SimRun *run);

/* Makes the files agree with the journal: cuts records to their lengths, and indexes series. It
 * changes nothing unless every record starts with the rows that it should have. */
SimStatus sim_journal_rewind(SimRun *run);

/* Every file then starts anew, when it is next written. It also frees what the journal holds. */
void sim_journal_forget_files(Journal *journal);

#endif
