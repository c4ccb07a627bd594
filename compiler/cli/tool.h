/* Runs another program, and waits for it. */
#ifndef SIMC_CLI_TOOL_H
#define SIMC_CLI_TOOL_H

#include "cli/options.h"

/* Gives 0 if it succeeded, 1 if it failed, and -1, with a report, if it could not be run or was
 * killed. It is told `name` as its own, and its standard output goes to the file `output`, unless
 * they are null. */
int run_tool(Diagnostics *diagnostics, Words command, const char *name, const char *output);

#endif
