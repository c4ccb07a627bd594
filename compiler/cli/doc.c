/* simc doc [MODULE ...] */
#include "cli/commands.h"

bool command_doc(Diagnostics *diagnostics, const Options *options) {
    (void)diagnostics, (void)options;
    return false;
}
