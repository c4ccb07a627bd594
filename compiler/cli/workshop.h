/* A private temporary folder for files that are being made. It goes, with the files in it, however
 * the compiler ends: a process waits for that moment. */
#ifndef SIMC_CLI_WORKSHOP_H
#define SIMC_CLI_WORKSHOP_H

#include "syntax/diagnostics.h"

#include <sys/types.h>

typedef struct Workshop {
    const char *folder;
    pid_t sweeper;
    int lifeline; /* the sweeper starts when this end of a pipe is closed */
} Workshop;

/* False, with a report, on failure. */
bool workshop_open(Diagnostics *diagnostics, Workshop *workshop);

/* Returns when the folder is gone. */
void workshop_close(const Workshop *workshop);

/* Copies a finished file to `path`, where it appears whole or not at all. The copy of an executable
 * is executable. A failure leaves its message in the arena's context. */
bool workshop_deliver(Arena *arena, const char *finished, const char *path);

#endif
