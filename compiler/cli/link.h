/* Joins generated code to the runtime, by the C compiler and the tools that configure found. Each
 * call is false, with a report, on failure. The tools' own messages go to standard error. */
#ifndef SIMC_CLI_LINK_H
#define SIMC_CLI_LINK_H

#include "cli/installation.h"
#include "cli/options.h"

Words link_command(Arena *arena, const Installation *installation, const char *object,
                   const char *executable);
bool link_program(Diagnostics *diagnostics, const Installation *installation, const char *object,
                  const char *executable);

/* Makes one object of this and what it needs of the runtime, and hides all symbols but those that
 * start with "NAME_". So any number of such objects go into one program. */
bool link_privately(Diagnostics *diagnostics, const Installation *installation, const char *object,
                    const char *name, const char *whole);

bool link_archive(Diagnostics *diagnostics, const char *object, const char *archive);

/* Without an installation it gets no runtime, and only the maths library. `script` is a version
 * script, which lists the symbols that it shows. */
bool link_shared(Diagnostics *diagnostics, const Installation *installation, const char *object,
                 const char *script, const char *library);

#endif
