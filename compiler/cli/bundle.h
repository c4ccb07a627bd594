/* The files of a library: NAME.h, libNAME.a, and on request libNAME.so and NAME.f90. */
#ifndef SIMC_CLI_BUNDLE_H
#define SIMC_CLI_BUNDLE_H

#include "cli/job.h"
#include "export/export.h"

typedef struct Bundle {
    const Job *job;
    const char *folder; /* empty, or with a slash at its end */
    const char *stem;   /* of the files' names */
    const char *name;   /* the same as an identifier */
    const Lowered *code;
    const char *header;
    const char *fortran;    /* or null */
    bool is_self_contained; /* its archive holds all that it needs of the runtime */
} Bundle;

/* Takes the folder and the names from -o, or else from the source. False after a report. */
bool bundle_name(Diagnostics *diagnostics, const Options *options, Bundle *bundle);

/* No file is replaced until all have been made. False after a report. */
bool bundle_write(const Bundle *bundle);

#endif
