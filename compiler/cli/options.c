#include "cli/options.h"

#include "base/spelling.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

static const char HELP[] =
    "Compiles a finite element problem to a native solver.\n"
    "\n"
    "Usage:\n"
    "  simc FILE [OPTION ...]                       compile to an executable\n"
    "  simc run FILE [NAME=VALUE ...] [OPTION ...]  compile, with a cache, and run\n"
    "  simc check FILE ... [-D NAME=VALUE ...]      only look for errors\n"
    "  simc explain FILE [OPTION ...]               show the method, step by step\n"
    "  simc kernels FILE [OPTION ...]               export element kernels to another code\n"
    "  simc fmt [--check] FILE ...                  format files or folders; - is standard input\n"
    "  simc doc [--markdown] [MODULE ...]           print a module's reference\n"
    "  simc lsp                                     serve an editor\n"
    "\n"
    "Options of every command that compiles:\n"
    "  -D NAME=VALUE  give a const another value\n"
    "  --help         print this text\n"
    "  --version      print the version\n"
    "\n"
    "Options of 'simc FILE' and 'simc run':\n"
    "  -o PATH        the output; by default FILE's name without .sim, in this folder\n"
    "  --cpu=NAME     compile for this processor, such as x86-64-v3, not for the host\n"
    "  --emit=KIND    write llvm, asm or object code instead of an executable\n"
    "\n"
    "Options of 'simc FILE' alone:\n"
    "  --library      make NAME.h and libNAME.a, where -o gives DIR/NAME; see simrt(3)\n"
    "  --shared       with that, make libNAME.so too\n"
    "\n"
    "Options of 'simc explain':\n"
    "  NAME=VALUE     give a param another value\n"
    "  --equation NAME\n"
    "                 only this one; may be repeated\n"
    "  --latex        print a LaTeX document\n"
    "  --matrix       add the element matrix of one cell\n"
    "\n"
    "Options of 'simc kernels':\n"
    "  -o PATH        DIR/NAME, for DIR/NAME.h and DIR/libNAME.a\n"
    "  --cpu=NAME     compile for this processor, such as native, not for any of its kind\n"
    "  --shared       make libNAME.so too\n"
    "  --fortran      make a Fortran module, NAME.f90, too\n"
    "  --equation NAME\n"
    "                 only this one; may be repeated\n"
    "  --law NAME     only this function, with its tangent: stress, or 'stress(F[2, 2], T)'\n"
    "  --voigt        pass a law's strain and stress as vectors\n"
    "\n"
    "Options of a compiled program, which 'simc run' passes on:\n"
    "  NAME=VALUE     give a param another value\n"
    "  --threads N    use N threads\n"
    "  --output DIR   put output files with relative names in DIR\n"
    "  --json         print the values as one JSON object at the end\n"
    "  --profile      print times to standard error\n"
    "  --quiet        print no progress and no warnings\n"
    "  --checkpoint FILE\n"
    "                 save the run in FILE: now and then, at its end, on SIGINT or SIGTERM\n"
    "  --checkpoint-every SECONDS\n"
    "                 how often; 60 by default, and 0 for every chance\n"
    "  --restart FILE go on from a checkpoint\n"
    "  --help         list the program's params\n"
    "\n"
    "Exit status: 0 success, 1 a check failed, 2 a wrong call, program or input file,\n"
    "3 the solve failed.\n";

void options_print_help(FILE *stream) {
    fputs(HELP, stream);
}

typedef struct Usage {
    const char *name;
    int fewest, most; /* sources */
} Usage;

static const Usage USAGES[] = {
    [COMMAND_BUILD] = {NULL, 1, 1},          [COMMAND_RUN] = {"run", 1, 1},
    [COMMAND_CHECK] = {"check", 1, INT_MAX}, [COMMAND_EXPLAIN] = {"explain", 1, 1},
    [COMMAND_KERNELS] = {"kernels", 1, 1},   [COMMAND_FORMAT] = {"fmt", 1, INT_MAX},
    [COMMAND_DOC] = {"doc", 0, INT_MAX},     [COMMAND_LSP] = {"lsp", 0, 0},
    [COMMAND_HELP] = {"help", 0, INT_MAX},   [COMMAND_VERSION] = {"version", 0, INT_MAX},
};

