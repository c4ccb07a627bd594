/* What every runtime call is given: where its failure goes, and how many threads it may use.
 *
 * A call that fails returns a status other than SIM_OK and leaves one message in the context. Only
 * the calling thread touches a context, so nothing inside a parallel region may fail or allocate.
 */
#ifndef SIM_BASE_CONTEXT_H
#define SIM_BASE_CONTEXT_H

#include "simrt.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Counts and numbers nodes, cells and unknowns. Offsets into longer arrays are size_t. */
typedef int32_t Index;
#define SIM_INDEX_MAX INT32_MAX

enum { SIM_MESSAGE_SIZE = 2048, SIM_MAX_THREADS = 1024 };

typedef struct Context {
    int threads;                          /* at least 1 */
    FILE *log;                            /* takes warnings; null for silence */
    bool shows_status;                    /* the log ends in a line that is to be overwritten */
    const char *volatile unfinished_file; /* for the handler of a signal to remove; or null */
    struct Profile *profile;              /* is told what pools take and give back; or null */
    size_t unvetted;   /* by how many bytes they have grown since the system was asked for room */
    bool lacks_memory; /* is what the message says */
    char message[SIM_MESSAGE_SIZE];
} Context;

#define SIM_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* A message starts in lower case and has no full stop. */
void sim_set_message(Context *context, const char *format, ...) SIM_PRINTF(2);
void sim_prefix_message(Context *context, const char *format, ...) SIM_PRINTF(2);
void sim_append_message(Context *context, const char *format, ...) SIM_PRINTF(2);
void sim_warn(Context *context, const char *format, ...) SIM_PRINTF(2);

/* A line at the end of the log, which must be a terminal. Whoever writes there erases it first. */
void sim_show_status(Context *context, const char *format, ...) SIM_PRINTF(2);
void sim_erase_status(Context *context);

/* Words a failure and yields its status: return SIM_FAIL(context, SIM_BAD_INPUT, "..."). */
#define SIM_FAIL(context, status, ...) (sim_set_message(context, __VA_ARGS__), (status))

/* Whether it failed in a way that another start or a shorter step could cure. */
static inline bool sim_may_recover(const Context *context, SimStatus status) {
    return status == SIM_SOLVE_FAILED && !context->lacks_memory;
}

/* Passes a failure upwards. */
#define SIM_TRY(call)                                                                              \
    do {                                                                                           \
        const SimStatus tried = (call);                                                            \
        if (tried != SIM_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

#define SIM_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define SIM_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SIM_MAX(a, b) ((a) > (b) ? (a) : (b))

/* -1, 0 or 1, as qsort wants it. */
#define SIM_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
