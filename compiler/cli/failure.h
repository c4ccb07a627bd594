/* Reports failures that have no place in a program. The first two yield false. */
#ifndef SIMC_CLI_FAILURE_H
#define SIMC_CLI_FAILURE_H

#include "base/system_error.h"
#include "syntax/diagnostics.h"

#include <errno.h>

/* Reports the message that a runtime call left in the arena's context. */
static inline bool fail_with_context(Diagnostics *diagnostics) {
    report(diagnostics, SEVERITY_ERROR, (Span){0}, "%s", diagnostics->arena->context.message);
    return false;
}

/* Reports "cannot ACTION 'PATH': CAUSE", where `error` is a value of errno. */
static inline bool fail_on_file(Diagnostics *diagnostics, const char *action, const char *path,
                                int error) {
    sim_set_file_message(&diagnostics->arena->context, action, path, error);
    return fail_with_context(diagnostics);
}

/* False, with a report, if not all that was printed has reached standard output. */
static inline bool finish_printing(Diagnostics *diagnostics) {
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           fail_on_file(diagnostics, "write", "<stdout>", errno);
}

#endif