/* Sets of commands. */
enum {
    FOR_BUILD = 1 << COMMAND_BUILD,
    FOR_RUN = 1 << COMMAND_RUN,
    FOR_EXPLAIN = 1 << COMMAND_EXPLAIN,
    FOR_KERNELS = 1 << COMMAND_KERNELS,
    FOR_CODE = FOR_BUILD | FOR_RUN | FOR_KERNELS,
    FOR_CHECKING = FOR_CODE | FOR_EXPLAIN | 1 << COMMAND_CHECK,
    FOR_ALL = ~0
};

static const char *const EMIT_NAMES[] = {
    [EMIT_LLVM] = "llvm", [EMIT_ASSEMBLY] = "asm", [EMIT_OBJECT] = "object"};

typedef enum Effect {
    SET_OUTPUT,
    DEFINE,
    SET_CPU,
    SET_EMIT,
    SET_FLAG,
    ADD_WORD,
    IGNORE,
    ASK_HELP,
    ASK_VERSION,
    PASS_ON,
    PASS_ON_QUIET
} Effect;

typedef struct Option {
    const char *name;
    const char *value; /* what its value is, or null if it takes none */
    int commands;
    Effect effect;
    size_t member; /* of Options, for SET_FLAG and ADD_WORD */
} Option;

#define FLAG(name, commands, member)                                                               \
    { name, NULL, commands, SET_FLAG, offsetof(Options, member) }

static const Option OPTIONS[] = {
    {"-o", "the output's path", FOR_CODE, SET_OUTPUT, 0},
    {"-D", "NAME=VALUE", FOR_CHECKING, DEFINE, 0},
    {"--cpu", "a processor's name", FOR_CODE, SET_CPU, 0},
    {"--emit", "llvm, asm or object", FOR_BUILD | FOR_RUN, SET_EMIT, 0},
    FLAG("--library", FOR_BUILD, library),
    FLAG("--shared", FOR_BUILD | FOR_KERNELS, shared),
    FLAG("--fortran", FOR_KERNELS, fortran),
    {"--equation", "an equation's name", FOR_KERNELS | FOR_EXPLAIN, ADD_WORD,
     offsetof(Options, excerpts.equations)},
    {"--law", "a function's name", FOR_KERNELS, ADD_WORD, offsetof(Options, excerpts.laws)},
    FLAG("--voigt", FOR_KERNELS, excerpts.voigt),
    FLAG("--latex", FOR_EXPLAIN, latex),
    FLAG("--matrix", FOR_EXPLAIN, matrix),
    FLAG("--check", 1 << COMMAND_FORMAT, only_checks),
    FLAG("--markdown", 1 << COMMAND_DOC, markdown),
    {"--stdio", NULL, 1 << COMMAND_LSP, IGNORE, 0}, /* some editors always pass it */
    {"--help", NULL, FOR_ALL, ASK_HELP, 0},
    {"-h", NULL, FOR_ALL, ASK_HELP, 0},
    {"--version", NULL, FOR_ALL, ASK_VERSION, 0},
    {"--threads", "a number", FOR_RUN, PASS_ON, 0},
    {"--output", "a folder", FOR_RUN, PASS_ON, 0},
    {"--json", NULL, FOR_RUN, PASS_ON, 0},
    {"--profile", NULL, FOR_RUN, PASS_ON, 0},
    {"--quiet", NULL, FOR_RUN, PASS_ON_QUIET, 0},
    {"--checkpoint", "a file", FOR_RUN, PASS_ON, 0},
    {"--checkpoint-every", "a number of seconds", FOR_RUN, PASS_ON, 0},
    {"--restart", "a file", FOR_RUN, PASS_ON, 0},
};

typedef struct Reader {
    Diagnostics *diagnostics;
    const char *const *next;
    Options *options;
    bool asks_help, asks_version;
} Reader;

static const char *const SEE_HELP = "'simc --help' shows how to call it";

