#include "cli/commands.h"
#include "config.h"
#include "support/large_stack.h"

static SimStatus status_of(bool done) {
    return done ? SIM_OK : SIM_BAD_INPUT;
}

static SimStatus carry_out(Diagnostics *diagnostics, const Options *options) {
    switch (options->command) {
    case COMMAND_BUILD:
        return status_of(command_build(diagnostics, options));
    case COMMAND_RUN:
        return status_of(command_run(diagnostics, options));
    case COMMAND_CHECK:
        return status_of(command_check(options));
    case COMMAND_EXPLAIN:
        return status_of(command_explain(diagnostics, options));
    case COMMAND_KERNELS:
        return status_of(command_kernels(diagnostics, options));
    case COMMAND_FORMAT:
        return command_format(diagnostics, options);
    case COMMAND_DOC:
        return status_of(command_doc(diagnostics, options));
    case COMMAND_LSP:
        return command_lsp(diagnostics);
    case COMMAND_HELP:
        options_print_help(stdout);
        return SIM_OK;
    case COMMAND_VERSION:
        puts(PACKAGE_STRING);
        return SIM_OK;
    }
    return SIM_BAD_INPUT;
}

typedef struct Call {
    const char *const *words;
    SimStatus status;
} Call;

static void *answer(void *argument) {
    Call *call = argument;
    Arena arena;
    arena_init(&arena);
    Diagnostics diagnostics = {.arena = &arena};
    Options options;
    call->status = options_parse(&diagnostics, call->words, &options)
                       ? carry_out(&diagnostics, &options)
                       : SIM_BAD_INPUT;
    diagnostics_print(&diagnostics, stderr);
    arena_release(&arena);
    return NULL;
}

int main(int argc, char **argv) {
    Call call = {.words = (const char *const *)argv + (argc > 0)};
    run_on_large_stack(answer, &call);
    return (int)call.status;
}
