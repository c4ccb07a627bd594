/* The files that come with the compiler. They are found from its own executable, so that a build
 * folder or an installation may be moved as a whole. */
#ifndef SIMC_CLI_INSTALLATION_H
#define SIMC_CLI_INSTALLATION_H

#include "syntax/diagnostics.h"

/* All paths are absolute. */
typedef struct Installation {
    const char *compiler;
    const char *runtime_library;
    const char *stdlib_folder;
} Installation;

/* False, with a report, if the compiler has been parted from its files. */
bool installation_find(Diagnostics *diagnostics, Installation *installation);

#endif