/* Reports a wrong call, and yields false. `hint` may be null. */
SIM_PRINTF(3) static bool refuse(const Reader *reader, const char *hint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_format_list(reader->diagnostics->arena, format, arguments);
    va_end(arguments);
    report(reader->diagnostics, SEVERITY_ERROR, (Span){0}, "%s", message)->hint = hint;
    return false;
}

static const char *did_you_mean(const Reader *reader, const char *best, const char *otherwise) {
    return best ? arena_format(reader->diagnostics->arena, "did you mean '%s'?", best) : otherwise;
}

static bool is_assignment(const char *word) {
    return word[0] != '=' && strchr(word, '=');
}

static bool read_command(Reader *reader) {
    const char *word = *reader->next;
    if (!word || word[0] == '-')
        return true;
    Spelling spelling = {.written = word};
    for (Command command = COMMAND_RUN; command <= COMMAND_VERSION; command++) {
        if (strcmp(word, USAGES[command].name) == 0) {
            reader->options->command = command;
            reader->next++;
            return true;
        }
        sim_spelling_offer(&spelling, USAGES[command].name);
    }
    if (strpbrk(word, "./") || access(word, F_OK) == 0)
        return true;
    const char *program = arena_format(reader->diagnostics->arena, "%s.sim", word);
    const char *meant = access(program, F_OK) == 0 ? program : spelling.best;
    return refuse(reader, did_you_mean(reader, meant, SEE_HELP),
                  "'%s' is neither a command nor a file", word);
}

static bool set_emit(const Reader *reader, const char *name) {
    for (size_t kind = 0; kind < SIM_COUNT_OF(EMIT_NAMES); kind++)
        if (strcmp(name, EMIT_NAMES[kind]) == 0) {
            reader->options->emits = true;
            reader->options->emit = (EmitKind)kind;
            return true;
        }
    return refuse(reader, NULL, "'--emit' takes llvm, asm or object, not '%s'", name);
}

static bool pass_on(const Reader *reader, const Option *option, const char *value) {
    Options *options = reader->options;
    PUSH(reader->diagnostics->arena, options->program_arguments, option->name);
    if (option->value)
        PUSH(reader->diagnostics->arena, options->program_arguments, value);
    return true;
}

static bool refuse_misplaced(const Reader *reader, const Option *option) {
    const Command command = reader->options->command;
    if (option->commands == FOR_RUN)
        return refuse(reader, "give it to 'simc run', or to the executable",
                      "'%s' is an option of the compiled program", option->name);
    if (command == COMMAND_CHECK)
        return refuse(reader, NULL, "'simc check' makes no code, so its only option is '-D'");
    const char *name = USAGES[command].name;
    return refuse(reader, SEE_HELP, "'%s' is not an option of 'simc %s'", option->name,
                  name ? name : "FILE");
}

static bool apply(Reader *reader, const Option *option, const char *value) {
    Options *options = reader->options;
    if (options->command < COMMAND_HELP && !(option->commands & 1 << options->command))
        return refuse_misplaced(reader, option);
    switch (option->effect) {
    case SET_OUTPUT:
        options->output = value;
        return true;
    case DEFINE:
        PUSH(reader->diagnostics->arena, options->definitions, value);
        return is_assignment(value) ||
               refuse(reader, NULL, "'-D' takes NAME=VALUE, not '%s'", value);
    case SET_CPU:
        options->cpu = value;
        return true;
    case SET_EMIT:
        return set_emit(reader, value);
    case SET_FLAG:
        *(bool *)((char *)options + option->member) = true;
        return true;
    case ADD_WORD:
        PUSH(reader->diagnostics->arena, *(Words *)((char *)options + option->member), value);
        return true;
    case IGNORE:
        return true;
    case ASK_HELP:
        reader->asks_help = true;
        return true;
    case ASK_VERSION:
        reader->asks_version = true;
        return true;
    case PASS_ON_QUIET:
        options->quiet = true;
        return pass_on(reader, option, value);
    case PASS_ON:
        return pass_on(reader, option, value);
    }
    return false;
}

static const Option *find_option(const char *name) {
    for (size_t i = 0; i < SIM_COUNT_OF(OPTIONS); i++)
        if (strcmp(name, OPTIONS[i].name) == 0)
            return &OPTIONS[i];
    return NULL;
}

