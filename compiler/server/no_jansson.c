/* Stands in for the language server, in a build without jansson. */
#include "server/server.h"

SimStatus serve_editor(Diagnostics *diagnostics, const char *stdlib_folder) {
    (void)stdlib_folder;
    Diagnostic *entry = report(diagnostics, SEVERITY_ERROR, (Span){0},
                               "the language server needs jansson, and simc was built without it");
    add_hint(diagnostics, entry, "on Debian, install libjansson-dev and build simc again");
    return SIM_BAD_INPUT;
}
