#include "cli/commands.h"
#include "config.h"

static bool carry_out(Diagnostics *diagnostics, const Options *options) {
    switch (options->command) {
    case COMMAND_BUILD:
        return command_build(diagnostics, options);
    case COMMAND_RUN:
        return command_run(diagnostics, options);
    case COMMAND_CHECK:
        return command_check(options);
    case COMMAND_HELP:
        options_print_help(stdout);
        return true;
    case COMMAND_VERSION:
        puts(PACKAGE_STRING);
        return true;
    }
    return false;
}

int main(int argc, char **argv) {
    Arena arena;
    arena_init(&arena);
    Diagnostics diagnostics = {.arena = &arena};
    const char *const *words = (const char *const *)argv + (argc > 0);
    Options options;
    const bool done =
        options_parse(&diagnostics, words, &options) && carry_out(&diagnostics, &options);
    diagnostics_print(&diagnostics, stderr);
    arena_release(&arena);
    return done ? SIM_OK : SIM_BAD_INPUT;
}