static bool refuse_option(const Reader *reader, const char *name) {
    Spelling spelling = {.written = name};
    for (size_t i = 0; i < SIM_COUNT_OF(OPTIONS); i++)
        sim_spelling_offer(&spelling, OPTIONS[i].name);
    return refuse(reader, did_you_mean(reader, spelling.best, SEE_HELP), "there is no option '%s'",
                  name);
}

/* The value may be attached, as in -Dn=1 and --cpu=znver4, or be the next word. */
static bool read_option(Reader *reader, const char *word) {
    Arena *arena = reader->diagnostics->arena;
    const char *name = arena_text(arena, word, strcspn(word, "="));
    const char *value = strchr(word, '=') ? strchr(word, '=') + 1 : NULL;
    const Option *option = find_option(arena_text(arena, word, 2));
    const bool lacks_dash = find_option(arena_format(arena, "-%s", name)) != NULL; /* -output */
    if (option && option->value && !lacks_dash)
        value = word[2] ? word + 2 : NULL;
    else
        option = find_option(name);

    if (!option)
        return refuse_option(reader, name);
    if (!option->value)
        return value ? refuse(reader, NULL, "'%s' takes no value", name)
                     : apply(reader, option, "");
    if (!value && *reader->next)
        value = *reader->next++;
    if (!value || !*value)
        return refuse(reader, NULL, "'%s' must be followed by %s", option->name, option->value);
    return apply(reader, option, value);
}

static bool read_operand(const Reader *reader, const char *word) {
    Options *options = reader->options;
    Arena *arena = reader->diagnostics->arena;
    const bool takes_source = options->sources.count < USAGES[options->command].most;
    if (takes_source && (!is_assignment(word) || access(word, F_OK) == 0)) {
        PUSH(arena, options->sources, word);
        return true;
    }
    if (options->command == COMMAND_LSP)
        return refuse(reader, NULL, "'simc lsp' gets its files from the editor, not '%s'", word);
    if (!is_assignment(word))
        return refuse(reader,
                      options->command == COMMAND_RUN ? "a param is set by NAME=VALUE" : NULL,
                      "one program is compiled at a time, but '%s' follows '%s'", word,
                      options->sources.items[0]);
    if (options->command != COMMAND_RUN && options->command != COMMAND_EXPLAIN)
        return refuse(reader,
                      "give a param to 'simc run', or to the executable or the library, and set a "
                      "const with '-D'",
                      "'%s' has no meaning when compiling", word);
    PUSH(arena, options->parameters, word);
    PUSH(arena, options->program_arguments, word);
    return true;
}

/* Settles what can be judged only when every word has been read. */
static bool conclude(const Reader *reader) {
    Options *options = reader->options;
    if (reader->asks_version)
        options->command = COMMAND_VERSION;
    else if (reader->asks_help && options->command == COMMAND_RUN && options->sources.count > 0)
        PUSH(reader->diagnostics->arena, options->program_arguments, "--help");
    else if (reader->asks_help)
        options->command = COMMAND_HELP;

    if (options->command == COMMAND_BUILD && options->shared && !options->library)
        return refuse(reader, NULL, "'--shared' goes with '--library', or with 'simc kernels'");
    if (options->library && options->emits)
        return refuse(reader, NULL, "'--library' and '--emit' ask for different outputs");
    if (options->excerpts.voigt && options->excerpts.laws.count == 0)
        return refuse(reader, NULL, "'--voigt' goes with '--law'");
    return options->sources.count >= USAGES[options->command].fewest ||
           refuse(reader, SEE_HELP, "no program was named");
}

bool options_parse(Diagnostics *diagnostics, const char *const *words, Options *options) {
    *options = (Options){.command = COMMAND_BUILD};
    Reader reader = {.diagnostics = diagnostics, .next = words, .options = options};
    bool right = read_command(&reader);
    bool options_ended = false;
    while (right && *reader.next) {
        const char *word = *reader.next++;
        const bool is_input = options->command == COMMAND_FORMAT && strcmp(word, "-") == 0;
        if (options_ended || word[0] != '-' || is_input)
            right = read_operand(&reader, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            right = read_option(&reader, word);
    }
    return right && conclude(&reader);
}
