/* The language server. */
#ifndef SIMC_SERVER_SERVER_H
#define SIMC_SERVER_SERVER_H

#include "syntax/diagnostics.h"

/* Speaks the Language Server Protocol on standard input and output, which it takes over for good,
 * until the editor says `exit` or goes away. The exit status is 0 if it said `shutdown` first, and
 * else 1. It needs a large stack. */
SimStatus serve_editor(Diagnostics *diagnostics, const char *stdlib_folder);

#endif
