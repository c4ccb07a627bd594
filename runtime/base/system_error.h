/* Words the failure of a call to the operating system. */
#ifndef SIM_BASE_SYSTEM_ERROR_H
#define SIM_BASE_SYSTEM_ERROR_H

#include "base/context.h"

/* Leaves "cannot ACTION 'PATH': CAUSE", where `error` is a value of errno. */
void sim_set_file_message(Context *context, const char *action, const char *path, int error);

#define SIM_FAIL_ON_FILE(context, action, path, error)                                             \
    (sim_set_file_message(context, action, path, error), SIM_BAD_INPUT)

#endif
