/* simc lsp */
#include "cli/commands.h"

SimStatus command_lsp(Diagnostics *diagnostics) {
    (void)diagnostics;
    return SIM_BAD_INPUT;
}
