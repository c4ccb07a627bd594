/* The commands. Each yields whether it succeeded. One that is given `diagnostics` leaves its
 * reports there for the caller to print. */
#ifndef SIMC_CLI_COMMANDS_H
#define SIMC_CLI_COMMANDS_H

#include "cli/options.h"

bool command_build(Diagnostics *diagnostics, const Options *options);
bool command_check(const Options *options);

/* Returns only on failure: otherwise the program has taken the compiler's place. */
bool command_run(Diagnostics *diagnostics, const Options *options);

#endif
