/* Joins a program's object file to the runtime, by the C compiler that configure found. */
#ifndef SIMC_CLI_LINK_H
#define SIMC_CLI_LINK_H

#include "cli/installation.h"
#include "cli/options.h"

Words link_command(Arena *arena, const Installation *installation, const char *object,
                   const char *executable);

/* False, with a report, on failure. The linker's own messages go to standard error. */
bool link_program(Diagnostics *diagnostics, const Installation *installation, const char *object,
                  const char *executable);

#endif
