/* simc lsp */
#include "cli/commands.h"
#include "cli/installation.h"
#include "server/server.h"

SimStatus command_lsp(Diagnostics *diagnostics) {
    Installation installation;
    if (!installation_find(diagnostics, &installation))
        return SIM_BAD_INPUT;
    return serve_editor(diagnostics, installation.stdlib_folder);
}
