/* The command line. */
#ifndef SIMC_CLI_OPTIONS_H
#define SIMC_CLI_OPTIONS_H

#include "codegen/target.h"
#include "model/excerpt.h"

typedef Texts Words;

typedef enum Command {
    COMMAND_BUILD,
    COMMAND_RUN,
    COMMAND_CHECK,
    COMMAND_EXPLAIN,
    COMMAND_KERNELS,
    COMMAND_FORMAT,
    COMMAND_DOC,
    COMMAND_LSP,
    COMMAND_HELP,
    COMMAND_VERSION
} Command;

typedef struct Options {
    Command command;
    Words sources;      /* as many as the command takes */
    Words definitions;  /* each "name=value" */
    const char *output; /* or null */
    const char *cpu;    /* or null */
    bool emits;         /* the output is of the kind `emit`, and not an executable */
    EmitKind emit;

    /* For COMMAND_RUN. */
    Words program_arguments; /* all that is passed on, in order */
    Words parameters;        /* those of them that are "name=value" */
    bool quiet;

    bool library;            /* COMMAND_BUILD makes one */
    bool shared, fortran;    /* a library has these files too */
    ExcerptRequest excerpts; /* for COMMAND_KERNELS and COMMAND_EXPLAIN */
    bool latex, matrix;      /* COMMAND_EXPLAIN */
    bool only_checks;        /* COMMAND_FORMAT changes no file */
    bool markdown;           /* COMMAND_DOC */
} Options;

/* `words` follow the compiler's name and end with a null. False, with a report, for a wrong call.
 */
bool options_parse(Diagnostics *diagnostics, const char *const *words, Options *options);

void options_print_help(FILE *stream);

#endif
