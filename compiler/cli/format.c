/* simc fmt FILE ... */
#include "cli/commands.h"

SimStatus command_format(Diagnostics *diagnostics, const Options *options) {
    (void)diagnostics, (void)options;
    return SIM_BAD_INPUT;
}
