/* The commands. Each yields whether it succeeded. One that is given `diagnostics` leaves its
 * reports there for the caller to print. */
#ifndef SIMC_CLI_COMMANDS_H
#define SIMC_CLI_COMMANDS_H

#include "cli/options.h"

bool command_build(Diagnostics *diagnostics, const Options *options);
bool command_check(const Options *options);
bool command_explain(Diagnostics *diagnostics, const Options *options);
bool command_kernels(Diagnostics *diagnostics, const Options *options);
bool command_doc(Diagnostics *diagnostics, const Options *options);

/* These two have a further outcome, so they yield the exit status. */
SimStatus command_format(Diagnostics *diagnostics, const Options *options);
SimStatus command_lsp(Diagnostics *diagnostics);

/* Returns only on failure: otherwise the program has taken the compiler's place. */
bool command_run(Diagnostics *diagnostics, const Options *options);

#endif
